"""What a year of fishing does to a fish, and what it takes from a stock."""

import numpy as np

from fishdsl.arrays import TINY, FloatArray
from fishdsl.engine.columns import added, is_wide, total
from fishdsl.engine.stock import Effort, Season
from fishdsl.lazy import lazy


class Fishing:
    """A season fished at an F for each fleet: fleets × columns."""

    def __init__(self, season: Season, f: FloatArray) -> None:
        self.season, self.f, self.effort = season, f, Effort(season.fleets, f)

    @lazy
    def mortality(self) -> FloatArray:
        return self.effort.mortality()

    @lazy
    def z(self) -> FloatArray:
        z, natural = self.effort.mortality(), self.season.natural_mortality
        if natural.shape[1] > z.shape[1]:
            return z + natural
        z += natural  # in place, since a block's arrays do not all fit the processor's cache
        return z

    @lazy
    def survival(self) -> FloatArray:
        survival: FloatArray = np.negative(self.z)
        np.exp(survival, out=survival)
        return survival

    @lazy
    def exposure(self) -> FloatArray:
        return self.new_exposure()

    def new_exposure(self) -> FloatArray:
        """The share of a class that is killed, for each unit of its fishing mortality.

        By Baranov it is (1 − e^−Z) / Z, and by Pope (1 − e^−F) e^(−M/2) / F.
        """
        if self.season.stock.catch_equation == "pope":
            f = self.mortality + TINY
            return -np.expm1(-f) / f * np.exp(-self.season.natural_mortality / 2)
        exposure = 1 - self.survival
        exposure /= self.z
        return exposure

    def exposure_slope(self) -> FloatArray:
        """The derivative of `exposure` in fishing mortality."""
        if self.season.stock.catch_equation == "pope":
            left = np.exp(-self.mortality - self.season.natural_mortality / 2)
            return (left - self.exposure) / np.maximum(self.mortality, 1e-6)
        slope = self.survival - self.exposure
        slope /= self.z
        return slope

    def ssb(self, numbers: FloatArray) -> FloatArray:
        return total(self.season.at_spawning(self.season.ssb, self.effort), numbers)

    def eggs(self, numbers: FloatArray) -> FloatArray:
        return total(self.season.at_spawning(self.season.eggs, self.effort), numbers)


class Catches:
    """What is taken from these numbers. A list has an entry for each fleet."""

    def __init__(self, fishing: Fishing, numbers: FloatArray) -> None:
        self.fishing, self.numbers, self.fleets = fishing, numbers, fishing.season.fleets
        self._sums: dict[int, tuple[FloatArray, FloatArray]] = {}  # holding a rate keeps its id

    def per_effort(self, rate: FloatArray) -> FloatArray:
        """What is taken of all classes, given what one unit of effort does to each."""
        if id(rate) not in self._sums:  # a quota's solver has often asked for it already
            if is_wide(self.numbers) and self.fishing.z.shape[1] == 1:  # spares a pass over them
                self._sums[id(rate)] = rate, total(rate * self.fishing.exposure, self.numbers)
            else:
                self._sums[id(rate)] = rate, total(rate, self._exposed)
        return self._sums[id(rate)][1]

    @lazy
    def _exposed(self) -> FloatArray:
        if not is_wide(self.numbers):
            return self.fishing.exposure * self.numbers
        exposed = self.fishing.new_exposure()
        exposed *= self.numbers
        return exposed

    def _taken(self, fleet: int, rate: FloatArray) -> FloatArray:
        taken: FloatArray = self.fishing.f[fleet] * self.per_effort(rate)
        return taken

    @lazy
    def landings(self) -> list[FloatArray]:
        return [self._taken(index, fleet.landed_weight) for index, fleet in enumerate(self.fleets)]

    @lazy
    def discards(self) -> list[FloatArray]:
        """The weight of released fish that die."""
        weights = (fleet.discarded_weight for fleet in self.fleets)
        return [
            np.zeros(1) if weight is None else self._taken(index, weight)
            for index, weight in enumerate(weights)
        ]

    @lazy
    def catch(self) -> list[FloatArray]:
        return [
            landings if fleet.discarded_weight is None else landings + self.discards[index]
            for index, (fleet, landings) in enumerate(zip(self.fleets, self.landings, strict=True))
        ]

    def fish_killed(self) -> FloatArray:
        return added([self._taken(index, fleet.killed) for index, fleet in enumerate(self.fleets)])

    def fish_landed(self) -> FloatArray:
        return added([self._taken(index, fleet.landed) for index, fleet in enumerate(self.fleets)])

    def total_yield(self) -> FloatArray:
        """Landings or catch, whichever the stock's yield goes by."""
        is_catch = self.fishing.season.stock.yield_is == "catch"
        return added(self.catch if is_catch else self.landings)
