"""What every table format is first turned into: numbered rows of cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal, NamedTuple

from fishdsl.problems import Problem

HEAD_ROWS = 100  # how far down a header is looked for
CHUNK_ROWS = 500

Trait = Literal["formatted", "scaled", "date", "uncalculated", "placeholder"]


class Shown(NamedTuple):
    """A cell of a workbook that shows something other than a plain stored value.

    `formatted`: its format adds words or a percent sign. `scaled`: it shows thousands or millions.
    `uncalculated`: a formula with no value. `placeholder`: one whose 0 awaits calculation.
    """

    text: str  # with all digits and a decimal point
    trait: Trait


Cell = str | float | Shown
Row = tuple[int, Sequence[Cell]]
Chunk = tuple[Sequence[int], Sequence[Sequence[Cell]]]  # the numbers of some rows, and their cells
SparseRows = Iterator[tuple[int, dict[int, Cell]]]  # each row's number, and its cells by column


class Merge(NamedTuple):
    rows: range  # counted from 1
    columns: range  # counted from 0


@dataclass
class Sheet:
    """What a workbook knows of a sheet beside its cells. The sets fill as its rows are read."""

    name: str
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)


@dataclass
class Grid:
    """The rows of one table. `head` is searched for the header, and `rest` is read once."""

    head: list[Row]
    rest: Iterator[Chunk]
    separator: str = ""
    sheet: Sheet | None = None
    quoted_lines: set[int] = field(default_factory=set)  # lines of the head that open with a quote
    lowestoft: bool = False
    warnings: list[Problem] = field(default_factory=list)


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell.strip()
    return cell.text if isinstance(cell, Shown) else f"{cell:.15g}"


def text_at(cells: Sequence[Cell], index: int) -> str:
    return cell_text(cells[index]) if index < len(cells) else ""


def is_data(cells: Sequence[Cell]) -> bool:
    """Neither blank nor a comment."""
    first = text_at(cells, 0)
    return not (first == "#" or first.startswith("# ")) and any(map(cell_text, cells))


def column_letters(index: int) -> str:
    """A, B, ... Z, AA, as a spreadsheet names the column of this index from 0."""
    letter = chr(ord("A") + index % 26)
    return letter if index < 26 else column_letters(index // 26 - 1) + letter


def chunks_of(rows: Iterator[Row]) -> Iterator[Chunk]:
    while chunk := list(islice(rows, CHUNK_ROWS)):
        yield [number for number, _ in chunk], [cells for _, cells in chunk]
