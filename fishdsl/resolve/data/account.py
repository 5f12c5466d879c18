"""How a table was read: what became of each sheet, row and column."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fishdsl.text import counted, listed, quoted, runs

_MOST_NAMED = 6


class UsedColumn(NamedTuple):
    heading: str  # or what stands for it, such as "2019 to 2021" or "column A"
    unit: str | None = None  # that the file states
    converted_to: str | None = None


@dataclass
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

    def line(self) -> str:
        place = [self.file]
        if self.sheet:
            place.append(f"sheet {quoted(self.sheet)}")
        if self.encoding:
            place.append(self.encoding)
        if self.form == "Lowestoft":
            place.append("a Lowestoft file")
        elif self.header_row:
            place.append(f"headings in row {self.header_row}")
        columns = "; ".join(_described(role, column) for role, column in self.columns.items())
        if self.across:
            columns += f"; {self.across}s across"
        meaning = {"fish": ", each one fish", "counts": " of counts", "samples": " of samples"}
        rows = counted(self.rows_read, "row") + meaning.get(self.rows_are, "")
        line = f"Read {', '.join(place)}: {columns}; {rows}."
        if self.unused_columns:
            line += f" Not used: {listed(map(quoted, self.unused_columns), most=_MOST_NAMED)}."
        return line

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
    text = role if column.heading == role else f"{role} from {quoted(column.heading)}"
    if column.converted_to:
        return f"{text} in {column.unit}, converted to {column.converted_to}"
    return f"{text} in {column.unit}" if column.unit else text
