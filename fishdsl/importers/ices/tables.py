"""Read an assessment's tables, and refuse a set that is not whole."""

from typing import Any, NamedTuple, cast

import numpy as np

from fishdsl.estimators import History, HistoryEstimate
from fishdsl.importers.draft import Draft
from fishdsl.importers.ices.files import FileSet, Form
from fishdsl.importers.tables import checks
from fishdsl.importers.tables.questions import Span, span
from fishdsl.importers.tables.trial import Table, table_of, tried
from fishdsl.problems import Position, ScenarioError, fault
from fishdsl.reading.file_sets import USUAL_NAMES
from fishdsl.resolve.context import Findings
from fishdsl.text import listed

SHARES = ("f_before_spawning", "m_before_spawning")
BIOLOGY = ("weight", "maturity", "natural_mortality")
_RESULTS = ("numbers", "f")


class Tables(NamedTuple):
    by_quantity: dict[str, Table]  # as the files hold them
    history: History
    catch: Table
    folded_to: Span | None  # the model's ages, where the data have more

    @property
    def has_results(self) -> bool:
        return self.history.numbers is not None


def assessment(path: str, ages: Span | None) -> dict[str, Any]:
    estimate: dict[str, Any] = {"method": "assessment", "files": path}
    return estimate | {"ages": ages} if ages else estimate


def read_tables(draft: Draft, files: FileSet) -> Tables:
    def read(ages: Span | None) -> tuple[Findings, ScenarioError]:
        past = assessment(files.path_from_here(draft.source), ages)
        findings, errors = tried(draft.source, {"estimates": {"past": past}})
        return findings, ScenarioError(errors)

    findings, error = read(None)
    for path in dict.fromkeys(data.table.file for data in findings.tables.values()):
        checks.check_ending(draft, path)
    is_flstock = files.form is Form.FLSTOCK
    every = {
        str(path[-1]): table_of(data, str(path[-1]), shares_a_file=is_flstock)
        for path, data in findings.tables.items()
    }
    tables = {name: table for name, table in every.items() if not np.isnan(table.values).all()}
    catch = tables.get("catch_numbers") or tables.get("landed_numbers")
    ages = _check_ages(tables, catch) if catch else None
    if ages:
        findings, error = read(ages)
    if error.problems:
        raise error
    history = cast(HistoryEstimate, findings.estimates["past"]).history
    if is_flstock and (lacking := [name for name in (*_RESULTS, *SHARES) if name not in every]):
        message = f"{files.name} has no slot for {_names(lacking)}, so it seems to be cut off."
        raise fault(Position(draft.source.path), message, "Save the whole FLStock.")
    _need_tables(draft, files, history)
    assert catch  # a history has catch numbers only from one of those two tables
    if history.numbers is not None:
        _check_years(tables, catch)
    return Tables(tables, history, catch, ages)


def _names(quantities: list[str]) -> str:
    return listed(f"`{name}`" for name in quantities)


def _need_tables(draft: Draft, files: FileSet, history: History) -> None:
    needed = [*BIOLOGY, "catch_numbers", "catch_weight"]
    for pair in (_RESULTS, SHARES):
        if any(name in history.tables for name in pair):
            needed += pair
    if (history.table("discarded_numbers") > 0).any() and history.numbers is not None:
        needed += ["landed_weight", "discard_weight"]
    if history.catch_numbers is not None and history.retention is None:
        # Weights of discards say that there are some, but not how many.
        caught, landed = history.table("catch_weight"), history.table("landed_weight")
        if (history.table("discard_weight") > 0).any() and (abs(caught - landed) > 1e-9).any():
            needed.append("retention")
    lacking = [name for name in needed if name not in history.tables]
    if not lacking:
        return
    message = f"{draft.source.name} has no table of {_names(lacking)}."
    if not any(name in history.tables for name in _RESULTS):
        message += " Nor has it the assessment's numbers and F, so only a VPA could be run on it."
    mends = {
        Form.FOLDER: f"Add {listed(' or '.join(USUAL_NAMES[name]) for name in lacking)}.",
        Form.INDEX: "List each in the index, and check the type code on its second line.",
        Form.FLSTOCK: "Save the FLStock with those slots filled.",
    }
    raise fault(Position(draft.source.path), message, mends[files.form])


def _check_ages(tables: dict[str, Table], catch: Table) -> Span | None:
    """The ages to fold to, where the assessment's numbers and F end before its data do."""
    numbers, f = (tables.get(name) for name in _RESULTS)
    model = catch
    if numbers and f and numbers.ages == f.ages and set(f.ages) < set(catch.ages):
        model = numbers
    for table in tables.values():
        if table.ages != model.ages:
            checks.need_ages(table, catch)
    return None if model is catch else span(model.ages[0], model.ages[-1])


def _check_years(tables: dict[str, Table], catch: Table) -> None:
    """Numbers, F and biology may run a year past the catch, but nothing may stop short of it."""
    numbers, last = tables["numbers"], checks.years_with_fish(catch)[-1]
    for name, table in tables.items():
        if name in (*_RESULTS, *BIOLOGY):
            checks.need_years(table, range(numbers.years[0], last + 1), catch)
        checks.need_years(table, [last], catch)
    checks.need_years(numbers, checks.years_with_fish(tables["f"])[-1:], tables["f"])
    for part in (tables.get(name) for name in ("landed_numbers", "discarded_numbers")):
        if part and (part.values > 0).any():
            checks.need_years(catch, checks.years_with_fish(part)[-1:], part)
    for table in (tables[name] for name in _RESULTS):
        if (end := checks.years_with_fish(table)[-1]) > last + 1:
            text = f"has its last catch in {last}, but {table.label} runs to {end}."
            raise catch.error(text, checks.ONE_RUN)
