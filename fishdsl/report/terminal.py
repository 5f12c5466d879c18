"""Render a document for a terminal or a pipe, with nothing cut off."""

import sys
from collections.abc import Sequence
from typing import TextIO

import rich.box
import rich.table
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from fishdsl.report.document import Bullets, Cell, Column, Document, Finding, Table, Trend
from fishdsl.text import encodable, printable

_WIDEST = 120
_GAP = 2
_NARROWEST_TEXT = 18
_TREND_POINTS = 8
_ASCII_HEAD = rich.box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


class Terminal:
    def __init__(self, stream: TextIO | None = None) -> None:
        self.console = Console(
            file=stream or sys.stdout, markup=False, emoji=False, highlight=False
        )
        self.console.width = max(min(self.console.width, _WIDEST), 40)
        self.encoding = self.console.encoding
        has_blocks = self.encoding.startswith("utf")
        self.levels = "▁▂▃▄▅▆▇█" if has_blocks else "_.-~=*#"
        self.box = rich.box.SIMPLE_HEAD if has_blocks else _ASCII_HEAD

    def text(self, words: str, style: str = "") -> Text:
        return Text(encodable(printable(words), self.encoding), style)

    def say(self, words: str, style: str = "") -> None:
        self.console.print(self.text(words, style), overflow="fold")

    def line(self, words: str) -> None:
        self.console.print(self.text(words), soft_wrap=True)

    def show(self, document: Document) -> None:
        self.say(document.title, "bold")
        if document.subtitle:
            self.say(document.subtitle)
        for section in document.sections:
            self.console.print()
            self.say(section.title, "bold")
            self.say("=" * min(self.text(section.title).cell_len, self.console.width))
            for index, block in enumerate(section.blocks):
                if isinstance(block, Table):
                    self.table(block, spaced=index > 0)
                elif isinstance(block, Bullets):
                    self.bullets(block.items)
                elif isinstance(block, str | Finding):
                    if index:
                        self.console.print()
                    self.say(*((block, "") if isinstance(block, str) else (block.text, "bold")))

    def bullets(self, items: Sequence[str]) -> None:
        for item in items:
            lines = self.text(item).wrap(self.console, self.console.width - 2)
            indented = "\n  ".join(line.plain.rstrip() for line in lines)
            self.console.print(Text(f"- {indented}"))

    def table(self, table: Table, *, spaced: bool = False) -> None:
        """A table too wide for the screen is shown in parts, each with its leading columns."""
        if spaced:
            self.console.print()
        if table.title:
            self.say(table.title, "bold")
        headings = [self.text(column.heading).plain for column in table.columns]
        cells = [
            [self.shown(column, row[index]) for row in table.rows]
            for index, column in enumerate(table.columns)
        ]
        least, wanted = zip(*map(_widths, table.columns, headings, cells), strict=True)
        for part, indices in enumerate(_parts(least, table.labels, self.console.width)):
            widths = _shared_out(
                [least[i] for i in indices], [wanted[i] for i in indices], self.console.width
            )
            grid = rich.table.Table(
                box=self.box, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)
            )
            for index, width in zip(indices, widths, strict=True):
                left = table.columns[index].kind in ("text", "trend")
                grid.add_column(
                    Text(headings[index]),
                    justify="left" if left else "right",
                    width=width,
                    overflow="fold",
                )
            for row in zip(*(cells[index] for index in indices), strict=True):
                grid.add_row(*map(Text, row))
            if part:
                self.console.print()
            self.console.print(grid)
        self.bullets(table.notes)

    def shown(self, column: Column, cell: Cell) -> str:
        if isinstance(cell, Trend):
            top = len(self.levels) - 1
            return "".join(self.levels[round(top * share)] for share in cell.heights(_TREND_POINTS))
        return self.text(column.shown(cell)).plain


def _widths(column: Column, heading: str, cells: list[str]) -> tuple[int, int]:
    """The least width that keeps numbers whole, and the width that folds no cell."""
    widest = max(map(cell_len, cells), default=0)
    word = min(max(map(cell_len, heading.split()), default=0), _NARROWEST_TEXT)
    least = max(word, min(widest, _NARROWEST_TEXT) if column.kind == "text" else widest, 1)
    return least, max(least, widest, min(cell_len(heading), max(10, cell_len(heading) // 2 + 3)))


def _parts(least: Sequence[int], labels: int, width: int) -> list[list[int]]:
    def fits(indices: list[int]) -> bool:
        return sum(least[index] + _GAP for index in indices) - _GAP <= width

    leading = list(range(labels))
    while leading and not fits([*leading, max(range(len(least)), key=least.__getitem__)]):
        leading.pop()
    parts = [list(leading)]
    for index in range(len(leading), len(least)):
        if len(parts[-1]) > len(leading) and not fits([*parts[-1], index]):
            parts.append(list(leading))
        parts[-1].append(index)
    return parts


def _shared_out(least: list[int], wanted: list[int], width: int) -> list[int]:
    widths = list(least)
    for _ in range(width - sum(least) - _GAP * (len(least) - 1)):
        neediest = max(range(len(widths)), key=lambda index: wanted[index] / widths[index])
        if widths[neediest] >= wanted[neediest]:
            break
        widths[neediest] += 1
    return widths
