"""The one reader of tables: find the header, and keep the columns that are wanted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from fishdsl import limits
from fishdsl.arrays import BoolArray, IntArray
from fishdsl.problems import Position, Problem, fault
from fishdsl.reading.columns import Collector, Column, encode
from fishdsl.reading.delimited import delimited_grid
from fishdsl.reading.encodings import decode
from fishdsl.reading.grid import Cell, Grid, Row, chunks_of
from fishdsl.reading.headings import (
    Heading,
    cell_text,
    heading_of,
    matching,
    numbered_columns,
    units_row,
)
from fishdsl.reading.lowestoft import lowestoft_grid
from fishdsl.reading.scalars import parse_number

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class TableRequest:
    """What a caller wants of a file, and the keys that settle what the file leaves open."""

    wanted: Sequence[Sequence[str]] = ()  # for each column, the names that it may have
    needed: int = 0  # how many of those, from the first, a header must have
    across: bool = False  # whether numbered columns may stand in for missing ones
    words: Sequence[str] = ()  # expected in the cells; they help to choose an encoding
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    header_row: int | None = None


@dataclass
class Table:
    file: str
    headings: list[Heading]
    header: Position
    rows: IntArray  # line numbers, or row numbers of a sheet
    columns: dict[int, Column]
    summary_rows: BoolArray  # totals and means
    separator: str = ""
    decimal: str | None = None
    sample: list[Cell] = field(default_factory=list)  # early cells of every column
    notes: list[Problem] = field(default_factory=list)
    cell_positions: Mapping[int, Sequence[Position]] = field(default_factory=dict)
    parsed: dict[object, Any] = field(default_factory=dict)  # kept for a second estimate

    def position(self, row: int, column: int) -> Position:
        if column in self.cell_positions:
            return self.cell_positions[column][row]
        shown = (cell_text(kept.cells[kept.codes[row]]) for kept in self.columns.values())
        before = list(self.columns).index(column)
        cells = list(shown)
        offset = sum(len(cell) + 2 for cell in cells[:before])
        return Position(self.file, int(self.rows[row]), offset + 1, ", ".join(cells))


def read_table(content: bytes, file: str, request: TableRequest) -> Table:
    """A CSV, TSV, xlsx or Lowestoft table. With nothing wanted, all columns and no header."""
    notes: list[Problem] = []
    grid = _grid(content, file, request, notes)
    rows = [row for row in grid.head if _is_content(row)]
    if not rows:
        raise fault(Position(file), "The file holds no table.", "Was it saved empty?")
    if request.wanted:
        number, cells = _header(grid, request, file)
        body = [
            row for row in grid.head if row[0] > number or (row[0] == number and row[1] != cells)
        ]
        headings = _headings(cells, body, grid)
    else:
        number, cells = rows[0]
        body = [row for row in grid.head if row[0] > (request.header_row or 0)]
        headings = [heading_of("")] * max(len(cells) for _, cells in rows)
    shown = (grid.separator or ", ").join(map(cell_text, cells))
    header = Position(file, number, 1, shown)
    if len(headings) > limits.DATA_COLUMNS:
        raise fault(header, f"The table passes the limit of {limits.DATA_COLUMNS:,} columns.")
    sample = [cell for _, cells in body for cell in cells]
    collector = Collector(file, headings, _kept_columns(headings, request), grid.separator)
    for chunk in chain(chunks_of(iter(body)), grid.rest):
        collector.add(*chunk)
    return Table(
        file, headings, header, *collector.finish(), grid.separator, request.decimal, sample, notes
    )


def inline_table(
    columns: Mapping[str, Sequence[Cell]], header: Position, positions: Sequence[Sequence[Position]]
) -> Table:
    """A table whose equally long columns were written in the scenario itself."""
    kept = {}
    for index, cells in enumerate(columns.values()):
        codes: dict[Cell, int] = {}
        coded = encode(cells, codes)
        kept[index] = Column(list(codes), coded)
    size = len(next(iter(columns.values()), ()))
    return Table(
        header.file,
        [heading_of(name) for name in columns],
        header,
        np.arange(1, size + 1),
        kept,
        np.zeros(size, dtype=bool),
        cell_positions=dict(enumerate(positions)),
    )


def _grid(content: bytes, file: str, request: TableRequest, notes: list[Problem]) -> Grid:
    def merit(grid: Grid) -> tuple[int, ...]:
        return max((_merit(row, grid, request) for row in _candidates(grid, request)), default=(0,))

    if content.startswith(_OLD_WORKBOOK):
        message = "This is an old xls workbook, or one locked with a password."
        raise fault(Position(file), message, "Save it as xlsx or CSV, without a password.")
    if content.startswith(b"PK\x03\x04"):
        from fishdsl.reading.workbook import workbook_grid

        return workbook_grid(content, file, request.sheet, merit)
    if max(map(content.count, (b"\n", b"\r"))) > limits.DATA_ROWS:
        raise fault(Position(file), f"The file passes the limit of {limits.DATA_ROWS:,} rows.")
    words = [*chain.from_iterable(request.wanted), *request.words]
    text, guess = decode(content, file, request.encoding, words)
    if guess:
        message = f"The file is not UTF-8; it was read as {guess}."
        notes.append(Problem(Position(file), message, "Set `encoding` beside `file` to be sure."))
    return (request.across and lowestoft_grid(text, file)) or delimited_grid(text, file, merit)


def _is_content(row: Row) -> bool:
    return any(map(cell_text, row[1]))


def _candidates(grid: Grid, request: TableRequest) -> list[Row]:
    chosen = request.header_row if request.wanted else None
    return [row for row in grid.head if chosen in (None, row[0]) and _is_content(row)]


def _merit(row: Row, grid: Grid, request: TableRequest) -> tuple[int, ...]:
    """How well a row would do as the header: is all there, how much is there, is it likely."""
    cells = row[1][: limits.DATA_COLUMNS + 1]
    if not request.wanted:
        numbers = (parse_number(cell_text(cell).replace(",", ".")) for cell in cells)
        return (sum(number is not None for number in numbers),)
    headings = [heading_of(cell) for cell in cells]
    found = [bool(matching(headings, names)) for names in request.wanted]
    across = request.across and bool(numbered_columns(headings))
    # Numbers across can be any row of data, so of those rows the first is taken.
    named = all(found[: request.needed]) or (across and found[0])
    # A title such as "Length frequency" must not pass for a header split at its spaces.
    likely = (_widths_agree(row, grid), grid.separator != " ")
    return (2 if named else across, *likely, sum(found) * (named or not across), -row[0])


def _widths_agree(header: Row, grid: Grid) -> bool:
    following = [cells for number, cells in grid.head if number > header[0] and any(cells)][:5]
    width = sum(cell != "" for cell in header[1])
    return all(sum(cell != "" for cell in cells) <= width + 1 for cells in following)


def _header(grid: Grid, request: TableRequest, file: str) -> Row:
    candidates = _candidates(grid, request)
    if not candidates:
        message = f"`header_row` is {request.header_row}, but that row holds no headings."
        raise fault(Position(file), message, "Count rows from 1, within the first 100.")
    best = max(candidates, key=lambda row: _merit(row, grid, request))
    if _merit(best, grid, request)[0] or _merit(best, grid, request)[3]:
        return best
    return max(candidates, key=lambda row: sum(cell != "" for cell in row[1]))


def _headings(cells: Sequence[Cell], body: list[Row], grid: Grid) -> list[Heading]:
    """The header, mended for R's row names and for a row of units, which leaves the body."""
    headings = [heading_of(cell) for cell in cells]
    content = [row for row in body if _is_content(row)]
    # With commas and no quotes, one cell too many is more likely a decimal comma.
    if content and all(
        len(row) == len(cells) + 1
        and row[-1] != ""
        and (grid.separator in " \t;" or number in grid.quoted_lines)
        for number, row in content
    ):
        headings.insert(0, heading_of(""))
    if content and (units := units_row(content[0][1])):
        body.remove(content[0])
        for index, unit in enumerate(units[: len(headings)]):
            headings[index] = headings[index]._replace(unit=headings[index].unit or unit)
    return headings


def _kept_columns(headings: list[Heading], request: TableRequest) -> list[int]:
    if not request.wanted:
        return list(range(len(headings)))
    found = [matching(headings, names) for names in request.wanted]
    kept = set(chain.from_iterable(found))
    if request.across and (numbered := numbered_columns(headings)):
        kept.update(numbered, [0])
    return sorted(kept)
