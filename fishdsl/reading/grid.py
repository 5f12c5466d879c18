"""What every table format is first turned into: numbered rows of cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

Cell = str | float
Row = tuple[int, Sequence[Cell]]
Chunk = tuple[Sequence[int], Sequence[Sequence[Cell]]]  # the numbers of some rows, and their cells

HEAD_ROWS = 100  # how far down a header is looked for
CHUNK_ROWS = 500


@dataclass
class Grid:
    """The rows of one table. `head` is searched for the header, and `rest` is read once."""

    head: list[Row]
    rest: Iterator[Chunk]
    separator: str = ""
    sheet: str = ""
    quoted_lines: set[int] = field(default_factory=set)  # lines of the head that open with a quote


def chunks_of(rows: Iterator[Row]) -> Iterator[Chunk]:
    while chunk := list(islice(rows, CHUNK_ROWS)):
        yield [number for number, _ in chunk], [cells for _, cells in chunk]
