"""Which levels a reader is shown beside a series."""

from collections.abc import Collection

from fishdsl.engine import levels
from fishdsl.resolve.management.level_names import compact
from fishdsl.resolve.scenario import Scenario


def shown_levels(scenario: Scenario, use: str, left_out: Collection[str] = ()) -> list[str]:
    """The adopted levels of this use, and that of MSY where it is simulated."""
    names = [
        name
        for name, each in scenario.adopted.items()
        if each.use == use and compact(name) != compact(levels.SSB0) and name not in left_out
    ]
    of_msy = {"ssb": levels.SSBMSY, "f": levels.FMSY}.get(use)
    if of_msy and scenario.long_term and compact(of_msy) not in map(compact, names):
        names.append(of_msy)
    return names
