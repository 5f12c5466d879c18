"""A stock as the engine sees it: what always holds, and the season of each year.

A fish class is an age of a sex. Females come first; one sex is the case of one block of rows.
"""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray, PerColumn
from fishdsl.engine.columns import added, total
from fishdsl.engine.noise import Draws
from fishdsl.engine.timeline import Timeline
from fishdsl.lazy import lazy
from fishdsl.phrases import phrase
from fishdsl.records import identity_record


class Undefined(Exception):
    """A quantity does not exist for this stock. The text says why."""


@identity_record
class Stock:
    """What holds in every year."""

    ages: range
    plus_group: bool
    sexes: int
    female_fraction: PerColumn  # of recruits
    recruit_lag: int  # the years from spawning to entering the first age
    max_f: PerColumn  # of each fleet
    current_f: PerColumn | None
    # Each fleet's share of the stock's F, fleets × columns; None where nothing tells it.
    split: FloatArray | None
    fbar_ages: range | None = None
    discard_fbar_ages: range | None = None
    catch_equation: Literal["baranov", "pope"] = "baranov"
    yield_is: Literal["landings", "catch"] = "landings"

    def by_sex(self, values: FloatArray) -> FloatArray:
        """A view of classes × columns as sexes × ages × columns."""
        return values.reshape(self.sexes, len(self.ages), -1)

    @lazy
    def sex_shares(self) -> FloatArray:
        """How recruits are split: sexes × columns."""
        if self.sexes == 1:
            return np.ones((1, 1))
        return np.array([self.female_fraction, 1 - self.female_fraction]).reshape(2, -1)

    @lazy
    def female(self) -> FloatArray:
        """The share of each class that is female."""
        shares = [self.female_fraction] if self.sexes == 1 else [1.0, 0.0]
        return np.array(shares).reshape(self.sexes, -1).repeat(len(self.ages), axis=0)

    def mean_over(self, ages: Sequence[int], values: FloatArray) -> FloatArray:
        """The mean over these ages, taking both sexes equally."""
        chosen = [float(age in ages) for age in self.ages] * self.sexes
        return total(np.array(chosen)[:, None], values) / sum(chosen)

    def usual_split(self) -> FloatArray:
        if self.split is None:
            raise Undefined(phrase("The fleets have no `current_f` to share the stock's F by."))
        return self.split


class Fleet(NamedTuple):
    """What one unit of a fleet's F does to each class. Weights are in the unit of biomass."""

    selectivity: FloatArray  # the rate at which fish are caught
    killed: FloatArray
    landed: FloatArray
    landed_weight: FloatArray  # the rate of landing times the weight of those fish
    discarded_weight: FloatArray | None  # likewise, of those that die; None if none are released

    @property
    def killed_weight(self) -> FloatArray:
        if self.discarded_weight is None:
            return self.landed_weight
        return self.landed_weight + self.discarded_weight


class Effort(NamedTuple):
    """Fleets, and the F of each: fleets × columns."""

    fleets: tuple[Fleet, ...]
    f: FloatArray

    def mortality(self) -> FloatArray:
        """The fishing mortality of each class."""
        return added([fleet.killed * f for fleet, f in zip(self.fleets, self.f, strict=True)])


class SpawningTime(NamedTuple):
    """The shares of a year's mortality that come before spawning."""

    fishing: PerColumn = 0.0
    natural: PerColumn = 0.0


@identity_record
class Season:
    """The biology and the fleets of one year."""

    stock: Stock
    natural_mortality: FloatArray  # never quite zero, so that Baranov's F / Z needs no special case
    biomass: FloatArray  # of one fish, as are the next two
    ssb: FloatArray
    eggs: FloatArray
    spawning_time: SpawningTime | None  # None where fish spawn at the very start of the year
    fleets: tuple[Fleet, ...]

    def at_spawning(self, per_fish: FloatArray, effort: Effort) -> FloatArray:
        """A value for each fish that spawns, as one for each fish that starts the year."""
        if self.spawning_time is None:
            return per_fish
        before = self.spawning_time.natural * self.natural_mortality
        if np.any(self.spawning_time.fishing):
            before = before + self.spawning_time.fishing * effort.mortality()
        return per_fish * np.exp(-before)


@identity_record
class Seasons:
    """A stock's seasons under one choice of gear."""

    central: Timeline[Season]  # with nothing drawn
    # Where any value is drawn: a year's season for a block of replicates. The number is that of
    # the year's own draws; None leaves out what is drawn anew each year.
    draw: Callable[[int, Draws, int | None], Season] | None = None

    @property
    def stock(self) -> Stock:
        return self.central.last.stock
