"""The levels whose chances are followed year by year."""

from typing import NamedTuple

from fishdsl.engine import levels
from fishdsl.engine.levels import BiomassLevel, FLevel, ShareOf
from fishdsl.engine.named_rules import Rebuild
from fishdsl.judging.tally import Bound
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
    scenario = under.scenario
    named: dict[str, tuple[str, FLevel | BiomassLevel]] = {
        name: (_SERIES[adopted.use], adopted.level)
        for name, adopted in scenario.adopted.items()
        if adopted.use in _SERIES
    }
    for name, series in ((levels.SSBMSY, "ssb"), (levels.FMSY, "fbar")):
        if not scenario.adopted_as(name):
            named[name] = (series, name)
    bounds = {
        name: Bound(series, value, is_ceiling=series == "fbar")
        for name, (series, level) in named.items()
        if (value := under.level(level)) is not None
    }
    return Watched(bounds, rebuilding_target(under))


def rebuilding_target(under: Under) -> RebuildingTarget | None:
    """The highest of any plan, or else the highest SSB objective for a year, or else SSBmsy."""
    scenario = under.scenario
    plans = [phase.rule for phase in scenario.phases if isinstance(phase.rule, Rebuild)]
    aims = [aim for aim in scenario.objectives.values() if aim.measure == "ssb"]
    msy = scenario.adopted_biomass(levels.SSBMSY) or ShareOf(levels.SSBMSY)
    for series, choices in (
        ("ssb", [(plan.level, plan.probability) for plan in plans if plan.of == "ssb"]),
        ("biomass", [(plan.level, plan.probability) for plan in plans if plan.of == "biomass"]),
        ("ssb", [(aim.level, aim.probability) for aim in aims if aim.year is not None]),
        ("ssb", [(msy, 0.5)]),
    ):
        valued = [(under.level(level), chance) for level, chance in choices]
        if defined := [(level, chance) for level, chance in valued if level is not None]:
            return RebuildingTarget(series, *max(defined))
    return None


def levels_in_force(under: Under) -> dict[str, float]:
    """The value of each adopted level, and of SSB0, SSBmsy and Fmsy as policies see them."""
    named = {name: adopted.level for name, adopted in under.scenario.adopted.items()}
    for name in (levels.SSB0, levels.SSBMSY, levels.FMSY):
        if not under.scenario.adopted_as(name):
            named[name] = name
    return {
        name: value for name, level in named.items() if (value := under.level(level)) is not None
    }
