"""What the tables of policies are built from."""

from collections.abc import Callable, Sequence

import numpy as np

from fishdsl.phrases import phrase
from fishdsl.report.document import Cell, Column, Table
from fishdsl.results.result import Result
from fishdsl.results.types import MORE_SERIES, PolicyResult

SERIES_NAMES = {
    "f": "F",
    "biomass": phrase("Biomass"),
    "ssb": "SSB",
    "catch": phrase("Catch"),
    "catch_asked": phrase("Catch asked"),
    "recruits": phrase("Recruits"),
    "landings": phrase("Landings"),
    "discards": phrase("Dead discards"),
    "catch_numbers": phrase("Fish killed"),
    "fbar": phrase("F inflicted"),
}
Measure = tuple[Column, Callable[[PolicyResult], Cell]]


def under_model(result: Result, title: str, model: str) -> str:
    """A lone recruitment model goes without saying."""
    if len(result.dynamics) == 1:
        return title
    return phrase("{title} under {model}", title=title, model=model)


def model_group(result: Result, model: str) -> str:
    return model if len(result.dynamics) > 1 else ""


def mean_yield_column(result: Result) -> Column:
    name = phrase("Mean landings") if result.scenario.yield_is_landings else phrase("Mean catch")
    return Column(name, "amount", result.units.biomass)


def series_column(result: Result, series: str, year: int | None = None) -> Column:
    name = SERIES_NAMES[series]
    if year is not None:
        name = phrase("{name} {year}", name=name, year=year)
    if series in ("f", "fbar"):
        return Column(name, "f")
    numbers = result.units.numbers
    units = {"recruits": numbers, "catch_numbers": numbers, "ssb": result.scenario.ssb_unit}
    return Column(name, "amount", units.get(series, result.units.biomass))


def more_series(result: Result) -> list[str]:
    """Those that say something which the usual ones do not."""
    scenario = result.scenario
    is_telling = {
        "landings": scenario.has_discards,
        "discards": scenario.has_discards,
        "catch_numbers": scenario.has_discards or bool(scenario.fleets),
        "fbar": not all(np.allclose(each.fbar, each.f) for each in all_projected(result)),
    }
    return [series for series in MORE_SERIES if is_telling[series]]


def first_and_last(result: Result) -> tuple[int, int]:
    """The places among the years of the first that follows any interim, and of the last."""
    frame = result.scenario.frame
    return (len(frame.interim) if frame else 0), -1


def in_year(result: Result, series: str, index: int) -> Measure:
    years = result.scenario.years or range(1)
    column = series_column(result, series, years[index])
    return column, lambda each: float(getattr(each, series)[index])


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
    columns = [Column(phrase("Policy")), *(column for column, _ in measures)]
    title = under_model(result, title, name)
    return Table(key, title, columns, rows, notes, {phrase("Dynamics"): name})


def all_projected(result: Result) -> list[PolicyResult]:
    return [policy for each in result.dynamics.values() for policy in each.projected.values()]
