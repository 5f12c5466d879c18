"""Dynamics that are made of others."""

from dataclasses import replace
from typing import cast

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray, PerColumn
from fishdsl.engine.columns import added
from fishdsl.engine.curves import Curve
from fishdsl.engine.noise import Draws, Luck, Source
from fishdsl.engine.renewal import Dynamics
from fishdsl.engine.timeline import Timeline
from fishdsl.records import record

_LOG_SSB = (-100.0, 100.0)  # the ends of the search for a steady SSB


@record
class Composite(Curve):
    dies_out_at_fcrash = False
    parts: tuple[Dynamics, ...]

    @property
    def curves(self) -> list[Curve]:
        return [cast(Curve, part.renewal) for part in self.parts]

    @property
    def is_random(self) -> bool:
        return any(part.is_random for part in self.parts)

    def with_drawn_parts(self, draws: Draws) -> "Composite":
        return replace(self, parts=tuple(part.with_drawn_curve(draws) for part in self.parts))


@record
class BySsb(Composite):
    """The first part at or below the breakpoint, and the second above it."""

    name = "by_ssb"
    breakpoint: PerColumn

    @property
    def is_unlimited(self) -> bool:
        return self.curves[1].is_unlimited

    @property
    def initial_slope(self) -> PerColumn:
        return self.curves[0].initial_slope

    def recruits(self, spawning: FloatArray) -> FloatArray:
        below, above = (curve.recruits(spawning) for curve in self.curves)
        return np.where(spawning > self.breakpoint, above, below)

    def recruits_in(self, year: int, spawning: FloatArray, luck: Luck | None) -> FloatArray:
        below, above = (part.recruits_in(year, spawning, luck) for part in self.parts)
        return np.where(spawning > self.breakpoint, above, below)

    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        """The upper state where it can last. A stock that neither part holds sits between them."""
        below, above = (curve.steady_recruits(ssb_per_recruit) for curve in self.curves)
        at_breakpoint = self.breakpoint / ssb_per_recruit
        return np.where(above > at_breakpoint, above, np.minimum(below, at_breakpoint))


@record
class Mixture(Composite):
    """Reference points use the mean of the parts, by their last chances."""

    name = "mixture"
    chances: Timeline[tuple[float, ...]]

    def _likely(self) -> list[tuple[float, Curve]]:
        return [
            (chance, curve)
            for chance, curve in zip(self.chances.last, self.curves, strict=True)
            if chance
        ]

    @property
    def is_random(self) -> bool:
        return True

    @property
    def is_unlimited(self) -> bool:
        return any(curve.is_unlimited for _, curve in self._likely())

    @property
    def initial_slope(self) -> PerColumn:
        return sum(chance * curve.initial_slope for chance, curve in self._likely())

    def recruits(self, spawning: FloatArray) -> FloatArray:
        return added([chance * curve.recruits(spawning) for chance, curve in self._likely()])

    def recruits_in(self, year: int, spawning: FloatArray, luck: Luck | None) -> FloatArray:
        chances = self.chances.at(year)
        of_parts = [part.recruits_in(year, spawning, luck) for part in self.parts]
        if luck is None:
            return added([chance * part for chance, part in zip(chances, of_parts, strict=True)])
        edges = np.cumsum(chances)[:-1]
        picked = np.searchsorted(edges, luck.uniform(Source.MIXTURE), side="right")
        return np.select([picked == index for index in range(len(of_parts))], of_parts)

    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        """As for `BySsb`, the upper state where it can last."""

        def grows_at(log_ssb: FloatArray) -> BoolArray:
            return self.recruits(np.exp(log_ssb)) * ssb_per_recruit > np.exp(log_ssb)

        low, high = (np.full_like(ssb_per_recruit, end) for end in _LOG_SSB)
        for _, curve in self._likely():
            if isinstance(curve, BySsb):
                just_above = np.maximum(low, np.log(curve.breakpoint) + 1e-9)
                low = np.where(grows_at(just_above), just_above, low)
        for _ in range(60):
            middle = (low + high) / 2
            grows = grows_at(middle)
            low, high = np.where(grows, middle, low), np.where(grows, high, middle)
        return np.where(low > _LOG_SSB[0], np.exp(low) / ssb_per_recruit, 0.0)
