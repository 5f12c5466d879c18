"""Render a document for a terminal or a pipe."""

import sys
from collections.abc import Sequence
from typing import TextIO

import rich.box
import rich.table
from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment, Segments

from fishdsl.phrases import phrase
from fishdsl.report.document import (
    Block,
    Bullets,
    Cautions,
    Cell,
    Column,
    Definitions,
    Document,
    Finding,
    Mark,
    Table,
    Trend,
)
from fishdsl.report.render.text_table import LONGEST_WORD, Laid, TextColumn, group_lines, parts
from fishdsl.report.render.wrapping import folded
from fishdsl.text import encodable, printable
from fishdsl.translation import ENGLISH, Language

_WIDEST = 120
_TREND_POINTS = 8
_ASCII_HEAD = rich.box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
_COLOURS = {True: "green", False: "red", None: "yellow"}


class Terminal:
    def __init__(self, language: Language = ENGLISH, stream: TextIO | None = None) -> None:
        self.language = language
        self.console = Console(
            file=stream or sys.stdout, markup=False, emoji=False, highlight=False
        )
        self.width = max(min(self.console.width, _WIDEST), LONGEST_WORD + 2)
        self.console.size = (self.width, self.console.height)
        self.encoding = self.console.encoding
        has_blocks = self.encoding.startswith("utf")
        self.levels = "▁▂▃▄▅▆▇█" if has_blocks else "_.-~=*#"
        self.box = rich.box.SIMPLE_HEAD if has_blocks else _ASCII_HEAD

    def text(self, words: str) -> str:
        return encodable(printable(self.language.say(words)), self.encoding)

    def say(self, words: str, style: str = "") -> None:
        self._write(folded(self.text(words), self.width), style)

    def line(self, words: str) -> None:
        self._write([self.text(words)])

    def show(self, document: Document) -> None:
        self.say(document.title, "bold")
        if document.subtitle:
            self.say(document.subtitle)
        for section in (*document.sheet, *document.sections):
            self.console.line()
            self.say(section.title, "bold")
            self.say("=" * min(cell_len(self.text(section.title)), self.width))
            for index, block in enumerate(section.blocks):
                self._block(block, spaced=index > 0)

    def _block(self, block: Block, *, spaced: bool) -> None:
        if isinstance(block, Table):
            self.table(block, spaced=spaced)
        elif isinstance(block, Bullets):
            self.bullets(block.items)
        elif isinstance(block, Cautions):
            self.bullets(block.items, "!", "yellow")
        elif isinstance(block, str | Finding | Definitions):
            if spaced:
                self.console.line()
            if isinstance(block, str):
                self.say(block)
            elif isinstance(block, Finding):
                self.say(block.text, "bold")
                self._write(folded(self.text(block.detail), self.width) if block.detail else [])
            else:
                self._write([self.text(block.title)] if block.title else [], "bold")
                self.bullets([phrase("{name}: {text}", name=n, text=t) for n, t in block.items])

    def bullets(self, items: Sequence[str], sign: str = "-", style: str = "") -> None:
        lines = ("\n  ".join(folded(self.text(item), self.width - 2)) for item in items)
        self._write([f"{sign} {item}" for item in lines], style)

    def _write(self, lines: list[str], style: str = "") -> None:
        look = self.console.get_style(style) if style else None
        self.console.print(
            Segments((Segment(line, look) for line in lines), new_lines=True), crop=False
        )

    def table(self, table: Table, *, spaced: bool = False) -> None:
        if spaced:
            self.console.line()
        if table.title:
            self.say(table.title, "bold")
        columns = [self._column(table, index) for index in range(len(table.columns))]
        for number, part in enumerate(parts(columns, table.labels, self.width)):
            if number:
                self.console.line()
            self._write(group_lines(part, self.box.head_row_horizontal), "bold")
            self.console.print(self._grid(part), crop=False)
        self.bullets(table.notes)

    def _column(self, table: Table, index: int) -> TextColumn:
        column = table.columns[index]
        cells = [self._shown(column, row[index]) for row in table.rows]
        if index == 0 and table.chosen is not None:
            cells[table.chosen] += " *"
        group = self.text(column.group)
        return TextColumn(
            heading=self.text(column.heading),
            cells=cells,
            styles=[self._style(table, row, index) for row in range(len(cells))],
            group=group,
            is_text=column.kind in ("text", "trend"),
            keeps_with=group or ("chance" if column.kind == "chance" else ""),
        )

    def _style(self, table: Table, row: int, column: int) -> str:
        cell = table.rows[row][column]
        colour = _COLOURS[cell.is_good] if isinstance(cell, Mark) else ""
        return f"bold {colour}" if row == table.chosen else colour

    def _grid(self, part: list[Laid]) -> rich.table.Table:
        """Each column's cells go to rich as one block, since its cost is by the cell."""
        grid = rich.table.Table(box=self.box, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        lines = [[folded(cell, width) for cell in column.cells] for column, width in part]
        heights = [max(map(len, row)) for row in zip(*lines, strict=True)]

        def block(laid: Laid, rows: list[tuple[list[str], str]]) -> Segments:
            segments = (
                Segment(
                    line if laid.column.is_text else " " * (laid.width - cell_len(line)) + line,
                    self.console.get_style(style) if style else None,
                )
                for own, style in rows
                for line in own
            )
            return Segments(segments, new_lines=True)

        blocks = []
        for laid, cells in zip(part, lines, strict=True):
            heading = block(laid, [(folded(laid.column.heading, laid.width), "bold")])
            grid.add_column(heading, width=laid.width)
            filled = (
                own + [""] * (most - len(own)) for own, most in zip(cells, heights, strict=True)
            )
            blocks.append(block(laid, list(zip(filled, laid.column.styles, strict=True))))
        grid.add_row(*blocks)
        return grid

    def _shown(self, column: Column, cell: Cell) -> str:
        if isinstance(cell, Trend):
            top = len(self.levels) - 1
            return "".join(self.levels[round(top * share)] for share in cell.heights(_TREND_POINTS))
        return self.text(column.shown(cell))
