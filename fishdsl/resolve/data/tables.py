"""From a scenario's `data` to named columns of numbers in the scenario's units."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fishdsl import limits
from fishdsl.arrays import FloatArray, IntArray
from fishdsl.problems import KeyPath, Problem, fault
from fishdsl.reading.cells import Kind, Values, read_columns, rows_holding
from fishdsl.reading.headings import cell_text, matching, numbered_columns
from fishdsl.reading.scalars import folded, parse_number
from fishdsl.reading.table import Table, TableRequest, inline_table, read_table
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.columns import Columns
from fishdsl.resolve.units import conversion, standard_unit
from fishdsl.spec.data import DataFile, FileOptions, InlineTable, Source
from fishdsl.text import counted, listed, quoted, runs, suggestion

QUANTITIES = {
    "length": "length",
    "mean": "length",
    "sd": "length",
    "weight": "weight",
    "ssb": "biomass",
    "recruits": "numbers",
    "abundance": "numbers",
    "share": "share",
    "mature": "share",
}
_KINDS: dict[str, Kind] = {
    "age": "open_ended",
    "length": "class",
    "mature": "yes_no",
    "period": "label",
}
_ALSO_HEADED = {"eggs": ("fecundity",), "share": ("proportion",)}
_FIRST_YEAR = 1000  # a heading with a number from here on is a year, and below it an age


@dataclass(frozen=True)
class Needs:
    """The columns that a use of a table needs, and those that it takes if they are there."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    spread: str = ""  # what the cells hold when ages or years run across the columns
    quantities: Mapping[str, str] = field(default_factory=lambda: QUANTITIES)


def open_table(
    context: Context, path: KeyPath, written: str, options: FileOptions, **wanted: Any
) -> Table:
    content, file = context.read_file(path, written, limits.DATA_BYTES)
    settled = {name: getattr(options, name) for name in FileOptions.model_fields}
    request = TableRequest(**wanted, **settled)
    key = repr((file, request))
    if key not in context.tables_read:
        context.tables_read[key] = read_table(content, file, request)
    return context.tables_read[key]


def load_columns(context: Context, path: KeyPath, source: Source, needs: Needs) -> Columns:
    options = source if isinstance(source, DataFile) else DataFile(file="")
    roles = (*needs.required, *needs.optional)
    for role in options.columns.keys() - set(roles):
        text = f"is not a column that is used here; those are {listed(roles)}."
        mend = "Write the name that is needed, then the file's heading: {count: catch}."
        raise context.error((*path, "columns", role), text, mend)
    names = {
        role: (options.columns[role],) if role in options.columns else _headings_for(role)
        for role in roles
    }
    where = {key: [v] if isinstance(v, str) else v for key, v in options.where.items()}
    if isinstance(source, dict):
        table = _inline(context, path, source)
    else:
        table = open_table(
            context,
            (*path, "file"),
            source if isinstance(source, str) else source.file,
            options,
            wanted=[*names.values(), *((key,) for key in where)],
            needed=len(needs.required),
            across=bool(needs.spread),
            words=[word for words in where.values() for word in words],
        )
    try:
        columns = _Reader(context, path, table, needs).columns(names, where, options.columns)
    finally:
        context.found.warnings += table.notes
    context.found.tables[path] = columns
    return columns


def _headings_for(role: str) -> tuple[str, ...]:
    return (role, *_ALSO_HEADED.get(role, ()))


def _inline(context: Context, path: KeyPath, columns: InlineTable) -> Table:
    first, size = next((name, len(cells)) for name, cells in columns.items())
    positions = []
    for name, cells in columns.items():
        if len(cells) != size:
            longer = (*path, name if len(cells) > size else first)
            mend = context.length_mend(longer, True, "Write NA for a value that is missing.")
            text = f"has {counted(len(cells), 'value')}, but `{first}` has {size}."
            raise context.error((*path, name), text, mend)
        if any(isinstance(cell, list | dict) for cell in cells):
            raise context.error((*path, name), "must be a plain list of values.")
        node = context.tree.nearest((*path, name))
        own = isinstance(node.value, list)
        positions.append([item.position for item in node.value] if own else [node.position] * size)
    cells_of = {name: ["" if c is None else c for c in cells] for name, cells in columns.items()}
    table = inline_table(cells_of, context.tree.locate(path), positions)
    table.decimal = "."
    return table


@dataclass
class _Reader:
    context: Context
    path: KeyPath
    table: Table
    needs: Needs

    def columns(
        self,
        names: dict[str, tuple[str, ...]],
        where: dict[str, list[str]],
        renamed: Mapping[str, str],
    ) -> Columns:
        table, spread = self.table, self.needs.spread
        found = {role: i for role in names if (i := self.find(names[role])) is not None}
        across, axis = self.across(found)
        if axis == "age" and not table.headings[0].text and "year" in names:
            found.setdefault("year", 0)  # years as R's row names
        for role in (*self.needs.required, *renamed):
            if role not in found and not (across and role in (axis, spread)):
                raise self.no_column(names[role][0], role)
        for key in [key for key in where if folded(key) == axis]:
            wanted = set(map(parse_number, where.pop(key)))
            across = [index for index in across if table.headings[index].number in wanted]
            if not across:
                raise self.context.error((*self.path, "where", key), "matches no column.")
        notes: list[str] = []
        rows = self.rows_chosen(where, notes)
        if across and "year" not in found and "count" not in names and axis == "age":
            rows = self.row_labelled(names[spread], rows)

        kinds = {index: _KINDS.get(role, "number") for role, index in found.items()}
        read = read_columns(table, kinds | dict.fromkeys(across, "number"), rows)
        values = {role: self.converted(role, i, read[i], notes) for role, i in found.items()}
        plus = values["age"][read[found["age"]].open_ended].tolist() if "age" in found else []
        if across:
            heads = [table.headings[index] for index in across]
            cells = [self.converted(spread, index, read[index], notes) for index in across]
            values = {role: np.repeat(column, len(across)) for role, column in values.items()}
            values[axis] = np.tile(np.array([head.number for head in heads]), rows.size)
            values[spread] = np.column_stack(cells).ravel()
            plus += [head.number for head in heads if head.open_ended]
            rows = np.repeat(rows, len(across))
        return Columns(values, min(plus, default=None), table, rows, notes)

    def find(self, names: tuple[str, ...]) -> int | None:
        found = matching(self.table.headings, names)
        if len(found) > 1:
            rivals = listed(quoted(self.table.headings[index].text) for index in found)
            message = f"The columns {rivals} could each be {quoted(names[0])}."
            raise fault(self.table.header, message, "Rename one, or name one under `columns`.")
        return found[0] if found else None

    def across(self, found: dict[str, int]) -> tuple[list[int], str]:
        """The numbered columns and what their numbers are, if the table is laid out across."""
        columns = numbered_columns(self.table.headings) if self.needs.spread else []
        if not columns or self.needs.spread in found:
            return [], ""
        of_years = (self.table.headings[columns[0]].number or 0) >= _FIRST_YEAR
        return (
            (columns, "year" if of_years else "age") if of_years == ("age" in found) else ([], "")
        )

    def no_column(self, name: str, role: str = "") -> Exception:
        headings = [heading.text for heading in self.table.headings if heading.text]
        message = f"The table has no column {quoted(name)}; it has {listed(map(quoted, headings))}."
        mends = [suggestion(name, headings)] if suggestion(name, headings)[:3] == "Did" else []
        if role and not self.table.cell_positions:
            mends.append(f"Beside `file`, name its heading with `columns: {{{role}: HEADING}}`.")
            mends.append("If the headings are in another row, set `header_row`.")
        position = self.context.tree.locate(
            (*self.path, "columns" if role else "where", role or name)
        )
        file = "" if self.table.cell_positions else f"{self.table.file}:{self.table.header.line}: "
        return fault(position, file + message, " ".join(mends))

    def rows_chosen(self, where: dict[str, list[str]], notes: list[str]) -> IntArray:
        table = self.table
        keep = np.ones(table.rows.size, dtype=bool)
        for key, wanted in where.items():
            if (index := self.find((key,))) is None:
                raise self.no_column(key)
            blank = keep & rows_holding(table, index, [""]) & ~table.summary_rows
            if blank.any() and "" not in wanted:
                rows = runs(table.rows[blank].tolist())
                self.context.warn(
                    (*self.path, "where", key), f"skips row {rows}, where it is empty."
                )
            for word in wanted:
                if not (keep & rows_holding(table, index, [word])).any():
                    cells = dict.fromkeys(map(cell_text, table.columns[index].cells[:1000]))
                    text = f"is {quoted(word)}, but no row of {table.file} is left with that."
                    raise self.context.error(
                        (*self.path, "where", key), text, suggestion(word, cells)
                    )
            keep &= rows_holding(table, index, wanted)
        if where:
            notes.append(f"`where` keeps {keep.sum():,} of {counted(keep.size, 'row')}.")
        if (totals := keep & table.summary_rows).any() and totals.sum() < keep.sum():
            notes.append(f"Row {runs(table.rows[totals].tolist())} holds totals and is left out.")
            keep &= ~totals
        if not keep.any():
            raise fault(table.header, "The table has headings but no rows.")
        return np.flatnonzero(keep)

    def row_labelled(self, names: tuple[str, ...], rows: IntArray) -> IntArray:
        """With ages across and a row for each quantity, the row that its first cell names."""
        labelled = rows[rows_holding(self.table, 0, names)[rows]]
        return labelled if labelled.size else rows

    def converted(self, role: str, index: int, read: Values, notes: list[str]) -> FloatArray:
        heading, quantity = self.table.headings[index], self.needs.quantities.get(role)
        if role == "age" and heading.unit in ("months", "days", "weeks"):
            raise fault(self.table.header, f"Ages must be in years, not in {heading.unit}.")
        if not quantity or not heading.unit:
            return read.numbers
        unit, target = standard_unit(quantity, heading.unit), self.context.units.of(quantity)
        if unit is None:
            if quantity != "share":
                message = (
                    f"The unit in {quoted(heading.text)} is not known, so it is not converted."
                )
                self.table.notes.append(Problem(self.table.header, message))
            return read.numbers
        if target is None:
            target = self.context.found.heading_units.setdefault(quantity, unit)
        if unit != target:
            notes.append(f"{quoted(heading.text)} is converted to {target or 'a share'}.")
        return read.numbers * conversion(quantity, unit, target)
