"""Describe the difference between two scenarios."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from fishdsl.problems import dotted
from fishdsl.report.content.explanation import as_written
from fishdsl.report.document import Block, Cell, Column, Document, Finding, Section, Table
from fishdsl.report.studies.measures import followed, measure_column, recommendation_word
from fishdsl.studies.difference import Change, Difference
from fishdsl.studies.outcome import Focus, Outcome, headline_measures, leading_policy
from fishdsl.text import counted, shortened

_POLICY_MEASURES = ("advice_f", "advice_catch", "mean_catch", "final_ssb", "risk")


def _sides(change: Change) -> tuple[Any, Any]:
    """A change's two values, with a table or a set of samples put in a few words."""
    before, after = change.before, change.after
    if change.path[-1] == "samples":
        return counted(len(before), "sample"), counted(len(after), "sample") + ", changed"
    if not change.is_table or "from" in before or "from" in after:
        return before, after
    old, new = (Counter(zip(*table.values(), strict=True)) for table in (before, after))
    return (
        f"{counted(old.total(), 'row')}, of which {(old - new).total():,} are gone",
        f"{counted(new.total(), 'row')}, of which {(new - old).total():,} are new",
    )


def _relative(before: float | None, after: float | None) -> float | None:
    if before is None or after is None:
        return None
    if not before:
        return None if after else 0.0
    return after / before - 1


def _figures(
    outcome: Outcome, difference: Difference
) -> dict[tuple[str, str, Column], float | None]:
    """Every figure of an outcome, by its table, its subject and its column."""
    unit = difference.new.units.biomass
    figures: dict[tuple[str, str, Column], float | None] = {}
    for name, values in outcome["estimates"].items():
        figures |= {
            ("Estimates", name, Column(key, "fine")): value for key, value in values.items()
        }
    for name, point in outcome["reference_points"].items():
        figures["Reference points", name, Column("F", "f")] = point["f"]
    for under, dynamics in outcome["dynamics"].items():
        for name, point in dynamics["reference_points"].items():
            columns = {
                "f": Column("F", "f"),
                "ssb": Column("SSB", "amount", difference.new.ssb_unit),
                "catch": Column("Catch", "amount", unit),
            }
            for key in list(columns)[: 3 if name == "Fmsy" else 1]:
                figures["Reference points", f"{name} under {under}", columns[key]] = point.get(key)
        for name, policy in dynamics["policies"].items():
            for key in _POLICY_MEASURES:
                column = measure_column(key, difference.new, difference.advice_year)
                figures[f"Policies under {under}", name, column] = policy.get(key)
    return figures


def _result_tables(difference: Difference) -> Iterator[Table]:
    before, after = _figures(difference.before, difference), _figures(difference.after, difference)
    tables: dict[str, list[list[Cell]]] = {}
    for key, new in after.items():
        (title, subject, column), old = key, before.get(key)
        change = _relative(old, new)
        if old != new and (change is None or abs(change) > 1e-6):
            tables.setdefault(title, []).append(
                [subject, column.heading, column.shown(old), column.shown(new), change]
            )
    columns = [
        Column("Of"),
        Column("Quantity"),
        Column("Before", "amount"),
        Column("After", "amount"),
        Column("Change", "change"),
    ]
    return (Table("results", title, columns, rows, labels=2) for title, rows in tables.items())


def _measures(difference: Difference) -> tuple[str, ...]:
    return headline_measures(difference.after)


def _bridge(difference: Difference, focus: Focus) -> Table:
    measures, new = _measures(difference), difference.new
    stages = [("Before", difference.before)]
    stages += [
        (", ".join(dotted(c.path) for c in step.changes), step.outcome)
        for step in difference.bridge
    ]
    rows = []
    previous: list[float | None] = []
    for label, outcome in stages:
        values = [focus.value(outcome, measure) for measure in measures]
        row: list[Cell] = [
            label,
            *([focus.policy or leading_policy(outcome)] if new.policies else []),
        ]
        moved = _relative(previous[0], values[0]) if previous else None
        rows.append([*row, values[0], moved, *values[1:]])
        previous = values
    first, *others = (measure_column(measure, new, difference.advice_year) for measure in measures)
    columns = [Column("Step"), *([Column("Policy")] if new.policies else [])]
    columns += [first, Column("Moved by", "change"), *others]
    policy = focus.policy or "the agreed or recommended policy at each step"
    notes = [
        "Each step keeps those above it, so its effect can depend on the order.",
        followed(policy if new.policies else None, focus.dynamics, new),
    ]
    return Table("bridge", "", columns, rows, list(filter(None, notes)))


def difference_document(difference: Difference, focus: Focus, names: tuple[str, str]) -> Document:
    title = f"From {names[0]} to {names[1]}"
    if not difference.changes:
        return Document(
            title, [Section("Inputs", ["No input differs in meaning, so the advice is the same."])]
        )
    changes: list[list[Cell]] = [
        [
            dotted(change.path),
            *(
                "absent" if side is None else shortened(as_written(side, 8), 400)
                for side in _sides(change)
            ),
        ]
        for change in difference.changes
    ]
    notes = (
        ["All values are in the second file's units."]
        if difference.old.units != difference.new.units
        else []
    )
    years = (difference.old.advice_year, difference.new.advice_year)
    if all(years) and years[0] != years[1]:
        notes.append(
            f"The first file advises on {years[0]} and the second on {years[1]}. "
            f"The catches that are compared here are all of {difference.advice_year}."
        )
    inputs = Table(
        "inputs", "", [Column("Input"), Column("Before"), Column("After")], changes, notes
    )
    old, new = map(recommendation_word, (difference.before, difference.after))
    results: list[Block] = list(_result_tables(difference)) or [
        "No reference point or outcome changes."
    ]
    sections = [Section("Inputs that differ", [inputs]), Section("Results that differ", results)]
    if _measures(difference):
        sections.append(Section("What each change did", [_bridge(difference, focus)]))
    if difference.old.objectives or difference.new.objectives:
        verdict = f"stays {new}" if old == new else f"changes from {old} to {new}"
        sections.append(Section("Recommendation", [Finding(f"The recommended policy {verdict}.")]))
    return Document(title, sections)


def difference_as_plain(difference: Difference, focus: Focus) -> dict[str, Any]:
    def advice(outcome: Outcome) -> dict[str, float]:
        values = {measure: focus.value(outcome, measure) for measure in _measures(difference)}
        return {measure: value for measure, value in values.items() if value is not None}

    bridge, previous = [], advice(difference.before)
    for step in difference.bridge:
        now = advice(step.outcome)
        moved = {key: value - previous[key] for key, value in now.items() if key in previous}
        paths = [dotted(change.path) for change in step.changes]
        bridge.append({"changes": paths, "advice": now, "moved": moved, "outcome": step.outcome})
        previous = now
    return {
        "units": difference.new.units.stated(),
        "changes": [
            {
                "path": dotted(change.path),
                **dict(zip(("before", "after"), _sides(change), strict=True)),
            }
            for change in difference.changes
        ],
        "before": {"advice": advice(difference.before), "outcome": difference.before},
        "after": {"advice": advice(difference.after), "outcome": difference.after},
        "bridge": bridge,
    }
