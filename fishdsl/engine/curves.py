"""Recruits as a function of SSB."""

import math
from abc import abstractmethod
from typing import Self

import numpy as np

from fishdsl.arrays import TINY, FloatArray, PerColumn
from fishdsl.engine.noise import Luck, Source
from fishdsl.engine.per_recruit import PerRecruit
from fishdsl.engine.renewal import Equilibrium, Renewal, one_of
from fishdsl.engine.stock import Undefined
from fishdsl.engine.timeline import Timeline
from fishdsl.phrases import phrase
from fishdsl.records import identity_record, record


class Curve(Renewal):
    @property
    @abstractmethod
    def initial_slope(self) -> PerColumn: ...

    @abstractmethod
    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        """Those whose SSB gives as many again; zero or less where there are none."""

    def replacement(self, life: PerRecruit) -> FloatArray:
        return self.initial_slope * _above_zero(life.ssb)

    def equilibrium(self, life: PerRecruit) -> Equilibrium:
        if self.is_unlimited:
            raise Undefined(
                phrase("Recruits are in proportion to SSB, so the stock has no steady size.")
            )
        return Equilibrium(np.maximum(self.steady_recruits(_above_zero(life.ssb)), 0), life)


def _above_zero(values: FloatArray) -> FloatArray:
    return np.maximum(values, 1e-200)


@record
class BevertonHolt(Curve):
    name = "beverton_holt"
    a: PerColumn
    b: PerColumn

    @classmethod
    def from_steepness(cls, steepness: float, r0: float, ssb0: float) -> Self:
        scale = 5 * steepness - 1
        return cls(4 * steepness * r0 / scale, ssb0 * (1 - steepness) / scale)

    @property
    def initial_slope(self) -> PerColumn:
        return np.where(self.b > 0, self.a / (self.b + TINY), np.inf)

    def recruits(self, spawning: FloatArray) -> FloatArray:
        return self.a * spawning / (self.b + TINY + spawning)

    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        return self.a - self.b / ssb_per_recruit


@record
class Ricker(Curve):
    name = "ricker"
    a: PerColumn
    b: PerColumn

    @classmethod
    def from_steepness(cls, steepness: float, r0: float, ssb0: float) -> Self:
        log_ratio = 1.25 * math.log(5 * steepness)
        return cls(math.exp(log_ratio) * r0 / ssb0, log_ratio / ssb0)

    @property
    def initial_slope(self) -> PerColumn:
        return self.a

    def recruits(self, spawning: FloatArray) -> FloatArray:
        return self.a * spawning * np.exp(-self.b * spawning)

    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        return np.log(self.a * ssb_per_recruit) / (self.b * ssb_per_recruit)


@record
class Shepherd(Curve):
    name = "shepherd"
    a: PerColumn
    b: PerColumn
    power: PerColumn

    @property
    def initial_slope(self) -> PerColumn:
        return self.a

    def recruits(self, spawning: FloatArray) -> FloatArray:
        crowding: FloatArray = np.exp(self.power * np.log(spawning / self.b))
        return self.a * spawning / (1 + crowding)

    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        surplus = np.maximum(self.a * ssb_per_recruit - 1, 0)
        return self.b * surplus ** (1 / self.power) / ssb_per_recruit


@record
class HockeyStick(Curve):
    name = "hockey_stick"
    plateau: PerColumn
    breakpoint: PerColumn

    @property
    def initial_slope(self) -> PerColumn:
        return self.plateau / self.breakpoint

    def recruits(self, spawning: FloatArray) -> FloatArray:
        return self.plateau * np.minimum(1, spawning / self.breakpoint)

    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        return np.where(self.initial_slope * ssb_per_recruit >= 1, self.plateau, 0.0)


@record
class Constant(Curve):
    name = "constant"
    by_year: Timeline[PerColumn]

    @property
    def initial_slope(self) -> PerColumn:
        return np.inf

    def recruits(self, spawning: FloatArray) -> FloatArray:
        return np.zeros_like(spawning) + self.by_year.last

    def recruits_in(self, year: int, spawning: FloatArray, luck: Luck | None) -> FloatArray:
        return np.zeros_like(spawning) + self.by_year.at(year)

    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        return self.recruits(ssb_per_recruit)


@record
class Proportional(Curve):
    name = "proportional"
    recruits_per_ssb: float

    @property
    def is_unlimited(self) -> bool:
        return True

    @property
    def initial_slope(self) -> PerColumn:
        return self.recruits_per_ssb

    def recruits(self, spawning: FloatArray) -> FloatArray:
        return self.recruits_per_ssb * spawning

    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        return np.where(self.recruits_per_ssb * ssb_per_recruit > 1, np.inf, 0.0)


@identity_record
class Resample(Curve):
    """A curve whose level is drawn each year from past values. `mean_curve` has their mean."""

    name = "resample"
    past: FloatArray  # ascending
    interpolate: bool
    mean: float
    mean_curve: Curve

    @staticmethod
    def mean_of(past: FloatArray, *, interpolate: bool) -> float:
        between = (past[1:] + past[:-1]) / 2 if interpolate and past.size > 1 else past
        return float(between.mean())

    @property
    def is_random(self) -> bool:
        return True

    @property
    def is_unlimited(self) -> bool:
        return self.mean_curve.is_unlimited

    @property
    def initial_slope(self) -> PerColumn:
        return self.mean_curve.initial_slope

    def recruits(self, spawning: FloatArray) -> FloatArray:
        return self.mean_curve.recruits(spawning)

    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        return self.mean_curve.steady_recruits(ssb_per_recruit)

    def recruits_in(self, year: int, spawning: FloatArray, luck: Luck | None) -> FloatArray:
        if luck is None:
            return self.recruits(spawning)
        uniform = luck.uniform(Source.RECRUITMENT)
        if self.interpolate:
            drawn = np.interp(uniform, np.linspace(0, 1, self.past.size), self.past)
        else:
            drawn = one_of(self.past, uniform)
        return np.asarray(drawn * (self.recruits(spawning) / self.mean))
