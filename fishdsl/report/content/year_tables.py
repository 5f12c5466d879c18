"""Tables of one policy, year by year."""

from fishdsl.report.content.policy_rows import (
    series_column,
)
from fishdsl.report.document import Cell, Column, Table
from fishdsl.results.result import Result
from fishdsl.results.types import SERIES, PolicyResult
from fishdsl.text import percent


def by_year(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    columns = [Column("Year", "whole"), *(series_column(result, series) for series in SERIES)]
    rows = list(
        zip(
            each.years.tolist(), *(getattr(each, series).tolist() for series in SERIES), strict=True
        )
    )
    context = {"Dynamics": name, "Policy": policy}
    return Table("years", f"{policy} under {name}", columns, rows, (), context)


def spread_by_year(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    rows: list[list[Cell]] = []
    for series in SERIES:
        heading = series_column(result, series).heading
        values = [
            each.mean[series].tolist(),
            *(q.tolist() for q in each.quantiles[series].values()),
        ]
        rows += [[heading, *row] for row in zip(each.years.tolist(), *values, strict=True)]
    columns = [Column("Series"), Column("Year", "whole"), Column("Mean", "amount")]
    columns += [Column(f"{percent(float(key))} quantile", "amount") for key in each.quantiles["f"]]
    return Table("quantiles", "", columns, rows, (), {"Dynamics": name, "Policy": policy})


def steps(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    unit = result.units.biomass
    names = {"f": "F", "share": "share", "ssb": f"SSB ({unit})", "catch": f"catch ({unit})"}
    rows: list[list[Cell]] = [
        [step.year, step.step, names[step.quantity], step.value] for step in each.steps
    ]
    title = f"{policy} under {name}"
    columns = [Column("Year", "whole"), Column("Step"), Column("Quantity"), Column("Value", "fine")]
    return Table("steps_to_catch", title, columns, rows, (), {"Dynamics": name, "Policy": policy})
