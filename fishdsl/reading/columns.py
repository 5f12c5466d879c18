"""Gather a table's rows into compact columns, so that a million rows stay small and quick."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress, count, filterfalse, zip_longest

import numpy as np

from fishdsl import limits
from fishdsl.arrays import BoolArray, IntArray
from fishdsl.problems import Position, fault
from fishdsl.reading.grid import Cell, Chunk, cell_text, is_data
from fishdsl.reading.remarks import is_total, may_be_footnote

_NOT_IN_A_NUMBER = re.compile(r"[^0-9.,-]")
_MOST_FOOTNOTES = 1_000
_LABEL_COLUMNS = 3  # where a label such as Total is looked for, beside the columns that are read


@dataclass(frozen=True)
class Column:
    """Each distinct cell once, and for each row the index of its cell."""

    cells: list[Cell]
    codes: IntArray

    def cell(self, row: int) -> Cell:
        return self.cells[int(self.codes[row])]

    def text(self, row: int) -> str:
        return cell_text(self.cell(row))


def encode(cells: Sequence[Cell], codes: dict[Cell, int]) -> IntArray:
    """The code of each cell, with new cells added to `codes`."""
    new = list(filterfalse(codes.__contains__, dict.fromkeys(cells)))
    codes.update(zip(new, count(len(codes)), strict=False))
    return np.fromiter(map(codes.__getitem__, cells), dtype=np.int64, count=len(cells))


class Collector:
    """Work is done on whole columns of a chunk, and on single rows only where one is odd."""

    def __init__(self, file: str, width: int, kept: list[int], separator: str):
        self.file, self.width, self.separator = file, width, separator
        self.codes: dict[int, dict[Cell, int]] = {index: {} for index in kept}
        self.coded: dict[int, list[IntArray]] = {index: [] for index in kept}
        self.numbers: list[IntArray] = []
        self.summaries: list[int] = []
        self.comments: list[int] = []  # these three hold the file's own row numbers
        self.footnotes: list[int] = []
        self.short_rows: list[int] = []
        self.size = 0

    def add_all(self, chunks: Iterable[Chunk]) -> None:
        """Notes at the end of the table are set aside. Among its rows they are faulty cells."""
        numbers: list[int] = []
        rows: list[Sequence[Cell]] = []
        for more_numbers, more_rows in chunks:
            numbers, rows = [*numbers, *more_numbers], [*rows, *more_rows]
            end = len(rows)
            while end and may_be_footnote(rows[end - 1]) and len(rows) - end < _MOST_FOOTNOTES:
                end -= 1
            self._add(numbers[:end], rows[:end])
            numbers, rows = numbers[end:], rows[end:]
        self.footnotes = [
            n for n, row in zip(numbers, rows, strict=True) if any(map(cell_text, row))
        ]

    def _add(self, numbers: Sequence[int], rows: Sequence[Sequence[Cell]]) -> None:
        if not rows:
            return
        if max(map(len, rows)) > self.width:
            rows = list(map(self._trimmed, numbers, rows))
        columns = list(zip_longest(*rows, fillvalue=""))
        is_text_without_blanks = columns and self.separator and all(map(any, rows))
        if not is_text_without_blanks or self._has_comment(columns[0]):
            kept = list(map(is_data, rows))
            self.comments += [
                number
                for number, row, is_kept in zip(numbers, rows, kept, strict=True)
                if not is_kept and any(map(cell_text, row))
            ]
            numbers, rows = list(compress(numbers, kept)), list(compress(rows, kept))
            columns = list(zip_longest(*rows, fillvalue=""))
        for index, codes in self.codes.items():
            cells = columns[index] if index < len(columns) else [""] * len(rows)
            self.coded[index].append(encode(cells, codes))
        if self.separator == " " and min(map(len, rows), default=self.width) < self.width:
            self.short_rows += [
                number
                for number, row in zip(numbers, rows, strict=True)
                if len(row) < self.width and not is_total(cell_text(row[0]))
            ]
        if labels := self._summary_labels(columns):
            places = (place for place, row in enumerate(rows) if self._is_summary(row, labels))
            self.summaries += [self.size + place for place in places]
        self.numbers.append(np.array(numbers, dtype=np.int64))
        self.size += len(rows)
        if self.size * len(self.codes) > limits.DATA_CELLS:
            message = f"The table passes the limit of {limits.DATA_CELLS:,} cells here."
            raise fault(Position(self.file, numbers[-1]), message)

    @staticmethod
    def _has_comment(first_column: Sequence[Cell]) -> bool:
        return "#" in "".join(first_column)  # type: ignore[arg-type]  # a text file holds only text

    def _summary_labels(self, columns: Sequence[Sequence[Cell]]) -> set[Cell]:
        return {
            cell
            for index, column in enumerate(columns)
            if index < _LABEL_COLUMNS or index in self.codes
            if not self.separator or _NOT_IN_A_NUMBER.search("".join(column))  # type: ignore[arg-type]
            for cell in set(column)
            if isinstance(cell, str) and is_total(cell)
        }

    def _is_summary(self, cells: Sequence[Cell], labels: set[Cell]) -> bool:
        """A label such as Total opens the row, or stands in a column that is read."""
        opening = next(cell for cell in cells if cell != "")
        return opening in labels or any(cells[i] in labels for i in self.codes if i < len(cells))

    def _trimmed(self, number: int, cells: Sequence[Cell]) -> Sequence[Cell]:
        # In a sheet, a note beside the table cannot shift the cells; in a text file it may have.
        if self.separator and any(map(cell_text, cells[self.width :])) and is_data(cells):
            raise fault(
                Position(self.file, number, 1, self.separator.join(map(cell_text, cells))),
                f"This row has {len(cells)} cells, but the header has {self.width}.",
                "A decimal comma or a thousands separator may have split a number: put such "
                "numbers in quotes, or save the file with semicolons. If the header is another "
                "row, set `header_row`.",
            )
        return cells[: self.width]

    def finish(self) -> tuple[IntArray, dict[int, Column], BoolArray]:
        def joined(parts: list[IntArray]) -> IntArray:
            return np.concatenate([np.zeros(0, np.int64), *parts])

        columns = {i: Column(list(codes), joined(self.coded[i])) for i, codes in self.codes.items()}
        summaries = np.zeros(self.size, dtype=bool)
        # On most rows the word is data, as in "total" length.
        summaries[self.summaries] = len(self.summaries) <= self.size / 2
        return joined(self.numbers), columns, summaries
