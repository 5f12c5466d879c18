"""Tables of a stock's history, and of the checks on a VPA."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from fishdsl.phrases import phrase, sentences
from fishdsl.report.document import Cell, Column, Table, headed
from fishdsl.resolve.units import Units
from fishdsl.text import listed, runs

if TYPE_CHECKING:
    from fishdsl.arrays import FloatArray
    from fishdsl.estimators import HistoryEstimate

REVISED = {"ssb": "SSB", "recruits": phrase("Recruits"), "f": "F"}
_RECENT_YEARS = 5
_YEAR = Column(phrase("Year"), "whole")


def mean_f(estimate: "HistoryEstimate") -> tuple["FloatArray", str]:
    """By year, over the ages that the estimate names or else all; and those ages in words."""
    history = estimate.history
    span = estimate.results.get("fbar_ages", {"first": history.ages[0], "last": history.ages[-1]})
    counted = (history.ages >= span["first"]) & (history.ages <= span["last"])
    words = phrase("F is the mean of ages {ages}.", ages=runs(history.ages[counted].tolist()))
    return history.table("f")[:, counted].mean(axis=1), words


def history_tables(
    name: str, estimate: "HistoryEstimate", units: Units, *, details: bool
) -> Iterator[Table]:
    results = estimate.results
    context: dict[str, str] = {phrase("Estimate"): name}
    yield _by_year(name, estimate, units, details)
    if "indices" in results:
        yield _index_fits(results, context)
        if details:
            yield _index_residuals(results["indices"], context)
    if results.get("retrospective"):
        yield _retrospective(estimate, context)
    if details and {"numbers", "f"} & estimate.history.tables.keys():
        yield _at_age(estimate, units, context)


def _known(values: "FloatArray") -> list[Cell]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _by_year(name: str, estimate: "HistoryEstimate", units: Units, details: bool) -> Table:
    history, (f, meaning_of_f) = estimate.history, mean_f(estimate)
    series = {
        Column(phrase("Recruits"), "amount", units.numbers): history.recruits,
        Column(phrase("Biomass"), "amount", units.biomass): history.biomass,
        Column("SSB", "amount", units.biomass): history.ssb,
        Column(phrase("Catch"), "amount", units.biomass): history.catch,
        Column("F", "f"): f,
    }
    rows = list(zip(history.years.tolist(), *map(_known, series.values()), strict=True))
    notes = [*_sources(estimate.read or {}, details), *estimate.notes]
    notes.append(sentences(phrase("Recruits are of age {age}.", age=history.ages[0]), meaning_of_f))
    if (leverage := estimate.results.get("last_f_leverage")) is not None:
        notes.append(
            phrase(
                "If the last F is 1% above that mean, it moves by up to {percent:.1f}%.",
                percent=leverage,
            )
        )
    if not details and len(rows) > _RECENT_YEARS:
        rows = rows[-_RECENT_YEARS:]
        notes.append(
            phrase(
                "It starts in {year}; --details and --export give every year.",
                year=history.years[0],
            )
        )
    title = headed(name, estimate.method)
    return Table("history", title, [_YEAR, *series], rows, notes, {phrase("Estimate"): name})


def _sources(read: Mapping[str, Any], details: bool) -> list[str]:
    tables = [each for each in (read, *read.get("other_tables", {}).values()) if "summary" in each]
    if details or not tables:
        return [each["summary"] for each in tables]
    files = listed(dict.fromkeys(each["file"] for each in tables))
    converted = [
        each["summary"]
        for each in tables
        if any(column["converted_to"] for column in each["columns"].values())
    ]
    return [phrase("Read {files}; `check --details` shows how.", files=files), *converted]


def _index_fits(results: Mapping[str, Any], context: dict[str, str]) -> Table:
    rows: list[list[Cell]] = [
        [name, runs(fit["years"].tolist()), fit["q"], fit["power"], fit["sigma"]]
        for name, fit in results["indices"].items()
    ]
    columns = [
        Column(phrase("Index")),
        Column(phrase("Years")),
        Column("q", "fine"),
        Column(phrase("Power"), "f"),
        Column(phrase("Sigma"), "f"),
    ]
    notes = [
        phrase(
            "Sigma is that of the log residuals. The objective is {objective:.4g}.",
            objective=results["objective"],
        )
    ]
    if (cv := results["last_f_cv"]) is None:
        notes.append(results["reason"])
    else:
        notes.append(
            phrase("The last F has a CV of {cv:.2f}, if the catch, M and pattern are true.", cv=cv)
        )
    return Table("index_fits", phrase("Its fit to the indices"), columns, rows, notes, context)


def _index_residuals(indices: Mapping[str, Any], context: dict[str, str]) -> Table:
    keys = ("years", "observed", "fitted", "residuals")
    rows = [
        (name, *row)
        for name, fit in indices.items()
        for row in zip(*(fit[key].tolist() for key in keys), strict=True)
    ]
    columns = [
        Column(phrase("Index")),
        _YEAR,
        Column(phrase("Observed"), "fine"),
        Column(phrase("Fitted"), "fine"),
        Column(phrase("Log residual"), "f"),
    ]
    return Table("index_residuals", phrase("Its residuals"), columns, rows, (), context, labels=2)


def _retrospective(estimate: "HistoryEstimate", context: dict[str, str]) -> Table:
    history, results = estimate.history, estimate.results
    whole = {"ssb": history.ssb, "recruits": history.recruits, "f": mean_f(estimate)[0]}
    rows: list[list[Cell]] = []
    for year, peel in results["retrospective"].items():
        last = peel["years"].size - 1
        pairs = ((float(peel[key][last]), float(whole[key][last])) for key in REVISED)
        rows.append([year, *(then / now - 1 if now else None for then, now in pairs)])
    rows.append([phrase("Mohn's rho"), *(results["mohns_rho"][key] for key in REVISED)])
    columns = [Column(phrase("Data to")), *(Column(label, "change") for label in REVISED.values())]
    note = phrase(
        "Each row sets that year, as it was estimated then, against today's estimate of it. Mohn's "
        "rho is their mean; its usual bounds are −15% to +20%."
    )
    return Table("retrospective", phrase("Its retrospective"), columns, rows, [note], context)


def _at_age(estimate: "HistoryEstimate", units: Units, context: dict[str, str]) -> Table:
    """Long, since histories that are exported together may differ in their ages."""
    history = estimate.history
    places = [(year, age) for year in history.years.tolist() for age in history.ages.tolist()]
    numbers, f = (_known(history.table(key).ravel()) for key in ("numbers", "f"))
    rows = [(*place, *cells) for place, *cells in zip(places, numbers, f, strict=True)]
    columns = [
        _YEAR,
        Column(phrase("Age"), "whole"),
        Column(phrase("Numbers"), "amount", units.numbers),
        Column("F", "f"),
    ]
    return Table(
        "history_at_age", phrase("Its numbers and F"), columns, rows, (), context, labels=2
    )
