"""What every table format is first turned into: numbered rows of cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

Cell = str | float
Row = tuple[int, Sequence[Cell]]

HEAD_ROWS = 100  # how far down a header is looked for


@dataclass
class Grid:
    """The rows of one table. `head` is searched for the header, and `rest` is read once."""

    head: list[Row]
    rest: Iterator[Row]
    separator: str = ""
    sheet: str = ""
    quoted_lines: set[int] = field(default_factory=set)  # lines of the head that open with a quote
