"""What the tables of policies are built from."""

from collections.abc import Callable, Sequence

from fishdsl.report.document import Cell, Column, Kind, Table
from fishdsl.results.result import Result
from fishdsl.results.types import PolicyResult

SERIES_NAMES = {
    "f": "F",
    "biomass": "Biomass",
    "ssb": "SSB",
    "catch": "Catch",
    "catch_asked": "Catch asked",
    "recruits": "Recruits",
}
Measure = tuple[Column, Callable[[PolicyResult], Cell]]


def series_column(result: Result, series: str, suffix: str = "") -> Column:
    kind: Kind = "f" if series == "f" else "amount"
    unit = {"f": None, "recruits": result.units.numbers}.get(series, result.units.biomass)
    return Column(f"{SERIES_NAMES[series]} {suffix}".strip(), kind, unit)


def by_policy(
    result: Result,
    name: str,
    key: str,
    title: str,
    measures: Sequence[Measure],
    notes: Sequence[str] = (),
) -> Table:
    rows = [
        [policy, *(read(each) if isinstance(each, PolicyResult) else None for _, read in measures)]
        for policy, each in result.dynamics[name].policies.items()
    ]
    columns = [Column("Policy"), *(column for column, _ in measures)]
    return Table(key, f"{title} under {name}", columns, rows, notes, {"Dynamics": name})


def all_projected(result: Result) -> list[PolicyResult]:
    return [policy for each in result.dynamics.values() for policy in each.projected.values()]
