"""Describe the difference between two scenarios, with the conclusion first."""

from typing import Any

from fishdsl.phrases import phrase, sentences
from fishdsl.problems import dotted
from fishdsl.report.document import Document, Finding, sections
from fishdsl.report.studies.bridge import Bridge
from fishdsl.report.studies.difference_tables import input_table, result_tables, sides
from fishdsl.report.studies.measures import (
    differ,
    measure_column,
    moved_by,
    recommendation_word,
    stated,
)
from fishdsl.studies.difference import Difference
from fishdsl.studies.outcome import Focus, Outcome, headline_measures, leading_policy, recommended


def difference_document(difference: Difference, focus: Focus, names: tuple[str, str]) -> Document:
    title = phrase("From {before} to {after}", before=names[0], after=names[1])
    if not difference.changes:
        same = Finding(phrase("No input differs in meaning, so the advice is the same."))
        return Document(title, sections({phrase("Conclusion"): [same]}))
    bridge = Bridge(difference, focus)
    unchanged = phrase("No reference point or outcome changes.")
    return Document(
        title,
        sections(
            {
                phrase("Conclusion"): [_conclusion(difference, focus, bridge)],
                phrase("Inputs that differ"): [input_table(difference)],
                phrase("What each change did"): bridge.blocks(),
                phrase("Results that differ"): result_tables(difference) or [unchanged],
            }
        ),
    )


def _conclusion(difference: Difference, focus: Focus, bridge: Bridge) -> Finding | None:
    if not bridge.measures:
        return None
    first, *others = dict.fromkeys([bridge.measures[0], bridge.lead])
    if differ(*(focus.value(side, "risk") for side in (difference.before, difference.after))):
        others.append("risk")
    details = [_movement(measure, difference, focus) for measure in others]
    return Finding(
        sentences(_movement(first, difference, focus), _recommendation(difference)),
        sentences(*details, bridge.greatest(), _whose(difference, focus)),
    )


def _whose(difference: Difference, focus: Focus) -> str:
    """Said where the figures are not simply those of the recommended policy."""
    outcomes = (difference.before, difference.after)
    old, new = (focus.policy or leading_policy(outcome) for outcome in outcomes)
    if not (old and new) or (old, new) == tuple(map(recommended, outcomes)):
        return ""
    if old == new:
        return phrase("The figures are those of policy {policy}.", policy=new)
    return phrase(
        "The figures are those of policy {old} before, and {new} after.", old=old, new=new
    )


def _movement(measure: str, difference: Difference, focus: Focus) -> str:
    column = measure_column(measure, difference.new, difference.advice_year)
    old, new = (focus.value(side, measure) for side in (difference.before, difference.after))
    words = {"measure": column.name, "before": stated(old, column), "after": stated(new, column)}
    if not differ(old, new):
        return phrase("{measure} stays {after}.", **words)
    if change := moved_by(old, new, column):
        return phrase("{measure} goes from {before} to {after} ({change}).", change=change, **words)
    return phrase("{measure} goes from {before} to {after}.", **words)


def _recommendation(difference: Difference) -> str:
    if not (difference.old.objectives or difference.new.objectives):
        return ""
    old, new = map(recommendation_word, (difference.before, difference.after))
    if old != new:
        return phrase("The recommended policy changes from {old} to {new}.", old=old, new=new)
    if recommended(difference.after):
        return phrase("The recommended policy stays {policy}.", policy=new)
    return phrase("No policy is recommended, before or after.")


def difference_as_plain(difference: Difference, focus: Focus) -> dict[str, Any]:
    measures = headline_measures(difference.after)

    def advice(outcome: Outcome) -> dict[str, float]:
        values = {measure: focus.value(outcome, measure) for measure in measures}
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
                **dict(zip(("before", "after"), sides(change), strict=True)),
            }
            for change in difference.changes
        ],
        "before": {"advice": advice(difference.before), "outcome": difference.before},
        "after": {"advice": advice(difference.after), "outcome": difference.after},
        "bridge": bridge,
    }
