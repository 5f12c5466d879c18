"""Harvest rules: from the stock as a manager sees it to an F or a catch."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray
from fishdsl.engine.levels import CURRENT, BiomassLevel, FLevel
from fishdsl.engine.reference_points import ReferencePoints
from fishdsl.engine.stock import Undefined
from fishdsl.text import amount

Step = tuple[str, str, FloatArray]  # what was done, the quantity, and its value
Steps = list[Step]


class Assessment(Protocol):
    """What a rule may ask about each replicate, with any error of assessment in it."""

    @property
    def current_f(self) -> FloatArray | None:
        """Each replicate's own, where it is drawn."""

    def ssb(self, lag: int) -> FloatArray: ...

    def catch_at(self, f: FloatArray) -> FloatArray: ...


@dataclass
class Aim:
    """An F or a catch for each replicate, and how the rule came to it."""

    value: FloatArray
    is_catch: bool
    steps: Steps = field(default_factory=list)
    closed: BoolArray | None = None


class Rule(ABC):
    """A rule as written, which may name reference points."""

    @abstractmethod
    def settled(self, points: ReferencePoints) -> "Rule":
        """The same rule with numbers for its names."""


class YearlyRule(Rule):
    """A settled rule that each replicate can follow by itself."""

    def settled(self, points: ReferencePoints) -> Rule:
        return self

    @abstractmethod
    def aim(self, seen: Assessment) -> Aim: ...


def _target_f(points: ReferencePoints, level: FLevel, multiplier: float = 1.0) -> float:
    try:
        f = multiplier * points.f(level)
    except Undefined as reason:
        raise Undefined(f"It needs {level}, which is undefined. {reason}") from None
    if f > points.max_f:
        raise Undefined(f"Its F of {f:.3f} is above max_f ({points.max_f:g}).")
    return f


def needed_biomass(points: ReferencePoints, level: BiomassLevel) -> float:
    try:
        return points.biomass(level)
    except Undefined as reason:
        name = getattr(level, "name", "an SSB that yields a share of MSY")
        raise Undefined(f"It needs {name}, which is undefined. {reason}") from None


@dataclass(frozen=True)
class SteadyF(YearlyRule):
    f: FloatArray  # one value, or one for each of several policies that run side by side
    share_of_current: float | None = None  # set where F follows each replicate's own current F
    max_f: float = np.inf

    def target(self, seen: Assessment) -> FloatArray:
        if self.share_of_current is None or seen.current_f is None:
            return self.f
        return np.minimum(self.share_of_current * seen.current_f, self.max_f)

    def aim(self, seen: Assessment) -> Aim:
        f = self.target(seen)
        return Aim(f, False, [("Target", "f", f)])


@dataclass(frozen=True)
class ConstantF(Rule):
    f: FLevel
    multiplier: float = 1.0

    def settled(self, points: ReferencePoints) -> SteadyF:
        f = np.array([_target_f(points, self.f, self.multiplier)])
        return SteadyF(f, self.multiplier if self.f == CURRENT else None, points.max_f)


@dataclass(frozen=True)
class ConstantCatch(YearlyRule):
    catch: float

    def aim(self, seen: Assessment) -> Aim:
        catch = np.array([self.catch])
        return Aim(catch, True, [("Target", "catch", catch)])


@dataclass(frozen=True)
class SettledRamp(YearlyRule):
    target: SteadyF
    upper: float
    lower: float
    floor: float
    on_catch: bool
    lag: int
    per_ssb: bool

    def share(self, ssb: FloatArray) -> FloatArray:
        """How far up the ramp each SSB stands, from 0 to 1."""
        if self.upper == self.lower:
            return (ssb >= self.upper).astype(float)
        share = np.clip((ssb - self.lower) / (self.upper - self.lower), 0, 1)
        if self.per_ssb:
            share *= self.upper / np.clip(ssb, self.lower, self.upper)
        return share

    def aim(self, seen: Assessment) -> Aim:
        ssb = seen.ssb(self.lag)
        share, target = self.share(ssb), self.target.target(seen)
        steps: Steps = [("Target", "f", target)]
        if self.on_catch:
            target = seen.catch_at(target)
            steps.append(("Catch at that F", "catch", target))
        value = self.floor + (target - self.floor) * share
        steps += [
            ("SSB that the rule reads", "ssb", ssb),
            (f"Place on the ramp ({amount(self.lower)} to {amount(self.upper)})", "share", share),
            ("After the ramp", "catch" if self.on_catch else "f", value),
        ]
        return Aim(value, self.on_catch, steps, closed=(share == 0) & (self.floor == 0))


@dataclass(frozen=True)
class Ramp(Rule):
    """Linear from the floor at `lower` to the target at `upper`.

    With `per_ssb` the catch itself is linear in SSB, rather than its share of the catch at the
    target F: that is the 40-10 rule.
    """

    target: ConstantF
    upper: BiomassLevel
    lower: BiomassLevel = 0.0
    floor: FLevel = 0.0
    on_catch: bool = False
    lag: int = 0
    per_ssb: bool = False

    def settled(self, points: ReferencePoints) -> SettledRamp:
        target = self.target.settled(points)
        upper, lower = needed_biomass(points, self.upper), needed_biomass(points, self.lower)
        if lower > upper:
            raise Undefined(f"Its lower SSB, {amount(lower)}, is above its upper, {amount(upper)}.")
        floor = points.f(self.floor) if self.on_catch else _target_f(points, self.floor)
        if not self.on_catch and floor > target.f[0]:
            raise Undefined(f"Its floor, {floor:.3f}, is above its target F, {target.f[0]:.3f}.")
        return SettledRamp(target, upper, lower, floor, self.on_catch, self.lag, self.per_ssb)


@dataclass(frozen=True)
class Rebuild(Rule):
    """Solved across all replicates, by trial projections."""

    ssb: BiomassLevel
    year: int
    probability: float

    def settled(self, points: ReferencePoints) -> Rule:
        return replace(self, ssb=needed_biomass(points, self.ssb))


@dataclass(frozen=True)
class PStar(Rule):
    """Solved across all replicates, anew each year."""

    probability: float
    f_limit: FLevel

    def settled(self, points: ReferencePoints) -> Rule:
        return replace(self, f_limit=_target_f(points, self.f_limit))


class CatchLimits(NamedTuple):
    max_change: float | None = None
    least: float | None = None
    most: float | None = None

    def __bool__(self) -> bool:
        return (self.max_change, self.least, self.most) != (None, None, None)

    def apply(self, aim: Aim, catch: FloatArray, last_catch: FloatArray | None) -> FloatArray:
        """The change limit, then the least and the most. A rule's closure overrides them."""

        def limited(name: str, value: FloatArray) -> FloatArray:
            value = value if aim.closed is None else np.where(aim.closed, 0.0, value)
            aim.steps.append((name, "catch", value))
            return value

        if self.max_change is not None and last_catch is not None:
            low, high = last_catch * (1 - self.max_change), last_catch * (1 + self.max_change)
            held = np.where(last_catch > 0, np.clip(catch, low, high), catch)
            catch = limited("After the limit on change", held)
        if self.least is not None:
            catch = limited("After the least catch", np.maximum(catch, self.least))
        if self.most is not None:
            catch = limited("After the cap", np.minimum(catch, self.most))
        return catch


class Phase(NamedTuple):
    """A policy from one year until its next phase."""

    year: int
    rule: Rule
    limits: CatchLimits = CatchLimits()
    selectivity: FloatArray | None = None


Policy = tuple[Phase, ...]
