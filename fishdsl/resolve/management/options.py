"""Resolve the keys that any policy may add: its gear, its fleets and the limits on its catch."""

from dataclasses import field, replace
from typing import NamedTuple

from fishdsl.engine import levels
from fishdsl.engine.named_rules import ConstantCatch, ConstantF
from fishdsl.engine.stock import Seasons
from fishdsl.phrases import phrase, sentences
from fishdsl.problems import KeyPath
from fishdsl.records import record
from fishdsl.resolve.context import Context, needed
from fishdsl.resolve.management.gear_words import selectivity_words, size_limit_words
from fishdsl.resolve.management.rules import RuleReader
from fishdsl.resolve.shares import check_shares
from fishdsl.resolve.stock.at_age import AtAgeReader
from fishdsl.resolve.stock.fleets import Fishery, SizeLimit
from fishdsl.resolve.stock.stock import ResolvedStock
from fishdsl.seasons.values import Value
from fishdsl.spec import policies as spec
from fishdsl.spec.fleets import SizeLimit as SizeLimitSpec
from fishdsl.text import listed, quoted


class Options(NamedTuple):
    """Each is None where it is not given."""

    selectivities: tuple[tuple[int, Value], ...] | None = None  # by fleet
    size_limit: SizeLimit | None = None
    fleet_rules: tuple[ConstantF | ConstantCatch, ...] | None = None
    allocation: dict[int, float] | None = None
    max_catch_change: float | None = None
    min_catch: float | None = None
    max_catch: float | None = None
    gear_words: str | None = None  # of the selectivities
    limit_words: str | None = None

    def over(self, shared: "Options") -> "Options":
        """With those of a schedule for the ones that it lacks."""
        given = {key: value for key, value in self._asdict().items() if value is not None}
        return shared._replace(**given)


@record
class OptionReader:
    """Parts that are faulty are None. A policy is still checked as far as it can be."""

    context: Context
    rules: RuleReader
    at_age: AtAgeReader | None
    stock: ResolvedStock | None
    words: dict[Seasons, str] = field(default_factory=dict)  # how each differs from the stock's
    _seasons: dict[object, Seasons] = field(default_factory=dict)

    @property
    def fishery(self) -> Fishery:
        return needed(self.stock).fishery

    def options(self, path: KeyPath, written: spec.Options) -> Options:
        selectivities, fleet_rules, words = [], [], []
        unit, limit = self.context.units.length, written.size_limit
        if written.selectivity is not None:
            selectivities.append((0, self._selectivity(path, written)))
            words.append(selectivity_words(written.selectivity, None, unit))
            if len(self.fishery.gears) > 1:
                mend = f"Write `fleets: {{{self.fishery.names[0]}: {{selectivity: ...}}}}`."
                raise self.context.error((*path, "selectivity"), "must be that of a fleet.", mend)
        for name, own in (written.fleets or {}).items():
            at = (*path, "fleets", name)
            fleet = self.fishery.index(at, name)
            if own.selectivity is not None:
                selectivities.append((fleet, self._selectivity(at, own)))
                words.append(selectivity_words(own.selectivity, name, unit))
            if rule := self.rules.fleet_rule(at, own, fleet):
                fleet_rules.append(self._checked(at, rule, fleet))
        return Options(
            selectivities=tuple(selectivities) or None,
            size_limit=self._size_limit(path, limit) if limit else None,
            fleet_rules=tuple(fleet_rules) or None,
            allocation=None
            if written.allocation is None
            else self._allocation(path, written.allocation),
            max_catch_change=written.max_catch_change,
            min_catch=written.min_catch,
            max_catch=written.max_catch,
            gear_words=sentences(*words) or None,
            limit_words=size_limit_words(limit, unit) if limit else None,
        )

    def seasons(self, options: Options) -> Seasons:
        """Under the policy's own gear and size limit, at the stock's own scale of F."""
        recipe, fishery = needed(self.stock).recipe, self.fishery
        key = (options.selectivities, options.size_limit)
        if key == (None, None):
            return recipe.seasons
        if key not in self._seasons:
            gears = list(fishery.gears)
            for fleet, selectivity in options.selectivities or ():
                gears[fleet] = gears[fleet]._replace(selectivity=selectivity)
            limited = fishery.under(options.size_limit or fishery.limit, tuple(gears))
            self._seasons[key] = replace(recipe, gears=limited).seasons
            words = sentences(options.gear_words or "", options.limit_words or "")
            self.words[self._seasons[key]] = words
        return self._seasons[key]

    def _selectivity(self, path: KeyPath, written: spec.Options | spec.FleetPolicy) -> Value:
        return needed(self.at_age).read((*path, "selectivity"), needed(written.selectivity))

    def _size_limit(self, path: KeyPath, written: SizeLimitSpec) -> SizeLimit:
        fishery = self.fishery
        limit, today = fishery.size_limit(path, written), fishery.limit
        if today and (freed := [fishery.names[i] for i in today.fleets if i not in limit.fleets]):
            text = phrase(
                "{key} replaces today's limit, so it leaves {fleets} with none.",
                fleets=listed(map(quoted, freed)),
            )
            self.context.warn(limit.path, text)
        return limit

    def _checked(
        self, path: KeyPath, rule: ConstantF | ConstantCatch, fleet: int
    ) -> ConstantF | ConstantCatch:
        if not isinstance(rule, ConstantF) or not isinstance(rule.f, str):
            return rule
        if rule.f == levels.CURRENT and self.fishery.current_fs[fleet] is None:
            text = "is current, but this fleet has no `current_f`."
            raise self.context.error((*path, "f"), text, "Add it.")
        if rule.f not in (levels.CURRENT, levels.INTERIM) and len(self.fishery.gears) > 1:
            text = phrase("{key} gives this one fleet the whole of the stock's {f}.", f=rule.f)
            mend = phrase("For its usual part, write `f: {f}` on the policy itself.", f=rule.f)
            self.context.warn((*path, "f"), text, mend)
        return rule

    def _allocation(self, path: KeyPath, written: dict[str, float]) -> dict[int, float]:
        path, fishery = (*path, "allocation"), self.fishery
        shares = {fishery.index((*path, name), name): share for name, share in written.items()}
        check_shares(self.context, path, list(shares.values()))
        fishing = zip(fishery.names, fishery.current_fs, strict=True)
        if left_out := [name for name, f in fishing if f and name not in written]:
            text = phrase(
                "{key} leaves out {fleets}, which then may not fish at all.",
                fleets=listed(map(quoted, left_out)),
            )
            self.context.warn(path, text, phrase("If that is meant, give it 0%."))
        return {fleet: share / sum(shares.values()) for fleet, share in shares.items()}
