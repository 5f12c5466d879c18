"""Describe a sensitivity analysis."""

from collections.abc import Iterator
from typing import Any

from fishdsl.problems import dotted
from fishdsl.report.chart import Chart, Series
from fishdsl.report.document import Block, Bullets, Cell, Column, Document, Finding, Section, Table
from fishdsl.report.render.listings import Listings
from fishdsl.report.studies.measures import followed, measure_column, recommendation_word
from fishdsl.studies.outcome import Outcome
from fishdsl.studies.sensitivity import Sensitivity
from fishdsl.text import percent

_BAR = 7  # characters on each side of the tornado's axis
_MOST_BARS = 25


def _moves(study: Sensitivity) -> Iterator[tuple[str, str, Outcome]]:
    for each in study.inputs:
        yield dotted(each.path), "lowered", each.lowered
        yield dotted(each.path), "raised", each.raised


def _bar(changes: list[float | None], greatest: float) -> str:
    """The tornado in text: v is the input lowered, and ^ raised."""
    sides = [" " * _BAR, " " * _BAR]
    for change, sign in sorted(
        zip((c or 0 for c in changes), "v^", strict=True), key=lambda pair: -abs(pair[0])
    ):
        if change:
            length = max(round(_BAR * abs(change) / greatest), 1)
            sides[change > 0] = sign * length + sides[change > 0][length:]
    return f"{sides[0][::-1]}|{sides[1]}"


def sensitivity_document(study: Sensitivity) -> Document:
    scenario, share = study.scenario, percent(study.share)
    column = measure_column(study.measure, scenario, scenario.advice_year)
    greatest = study.effect(study.inputs[0])
    rows: list[list[Cell]] = []
    for each in study.inputs:
        outcomes = (each.lowered, each.raised)
        changes = [study.change(outcome) for outcome in outcomes]
        cells = [
            "invalid" if "invalid" in o else "undefined" if c is None else c
            for o, c in zip(outcomes, changes, strict=True)
        ]
        rows.append([dotted(each.path), *cells, _bar(changes, greatest)])
    columns = [
        Column("Input"),
        Column(f"Lowered {share}", "change"),
        Column(f"Raised {share}", "change"),
        Column("v lowered, ^ raised", "trend"),
    ]
    notes = [
        f"{name} cannot be {way}: {o['invalid']}"
        for name, way, o in _moves(study)
        if "invalid" in o
    ]
    base = column.shown(study.focus.value(study.base, study.measure))
    whose = followed(study.focus.policy, study.focus.dynamics, scenario)
    opening = f"{column.heading} is {base} as written. {whose}"
    sections = [
        Section(
            f"Effect on {column.name}",
            [opening, Table("sensitivity", "", columns, rows, notes), _tornado(study, column)],
        )
    ]
    if scenario.objectives:
        flips = [
            f"{name} {way} by {share}: {recommendation_word(o)}"
            for name, way, o in _moves(study)
            if study.changes_recommendation(o)
        ]
        verdict = (
            "These changes would alter it:"
            if flips
            else f"No change of {share} in one input alters it."
        )
        blocks: list[Block] = [
            Finding(f"The recommended policy is {recommendation_word(study.base)}. {verdict}"),
            Bullets(flips),
        ]
        sections.append(Section("Effect on the recommendation", blocks))
    return Document(f"{scenario.name}: sensitivity", sections)


def _tornado(study: Sensitivity, column: Column) -> Chart:
    inputs = [each for each in study.inputs if study.effect(each)][:_MOST_BARS] or list(
        study.inputs[:1]
    )
    series = [
        Series(
            "across",
            [100 * (study.change(getattr(each, way)) or 0) for each in inputs],
            [index + 0.38 * (look - 0.5) for index in range(len(inputs))],
            f"Input {way} {percent(study.share)}",
            look,
        )
        for look, way in enumerate(("lowered", "raised"))
    ]
    names = [dotted(each.path[1:]) for each in inputs]
    return Chart(
        "Tornado",
        f"Change in {column.name} (%)",
        "",
        series,
        "Inputs with no effect are left out.",
        y_names=names,
    )


def sensitivity_as_plain(study: Sensitivity) -> dict[str, Any]:
    def side(outcome: Outcome) -> dict[str, Any]:
        value = study.focus.value(outcome, study.measure)
        plain = {"value": value, "change": study.change(outcome)}
        if value is None:
            return plain | {"reason": outcome.get("invalid", "The measure is undefined there.")}
        return plain | {
            "recommended": recommendation_word(outcome),
            "changes_recommendation": study.changes_recommendation(outcome),
        }

    return {
        "name": study.scenario.name,
        "share": study.share,
        "measure": study.measure,
        **{key: name for key, name in vars(study.focus).items() if name},
        "base": side(study.base),
        "inputs": [
            {
                "path": dotted(each.path),
                "effect": study.effect(each),
                "lowered": side(each.lowered),
                "raised": side(each.raised),
            }
            for each in study.inputs
        ],
    }


def sensitivity_rows(study: Sensitivity) -> Iterator[list[Any]]:
    keys = ["value", "change", "recommended", "changes_recommendation", "reason"]
    yield ["input", "moved", "share", "measure", *keys]
    for each in sensitivity_as_plain(study)["inputs"]:
        for way in ("lowered", "raised"):
            yield [each["path"], way, study.share, study.measure, *map(each[way].get, keys)]


def sensitivity_for_export(study: Sensitivity) -> Listings:
    scenario, focus = study.scenario, study.focus
    notes = [
        ("key", "value"),
        ("name", scenario.name),
        ("measure", measure_column(study.measure, scenario, scenario.advice_year).heading),
        ("value_as_written", focus.value(study.base, study.measure)),
        ("recommended_as_written", recommendation_word(study.base)),
        ("policy", focus.policy),
        ("note", followed(focus.policy, focus.dynamics, scenario)),
    ]
    return {"sensitivity": sensitivity_rows(study), "sensitivity_notes": notes}
