"""Tables of one policy, year by year."""

from fishdsl.engine.figures import FLEET_SERIES
from fishdsl.phrases import phrase
from fishdsl.report.content.policy_rows import (
    more_series,
    series_column,
    under_model,
)
from fishdsl.report.document import Cell, Column, Table, headed
from fishdsl.results.result import Result
from fishdsl.results.types import SERIES, PolicyResult
from fishdsl.text import percent


def by_year(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    shown = [*SERIES, *more_series(result)]
    columns = [
        Column(phrase("Year"), "whole"),
        *(series_column(result, series) for series in shown),
    ]
    values = (getattr(each, series).tolist() for series in shown)
    rows = list(zip(each.years.tolist(), *values, strict=True))
    context = {phrase("Dynamics"): name, phrase("Policy"): policy}
    return Table("years", under_model(result, policy, name), columns, rows, (), context)


def spread_by_year(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    rows: list[list[Cell]] = []
    for series in (*SERIES, *more_series(result)):
        heading = series_column(result, series).heading
        values = [
            each.mean[series].tolist(),
            *(q.tolist() for q in each.quantiles[series].values()),
        ]
        rows += [[heading, *row] for row in zip(each.years.tolist(), *values, strict=True)]
    columns = [
        Column(phrase("Series")),
        Column(phrase("Year"), "whole"),
        Column(phrase("Mean"), "amount"),
    ]
    columns += [
        Column(phrase("{share} quantile", share=percent(float(key))), "amount")
        for key in each.quantiles["f"]
    ]
    return Table(
        "quantiles", "", columns, rows, (), {phrase("Dynamics"): name, phrase("Policy"): policy}
    )


def fleets_by_year(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    rows = [
        [fleet, *row]
        for fleet, own in each.fleets.items()
        for row in zip(each.years.tolist(), *(own[s].tolist() for s in FLEET_SERIES), strict=True)
    ]
    columns = [Column(phrase("Fleet")), Column(phrase("Year"), "whole")]
    columns += [series_column(result, series) for series in FLEET_SERIES]
    return Table(
        "fleets_by_year",
        "",
        columns,
        rows,
        (),
        {phrase("Dynamics"): name, phrase("Policy"): policy},
    )


def chances_by_year(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    rows = [
        [level, year, chance]
        for level, chances in {**each.chance_above, **each.chance_f_above}.items()
        for year, chance in zip(each.years.tolist(), chances.tolist(), strict=True)
    ]
    columns = [
        Column(phrase("Level")),
        Column(phrase("Year"), "whole"),
        Column(phrase("Chance above it"), "percent"),
    ]
    return Table(
        "chances", "", columns, rows, (), {phrase("Dynamics"): name, phrase("Policy"): policy}
    )


def steps(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    unit = result.units.biomass
    names = {"f": "F", "share": phrase("share"), "ssb": headed("SSB", result.scenario.ssb_unit)}
    for quantity in (phrase("biomass"), phrase("catch"), phrase("landings")):
        names[quantity] = headed(quantity, unit)
    rows: list[list[Cell]] = [
        [step.year, step.step, names[step.quantity], step.value] for step in each.steps
    ]
    title = under_model(result, policy, name)
    columns = [
        Column(phrase("Year"), "whole"),
        Column(phrase("Step")),
        Column(phrase("Quantity")),
        Column(phrase("Value"), "fine"),
    ]
    return Table(
        "steps_to_catch",
        title,
        columns,
        rows,
        (),
        {phrase("Dynamics"): name, phrase("Policy"): policy},
    )
