"""Numbers written with either decimal mark, and which mark a table uses."""

import re

import numpy as np

from fishdsl.arrays import IntArray
from fishdsl.phrases import phrase
from fishdsl.problems import Problem, ScenarioError
from fishdsl.reading.grid import Cell, cell_text
from fishdsl.reading.scalars import parse_number, plain_characters
from fishdsl.reading.table import Table
from fishdsl.text import quoted

CLASS = re.compile(r"[\[(]?(\d[\d.,]*) ?(?:-|~|〜|—|to) ?<?(\d[\d.,]*)[\])]? ?(\D*)")
WITH_WORDS = re.compile(r"([^\d+-]*?)([+-]?\.?\d(?:[\d.,'’ ]*\d)?(?:e[+-]\d+)?) ?(\D*)")

_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?"),
}
_ENOUGH_CELLS = 2_000


def parse_with_mark(text: str, mark: str) -> float | None:
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^\d+{mark}-]", "", text)
    if mark == ",":
        text = "" if "." in text else text.replace(",", ".")
    return parse_number(text)


def as_lines(cells: list[Cell]) -> str | None:
    """The cells as the lines of one text, if each is a line of text."""
    try:
        lines = "\n".join(cells)  # type: ignore[arg-type]
    except TypeError:  # a sheet's cells may be numbers already
        return None
    return lines if lines.count("\n") == len(cells) - 1 else None


def decimal_mark(table: Table, used: dict[int, IntArray], rows: IntArray) -> str:
    """`used` holds the codes of the cells that count, for each column."""
    if table.request.decimal:
        return table.request.decimal
    examples: dict[str, tuple[int, int]] = {}
    for index, codes in used.items():
        cells = table.columns[index].cells
        for code in _telling(codes, cells):
            examples.setdefault(_marks_that_fit(cells[code]), (index, code))

    def example(marks: str) -> str:
        index, code = examples[marks]
        return quoted(cell_text(table.columns[index].cells[code]))

    def problem(marks: str, message: str) -> Problem:
        index, code = examples[marks]
        row = int(rows[np.argmax(table.columns[index].codes[rows] == code)])
        setting = table.request.setting('decimal: "."', 'decimal: ","')
        return table.problem(
            row, index, message, phrase("Write {setting}, or mend the cell.", setting=setting)
        )

    if "." in examples and "," in examples:
        message = f"{example(',')} has a decimal comma, but other cells have a point."
        raise ScenarioError([problem(",", message)])
    if examples.keys() <= {""}:  # no cell that counts holds either mark
        return "."
    settled = {".", ","} & examples.keys() or {".", ","} & _sampled(table)
    if len(settled) == 1:
        return settled.pop()
    index, code = examples[".,"]
    has_comma = "," in cell_text(table.columns[index].cells[code])
    if table.separator == "," and has_comma:
        message = phrase(
            "{cell} was read with its comma as a thousands separator.", cell=example(".,")
        )
        table.warnings.append(problem(".,", message))
    elif has_comma or table.separator == ";":
        message = f"{example('.,')} could hold a decimal mark or a thousands separator."
        raise ScenarioError([problem(".,", message)])
    return "."


def _marks_that_fit(cell: Cell, *, with_words: bool = True) -> str:
    """The decimal marks under which a cell that holds a point or a comma is a number."""
    if not isinstance(cell, str) or not ("," in cell or "." in cell):
        return ""
    text = plain_characters(cell)
    parts = [text]
    if ends := CLASS.fullmatch(text):
        parts = [ends[1], ends[2]]
    elif with_words and (worded := WITH_WORDS.fullmatch(text)) and not worded[1]:
        parts = [worded[2]]
    marks = (m for m in ".," if all(parse_with_mark(part, m) is not None for part in parts))
    return "".join(marks) if re.search("[.,]", "".join(parts)) else ""


def _sampled(table: Table) -> set[str]:
    """What the first cells of every column say, used or not."""
    cells = (cell for _, cells in table.layout.below for cell in cells)
    return {_marks_that_fit(cell, with_words=False) for cell in cells}


def _telling(codes: IntArray, every_cell: list[Cell]) -> list[int]:
    """The first cell of each shape, since cells that differ only in their digits say the same."""
    in_order: list[int] = codes.tolist()
    lines = as_lines(list(map(every_cell.__getitem__, in_order)))
    if lines is None:
        return [code for code in in_order if isinstance(every_cell[code], str)]
    if "," not in lines:  # nothing can speak for a decimal comma, so the first cells will do
        return in_order[:_ENOUGH_CELLS]
    shapes = lines.translate(str.maketrans("23456789", "1" * 8)).split("\n")
    first_of_shape = dict(zip(reversed(shapes), reversed(in_order), strict=True))
    return sorted(first_of_shape.values())
