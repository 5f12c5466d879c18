"""Export a document's tables as a workbook, or as a CSV file each."""

import io
import math
from dataclasses import dataclass, field
from typing import Any

from fishdsl.phrases import phrase
from fishdsl.report.document import Chance, Column, Document, Table
from fishdsl.report.render.tidy import write_csv
from fishdsl.text import display_width, printable
from fishdsl.translation import ENGLISH, Language

_LONGEST_CELL = 32_000  # a spreadsheet's own limit
_FORMATS = {"f": "0.000", "percent": "0.0%", "change": "0.0%", "chance": "0.0%", "whole": "General"}


@dataclass
class _Sheet:
    """Sheets and files are named by table keys, so a user's names only ever stand in cells."""

    columns: list[Column]
    rows: list[list[Any]] = field(default_factory=list)
    notes: dict[str, list[str]] = field(default_factory=dict)  # with whose they are


def _sheets(document: Document) -> dict[str, _Sheet]:
    sheets: dict[str, _Sheet] = {}
    for table in document.blocks():
        if not isinstance(table, Table):
            continue
        columns, rows = _flat(table)
        sheet = sheets.setdefault(table.key, _Sheet(columns))
        sheet.rows += rows
        for note in table.notes:
            sheet.notes.setdefault(note, []).extend(table.context.values())
    notes = [
        [key, ", ".join(of), note]
        for key, sheet in sheets.items()
        for note, of in sheet.notes.items()
    ]
    return sheets | {
        "notes": _Sheet(
            [Column(phrase("Table")), Column(phrase("Of")), Column(phrase("Note"))], notes
        )
    }


def _flat(table: Table) -> tuple[list[Column], list[list[Any]]]:
    """One number or text to a cell: a chance gives up its error and verdict, and trends go."""
    columns = [Column(name) for name in table.context]
    rows: list[list[Any]] = [list(table.context.values()) for _ in table.rows]
    for index, column in enumerate(table.columns):
        parts = [] if column.kind == "trend" else [column]
        if column.kind == "chance":
            parts.append(Column(phrase("{name}: Monte Carlo SE", name=column.name), "percent"))
            if table.key == "objectives":
                parts.append(Column(phrase("{name}: met", name=column.name)))
        columns += parts
        for row, source in zip(rows, table.rows, strict=True):
            cell = source[index]
            row += (list(cell) if isinstance(cell, Chance) else [cell, None, None])[: len(parts)]
    return columns, rows


def csv_files(document: Document) -> dict[str, bytes]:
    files = {}
    for key, sheet in _sheets(document).items():
        headings = [
            c.heading + (" (share)" if _FORMATS.get(c.kind) == "0.0%" else "")
            for c in sheet.columns
        ]
        text = io.StringIO()
        write_csv(text, [headings, *sheet.rows])
        files[f"{key}.csv"] = text.getvalue().encode(
            "utf-8-sig"
        )  # the mark tells Excel it is UTF-8
    return files


def workbook(document: Document, language: Language = ENGLISH) -> bytes:
    """Its sheets keep their English names in any language, since other workbooks link to them."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for key, sheet in _sheets(document).items():
        _fill(book.create_sheet(key.replace("_", " ").capitalize()), sheet, language)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(page: Any, sheet: _Sheet, language: Language) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill

    page.freeze_panes, page.print_title_rows = "A2", "1:1"
    page.page_setup.orientation, page.page_setup.fitToHeight = "landscape", 0
    page.sheet_properties.pageSetUpPr.fitToPage = True
    lines = [1] * (len(sheet.rows) + 1)
    for place, column in enumerate(sheet.columns):
        values = [column.heading, *(row[place] for row in sheet.rows)]
        values = [language.say(value) if isinstance(value, str) else value for value in values]
        widest = max(display_width(column.shown(value)) for value in ["", *values[1:]])
        width = min(max(widest + 4, 16), 100)
        side = "left" if column.kind == "text" else "right"
        aligned = Alignment(side, "top", wrap_text=True, indent=int(side == "left"))
        for row, value in enumerate(values):
            cell = page.cell(row + 1, place + 1)
            cell.alignment = aligned
            if isinstance(value, str):
                cell.value = printable(value)[:_LONGEST_CELL] or None
                cell.data_type = "s" if value else "n"  # never a formula
                needed = display_width(value) * (1.4 if row == 0 else 1.1) / width
                lines[row] = max(lines[row], math.ceil(needed))
            elif value is not None:
                cell.value, cell.number_format = value, _number_format(column, value)
        heading = page.cell(1, place + 1)
        heading.font = Font(name="Calibri", size=11, bold=True)
        heading.fill = PatternFill("solid", fgColor="DDE8F0")
        page.column_dimensions[heading.column_letter].width = width
    for row, count in enumerate(lines, 1):
        if count > 1:  # not every program makes room for wrapped text by itself
            page.row_dimensions[row].height = min(15 * count, 400)


def _number_format(column: Column, value: float) -> str:
    size = abs(value)
    usual = "#,##0" if size >= 100 or not size else "0.00" if size >= 1 else "0.0000"
    return _FORMATS.get(column.kind, usual if 1e-3 <= size < 1e10 or not size else "0.00E+00")
