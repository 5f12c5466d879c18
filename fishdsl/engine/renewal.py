"""How spawners become recruits: the stock-recruit curves, and what all renewal models share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.per_recruit import PerRecruit


class Equilibrium(NamedTuple):
    """A steady stock at each F. Where it cannot persist, its recruits are zero."""

    recruits: FloatArray
    each: PerRecruit

    @property
    def ssb(self) -> FloatArray:
        return self.recruits * self.each.ssb

    @property
    def catch(self) -> FloatArray:
        return self.recruits * self.each.catch

    @property
    def biomass(self) -> FloatArray:
        return self.recruits * self.each.biomass


class Renewal(ABC):
    name: ClassVar[str]

    @abstractmethod
    def recruits(self, spawning: FloatArray) -> FloatArray:
        """The recruits that this much SSB (or, for Leslie, eggs) gives before any noise."""

    @abstractmethod
    def equilibrium(self, each: PerRecruit) -> Equilibrium:
        """Raises Undefined where the stock has no steady size."""

    @abstractmethod
    def replacement(self, each: PerRecruit) -> FloatArray:
        """The recruits that one recruit leaves in a sparse stock; below 1 the stock dies out."""


class Curve(Renewal):
    """Recruits as a function of SSB."""

    @property
    @abstractmethod
    def initial_slope(self) -> float: ...

    @abstractmethod
    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray: ...

    def replacement(self, each: PerRecruit) -> FloatArray:
        return self.initial_slope * _above_zero(each.ssb)

    def equilibrium(self, each: PerRecruit) -> Equilibrium:
        return Equilibrium(np.maximum(self.steady_recruits(_above_zero(each.ssb)), 0), each)


def _above_zero(values: FloatArray) -> FloatArray:
    return np.maximum(values, 1e-200)


@dataclass(frozen=True)
class BevertonHolt(Curve):
    name = "beverton_holt"
    a: float
    b: float

    @classmethod
    def from_steepness(cls, steepness: float, r0: float, ssb0: float) -> Self:
        scale = 5 * steepness - 1
        return cls(4 * steepness * r0 / scale, ssb0 * (1 - steepness) / scale)

    @property
    def initial_slope(self) -> float:
        return self.a / self.b if self.b else np.inf

    def recruits(self, spawning: FloatArray) -> FloatArray:
        return self.a * spawning / (self.b + 1e-300 + spawning)

    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        return self.a - self.b / ssb_per_recruit


@dataclass(frozen=True)
class Ricker(Curve):
    name = "ricker"
    a: float
    b: float

    @classmethod
    def from_steepness(cls, steepness: float, r0: float, ssb0: float) -> Self:
        log_ratio = 1.25 * float(np.log(5 * steepness))
        return cls(float(np.exp(log_ratio)) * r0 / ssb0, log_ratio / ssb0)

    @property
    def initial_slope(self) -> float:
        return self.a

    def recruits(self, spawning: FloatArray) -> FloatArray:
        return self.a * spawning * np.exp(-self.b * spawning)

    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        return np.log(self.a * ssb_per_recruit) / (self.b * ssb_per_recruit)


@dataclass(frozen=True)
class HockeyStick(Curve):
    name = "hockey_stick"
    plateau: float
    breakpoint: float

    @property
    def initial_slope(self) -> float:
        return self.plateau / self.breakpoint

    def recruits(self, spawning: FloatArray) -> FloatArray:
        return self.plateau * np.minimum(1, spawning / self.breakpoint)

    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        return np.where(self.initial_slope * ssb_per_recruit >= 1, self.plateau, 0.0)


@dataclass(frozen=True)
class Constant(Curve):
    name = "constant"
    mean: float

    @property
    def initial_slope(self) -> float:
        return np.inf

    def recruits(self, spawning: FloatArray) -> FloatArray:
        return np.full_like(spawning, self.mean)

    def steady_recruits(self, ssb_per_recruit: FloatArray) -> FloatArray:
        return self.recruits(ssb_per_recruit)


@dataclass(frozen=True)
class Resample(Constant):
    """Recruits drawn from past ones. Reference points use the mean of those draws."""

    name = "resample"
    past: tuple[float, ...]  # ascending
    interpolate: bool

    @classmethod
    def of(cls, recruits: list[float], *, interpolate: bool) -> Self:
        past = np.sort(recruits)
        between = (past[1:] + past[:-1]) / 2 if interpolate and past.size > 1 else past
        return cls(float(between.mean()), tuple(past.tolist()), interpolate)

    def draw(self, uniform: FloatArray) -> FloatArray:
        past: FloatArray = np.array(self.past)
        if self.interpolate:
            return np.asarray(np.interp(uniform, np.linspace(0, 1, past.size), past))
        return past.take((uniform * past.size).astype(int))
