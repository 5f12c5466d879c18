"""Resolve what a policy aims at: an F, a quota, a harvest rule or a plan."""

from typing import Literal

from fishdsl.engine import levels
from fishdsl.engine.levels import BiomassLevel
from fishdsl.engine.named_rules import (
    ConstantCatch,
    ConstantF,
    NamedRule,
    PStar,
    Ramp,
    Rebuild,
    ShareOfBiomass,
)
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.records import record
from fishdsl.resolve.context import Context, needed
from fishdsl.resolve.management.levels import Levels
from fishdsl.spec import policies as spec

_RAMPS = spec.Ramp | spec.Ices | spec.FortyTen | spec.Japan1A


@record
class RuleReader:
    context: Context
    levels: Levels
    years: range | None

    def rule(self, path: KeyPath, written: spec.Options, year: int) -> NamedRule | None:
        """None for a policy that only says what some fleets do."""
        if isinstance(written, spec.ConstantF):
            return ConstantF(self.levels.f((*path, "f"), written.f), written.multiplier)
        if isinstance(written, spec.ConstantCatch | spec.ConstantLandings):
            return self._quota(path, written, None)
        if isinstance(written, _RAMPS):
            return self._ramp(path, written)
        if isinstance(written, spec.HarvestRate):
            stock = self.context.written.stock
            if written.of == "ssb" and stock and stock.spawners == "eggs":
                text = "is ssb, which counts eggs here, and a catch cannot be a share of those."
                raise self.context.error((*path, "of"), text, "Use `biomass` or `fishable`.")
            return ShareOfBiomass(written.harvest_rate, written.of)
        if isinstance(written, spec.Rebuild):
            return self._rebuild((*path, "rebuild"), written.rebuild, year)
        if isinstance(written, spec.PStar):
            limit = self.levels.f((*path, "p_star", "f_limit"), written.p_star.f_limit)
            return PStar(written.p_star.probability, ConstantF(limit))
        return None

    def fleet_rule(
        self, path: KeyPath, written: spec.FleetPolicy, fleet: int
    ) -> ConstantF | ConstantCatch | None:
        """None for a fleet that only changes its gear."""
        if written.f is not None:
            f = self.levels.f((*path, "f"), written.f, of_one_fleet=True)
            return ConstantF(f, written.multiplier, fleet)
        is_given = written.catch is not None or written.landings is not None
        return self._quota(path, written, fleet) if is_given else None

    def _quota(
        self,
        path: KeyPath,
        written: spec.ConstantCatch | spec.ConstantLandings | spec.FleetPolicy,
        fleet: int | None,
    ) -> ConstantCatch:
        is_catch = getattr(written, "catch", None) is not None
        key: Literal["catch", "landings"] = "catch" if is_catch else "landings"
        amount = self.levels.biomass((*path, key), getattr(written, key), "catch")
        return ConstantCatch(key, amount, written.multiplier, fleet)

    def _ramp(self, path: KeyPath, written: _RAMPS) -> Ramp:
        def ssb(key: str, default: str | float = 0.0) -> BiomassLevel:
            value = getattr(written, key, None)
            return self.levels.biomass((*path, key), default if value is None else value)

        if isinstance(written, spec.Japan1A):
            target = ConstantF(self.levels.f((*path, "f"), levels.FMSY), written.beta)
            upper, lower = ssb("limit", "SSB at 60% MSY"), ssb("ban", "SSB at 10% MSY")
            return self._ordered((*path, "ban"), Ramp(target, upper, lower, lag=written.lag))
        target = ConstantF(self.levels.f((*path, "f"), written.f), written.multiplier)
        if isinstance(written, spec.Ices):
            return Ramp(target, ssb("trigger"), lag=written.lag, least_next_ssb=ssb("zero_below"))
        if isinstance(written, spec.FortyTen):
            upper, lower = ssb("upper", "40% SSB0"), ssb("lower", "10% SSB0")
            return Ramp(target, upper, lower, on_catch=True, lag=written.lag, per_ssb=True)
        on_catch = written.acts_on == "catch"
        ramp = Ramp(
            target=target,
            upper=ssb("upper"),
            lower=ssb("lower"),
            floor=self._floor((*path, "floor"), written.floor, on_catch),
            on_catch=on_catch,
            lag=written.lag,
            per_ssb=written.shape == "forty_ten",
        )
        return self._ordered((*path, "lower"), ramp)

    def _floor(self, path: KeyPath, floor: float | str, on_catch: bool) -> float | str:
        if not on_catch:
            return self.levels.f(path, floor)
        unit = self.context.units.biomass
        if isinstance(floor, str):
            raise self.context.error(
                path, f"needs a catch in {unit}, since the ramp acts on catch."
            )
        if 0 < floor < 1:
            self.context.warn(
                path,
                phrase(
                    "{key} is a catch of {catch:g} {unit}, not an F or a share.",
                    catch=floor,
                    unit=unit,
                ),
            )
        return floor

    def _ordered(self, path: KeyPath, ramp: Ramp) -> Ramp:
        lower, upper = ramp.lower, ramp.upper
        if isinstance(lower, float) and isinstance(upper, float) and lower > upper:
            raise self.context.error(path, f"is {lower:g}, above the top of the ramp, {upper:g}.")
        return ramp

    def _rebuild(self, path: KeyPath, target: spec.RebuildTarget, year: int) -> Rebuild:
        of: Literal["ssb", "biomass"] = "biomass" if target.ssb is None else "ssb"
        level, years = self.levels.biomass((*path, of), getattr(target, of), of), needed(self.years)
        if not (first := max(year, years.start)) <= target.year <= years[-1]:
            text = f"is {target.year}, but the plan runs from {first} to {years[-1]}."
            raise self.context.error((*path, "year"), text, "Change it, or `projection.until`.")
        return Rebuild(level, of, target.year, target.probability)
