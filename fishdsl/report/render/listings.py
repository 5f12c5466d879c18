"""Export tables that may be too long to hold in memory, row by row."""

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, BinaryIO

from fishdsl.report.render.tidy import write_csv
from fishdsl.text import display_width, printable
from fishdsl.translation import ENGLISH, Language

Rows = Iterable[Sequence[Any]]  # the headings first; it may be read only once
Listings = dict[str, Rows]  # by names of our own, which become those of files and sheets

_PAGE_ROWS = 500
_SHEET_ROWS = 1_048_576  # a spreadsheet's own limits
_LONGEST_CELL = 32_000
_NARROWEST, _WIDEST = 14, 60


class Heading(str):
    """A column's key, which programs rely on, with the words that a translated workbook shows."""

    words: str


def heading(key: str, words: str) -> Heading:
    made = Heading(key)
    made.words = words
    return made


def _said(text: str, language: Language) -> str:
    return language.say(text.words if isinstance(text, Heading) and language != ENGLISH else text)


def in_pages(rows: Rows) -> Iterator[list[Sequence[Any]]]:
    remaining = iter(rows)
    while page := list(islice(remaining, _PAGE_ROWS)):
        yield page


def write_listing_as_csv(rows: Rows, file: BinaryIO) -> None:
    file.write("\ufeff".encode())  # the mark tells Excel it is UTF-8
    for page in in_pages(rows):
        text = io.StringIO()
        write_csv(text, page)
        file.write(text.getvalue().encode())


def write_listings_as_workbook(
    listings: Listings, file: BinaryIO, language: Language = ENGLISH
) -> None:
    """A table that one sheet cannot hold goes on in further sheets, under the same headings."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    for name, rows in listings.items():
        title, remaining = name.replace("_", " ").capitalize(), iter(rows)
        headings = [_said(key, language) for key in next(remaining)]
        for number, first in enumerate(remaining, 1):
            sheet = book.create_sheet(title if number == 1 else f"{title} {number}")
            _fill(sheet, headings, chain([first], islice(remaining, _SHEET_ROWS - 2)), language)
    book.save(file)


def _fill(
    sheet: Any, headings: Sequence[str], rows: Iterator[Sequence[Any]], language: Language
) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(sheet, printable(language.say(text))[:_LONGEST_CELL])
        cell.data_type = "s"  # never a formula
        return cell

    opening = list(islice(rows, _PAGE_ROWS))  # widths must be set before any row is written
    for place, column in enumerate(zip(headings, *opening, strict=True), 1):
        widest = max(display_width(value) for value in column if isinstance(value, str))
        width = min(max(widest + 3, _NARROWEST), _WIDEST)
        sheet.column_dimensions[get_column_letter(place)].width = width
    sheet.freeze_panes = "A2"
    heading_cells = list(map(text_cell, headings))
    for cell in heading_cells:
        cell.font = Font(name="Calibri", size=11, bold=True)
        cell.fill = PatternFill("solid", fgColor="DDE8F0")
    sheet.append(heading_cells)
    for row in chain(opening, rows):
        sheet.append([text_cell(value) if isinstance(value, str) else value for value in row])
