"""Resolve the `policies` section."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from fishdsl.engine import levels
from fishdsl.engine import named_rules as rules
from fishdsl.engine.levels import BiomassLevel, ShareOf
from fishdsl.engine.named_rules import ConstantF, NamedPhase, NamedPolicy, NamedRule, Ramp
from fishdsl.engine.policy import CatchLimits
from fishdsl.engine.stock import Seasons
from fishdsl.engine.timeline import Timeline
from fishdsl.problems import KeyPath, fault
from fishdsl.resolve.context import Context, needed
from fishdsl.resolve.management.levels import Levels
from fishdsl.resolve.stock.at_age import AtAgeReader
from fishdsl.seasons.recipe import Recipe
from fishdsl.spec import policies as spec
from fishdsl.spec.values import as_number
from fishdsl.text import quoted


@dataclass
class PolicyReader:
    """Parts that are faulty are None. A policy is still checked as far as it can be."""

    context: Context
    levels: Levels
    at_age: AtAgeReader | None
    recipe: Recipe | None
    years: range | None

    def policy(self, path: KeyPath, written: Any) -> NamedPolicy:
        if not isinstance(written, spec.Schedule):
            first = self.years.start if self.years else 0
            return Timeline.of({first: self._phase(path, written, first, None)})
        gear, phases = self._gear(path, written), {}
        for key, entry in written.schedule.items():
            with self.context.attempt():
                at, year = (*path, "schedule", key), as_number(key)
                if year is None or year % 1 or not 0 <= year < 1e5 or year in phases:
                    message = (
                        f"A schedule needs a different year for each entry, not {quoted(key)}."
                    )
                    raise fault(self.context.tree.locate(at, key=True), message)
                phases[int(year)] = (
                    at,
                    int(year),
                    self._phase(at, entry, int(year), written, gear),
                )
        needed(phases if len(phases) == len(written.schedule) else None)
        ordered = [phases[year] for year in sorted(phases)]
        self._check_order(ordered, needed(self.years))
        return Timeline.of({year: phase for _, year, phase in ordered})

    def _check_order(self, phases: list[tuple[KeyPath, int, NamedPhase]], years: range) -> None:
        at, first, _ = phases[0]
        if first > years.start:
            text = f"The schedule starts in {first}, but the projection in {years.start}."
            raise self.context.error(at, text, f"Add an entry for {years.start}.")
        for at, year, _ in phases:
            if year > years[-1]:
                self.context.warn(
                    at, f"starts after the last year, {years[-1]}, so it does nothing."
                )
        plans = [(at, year, p.rule) for at, year, p in phases if isinstance(p.rule, rules.Rebuild)]
        for (_, _, earlier), (at, year, _) in pairwise(plans):
            if year <= earlier.year:
                text = f"starts before an earlier plan's target year, {earlier.year}."
                raise self.context.error(at, text)

    def _gear(self, path: KeyPath, written: spec.Limits) -> Seasons | None:
        if written.selectivity is None:
            return None
        selectivity = needed(self.at_age).read((*path, "selectivity"), written.selectivity)
        recipe = needed(self.recipe)
        return replace(recipe, gears=(recipe.gears[0]._replace(selectivity=selectivity),)).seasons

    def _phase(
        self,
        path: KeyPath,
        written: spec.SinglePolicy,
        year: int,
        schedule: spec.Schedule | None,
        gear: Seasons | None = None,
    ) -> NamedPhase:
        rule = None
        with self.context.attempt():
            rule = self._rule(path, written, year)

        def limit(key: str) -> float | None:
            own: float | None = getattr(written, key)
            return getattr(schedule, key, None) if own is None else own

        limits = CatchLimits(limit("max_catch_change"), limit("min_catch"), limit("max_catch"))
        if limits.least is not None and limits.most is not None and limits.least > limits.most:
            text = f"has a min_catch of {limits.least:g}, above its max_catch of {limits.most:g}."
            raise self.context.error(path, text)
        own = self._gear(path, written)
        seasons = own or gear or needed(self.recipe).seasons
        return NamedPhase(seasons, needed(rule), limits=None if limits == CatchLimits() else limits)

    def _rule(self, path: KeyPath, written: spec.SinglePolicy, year: int) -> NamedRule:
        def biomass(key: str, default: BiomassLevel = 0.0) -> BiomassLevel:
            value = getattr(written, key)
            return default if value is None else self.levels.biomass((*path, key), value)

        if isinstance(written, spec.ConstantCatch):
            return rules.ConstantCatch("catch", written.catch)
        if isinstance(written, spec.Rebuild):
            return self._rebuild((*path, "rebuild"), written.rebuild, year)
        if isinstance(written, spec.PStar):
            limit = self.levels.f((*path, "p_star", "f_limit"), written.p_star.f_limit)
            return rules.PStar(written.p_star.probability, ConstantF(limit))
        if isinstance(written, spec.Japan1A):
            target = ConstantF(self.levels.f((*path, "f"), levels.FMSY), written.beta)
            upper, lower = (
                biomass("limit", ShareOf("SSB at 60% MSY")),
                biomass("ban", ShareOf("SSB at 10% MSY")),
            )
            return self._ordered((*path, "ban"), Ramp(target, upper, lower, lag=written.lag))
        target = ConstantF(self.levels.f((*path, "f"), written.f), written.multiplier)
        if isinstance(written, spec.Ices):
            return Ramp(target, biomass("trigger"), lag=written.lag)
        if isinstance(written, spec.FortyTen):
            upper, lower = (self.levels.biomass((*path, "ssb"), f"{n}% SSB0") for n in (40, 10))
            return Ramp(target, upper, lower, on_catch=True, lag=written.lag, per_ssb=True)
        if isinstance(written, spec.Ramp):
            on_catch = written.acts_on == "catch"
            floor = self._floor((*path, "floor"), written.floor, on_catch)
            ramp = Ramp(target, biomass("upper"), biomass("lower"), floor, on_catch, written.lag)
            return self._ordered((*path, "lower"), ramp)
        return target

    def _floor(self, path: KeyPath, floor: float | str, on_catch: bool) -> float | str:
        if not on_catch:
            return self.levels.f(path, floor)
        unit = self.context.units.biomass
        if isinstance(floor, str):
            raise self.context.error(
                path, f"needs a catch in {unit}, since the ramp acts on catch."
            )
        if 0 < floor < 1:
            self.context.warn(path, f"is a catch of {floor:g} {unit}, not an F or a share.")
        return floor

    def _ordered(self, path: KeyPath, ramp: Ramp) -> Ramp:
        lower, upper = ramp.lower, ramp.upper
        if isinstance(lower, float) and isinstance(upper, float) and lower > upper:
            raise self.context.error(path, f"is {lower:g}, above the top of the ramp, {upper:g}.")
        return ramp

    def _rebuild(self, path: KeyPath, target: spec.RebuildTarget, year: int) -> NamedRule:
        ssb, years = self.levels.biomass((*path, "ssb"), target.ssb), needed(self.years)
        if not max(year, years.start) <= target.year <= years[-1]:
            text = (
                f"is {target.year}, but the plan runs from {max(year, years.start)} to {years[-1]}."
            )
            raise self.context.error((*path, "year"), text, "Change it, or `projection.until`.")
        return rules.Rebuild(ssb, "ssb", target.year, target.probability)
