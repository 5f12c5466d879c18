"""The levels whose chances are followed year by year."""

from typing import NamedTuple

from fishdsl.engine import levels
from fishdsl.engine.levels import BiomassLevel, FLevel, ShareOf
from fishdsl.engine.named_rules import Rebuild
from fishdsl.judging.tally import Bound
from fishdsl.resolve.management.level_names import compact
from fishdsl.results.evaluation import Under
from fishdsl.results.types import RebuildingTarget

_SERIES = {"f": "fbar", "ssb": "ssb", "biomass": "biomass"}


class Watched(NamedTuple):
    levels: dict[str, Bound]  # by their names
    target: RebuildingTarget | None

    @property
    def bounds(self) -> list[Bound]:
        """The levels in their order, and then any target."""
        of_target = [Bound(self.target.series, self.target.level)] if self.target else []
        return [*self.levels.values(), *of_target]


def watched_under(under: Under) -> Watched:
    """Each adopted level, and SSBmsy and Fmsy unless they are adopted."""
    adopted = under.scenario.adopted
    named: dict[str, tuple[str, FLevel | BiomassLevel]] = {
        name: (_SERIES[each.use], each.level)
        for name, each in adopted.items()
        if each.use in _SERIES
    }
    for name, own in (
        (levels.SSBMSY, ("ssb", ShareOf(levels.SSBMSY))),
        (levels.FMSY, ("fbar", levels.FMSY)),
    ):
        if compact(name) not in map(compact, adopted):
            named[name] = own
    bounds = {
        name: Bound(series, value, is_ceiling=series == "fbar")
        for name, (series, level) in named.items()
        if (value := under.level(level)) is not None
    }
    return Watched(bounds, rebuilding_target(under))


def rebuilding_target(under: Under) -> RebuildingTarget | None:
    """The highest of any plan, or else the highest SSB objective for a year, or else SSBmsy."""
    scenario = under.scenario
    rules = (phase.rule for policy in scenario.policies.values() for phase in policy.values)
    plans = [rule for rule in rules if isinstance(rule, Rebuild)]
    objectives = [each for each in scenario.objectives.values() if each.measure == "ssb"]
    msy = scenario.adopted_biomass(levels.SSBMSY) or ShareOf(levels.SSBMSY)
    for series, choices in (
        ("ssb", [(plan.level, plan.probability) for plan in plans if plan.of == "ssb"]),
        ("biomass", [(plan.level, plan.probability) for plan in plans if plan.of == "biomass"]),
        ("ssb", [(each.level, each.probability) for each in objectives if each.year is not None]),
        ("ssb", [(msy, 0.5)]),
    ):
        found = [(under.level(level), chance) for level, chance in choices]
        if defined := [(level, chance) for level, chance in found if level is not None]:
            return RebuildingTarget(series, *max(defined))
    return None


def levels_in_force(under: Under) -> dict[str, float]:
    """The value of each adopted level, and of SSB0, SSBmsy and Fmsy as policies see them."""
    adopted = under.scenario.adopted
    named = {name: each.level for name, each in adopted.items()}
    for name in (levels.SSB0, levels.SSBMSY, levels.FMSY):
        if compact(name) not in map(compact, adopted):
            named[name] = name
    return {
        name: value for name, level in named.items() if (value := under.level(level)) is not None
    }
