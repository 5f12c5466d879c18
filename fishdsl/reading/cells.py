"""Turn the cells of a table into numbers, as their writer meant them."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from fishdsl import limits
from fishdsl.arrays import BoolArray, FloatArray, IntArray
from fishdsl.problems import Problem, ScenarioError, fault
from fishdsl.reading.grid import Cell
from fishdsl.reading.headings import cell_text
from fishdsl.reading.scalars import folded, parse_number, plain_characters
from fishdsl.reading.table import Table
from fishdsl.text import quoted

Kind = Literal["number", "open_ended", "class", "yes_no", "label"]

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "—", ".", "?", "<na>"}
_YES = {"yes", "y", "true", "mature", "성숙", "成熟"}
_NO = {"no", "n", "false", "immature", "미성숙", "미숙", "未成熟", "未熟"}
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?"),
}
_CLASS = re.compile(r"[\[(]?(\d[\d.,]*) ?(?:-|~|〜|—|to) ?<?(\d[\d.,]*)[\])]?")
_NOT_PLAIN = re.compile(r"^(?![0-9]++\.?[0-9]*+$).*$", re.MULTILINE)
_MOST_PROBLEMS = 5
_ENOUGH_CELLS = 2_000


class Values(NamedTuple):
    numbers: FloatArray  # NaN where the cell is missing; for a "label", infinite where it is text
    open_ended: BoolArray  # written like "10+"


def read_columns(table: Table, kinds: dict[int, Kind], rows: IntArray) -> dict[int, Values]:
    """The chosen rows of some columns, all read with one decimal mark."""
    key = (tuple(sorted(kinds.items())), rows.tobytes())
    if key not in table.parsed:
        table.parsed[key] = _read_columns(table, kinds, rows)
    values: dict[int, Values] = table.parsed[key]
    return values


def _read_columns(table: Table, kinds: dict[int, Kind], rows: IntArray) -> dict[int, Values]:
    used = {i: np.flatnonzero(np.bincount(table.columns[i].codes[rows])) for i in kinds}
    numeric = {index: codes for index, codes in used.items() if kinds[index] != "label"}
    mark = _decimal_mark(table, numeric, rows)
    problems: list[Problem] = []
    result = {}
    for index, kind in kinds.items():
        column = table.columns[index]
        cells = list(map(column.cells.__getitem__, used[index].tolist()))
        parsed = _parse_cells(cells, kind, mark)
        codes = column.codes[rows]
        for i in np.flatnonzero(np.isinf(parsed))[: _MOST_PROBLEMS * (kind != "label")]:
            row = int(rows[np.argmax(codes == used[index][i])])
            problems.append(_unreadable(table, row, index, cells[i], kind))
        numbers = np.full(len(column.cells), np.nan)
        numbers[used[index]] = parsed
        open_ended = np.zeros(len(column.cells), dtype=bool)
        if kind == "open_ended":
            open_ended[used[index]] = [plain_characters(cell_text(c))[-1:] == "+" for c in cells]
        result[index] = Values(numbers[codes], open_ended[codes])
    if problems:
        raise ScenarioError(problems)
    return result


def rows_holding(table: Table, index: int, wanted: Sequence[str]) -> BoolArray:
    """The rows whose cell is one of the wanted values, as a number or in any letter case."""

    def key(cell: Cell) -> Cell:
        number = parse_number(cell_text(cell))
        return folded(cell_text(cell)).rstrip(".") if number is None else number

    keys = set(map(key, wanted))
    column = table.columns[index]
    matches: BoolArray = np.array([key(cell) in keys for cell in column.cells], dtype=bool)
    return matches[column.codes]


def _parse(text: str, mark: str) -> float | None:
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^\d+{mark}-]", "", text)
    if mark == ",":
        text = "" if "." in text else text.replace(",", ".")
    return parse_number(text)


def _parse_cells(cells: list[Cell], kind: Kind, mark: str) -> FloatArray:
    """NaN for a missing value, and infinity for one that cannot be read."""
    classes: dict[Cell, tuple[float, float]] = {}

    def parse(cell: Cell) -> float:
        if not isinstance(cell, str):
            return cell
        text = plain_characters(cell)
        if kind == "open_ended":
            text = text.removesuffix("+").rstrip() or text
        if (number := _parse(text, mark)) is not None:
            return number
        word = folded(text)
        if word in _MISSING:
            return math.nan
        if kind == "yes_no" and word in _YES | _NO:
            return float(word in _YES)
        if kind == "class" and (ends := _CLASS.fullmatch(text)):
            lower, upper = _parse(ends[1], mark), _parse(ends[2], mark)
            if lower is not None and upper is not None and lower < upper:
                classes[cell] = (lower, upper)
        return math.inf

    # Plain numbers go straight to float, since a column may hold a million different ones.
    lines = _as_lines(cells) if mark == "." else None
    odd = {cell: parse(cell) for cell in (cells if lines is None else _NOT_PLAIN.findall(lines))}
    gap = _gap_between(sorted(set(classes.values())))
    odd |= {cell: (lower + upper + gap) / 2 for cell, (lower, upper) in classes.items()}
    numbers = np.fromiter(map(float, map(odd.get, cells, cells)), float, len(cells))
    return np.where(np.abs(numbers) > limits.LARGEST_NUMBER, np.inf, numbers)


def _as_lines(cells: list[Cell]) -> str | None:
    """The cells as the lines of one text, if each is a line of text."""
    try:
        lines = "\n".join(cells)  # type: ignore[arg-type]
    except TypeError:  # a sheet's cells may be numbers already
        return None
    return lines if lines.count("\n") == len(cells) - 1 else None


def _gap_between(classes: list[tuple[float, float]]) -> float:
    """Classes written 20-24, 25-29 each run on to the start of the next. Others have no gap."""
    gap = min((later[0] - earlier[1] for earlier, later in pairwise(classes)), default=0)
    if not 0 < gap <= 1.001:
        return 0
    first, width = classes[0][0], classes[0][1] - classes[0][0]
    places = [(lower - first) / (width + gap) for lower, _ in classes]
    return gap if gap <= 1.001 * width and np.allclose(places, np.round(places)) else 0


def _marks_that_fit(cell: Cell) -> str:
    """The decimal marks under which a cell that holds a point or a comma is a number."""
    if not isinstance(cell, str) or not ("," in cell or "." in cell):
        return ""
    text = plain_characters(cell)
    parts = ends.groups() if (ends := _CLASS.fullmatch(text)) else (text,)
    return "".join(mark for mark in ".," if all(_parse(part, mark) is not None for part in parts))


def _decimal_mark(table: Table, used: dict[int, IntArray], rows: IntArray) -> str:
    if table.decimal:
        return table.decimal
    examples: dict[str, tuple[int, int]] = {}
    for index, codes in used.items():
        cells = table.columns[index].cells
        for code in _telling(codes, cells):
            examples.setdefault(_marks_that_fit(cells[code]), (index, code))

    def problem(marks: str, complaint: str) -> Problem:
        index, code = examples[marks]
        row = int(rows[np.argmax(table.columns[index].codes[rows] == code)])
        cell = quoted(table.columns[index].cells[code])
        mend = 'Set `decimal: "."` or `decimal: ","` beside `file`, or mend the cell.'
        return Problem(table.position(row, index), f"{cell} {complaint}", mend)

    if "." in examples and "," in examples:
        raise ScenarioError([problem(",", "has a decimal comma, but other cells have a point.")])
    settled = {".", ","} & (set(examples) if set(examples) & {".", ","} else _sampled(table))
    if len(settled) == 1 or ".," not in examples:
        return settled.pop() if len(settled) == 1 and examples.keys() - {""} else "."
    index, code = examples[".,"]
    has_comma = "," in str(table.columns[index].cells[code])
    if table.separator == "," and has_comma:
        table.notes.append(problem(".,", "was read with its comma as a thousands separator."))
    elif has_comma or table.separator == ";":
        complaint = "could hold a decimal mark or a thousands separator."
        raise ScenarioError([problem(".,", complaint)])
    return "."


def _sampled(table: Table) -> set[str]:
    return set(map(_marks_that_fit, table.sample))


def _telling(codes: IntArray, every_cell: list[Cell]) -> list[int]:
    """The first cell of each shape, since cells that differ only in their digits say the same."""
    backwards: list[int] = codes[::-1].tolist()
    lines = _as_lines(list(map(every_cell.__getitem__, backwards)))
    if lines is None:
        return [code for code in backwards[::-1] if isinstance(every_cell[code], str)]
    if "," not in lines:  # nothing can speak for a decimal comma, so the first cells will do
        return backwards[: -_ENOUGH_CELLS - 1 : -1]
    shapes = lines.translate(str.maketrans("23456789", "1" * 8)).split("\n")
    return sorted(dict(zip(shapes, backwards, strict=True)).values())


def _unreadable(table: Table, row: int, index: int, cell: Cell, kind: Kind) -> Problem:
    heading = table.headings[index].text
    place = f"in the column {quoted(heading)}" if heading else f"in column {index + 1}"
    needed = {
        "yes_no": "0 or 1, yes or no, or Mature or Immature",
        "class": "a number or a class with two ends, such as 20-21",
    }.get(kind, "a number")
    mend = "Write the number alone, or leave the cell empty if it is not known."
    if str(cell).startswith("the date "):
        mend = "The spreadsheet turned it into a date. Format the column as text and retype it."
    message = f"{quoted(cell_text(cell))} {place} is not {needed}."
    return fault(table.position(row, index), message, mend).problems[0]
