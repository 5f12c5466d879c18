"""Turn the columns of a table into numbers, as their writer meant them."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fishdsl import limits
from fishdsl.arrays import BoolArray, FloatArray, IntArray
from fishdsl.phrases import phrase, plural, sentences
from fishdsl.problems import Problem, ScenarioError
from fishdsl.reading.cell_values import Kind, Value, value_of
from fishdsl.reading.decimal_mark import as_lines, decimal_mark
from fishdsl.reading.grid import Cell, Shown, cell_text
from fishdsl.reading.labels import year_of_date
from fishdsl.reading.scalars import folded, parse_number
from fishdsl.reading.table import Table
from fishdsl.text import listed, quoted

_NOT_PLAIN = re.compile(r"^(?![0-9]++\.?[0-9]*+$).*$", re.MULTILINE)
_RECALCULATE = phrase("Open the workbook in a spreadsheet program, let it calculate, and save it.")
_NEEDED = {
    "number": "a number",
    "yes_no": "0 or 1, yes or no, or Mature or Immature",
    "class": "a number or a class with two ends, such as 20-21",
}


class Values(NamedTuple):
    numbers: FloatArray  # NaN where the cell is missing; for a "label", infinite where it is text
    open_ended: BoolArray  # written like "10+"
    widths: FloatArray | None  # of classes written with both ends, whose midpoints are the numbers
    units: dict[str, BoolArray]  # those that cells state for themselves, and where
    scaled: bool  # whether a format shows some cell in thousands or millions


def read_columns(table: Table, kinds: dict[int, Kind], rows: IntArray) -> dict[int, Values]:
    """The chosen rows of some columns, all read with one decimal mark."""
    key = (tuple(sorted(kinds.items())), rows.tobytes(), table.request.decimal)
    if key not in table.parsed:
        table.parsed[key] = _read_columns(table, kinds, rows)
    values: dict[int, Values] = table.parsed[key]
    return values


def _read_columns(table: Table, kinds: dict[int, Kind], rows: IntArray) -> dict[int, Values]:
    used = {i: np.flatnonzero(np.bincount(table.columns[i].codes[rows])) for i in kinds}
    numeric = {index: codes for index, codes in used.items() if kinds[index] != "label"}
    mark = decimal_mark(table, numeric, rows)
    result, faults = {}, _Faults(table, rows)
    for index, kind in kinds.items():
        column = table.columns[index]
        cells = list(map(column.cells.__getitem__, used[index].tolist()))
        place_of_code = np.zeros(len(column.cells), dtype=np.int64)
        place_of_code[used[index]] = np.arange(len(cells))
        places = place_of_code[column.codes[rows]]
        result[index] = _values(cells, places, kind, mark, table.request.missing)
        if kind != "label":
            faults.add_unreadable(index, kind, np.isinf(result[index].numbers))
        if table.sheet:
            faults.add_formulas(index)
    faults.report()
    return result


def check_formulas(table: Table, index: int) -> None:
    """For a column that picks rows, and is not read as numbers."""
    faults = _Faults(table, np.arange(table.rows.size))
    faults.add_formulas(index)
    faults.report()


def rows_holding(table: Table, index: int, wanted: Sequence[str]) -> BoolArray:
    """The rows whose cell is one of the wanted values, as a number or in any letter case."""

    def keys_of(cell: Cell) -> set[Cell]:
        text = cell_text(cell)
        if (number := parse_number(text)) is not None:
            return {number}
        keys: set[Cell] = {folded(text).rstrip(".")}
        if any(map(str.isdigit, text)):  # 2019년 and 3歳 go by their numbers too
            labels = (value_of(cell, kind, ".", frozenset()) for kind in ("year", "age"))
            keys |= {
                label.number
                for label in labels
                if np.isfinite(label.number) and label.unit in ("", "years")
            }
        return keys

    asked = {
        folded(word).rstrip(".") if (number := parse_number(word)) is None else number
        for word in wanted
    }
    column = table.columns[index]
    matches: BoolArray = np.array([bool(keys_of(cell) & asked) for cell in column.cells], bool)
    return matches[column.codes]


def _values(
    cells: list[Cell], places: IntArray, kind: Kind, mark: str, missing: Sequence[str]
) -> Values:
    """`cells` are the distinct ones, and `places` gives that of each row."""
    # Plain numbers go straight to float, since a column may hold a million different ones.
    lines = as_lines(cells) if mark == "." else None
    missing_words = frozenset(map(folded, missing))
    odd: dict[Cell, Value] = {
        cell: value_of(cell, kind, mark, missing_words)
        for cell in (cells if lines is None else _NOT_PLAIN.findall(lines))
    }
    of_odd: dict[Cell, Any] = {cell: value.number for cell, value in odd.items()}
    numbers = np.fromiter(map(float, map(of_odd.get, cells, cells)), np.float64, len(cells))
    codes_for_missing = [code for code in map(parse_number, missing) if code is not None]
    numbers[np.isin(numbers, codes_for_missing)] = np.nan
    numbers[np.abs(numbers) > limits.LARGEST_NUMBER] = np.inf
    open_ended, widths = np.zeros(len(cells), dtype=bool), np.full(len(cells), np.nan)
    units: dict[str, BoolArray] = {}
    marked = {cell: value for cell, value in odd.items() if value.is_marked}
    gap = _gap_between(sorted({(v.number, v.upper) for v in marked.values() if v.upper}))
    oldest = numbers[np.isfinite(numbers)].max(initial=0)
    for place, cell in enumerate(cells if marked else ()):
        if value := marked.get(cell):
            open_ended[place] = value.open_ended
            if value.open_ended and np.isnan(value.number):
                numbers[place] = oldest + 1
            if value.upper:
                widths[place] = round(value.upper + gap - value.number, 9)
                numbers[place] = (value.number + value.upper + gap) / 2
            if value.unit:
                units.setdefault(value.unit, np.zeros(len(cells), dtype=bool))[place] = True
    return Values(
        numbers=numbers[places],
        open_ended=open_ended[places],
        widths=widths[places] if np.isfinite(widths).any() else None,
        units={unit: where[places] for unit, where in units.items()},
        scaled=any(isinstance(cell, Shown) and cell.trait == "scaled" for cell in odd),
    )


def _gap_between(classes: list[tuple[float, float]]) -> float:
    """Classes written 20-24, 25-29 each run on to the start of the next. Others have no gap."""
    gaps = [later[0] - earlier[1] for earlier, later in pairwise(classes)]
    gap = min(gaps, default=0)
    if not 0 < gap <= 1.001:
        return 0
    first, width = classes[0][0], classes[0][1] - classes[0][0]
    places = [(lower - first) / (width + gap) for lower, _ in classes]
    is_regular = np.allclose(places, np.round(places)) or np.allclose(gaps, gap)
    return gap if gap <= 1.001 * width and is_regular else 0


class _Faults:
    """Cells that cannot be trusted, gathered so that each cause draws one message."""

    def __init__(self, table: Table, rows: IntArray) -> None:
        self.table, self.rows = table, rows
        # A cause is a trait of the cell, or else the kind of value that was needed.
        self.causes: dict[str, list[tuple[int, int]]] = {}  # the row and column of each
        self.counts: dict[str, int] = {}

    def add_unreadable(self, index: int, kind: Kind, unreadable: BoolArray) -> None:
        column, rows = self.table.columns[index], self.rows[unreadable]
        _, firsts, counts = np.unique(column.codes[rows], return_index=True, return_counts=True)
        for row, count in zip(rows[firsts].tolist(), counts.tolist(), strict=True):
            cell = column.cell(row)
            if not (isinstance(cell, Shown) and cell.trait == "uncalculated"):
                is_date = isinstance(cell, Shown) and cell.trait == "date"
                is_date = is_date or year_of_date(cell_text(cell)) is not None
                needed = kind if kind in _NEEDED else "number"
                self._add("date" if is_date else needed, row, index, count)

    def add_formulas(self, index: int) -> None:
        column = self.table.columns[index]
        traits = np.array([cell.trait if isinstance(cell, Shown) else "" for cell in column.cells])
        for trait in ("uncalculated", "placeholder"):
            if (rows := self.rows[(traits == trait)[column.codes[self.rows]]]).size:
                self._add(trait, int(rows[0]), index, rows.size)

    def _add(self, cause: str, row: int, index: int, count: int) -> None:
        self.causes.setdefault(cause, []).append((row, index))
        self.counts[cause] = self.counts.get(cause, 0) + count

    def report(self) -> None:
        problems = {cause: self._problem(cause) for cause in self.causes}
        if "placeholder" in problems:  # the formula may really come to zero
            self.table.warnings.append(problems.pop("placeholder"))
        if problems:
            raise ScenarioError(problems.values())

    def _problem(self, cause: str) -> Problem:
        table, places = self.table, sorted(self.causes[cause])
        texts = list(dict.fromkeys(table.columns[index].text(row) for row, index in places[:100]))
        row, index = places[0]
        subject = f"{quoted(texts[0])} in the column {table.column_name(index)}"
        mend: str
        if cause == "uncalculated":
            message, mend = f"{subject} is a formula that was never calculated.", _RECALCULATE
        elif cause == "placeholder":
            message = phrase(
                "{cell} in the column {column} stands in for a formula that was never calculated.",
                cell=quoted(texts[0]),
                column=table.column_name(index),
            )
            mend = _RECALCULATE
        elif cause == "date":
            message = f"{subject} is a date, not a number."
            mend = "The spreadsheet turned it into a date. Format the column as text and retype it."
        else:
            message, mend = f"{subject} is not {_NEEDED[cause]}.", self._mend(cause, index, texts)
        if more := self.counts[cause] - 1:
            message = sentences(message, _of_more_cells(more, texts[1:4]))
        return table.problem(row, index, message, mend)

    def _mend(self, cause: str, index: int, texts: list[str]) -> str:
        table = self.table
        if table.headings[index].text in texts:
            return "The headings come again here. Give each table a file or a sheet of its own."
        if table.form == "inline":
            return "Write the number alone, or NA if it is not known."
        if cause == "yes_no":
            return (
                f"List the stages that are mature: write {table.request.setting('mature: [A, B]')}."
            )
        setting = table.request.setting(f"missing: [{quoted(texts[0])}]")
        return f"Write the number alone. If this means that it is not known, write {setting}."


def _of_more_cells(count: int, examples: list[str]) -> str:
    if not examples:
        return plural(
            "The same holds for {count} more cell.", "The same holds for {count} more cells.", count
        )
    return plural(
        "The same holds for {count} more cell, such as {examples}.",
        "The same holds for {count} more cells, such as {examples}.",
        count,
        examples=listed(map(quoted, examples)),
    )
