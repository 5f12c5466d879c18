"""Tell frasyr's tables apart by their names, and read them."""

import os
import re
from typing import NamedTuple

import numpy as np

from fishdsl.importers.draft import Draft
from fishdsl.importers.source import Source
from fishdsl.importers.tables import checks
from fishdsl.importers.tables.place import folder_of
from fishdsl.importers.tables.trial import Table, context_beside, table_of
from fishdsl.problems import Position, fault
from fishdsl.resolve.data.by_year_and_age import load_by_age
from fishdsl.resolve.data.tables import load_columns
from fishdsl.resolve.data.vpa import INDEX_COLUMNS
from fishdsl.text import listed, runs

# A name holds the first of these that it has as a word, as ex1_caa.csv and maa1_2018.csv do.
_WORDS = {
    "catch": "caa",
    "catch_weight": "waa[^a-z]?catch|catch[^a-z]?waa",
    "weight": "waa",
    "maturity": "maa",
    "index": "cpue|index|indices|abund",
    "natural_mortality": "m",
}
_MOST_INDICES = 100


class Named(NamedTuple):
    name: str
    quantity: str
    before: str  # the parts of the name on each side of its word
    after: str


class IndexRow(NamedTuple):
    file: str
    label: str | None  # where the file has several rows


def named(name: str) -> Named | None:
    stem, ending = os.path.splitext(name.lower())
    if ending != ".csv" or stem.startswith("."):
        return None
    for quantity, word in _WORDS.items():
        if found := re.search(f"(?<![a-z])({word})(?![a-z])", stem):
            return Named(name, quantity, stem[: found.start()], stem[found.end() :])
    return None


def named_files(source: Source) -> list[Named]:
    return [file for name in source.names_in(folder_of(source)) if (file := named(name))]


def names_by_quantity(source: Source) -> dict[str, list[str]]:
    """Where a folder holds several stocks, those of the catch's have names like its own."""
    files = named_files(source)
    catches = [file for file in files if file.quantity == "catch"]
    chosen = [file for file in catches if file.name == source.name] or catches
    if not chosen:
        message = f"{source.name} has no catch-at-age file with it."
        raise fault(Position(source.path), message, "Add one with caa in its name, as caa.csv.")
    if len(chosen) > 1:
        message = f"There are several catch-at-age files: {listed(f.name for f in chosen)}."
        raise fault(Position(source.path), message, "Import one of them by its name.")
    (catch,) = chosen
    if len(catches) > 1:
        files = [f for f in files if f.before == catch.before and f.after.startswith(catch.after)]
    names = {quantity: [f.name for f in files if f.quantity == quantity] for quantity in _WORDS}
    for quantity in ("weight", "maturity"):
        if not names[quantity]:
            like = f"{catch.before}{_WORDS[quantity]}{catch.after}.csv"
            message = f"The {quantity} file is not beside {catch.name}."
            raise fault(Position(source.path), message, f"Put it there, named like {like}.")
    return names | {"catch": [catch.name]}


def read_table(draft: Draft, name: str, quantity: str) -> Table:
    context = context_beside(draft.source)
    data = load_by_age(context, (quantity,), name, quantity, needs_years=quantity == "catch")
    checks.check_ending(draft, data.table.file)
    return table_of(data, quantity)


def read_indices(draft: Draft, name: str, years: range) -> list[IndexRow]:
    data = load_columns(context_beside(draft.source), ("index",), name, INDEX_COLUMNS)
    table, rows = data.table, np.unique(data.rows)
    checks.check_ending(draft, table.file)
    dated = data.values["year"][data.values["index"] > 0]
    if (outside := dated[(dated < years[0]) | (dated > years[-1] + 1)]).size:
        message = f"{name} has a value for {outside[0]:g}, but the catch is of {runs(years)}."
        raise fault(Position(table.file), message, checks.ONE_RUN)
    if not dated.size:
        raise fault(Position(table.file), f"{name} has no value above zero.", checks.ONE_RUN)
    if data.across is None or rows.size == 1:
        return [IndexRow(name, None)]
    if rows.size > _MOST_INDICES:
        raise fault(Position(table.file), f"{name} passes the limit of {_MOST_INDICES} indices.")
    labels = []
    if table.layout.corner is not None:
        labels = [table.columns[table.layout.corner].text(row) for row in rows]
    if len(set(labels) - {""}) < rows.size:
        message = f"The rows of {name} do not each have a label of their own."
        raise fault(Position(table.file), message, "Start each row with its index's name.")
    return [IndexRow(name, label) for label in labels]
