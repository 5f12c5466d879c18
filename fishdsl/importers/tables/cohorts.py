"""The settings of a cohort analysis, which its tables do not hold."""

from typing import Any

from fishdsl.importers.draft import Draft
from fishdsl.importers.tables.questions import ask_span
from fishdsl.importers.yaml_text import Noted

PAST = "estimates.past"
_LAST_F = f"{PAST}.last_f"


def equation(draft: Draft, usual: str) -> str:
    return str(draft.optional(f"{PAST}.equation", usual))


def is_asked_untuned(draft: Draft) -> bool:
    return f"{_LAST_F}.mean_of_years" in draft.source.fills


def vpa_settings(draft: Draft, last_year: int, *, has_indices: bool) -> dict[str, Any]:
    ratio = draft.optional(f"{PAST}.oldest_f_ratio", 1)
    return {
        "oldest_f_ratio": Noted(ratio, "The plus group's F over that of the age before."),
        "last_f": _tuned(draft, last_year) if has_indices else _untuned(draft, last_year),
    }


def _untuned(draft: Draft, last_year: int) -> Noted:
    years = ask_span(draft, f"{_LAST_F}.mean_of_years", f"years before {last_year}")
    comment = (
        f"Untuned: each age's F in {last_year} is taken as its mean over earlier years. "
        "The numbers that the forecast starts from rest on this."
    )
    return Noted({"mean_of_years": years}, comment)


def _tuned(draft: Draft, last_year: int) -> Noted:
    ridge = draft.optional(f"{_LAST_F}.ridge")
    if ridge is not None:
        return Noted({"ridge": ridge}, f"Each age's F in {last_year} is tuned to the indices.")
    pattern = {
        "selectivity_of_years": ask_span(
            draft, f"{_LAST_F}.selectivity_of_years", f"years before {last_year}"
        ),
        "scale": draft.optional(f"{_LAST_F}.scale", "highest"),
    }
    comment = (
        f"F in {last_year} has the pattern of earlier years, and the indices tell its level. "
        "To tune every age instead, put `ridge` and its weight in place of both keys."
    )
    return Noted(pattern, comment)
