"""Policies as they are written, which may name levels that only a dynamics gives a value."""

from abc import ABC, abstractmethod
from typing import Literal, NamedTuple, Protocol

from fishdsl.engine import levels, rules
from fishdsl.engine.levels import BiomassLevel, FLevel
from fishdsl.engine.policy import Buffer, CatchLimits
from fishdsl.engine.seen import Biomass
from fishdsl.engine.stock import Seasons, Stock, Undefined
from fishdsl.engine.timeline import Timeline
from fishdsl.phrases import phrase
from fishdsl.records import record
from fishdsl.text import amount


class Names(Protocol):
    """The values of named levels, under one dynamics and gear."""

    stock: Stock

    def value(self, name: FLevel) -> float: ...

    def interim_fs(self) -> tuple[float, ...]:
        """Of each fleet."""


def value_of(names: Names, level: FLevel | BiomassLevel) -> float:
    """Raises Undefined, with a reason that names the level."""
    name, share = level if isinstance(level, levels.ShareOf) else (level, 1.0)
    try:
        return share * names.value(name)
    except Undefined as reason:
        raise Undefined(
            phrase("It needs {name}, which is undefined. {reason}", name=name, reason=str(reason))
        ) from None


class NamedRule(ABC):
    @abstractmethod
    def settled(self, names: Names) -> rules.Rule:
        """The same rule with numbers for its names."""


@record
class ConstantF(NamedRule):
    f: FLevel
    multiplier: float = 1.0
    fleet: int | None = None

    def settled(self, names: Names) -> rules.SteadyF:
        stock, split, share_of_current = names.stock, None, 0.0
        shares = [1.0] if stock.split is None else stock.split[:, 0].tolist()
        f = self.multiplier * value_of(names, self.f)
        if self.f == levels.INTERIM and f and len(names.interim_fs()) > 1:
            shares = [own / sum(names.interim_fs()) for own in names.interim_fs()]
            split = tuple(shares)
        elif self.f == levels.CURRENT:
            share_of_current = self.multiplier
        # Only today's and the interim F are known for each fleet; any other is the fleet's own.
        is_whole = self.f in (levels.CURRENT, levels.INTERIM)
        if self.fleet is not None and is_whole and f:
            f *= shares[self.fleet]
            share_of_current *= shares[self.fleet]
        highest = f * max(shares) if self.fleet is None else f
        if highest > stock.max_f * (1 + 1e-12):
            raise Undefined(
                phrase(
                    "Its F of {f:.3f} is above the highest F allowed ({most:g}).",
                    f=highest,
                    most=stock.max_f,
                )
            )
        return rules.SteadyF(f, self.fleet, split if self.fleet is None else None, share_of_current)


@record
class ConstantCatch(NamedRule):
    measure: Literal["catch", "landings"]
    amount: BiomassLevel
    multiplier: float = 1.0
    fleet: int | None = None

    def settled(self, names: Names) -> rules.Quota:
        return rules.Quota(self.measure, self.multiplier * value_of(names, self.amount), self.fleet)


@record
class ShareOfBiomass(NamedRule):
    rate: float
    of: Biomass

    def settled(self, names: Names) -> rules.HarvestRate:
        return rules.HarvestRate(self.rate, self.of)


@record
class Ramp(NamedRule):
    target: ConstantF
    upper: BiomassLevel
    lower: BiomassLevel = 0.0
    floor: FLevel = 0.0
    on_catch: bool = False
    lag: int = 0
    per_ssb: bool = False
    least_next_ssb: BiomassLevel | None = None

    def settled(self, names: Names) -> rules.Ramp:
        target = self.target.settled(names)
        upper, lower = value_of(names, self.upper), value_of(names, self.lower)
        if lower > upper:
            raise Undefined(
                phrase(
                    "Its lower SSB, {lower}, is above its upper, {upper}.",
                    lower=amount(lower),
                    upper=amount(upper),
                )
            )
        floor = value_of(names, self.floor)
        if not self.on_catch and floor > target.f:
            raise Undefined(
                phrase(
                    "Its floor, {floor:.3f}, is above its target F, {target:.3f}.",
                    floor=floor,
                    target=target.f,
                )
            )
        least = self.least_next_ssb
        return rules.Ramp(
            target=target,
            upper=upper,
            lower=lower,
            floor=floor,
            on_catch=self.on_catch,
            lag=self.lag,
            per_ssb=self.per_ssb,
            least_next_ssb=value_of(names, least) if least else None,
        )


@record
class Rebuild(NamedRule):
    """Its F is found by trial projections. Until then it stands as a closure."""

    level: BiomassLevel
    of: Literal["ssb", "biomass"]
    year: int
    probability: float

    def settled(self, names: Names) -> rules.SteadyF:
        value_of(names, self.level)
        return rules.SteadyF(0.0)


@record
class PStar(NamedRule):
    """Its catch is found from the spread of replicates. Until then it stands as its limit."""

    probability: float
    f_limit: ConstantF

    def settled(self, names: Names) -> rules.SteadyF:
        return self.f_limit.settled(names)


class NamedPhase(NamedTuple):
    seasons: Seasons
    rule: NamedRule
    buffer: Buffer | None = None
    allocation: tuple[float, ...] | None = None
    fleet_rules: tuple[ConstantF | ConstantCatch, ...] = ()
    limits: CatchLimits | None = None


NamedPolicy = Timeline[NamedPhase]
