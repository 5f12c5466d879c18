"""A sensitivity analysis as JSON, CSV and a workbook."""

from collections.abc import Iterator
from typing import Any

from fishdsl.phrases import phrase
from fishdsl.problems import dotted
from fishdsl.report.render.listings import Listings, heading
from fishdsl.report.studies.measures import followed, measure_column, recommendation_word
from fishdsl.studies.outcome import Outcome
from fishdsl.studies.sensitivity import Sensitivity

_HEADINGS = (
    heading("input", phrase("Input")),
    heading("moved", phrase("Direction")),
    heading("share", phrase("Moved by")),
    heading("measure", phrase("Quantity")),
    heading("value", phrase("Value")),
    heading("change", phrase("Relative change")),
    heading("recommended", phrase("Recommended policy")),
    heading("changes_recommendation", phrase("Changes the recommendation")),
    heading("reason", phrase("Reason")),
)


def sensitivity_as_plain(study: Sensitivity) -> dict[str, Any]:
    base = study.focus.value(study.base, study.measure)

    def side(outcome: Outcome) -> dict[str, Any]:
        value = study.focus.value(outcome, study.measure)
        plain = {"value": value, "change": study.change(outcome)}
        if study.measure == "risk" and value is not None and base is not None:
            plain["points"] = 100 * (value - base)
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
                "path": dotted(moved.path),
                "effect": study.effect(moved),
                "paired_with": list(moved.pairing.partners) if moved.pairing else [],
                "distorts_curve": moved.distorts_curve,
                "lowered": side(moved.lowered),
                "raised": side(moved.raised),
            }
            for moved in study.inputs
        ],
    }


def sensitivity_rows(study: Sensitivity) -> Iterator[list[Any]]:
    keys = ["value", "change", "recommended", "changes_recommendation", "reason"]
    yield list(_HEADINGS)
    for moved in sensitivity_as_plain(study)["inputs"]:
        for way in ("lowered", "raised"):
            yield [moved["path"], way, study.share, study.measure, *map(moved[way].get, keys)]


def sensitivity_for_export(study: Sensitivity) -> Listings:
    scenario, focus = study.scenario, study.focus
    notes = [
        (heading("key", phrase("Key")), heading("value", phrase("Value"))),
        ("name", scenario.name),
        ("measure", measure_column(study.measure, scenario, scenario.advice_year).heading),
        ("value_as_written", focus.value(study.base, study.measure)),
        ("recommended_as_written", recommendation_word(study.base)),
        ("policy", focus.policy),
        ("note", followed(focus, study.base)),
        *(("distorts_curve", dotted(moved.path)) for moved in study.inputs if moved.distorts_curve),
    ]
    return {"sensitivity": sensitivity_rows(study), "sensitivity_notes": notes}
