"""The tables of a Report.sso. Columns are found by name, since versions move them."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.importers.source import Line, TextFile
from fishdsl.text import quoted

_VERSION = re.compile(r"#V(\d+\.\d+)\S*")
# A row opens with a number, or with a factor, its fleet, some more numbers and a label.
_ROW = re.compile(r"\s*(-?\d|\S+\s+(\d+|NA)(\s+-?\d+){2,4}\s+-?\d+_)")
_MOST_NOTES = 12  # lines between a title and its header
_OLDER_HEADINGS = {
    "year": "yr",
    "gender": "sex",
    "wt_len_f": "wt_f",
    "wt_len_m": "wt_m",
    "fecundity": "fec",
}
# These follow all the tables that are read, so the title of any one proves that those are whole.
_LATER_TABLES = r"AGE_AGE_KEY|SELEX_database|SPR/YPR_Profile|Z_AT_AGE_Annual_\d"
_NO_TABLE = "Is it cut off? If not, run Stock Synthesis again with detailed output in starter.ss."


class Row(NamedTuple):
    table: "Table"
    line: Line
    words: list[str]

    def word(self, column: str) -> str:
        index = self.table.index(column)
        if index >= len(self.words):
            raise self.line.error(f"This row of {self.table.name} ends before its {column}.")
        return self.words[index]

    def number(self, column: str) -> float:
        return self.line.value(self.word(column), f"The {column} of {self.table.name}")

    def amounts_from(self, index: int) -> FloatArray:
        """The rest of the row, which must be as long as its header."""
        name, expected = self.table.name, len(self.table.columns)
        if len(self.words) != expected:
            message = f"This row of {name} has {len(self.words)} values, and its header {expected}."
            raise self.line.error(message, "Is the file damaged?")
        values = np.array([self.line.value(word, name) for word in self.words[index:]])
        if (values < 0).any():
            raise self.line.error(f"This row of {name} has a negative value.")
        return values

    def at_age(self, ages: range) -> FloatArray:
        first = self.table.index("0")
        if self.table.columns[first:] != list(map(str, ages)):
            message = f"{self.table.name} and NUMBERS_AT_AGE disagree about the ages."
            raise self.table.header.error(message, "Is the file damaged?")
        return self.amounts_from(first)


class Table:
    def __init__(self, name: str, header: Line, lines: Iterator[Line]) -> None:
        self.name, self.header = name, header
        self.columns = [_OLDER_HEADINGS.get(word, word) for word in header.text.casefold().split()]
        self.rows = [Row(self, line, line.text.split()) for line in lines]
        self._indexes: dict[tuple[str, ...], dict[tuple[str, ...], list[Row]]] = {}

    def has(self, column: str) -> bool:
        return column.casefold() in self.columns

    def index(self, column: str) -> int:
        if not self.has(column):
            raise self.header.error(f"{self.name} has no column {quoted(column)}.")
        return self.columns.index(column.casefold())

    def where(self, **wanted: object) -> list[Row]:
        columns = tuple(wanted)
        if columns not in self._indexes:
            index = self._indexes[columns] = {}
            for row in self.rows:
                index.setdefault(tuple(map(row.word, columns)), []).append(row)
        return self._indexes[columns].get(tuple(map(str, wanted.values())), [])

    def row(self, **wanted: object) -> Row:
        if rows := self.where(**wanted):
            return rows[0]
        which = ", ".join(f"{column} {value}" for column, value in wanted.items())
        mend = "The report's tables disagree, or the file is cut off."
        raise self.header.error(f"{self.name} has no row for {which}.", mend)


class Report:
    def __init__(self, file: TextFile) -> None:
        self.file, self._lines = file, file.lines
        self.version = _checked_version(file)
        self._openers = [line.text.split(maxsplit=1)[0] for line in file.lines]
        # Comments and an index of titles come before the tables.
        self._start = 0
        self._start = self._need_title("DEFINITIONS")
        if file.ends_in_mid_line and not self.has(_LATER_TABLES):
            mend = "Copy it again. If it is whole, add a line break at its end."
            raise file.last_line.error("The report is cut off in the middle of a line.", mend)

    def _title(self, pattern: str) -> int | None:
        title = re.compile(pattern, re.IGNORECASE)
        places = range(self._start, len(self._lines))
        return next((index for index in places if title.fullmatch(self._openers[index])), None)

    def _need_title(self, name: str, pattern: str = "") -> int:
        index = self._title(pattern or name)
        if index is None:
            raise self.file.last_line.error(f"The report has no table {name}.", _NO_TABLE)
        return index

    def has(self, pattern: str) -> bool:
        return self._title(pattern) is not None

    def section(self, name: str, until: str) -> list[Line]:
        """The lines from a title up to the next that opens as `until` does."""
        lines = self._lines[self._need_title(name) :]
        return list(takewhile(lambda line: not re.match(rf"\s*({until})", line.text), lines))

    def table(self, name: str, heading: str, pattern: str = "") -> Table:
        """`heading` is one that tells its header from the notes above it."""
        title = self._need_title(name, pattern)
        for index in range(title + 1, min(title + _MOST_NOTES, len(self._lines))):
            if heading.casefold() in self._lines[index].text.casefold().split():
                below = (line for line in self._lines[index + 1 :] if not _is_comment(line))
                rows = takewhile(lambda line: _ROW.match(line.text), below)
                return Table(name, self._lines[index], rows)
        raise self._lines[title].error(f"The table {name} has no header.", _NO_TABLE)

    def labelled(self, name: str, until: str) -> dict[str, Line]:
        """The lines of a section by their first words, in small letters."""
        return {line.text.split()[0].casefold(): line for line in self.section(name, until)}


def _is_comment(line: Line) -> bool:
    return line.text.lstrip().startswith("#")


def _checked_version(file: TextFile) -> str:
    first = file.first_line
    version = _VERSION.search(first.text)
    if version is None:
        raise first.error("A Report.sso opens with its version, such as #V3.30.21.")
    if version[1] != "3.30":
        message = f"This report is from version {version[1]}; only 3.30 can be imported."
        raise first.error(message, "Convert the model to 3.30, and run it again.")
    return re.split(r"[;-]", version[0][2:])[0]
