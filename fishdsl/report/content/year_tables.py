"""Tables of one policy, year by year."""

from fishdsl.engine.figures import FLEET_SERIES
from fishdsl.report.content.policy_rows import (
    more_series,
    series_column,
)
from fishdsl.report.document import Cell, Column, Table
from fishdsl.results.result import Result
from fishdsl.results.types import SERIES, PolicyResult
from fishdsl.text import percent


def by_year(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    shown = [*SERIES, *more_series(result)]
    columns = [Column("Year", "whole"), *(series_column(result, series) for series in shown)]
    values = (getattr(each, series).tolist() for series in shown)
    rows = list(zip(each.years.tolist(), *values, strict=True))
    context = {"Dynamics": name, "Policy": policy}
    return Table("years", f"{policy} under {name}", columns, rows, (), context)


def spread_by_year(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    rows: list[list[Cell]] = []
    for series in (*SERIES, *more_series(result)):
        heading = series_column(result, series).heading
        values = [
            each.mean[series].tolist(),
            *(q.tolist() for q in each.quantiles[series].values()),
        ]
        rows += [[heading, *row] for row in zip(each.years.tolist(), *values, strict=True)]
    columns = [Column("Series"), Column("Year", "whole"), Column("Mean", "amount")]
    columns += [Column(f"{percent(float(key))} quantile", "amount") for key in each.quantiles["f"]]
    return Table("quantiles", "", columns, rows, (), {"Dynamics": name, "Policy": policy})


def fleets_by_year(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    rows = [
        [fleet, *row]
        for fleet, own in each.fleets.items()
        for row in zip(each.years.tolist(), *(own[s].tolist() for s in FLEET_SERIES), strict=True)
    ]
    columns = [Column("Fleet"), Column("Year", "whole")]
    columns += [series_column(result, series) for series in FLEET_SERIES]
    return Table("fleets_by_year", "", columns, rows, (), {"Dynamics": name, "Policy": policy})


def chances_by_year(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    rows = [
        [level, year, chance]
        for level, chances in {**each.chance_above, **each.chance_f_above}.items()
        for year, chance in zip(each.years.tolist(), chances.tolist(), strict=True)
    ]
    columns = [Column("Level"), Column("Year", "whole"), Column("Chance above it", "percent")]
    return Table("chances", "", columns, rows, (), {"Dynamics": name, "Policy": policy})


def steps(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    unit = result.units.biomass
    names = {"f": "F", "share": "share", "ssb": f"SSB ({result.scenario.ssb_unit})"}
    names |= {quantity: f"{quantity} ({unit})" for quantity in ("biomass", "catch", "landings")}
    rows: list[list[Cell]] = [
        [step.year, step.step, names[step.quantity], step.value] for step in each.steps
    ]
    title = f"{policy} under {name}"
    columns = [Column("Year", "whole"), Column("Step"), Column("Quantity"), Column("Value", "fine")]
    return Table("steps_to_catch", title, columns, rows, (), {"Dynamics": name, "Policy": policy})
