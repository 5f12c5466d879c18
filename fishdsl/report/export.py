"""Export a document's tables as a workbook, or as a CSV file each."""

import io
from dataclasses import dataclass, field
from typing import Any

from fishdsl.report.document import Chance, Column, Document, Table
from fishdsl.report.tidy import write_csv
from fishdsl.text import display_width, printable

_LONGEST_CELL = 32_000  # a spreadsheet's own limit
_FORMATS = {"f": "0.000", "percent": "0.0%", "change": "0.0%", "chance": "0.0%", "whole": "General"}


@dataclass
class _Sheet:
    """Sheets and files are named by table keys, so a user's names only ever stand in cells."""

    columns: list[Column]
    rows: list[list[Any]] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)


def _sheets(document: Document) -> dict[str, _Sheet]:
    sheets: dict[str, _Sheet] = {}
    for table in document.blocks():
        if not isinstance(table, Table):
            continue
        columns, rows = _flat(table)
        sheet = sheets.setdefault(table.key, _Sheet(columns))
        sheet.rows += rows
        sheet.notes |= dict.fromkeys(table.notes)
    notes = [[key, note] for key, sheet in sheets.items() for note in sheet.notes]
    return sheets | {"notes": _Sheet([Column("Table"), Column("Note")], notes)}


def _flat(table: Table) -> tuple[list[Column], list[list[Any]]]:
    """One number or text to a cell: a chance gives up its error and verdict, and trends go."""
    columns = [Column(name) for name in table.context]
    rows: list[list[Any]] = [list(table.context.values()) for _ in table.rows]
    for index, column in enumerate(table.columns):
        parts = [] if column.kind == "trend" else [column]
        if column.kind == "chance":
            parts.append(Column(f"{column.name}: Monte Carlo SE", "percent"))
            parts += [Column(f"{column.name}: met")] * (table.key == "objectives")
        columns += parts
        for row, source in zip(rows, table.rows, strict=True):
            cell = source[index]
            row += (list(cell) if isinstance(cell, Chance) else [cell, None, None])[: len(parts)]
    return columns, rows


def csv_files(document: Document) -> dict[str, bytes]:
    files = {}
    for key, sheet in _sheets(document).items():
        headings = [
            c.heading + " (share)" * (_FORMATS.get(c.kind) == "0.0%") for c in sheet.columns
        ]
        text = io.StringIO()
        write_csv(text, [headings, *sheet.rows])
        files[f"{key}.csv"] = text.getvalue().encode(
            "utf-8-sig"
        )  # the mark tells Excel it is UTF-8
    return files


def workbook(document: Document) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    wrapped = Alignment(wrap_text=True, vertical="top")
    for key, sheet in _sheets(document).items():
        page = book.create_sheet(key.replace("_", " ").capitalize())
        page.freeze_panes = "A2"
        page.page_setup.orientation, page.page_setup.fitToHeight = "landscape", 0
        page.sheet_properties.pageSetUpPr.fitToPage = True
        for place, column in enumerate(sheet.columns, 1):
            values = [column.heading, *(row[place - 1] for row in sheet.rows)]
            for row, value in enumerate(values, 1):
                cell = page.cell(row, place)
                if isinstance(value, str):
                    cell.value = printable(value)[:_LONGEST_CELL]
                    cell.data_type, cell.alignment = "s", wrapped  # never a formula
                elif value is not None:
                    cell.value, cell.number_format = value, _number_format(column, value)
            heading = page.cell(1, place)
            heading.font, heading.fill = Font(bold=True), PatternFill("solid", fgColor="DDE8F0")
            if column.kind != "text":
                heading.alignment = Alignment(wrap_text=True, vertical="top", horizontal="right")
            widest = max(display_width(column.shown(value)) for value in ["", *values[1:]])
            page.column_dimensions[get_column_letter(place)].width = min(max(widest + 3, 15), 100)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _number_format(column: Column, value: float) -> str:
    size = abs(value)
    by_size = "#,##0" if size >= 1000 else "0.000" if size >= 0.01 or not size else "0.00E+00"
    return _FORMATS.get(column.kind, by_size if size < 1e10 else "0.00E+00")
