"""Split text into rows by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import islice

from fishdsl.problems import Position, ScenarioError, fault
from fishdsl.reading.grid import HEAD_ROWS, Grid, Row

_SEPARATORS = ("\t", ";", ",", "|", " ")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\n')
_BLOCK = 1_000_000


def delimited_grid(text: str, file: str, merit: Callable[[Grid], tuple[int, ...]]) -> Grid:
    """The split that the caller finds best; of equals, the earliest separator."""
    hint = _EXCEL_HINT.match(text)
    separators = [hint[1]] if hint and hint[1] in _SEPARATORS else _SEPARATORS
    opening = list(islice(_lines(text), HEAD_ROWS))
    quoted_lines = {number for number, line in enumerate(opening, 1) if line.startswith('"')}
    grids, failures = [], []
    for separator in separators:
        rows = _rows(text, separator, file)
        try:
            grids.append(Grid(list(islice(rows, HEAD_ROWS)), rows, separator, "", quoted_lines))
        except ScenarioError as error:
            failures.append(error)
    best = max(grids, key=merit, default=None)
    if best is None or (failures and not merit(best)[0]):
        raise failures[0]
    return best


def _lines(text: str) -> Iterator[str]:
    """Lines in blocks, since splitting a large file at once would triple its memory."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK)
        end = len(text) if end < 0 else end
        for line in text[start:end].replace("\0", "").split("\n"):
            yield line + "\n"
        start = end + 1


def _rows(text: str, separator: str, file: str) -> Iterator[Row]:
    lines = _lines(text)
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    last = 0
    try:
        for cells in reader:
            first = last + 1
            if reader.line_num > first and any(_swallows_rows(c, separator, cells) for c in cells):
                raise csv.Error
            last = reader.line_num
            yield first, cells
    except csv.Error:
        message = "A quotation mark on this line is never closed, or a cell is far too long."
        raise fault(Position(file, last + 1), message, "Close or remove the quotes.") from None


def _swallows_rows(cell: str, separator: str, cells: list[str]) -> bool:
    """Whether a cell of several lines is really rows caught by a stray quotation mark."""
    later_lines = [line for line in cell.split("\n")[1:] if line]
    return bool(later_lines) and all(
        line.count(separator) >= len(cells) - 1 and any(map(str.isdigit, line))
        for line in later_lines
    )
