"""How a table was read: what became of each sheet, row and column."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.column_words import column_word
from fishdsl.phrases import joined, phrase, plural, sentences
from fishdsl.text import listed, quoted, runs

ROWS_SHOWN = 6
_MOST_NAMED = 6
# Translators: a heading over the numbers of a file's rows.
_ROW = phrase("row")
_MISSING = phrase("missing")
# Translators: these three say why rows are set aside.
TOTALS = phrase("totals")
HIDDEN = phrase("hidden")
NOT_PICKED = phrase("not picked by `where`")


class UsedColumn(NamedTuple):
    heading: str  # or what stands for it, such as "2019 to 2021" or "column A"
    unit: str | None = None  # that the file states
    converted_to: str | None = None


@dataclass(eq=False, repr=False)
class Account:
    file: str  # as the scenario writes it
    form: str  # "text", "workbook", "Lowestoft" or "inline"
    sheet: str | None = None
    header_row: int | None = None
    encoding: str | None = None  # where it had to be worked out
    across: str | None = None  # "age" or "year"
    rows_are: str = "values"  # or "fish", "counts" or "samples"
    rows_read: int = 0
    columns: dict[str, UsedColumn] = field(default_factory=dict)
    unused_columns: dict[str, str] = field(default_factory=dict)  # each with its reason
    unused_rows: dict[str, list[int]] = field(default_factory=dict)  # under their reasons
    unused_sheets: dict[str, str] = field(default_factory=dict)
    first_rows: dict[str, list[str]] = field(default_factory=dict)  # as understood, by column

    def set_aside(self, reason: str, rows: list[int]) -> None:
        if rows:
            self.unused_rows[reason] = sorted({*self.unused_rows.get(reason, ()), *rows})

    def show(
        self, rows: IntArray, columns: Mapping[str, FloatArray | list[str]], digits: int = 10
    ) -> None:
        """Keep the first of these values, beside the file's own numbers for their rows."""

        def written(value: float | str) -> str:
            if isinstance(value, str):
                return value
            return _MISSING if math.isnan(value) else f"{value:.{digits}g}"

        self.first_rows = {_ROW: [str(row) for row in rows[:ROWS_SHOWN]]}
        for name, values in columns.items():
            self.first_rows[name] = [written(value) for value in values[:ROWS_SHOWN]]

    def line(self) -> str:
        place = [self.file]
        if self.sheet:
            place.append(phrase("sheet {name}", name=quoted(self.sheet)))
        if self.encoding:
            place.append(self.encoding)
        if self.form == "Lowestoft":
            place.append(phrase("a Lowestoft file"))
        elif self.header_row:
            place.append(phrase("headings in row {row}", row=self.header_row))
        contents = [_described(role, column) for role, column in self.columns.items()]
        if self.across:
            contents.append(
                phrase("ages across") if self.across == "age" else phrase("years across")
            )
        line = phrase(
            "Read {place}: {contents}.",
            place=joined("{first}, {second}", place),
            contents=joined("{first}; {second}", [*contents, self._rows()]),
        )
        if not self.unused_columns:
            return line
        unused = listed(map(quoted, self.unused_columns), most=_MOST_NAMED)
        return sentences(line, phrase("Not used: {names}.", names=unused))

    def _rows(self) -> str:
        count = self.rows_read
        if self.rows_are == "fish":
            return plural("{count} row, each one fish", "{count} rows, each one fish", count)
        if self.rows_are == "counts":
            return plural("{count} row of counts", "{count} rows of counts", count)
        if self.rows_are == "samples":
            return plural("{count} row of samples", "{count} rows of samples", count)
        return plural("{count} row", "{count} rows", count)

    def as_plain(self) -> dict[str, Any]:
        return {
            "summary": self.line(),
            "file": self.file,
            "format": self.form,
            "encoding": self.encoding,
            "sheet": self.sheet,
            "header_row": self.header_row,
            "across": self.across,
            "rows_are": self.rows_are,
            "rows_read": self.rows_read,
            "columns": {role: column._asdict() for role, column in self.columns.items()},
            "unused_columns": dict(self.unused_columns),
            "unused_rows": {reason: runs(rows) for reason, rows in self.unused_rows.items()},
            "unused_sheets": dict(self.unused_sheets),
        }


def _described(role: str, column: UsedColumn) -> str:
    text = column_word(role)
    if column.heading != role:
        text = phrase("{quantity} from {heading}", quantity=text, heading=quoted(column.heading))
    if column.converted_to:
        return phrase(
            "{column} in {unit}, converted to {target}",
            column=text,
            unit=column.unit,
            target=column.converted_to,
        )
    return phrase("{column} in {unit}", column=text, unit=column.unit) if column.unit else text


def note_on(subject: str, note: str) -> str:
    """The note, after the name of the key, file or table that it is about."""
    return phrase("{subject}: {note}", subject=subject, note=note)
