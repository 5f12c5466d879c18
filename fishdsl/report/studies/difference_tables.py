"""The inputs and the results that differ between two scenarios."""

from collections import Counter
from functools import partial
from typing import Any

from fishdsl.phrases import phrase, plural
from fishdsl.problems import dotted
from fishdsl.report.content.explanation import as_written
from fishdsl.report.document import Cell, Column, Table
from fishdsl.report.key_words import key_words
from fishdsl.report.studies.measures import differ, measure_column, moved_by, under_model
from fishdsl.studies.difference import Change, Difference
from fishdsl.studies.outcome import Outcome
from fishdsl.text import shortened

_POLICY_MEASURES = ("advice_f", "advice_catch", "mean_catch", "mean_yield", "final_ssb", "risk")
BEFORE, AFTER = phrase("Before"), phrase("After")


def sides(change: Change) -> tuple[Any, Any]:
    """A change's two values, with a table or a set of samples put in a few words."""
    before, after = change.before, change.after
    if change.path[-1] == "samples":
        return (
            plural("{count} sample", "{count} samples", len(before)),
            plural("{count} sample, changed", "{count} samples, changed", len(after)),
        )
    if not change.is_table or "from" in before or "from" in after:
        return before, after
    old, new = (Counter(zip(*table.values(), strict=True)) for table in (before, after))
    return (
        plural(
            "{count} row, of which {gone:,} are gone",
            "{count} rows, of which {gone:,} are gone",
            old.total(),
            gone=(old - new).total(),
        ),
        plural(
            "{count} row, of which {added:,} are new",
            "{count} rows, of which {added:,} are new",
            new.total(),
            added=(new - old).total(),
        ),
    )


def input_table(difference: Difference) -> Table:
    columns = [Column(name) for name in (phrase("Input"), phrase("Key"), BEFORE, AFTER)]
    rows = [_input_row(change, difference) for change in difference.changes]
    notes = []
    if difference.old.units != difference.new.units:
        notes.append(phrase("All values are in the second file's units."))
    old, new = difference.old.advice_year, difference.new.advice_year
    if old and new and old != new:
        notes.append(
            phrase(
                "The first file advises on {old} and the second on {new}. "
                "The catches that are compared here are all of {year}.",
                old=old,
                new=new,
                year=difference.advice_year,
            )
        )
    return Table("inputs", "", columns, rows, notes)


def _input_row(change: Change, difference: Difference) -> list[Cell]:
    words, values = key_words(change.path, difference.form, difference.new), sides(change)
    has_unit = all(isinstance(value, float | list | None) for value in values)
    return [
        words.heading if has_unit else words.name,
        dotted(change.path),
        *(
            phrase("absent") if value is None else shortened(as_written(value, 8), 400)
            for value in values
        ),
    ]


def _figures(
    outcome: Outcome, difference: Difference
) -> dict[tuple[str, str, Column], float | None]:
    """Every figure of an outcome, by its table, its subject and its column."""
    scenario, points = difference.new, phrase("Reference points")
    under = partial(under_model, is_alone=len({*difference.old.dynamics, *scenario.dynamics}) < 2)
    figures: dict[tuple[str, str, Column], float | None] = {}
    for name, values in outcome["estimates"].items():
        for key, value in values.items():
            figures[phrase("Estimates"), name, Column(key, "fine")] = value
    for name, point in outcome["reference_points"].items():
        subject = phrase("Current F") if name == "current" else name
        figures[points, subject, Column("F", "f")] = point["f"]
    columns = {
        "f": Column("F", "f"),
        "ssb": Column(phrase("SSB"), "amount", scenario.ssb_unit),
        "catch": Column(phrase("Catch"), "amount", scenario.units.biomass),
    }
    for model, dynamics in outcome["dynamics"].items():
        for name, point in dynamics["reference_points"].items():
            for key in columns if name == "Fmsy" else ["f"]:
                figures[points, under(name, model), columns[key]] = point.get(key)
        for name, policy in dynamics["policies"].items():
            for key in _POLICY_MEASURES:
                column = measure_column(key, scenario, difference.advice_year)
                figures.setdefault(
                    (under(phrase("Policies"), model), name, column), policy.get(key)
                )
    return figures


def result_tables(difference: Difference) -> list[Table]:
    before, after = _figures(difference.before, difference), _figures(difference.after, difference)
    tables: dict[str, list[list[Cell]]] = {}
    for key, new in after.items():
        (title, subject, column), old = key, before.get(key)
        if differ(old, new):
            shown = [column.shown(old), column.shown(new), moved_by(old, new, column)]
            tables.setdefault(title, []).append([subject, column.heading, *shown])
    columns = [
        Column(phrase("Name")),
        Column(phrase("Quantity")),
        Column(BEFORE, "amount"),
        Column(AFTER, "amount"),
        Column(phrase("Change"), "change"),
    ]
    return [Table("results", title, columns, rows, labels=2) for title, rows in tables.items()]
