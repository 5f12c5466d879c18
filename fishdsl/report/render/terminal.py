"""Render a document for a terminal or a pipe, with nothing cut off."""

import sys
from collections.abc import Sequence
from itertools import takewhile
from typing import TextIO

import rich.box
import rich.table
from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment, Segments
from rich.text import Text

from fishdsl.report.document import Bullets, Cell, Column, Document, Finding, Table, Trend
from fishdsl.text import encodable, printable
from fishdsl.translation import ENGLISH, Language

_WIDEST = 120
_GAP = 2
_NARROWEST_TEXT = 18
_LONGEST_WORD = 38  # a longer name is folded
_TREND_POINTS = 8
_ASCII_HEAD = rich.box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


class Terminal:
    def __init__(self, language: Language = ENGLISH, stream: TextIO | None = None) -> None:
        self.language = language
        self.console = Console(
            file=stream or sys.stdout, markup=False, emoji=False, highlight=False
        )
        self.width = max(min(self.console.width, _WIDEST), _LONGEST_WORD + 2)
        self.console.size = (self.width, self.console.height)
        self.encoding = self.console.encoding
        has_blocks = self.encoding.startswith("utf")
        self.levels = "▁▂▃▄▅▆▇█" if has_blocks else "_.-~=*#"
        self.box = rich.box.SIMPLE_HEAD if has_blocks else _ASCII_HEAD

    def text(self, words: str) -> str:
        return encodable(printable(self.language.say(words)), self.encoding)

    def say(self, words: str, style: str = "") -> None:
        self._write(self._folded(self.text(words), self.width), style)

    def line(self, words: str) -> None:
        self._write([self.text(words)])

    def show(self, document: Document) -> None:
        self.say(document.title, "bold")
        if document.subtitle:
            self.say(document.subtitle)
        for section in document.sections:
            self.console.line()
            self.say(section.title, "bold")
            self.say("=" * min(cell_len(self.text(section.title)), self.width))
            for index, block in enumerate(section.blocks):
                if isinstance(block, Table):
                    self.table(block, spaced=index > 0)
                elif isinstance(block, Bullets):
                    self.bullets(block.items)
                elif isinstance(block, str | Finding):
                    if index:
                        self.console.line()
                    self.say(*((block, "") if isinstance(block, str) else (block.text, "bold")))

    def bullets(self, items: Sequence[str]) -> None:
        folded = ("\n  ".join(self._folded(self.text(item), self.width - 2)) for item in items)
        self._write([f"- {item}" for item in folded])

    def _write(self, lines: list[str], style: str = "") -> None:
        look = self.console.get_style(style) if style else None
        self.console.print(
            Segments((Segment(line, look) for line in lines), new_lines=True), crop=False
        )

    def table(self, table: Table, *, spaced: bool = False) -> None:
        """A table too wide for the screen is shown in parts, each with its leading columns."""
        if spaced:
            self.console.line()
        if table.title:
            self.say(table.title, "bold")
        headings = [self.text(column.heading) for column in table.columns]
        cells = [
            [self.shown(column, row[index]) for row in table.rows]
            for index, column in enumerate(table.columns)
        ]
        least, wanted = zip(*map(_widths, table.columns, headings, cells), strict=True)
        for part, indices in enumerate(_parts(least, table, self.width)):
            widths = _shared_out(
                [least[i] for i in indices], [wanted[i] for i in indices], self.width
            )
            if part:
                self.console.line()
            shown = [(table.columns[i], headings[i], cells[i]) for i in indices]
            self.console.print(self._grid(shown, widths), crop=False)
        self.bullets(table.notes)

    def _grid(
        self, columns: list[tuple[Column, str, list[str]]], widths: list[int]
    ) -> rich.table.Table:
        """Each column's cells go to rich as one block, since its cost is by the cell."""
        grid = rich.table.Table(box=self.box, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        folded = [
            [self._folded(cell, width) for cell in cells]
            for (_, _, cells), width in zip(columns, widths, strict=True)
        ]
        heights = [max(map(len, row)) for row in zip(*folded, strict=True)]
        blocks = []
        for (column, heading, _), width, cells in zip(columns, widths, folded, strict=True):
            left = column.kind in ("text", "trend")
            grid.add_column(
                Text(heading), justify="left" if left else "right", width=width, overflow="fold"
            )
            lines = (
                line if left else " " * (width - cell_len(line)) + line
                for cell, height in zip(cells, heights, strict=True)
                for line in cell + [""] * (height - len(cell))
            )
            blocks.append(Segments(map(Segment, lines), new_lines=True))
        grid.add_row(*blocks)
        return grid

    def _folded(self, text: str, width: int) -> list[str]:
        if cell_len(text) <= width:
            return [text]
        return [
            line.plain.rstrip() for line in Text(text).wrap(self.console, width, overflow="fold")
        ]

    def shown(self, column: Column, cell: Cell) -> str:
        if isinstance(cell, Trend):
            top = len(self.levels) - 1
            return "".join(self.levels[round(top * share)] for share in cell.heights(_TREND_POINTS))
        return self.text(column.shown(cell))


def _widths(column: Column, heading: str, cells: list[str]) -> tuple[int, int]:
    """The least width that keeps numbers whole, and the width that folds no cell."""
    widest = max(map(cell_len, cells), default=0)
    words = (word for text in (heading, *cells) for word in text.split())
    word = min(max(map(cell_len, words), default=0), _LONGEST_WORD)
    least = max(word, min(widest, _NARROWEST_TEXT) if column.kind == "text" else widest, 1)
    return least, max(least, widest, min(cell_len(heading), max(10, cell_len(heading) // 2 + 3)))


def _parts(least: Sequence[int], table: Table, width: int) -> list[list[int]]:
    def fits(indices: list[int]) -> bool:
        return sum(least[index] + _GAP for index in indices) - _GAP <= width

    leading = list(range(table.labels))
    while leading and not fits([*leading, max(range(len(least)), key=least.__getitem__)]):
        leading.pop()
    parts = [list(leading)]
    kinds = [column.kind == "chance" for column in table.columns]
    for index in range(len(leading), len(least)):
        # A run of chances is read together, so it starts a new part rather than be split.
        run = [index]
        if kinds[index] and not kinds[index - 1]:
            run = list(takewhile(kinds.__getitem__, range(index, len(kinds))))
        if len(parts[-1]) > len(leading) and not fits([*parts[-1], *run]):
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
