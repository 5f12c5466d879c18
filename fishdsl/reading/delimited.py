"""Split text into rows by commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice, repeat

from fishdsl import limits
from fishdsl.problems import Position, ScenarioError, fault
from fishdsl.reading.grid import CHUNK_ROWS, HEAD_ROWS, Chunk, Grid

_SEPARATORS = ("\t", ";", ",", "|", " ")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\n')
_NUMBER_LIKE = re.compile(r" *[+-]?\d[\d.,]*\+? *")
_UNIT_AFTER_SPACE = re.compile(r"(?<=[^\W\d]) +(?=\([^\s()]+\))")
_BLOCK = 1_000_000


def delimited_grids(text: str, file: str) -> tuple[list[Grid], list[ScenarioError]]:
    """The text as each separator splits it, likeliest first, and the faults of those that fail."""
    _refuse_long_lines(text, file)
    hint = _EXCEL_HINT.match(text)
    separators: Sequence[str] = [hint[1]] if hint and hint[1] in _SEPARATORS else _SEPARATORS
    opening = list(islice(_lines(text), HEAD_ROWS))
    if _is_tabbed(opening):
        separators = [separator for separator in separators if separator != " "] or separators
    quoted_lines = {number for number, line in enumerate(opening, 1) if line.startswith('"')}
    grids, failures = [], []
    for separator in separators:
        chunks = _chunks(text, separator, file)
        try:
            head = list(zip(*next(chunks, ((), ())), strict=True))
            grids.append(Grid(head, chunks, separator, quoted_lines=quoted_lines))
        except ScenarioError as error:
            failures.append(error)
    return grids, failures


def _is_tabbed(lines: list[str]) -> bool:
    """Whether a row of words and most other lines have the same number of tabs."""
    filled = [line for line in lines if line.strip()]
    tabs = Counter(line.count("\t") for line in filled if "\t" in line.strip())
    if not tabs:
        return False
    usual, count = tabs.most_common(1)[0]
    first = next(line for line in filled if line.count("\t") == usual)
    return count > 1 and 2 * count >= len(filled) and any(map(str.isalpha, first))


def _refuse_long_lines(text: str, file: str) -> None:
    start = 0
    while len(text) - start > limits.LINE_BYTES:
        end = text.rfind("\n", start, start + limits.LINE_BYTES)
        if end < 0:
            message = f"This line passes the limit of {limits.LINE_BYTES // limits.MEGABYTE} MB."
            raise fault(Position(file, text.count("\n", 0, start) + 1), message)
        start = end + 1


def _lines(text: str) -> Iterator[str]:
    """Lines in blocks, since splitting a large file at once would triple its memory."""

    def blocks() -> Iterator[io.StringIO]:
        start = 0
        while start < len(text):
            end = text.find("\n", start + _BLOCK) + 1 or len(text)
            yield io.StringIO(text[start:end].replace("\0", ""))
            start = end

    return chain.from_iterable(blocks())


def _chunks(text: str, separator: str, file: str) -> Iterator[Chunk]:
    """The head of the table first, and then the rest."""

    def unclosed(line: int) -> ScenarioError:
        message = "A quotation mark on this line is never closed, or a cell is far too long."
        return fault(Position(file, line), message, "Close or remove the quotes.")

    lines = _lines(text)
    if separator == " ":
        lines = map(_single_spaced, lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    for size in chain([HEAD_ROWS], repeat(CHUNK_ROWS)):
        first, broken = reader.line_num + 1, False
        rows: list[list[str]] = []
        try:
            rows.extend(islice(reader, size))
        except csv.Error:
            broken = True
        numbers: Sequence[int] = range(first, first + len(rows) + 1)
        if reader.line_num >= numbers[-1]:  # some cell holds several lines
            spans = (1 + sum(cell.count("\n") for cell in row) for row in rows)
            numbers = list(accumulate(spans, initial=first))
            for number, row in zip(numbers, rows, strict=False):
                if any(_swallows_rows(cell, separator, row) for cell in row):
                    raise unclosed(number)
        if broken:
            raise unclosed(numbers[-1])
        if not rows:
            return
        yield numbers[:-1], rows


def _single_spaced(line: str) -> str:
    """A unit in brackets belongs to the heading before it."""
    line = line.replace("\t", " ").strip() + "\n"
    return _UNIT_AFTER_SPACE.sub("", line) if "(" in line else line


def _swallows_rows(cell: str, separator: str, cells: list[str]) -> bool:
    """Whether a cell of several lines is really rows caught by a stray quotation mark.

    A row that was caught has numbers where the row that caught it has them; a note has not.
    """
    before = cells[: cells.index(cell)]
    numeric = [place for place, earlier in enumerate(before) if _NUMBER_LIKE.fullmatch(earlier)]

    def is_row(line: str) -> bool:
        parts = line.split(separator)
        if len(parts) <= len(before) or not any(map(str.isdigit, line)):
            return False
        if not numeric:
            return len(parts) >= len(cells) or any(map(_NUMBER_LIKE.fullmatch, parts))
        return all(_NUMBER_LIKE.fullmatch(parts[i]) or len(parts[i]) < 4 for i in numeric)

    later_lines = [line for line in cell.split("\n")[1:] if line]
    return 2 * sum(map(is_row, later_lines)) > len(later_lines)
