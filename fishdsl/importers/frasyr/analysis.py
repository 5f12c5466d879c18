"""The cohort analysis of a frasyr file set."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.importers.draft import Draft
from fishdsl.importers.frasyr import files
from fishdsl.importers.source import last_part
from fishdsl.importers.tables import checks
from fishdsl.importers.tables.cohorts import PAST, equation, is_asked_untuned, vpa_settings
from fishdsl.importers.tables.place import folder_of, path_to
from fishdsl.importers.tables.questions import ask_span, numbers_in
from fishdsl.importers.tables.trial import Table
from fishdsl.importers.yaml_text import Blank, Noted
from fishdsl.problems import RequestError
from fishdsl.text import listed, quoted

_BIOLOGY = ("weight", "catch_weight", "maturity", "natural_mortality")


@dataclass
class Analysis:
    estimate: dict[str, Any]
    years: range
    ages: list[int]
    equation: str
    last_values: dict[str, FloatArray]  # at age, of the biology that is known


def analysis_of(draft: Draft) -> Analysis:
    names = files.names_by_quantity(draft.source)
    catch = files.read_table(draft, names["catch"][0], "catch")
    given = {key: _biology(draft, key, names[key], catch) for key in _BIOLOGY}
    tables = {key: value for key, value in given.items() if isinstance(value, Table)}
    years = checks.check_for_vpa(catch, tables.values())
    for table in tables.values():
        if "year" in table.data.values:  # a year with biology alone still has a column of zeros
            checks.need_years(catch, table.years[-1:], table)
    if names["index"] and is_asked_untuned(draft):
        names["index"] = []
    rows = [row for name in names["index"] for row in files.read_indices(draft, name, years)]
    indices = {f"index_{n}": _index(draft, f"index_{n}", row) for n, row in enumerate(rows, 1)}
    indices = {name: index for name, index in indices.items() if index}
    _tell_of_other_files(draft, names)

    own_equation = equation(draft, "pope")
    estimate = {
        "method": "vpa",
        "catch": path_to(draft, catch.file_name),
        **given,
        **{key: path_to(draft, table.file_name) for key, table in tables.items()},
        "equation": Noted(own_equation, "pope or baranov; `stock.catch_equation` should match."),
        **vpa_settings(draft, years[-1], has_indices=bool(indices)),
    }
    if indices:
        estimate["fit"] = draft.optional(f"{PAST}.fit", "least_squares")
        comment = (
            "Each is in proportion to what it measures at the start of the year, unless it has "
            "`power: estimated` or a `time`. Delete any that the assessment does not use."
        )
        estimate["indices"] = Noted(indices, comment)
    last_values = {
        key: np.broadcast_to(value, len(catch.ages))
        for key, value in given.items()
        if isinstance(value, float | list)
    }
    for key, table in tables.items():
        last_values[key] = table.values[np.array(table.years) <= years[-1]][-1]
    return Analysis(
        estimate=estimate,
        years=years,
        ages=catch.ages,
        equation=own_equation,
        last_values=last_values,
    )


def _biology(draft: Draft, quantity: str, names: list[str], catch: Table) -> Any:
    """A table, values at age, a blank, or None for a catch weight that is the stock's."""
    key = f"{PAST}.{quantity}"
    if len(names) > 1:
        given = draft.ask(key, listed((path_to(draft, name) for name in names), "or"))
    elif names or quantity == "catch_weight":
        given = draft.optional(key, names[0] if names else None)
    else:
        given = draft.ask(key, f"per year: one number, or a list of {len(catch.ages)}")
    if given is None or isinstance(given, Blank):
        return given
    if numbers := numbers_in(given):
        if len(numbers) not in (1, len(catch.ages)):
            raise RequestError(f"--fill {key} needs one number, or {len(catch.ages)} with commas.")
        return numbers if len(numbers) > 1 else numbers[0]
    name = last_part(given)
    if name not in draft.source.names_in(folder_of(draft.source)):
        needed = f"numbers, or the name of a file beside {catch.file_name}"
        raise RequestError(f"--fill {key} needs {needed}, not {quoted(given)}.")
    return files.read_table(draft, name, quantity)


def _index(draft: Draft, name: str, row: files.IndexRow) -> dict[str, Any]:
    key, path = f"{PAST}.indices.{name}", path_to(draft, row.file)
    measured = draft.ask(f"{key}.of", "what it measures: numbers, biomass or ssb")
    if measured == "nothing":
        return {}
    ages = None
    if measured != "ssb" or f"{key}.ages" in draft.source.fills:
        ages = ask_span(draft, f"{key}.ages", "the ages that it counts (delete for all)")
    return {
        "data": path if row.label is None else {"file": path, "row": row.label},
        "of": measured,
        "ages": ages,
        **{extra: draft.optional(f"{key}.{extra}") for extra in ("time", "power", "group")},
    }


def _tell_of_other_files(draft: Draft, names: dict[str, list[str]]) -> None:
    known = {name for alike in names.values() for name in alike} | {*draft.source.fills.values()}
    present = draft.source.names_in(folder_of(draft.source))
    if others := [name for name in present if name.lower().endswith(".csv") and name not in known]:
        draft.notes.append(f"Not used: {listed(others, most=8)}.")
