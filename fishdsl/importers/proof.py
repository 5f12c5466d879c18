"""Try an imported scenario before it is written: it must load, and give the source's answers."""

from collections.abc import Mapping

from fishdsl.importers.draft import Agreement, Draft
from fishdsl.importers.yaml_text import BLANK_MARK
from fishdsl.problems import Position, Problem, ScenarioError
from fishdsl.reading.files import Files
from fishdsl.resolve.loader import load_from
from fishdsl.results.run import run
from fishdsl.text import amount


def prove(
    draft: Draft, output: str, contents: Mapping[str, bytes]
) -> tuple[list[Agreement], tuple[Problem, ...]]:
    """How closely it agrees, and the warnings that loading it gives."""
    _hold_to_tolerance(draft.agreements)
    try:
        scenario = load_from(output, Files.holding({**draft.in_place, **contents})).scenario
    except ScenarioError as error:
        faults = [fault for fault in error.problems if not _is_at_a_blank(fault, draft)]
        if not faults:
            return draft.agreements, ()
        message = f"{draft.source.name} gives a scenario that is not valid, so nothing was written."
        mend = "What follows points into that scenario. Mend them in the source, or in `--fill`."
        raise ScenarioError(
            [Problem(Position(draft.source.path), message, mend), *faults]
        ) from None
    compared = draft.compare(run(scenario).to_dict()) if draft.compare else []
    _hold_to_tolerance(compared)
    return [*draft.agreements, *compared], scenario.warnings


def _is_at_a_blank(problem: Problem, draft: Draft) -> bool:
    return bool(draft.blanks) and f"# {BLANK_MARK}:" in problem.position.text


def _hold_to_tolerance(agreements: list[Agreement]) -> None:
    misses = [
        Problem(
            agreement.position,
            f"{described(agreement)}, where {100 * agreement.tolerance:g}% is allowed.",
            "The run uses something that the import does not follow, or its files are not from "
            "one run. Nothing was written.",
        )
        for agreement in agreements
        if agreement.tolerance is not None and not agreement.difference <= agreement.tolerance
    ]
    if misses:
        raise ScenarioError(misses)


def described(agreement: Agreement) -> str:
    ours, theirs = amount(agreement.ours, 6), amount(agreement.theirs, 6)
    apart = f"{agreement.difference:.3%}" if agreement.difference >= 1e-5 else "under 0.001%"
    return f"{agreement.label}: {ours} here and {theirs} in the source, {apart} apart"
