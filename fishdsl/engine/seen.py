"""The stock as a manager sees it, with any error of assessment."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from fishdsl.arrays import TINY, FloatArray
from fishdsl.engine.ageing import next_year
from fishdsl.engine.aims import Aim, Measure
from fishdsl.engine.columns import added, total
from fishdsl.engine.fishing import Catches, Fishing
from fishdsl.engine.solver import Solution, meet
from fishdsl.engine.state import State
from fishdsl.engine.stock import Effort, Seasons

Biomass = Literal["biomass", "ssb", "fishable"]


class Seen:
    """Every class looks `error` times as large as it is."""

    def __init__(self, state: State, seasons: Seasons, error: FloatArray | float = 1.0) -> None:
        self.state, self.seasons, self.error = state, seasons, error
        self.season = state.world.season(seasons, state.year)

    def aim(self, measure: Measure, amount: FloatArray | float, fleet: int | None = None) -> Aim:
        """For one fleet, or for all in today's ratio."""
        count = len(self.season.fleets)
        split = self.season.stock.split
        if fleet is not None:
            return Aim(measure, np.atleast_1d(amount), np.eye(count)[:, [fleet]], (fleet,))
        if split is None:  # a policy that leans on this is refused when it is read
            split = np.full((count, 1), 1 / count)
        return Aim(measure, np.atleast_1d(amount), split, tuple(range(count)))

    def ssb(self, lag: int) -> FloatArray:
        """That of `lag` years before; at 0, this year's as it would be under last year's F."""
        if lag:
            return self.state.past_ssb[lag - 1] * self.error
        per_fish = self.season.at_spawning(self.season.ssb, self.state.last_effort)
        return total(per_fish, self.state.numbers) * self.error

    def biomass(self, kind: Biomass) -> FloatArray:
        """At the start of the year."""
        season = self.season
        per_fish = season.ssb if kind == "ssb" else season.biomass
        if kind == "fishable":
            shares = zip(season.fleets, self.aim("f", 1.0).split, strict=True)
            joint = added([fleet.selectivity * share for fleet, share in shares])
            per_fish = per_fish * joint / (joint.max(0) + TINY)
        return total(per_fish, self.state.numbers) * self.error

    def next_ssb(self, f: FloatArray) -> FloatArray:
        """Next year's, with these Fs of the fleets in both years and the recruits expected."""
        state, fishing = self.state, Fishing(self.season, f)
        numbers = next_year(state, self.seasons, fishing, fishing.ssb(state.numbers), None).numbers
        coming = state.world.season(self.seasons, state.year + 1, foreseen=True)
        return total(coming.at_spawning(coming.ssb, Effort(coming.fleets, f)), numbers) * self.error

    def meet(self, aims: Sequence[Aim]) -> Solution:
        """On the true stock."""
        replicated = self.state.world.draws.size > 1
        return meet(aims, self.season, self.state.numbers, replicated=replicated)

    def expected(self, aims: Sequence[Aim]) -> Catches:
        """What the manager expects these aims to do, on the scale of the true stock."""
        true = [aim if aim.measure == "f" else aim.times(1 / self.error) for aim in aims]
        return self.meet(true).catches

    def as_f(self, aim: Aim) -> Aim:
        if aim.measure == "f":
            return aim
        return aim._replace(measure="f", amount=added(self.expected([aim]).fishing.f))

    def as_quotas(self, aims: Sequence[Aim]) -> list[Aim]:
        """With the catch that each F looks to give in its place."""
        if all(aim.measure != "f" for aim in aims):
            return list(aims)
        quotas = self.as_catches(aims)
        return [new if old.measure == "f" else old for old, new in zip(aims, quotas, strict=True)]

    def as_catches(self, aims: Sequence[Aim]) -> list[Aim]:
        if all(aim.measure == "catch" for aim in aims):
            return list(aims)
        catches = self.expected(aims)
        return [
            aim._replace(measure="catch", amount=catch_asked(aim, catches, self.error))
            for aim in aims
        ]


def catch_asked(aim: Aim, catches: Catches, error: FloatArray | float = 1.0) -> FloatArray:
    """The catch that an aim stands for, whether or not it can be taken."""
    if aim.measure == "catch":
        return aim.amount
    catch = added([catches.catch[fleet] for fleet in aim.fleets])
    if aim.measure == "f":
        return catch * error
    landings = added([catches.landings[fleet] for fleet in aim.fleets])
    return aim.amount * np.where(landings > 0, catch / landings, 1.0)
