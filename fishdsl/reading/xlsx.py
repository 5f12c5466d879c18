"""The sheets of an xlsx workbook, through openpyxl.

Its public readers give either formulas or their values, and hidden rows and merged cells only with
the whole workbook in memory. So the rows go one at a time through its parser of rows.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Callable
from datetime import date, time, timedelta
from functools import cache
from typing import Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import COL_TAG, FORMULA_TAG, ROW_TAG, WorkSheetParser
from openpyxl.xml.functions import iterparse

from fishdsl import limits
from fishdsl.problems import Position, fault
from fishdsl.reading.grid import Cell, Merge, Sheet, Shown, SparseRows
from fishdsl.reading.number_formats import ANY_DATE, LOCAL_DATE_FORMATS, as_shown

_STRICT = b"http://purl.oclc.org/ooxml/"
_TRANSITIONAL = {
    b"spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
}
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_AWAITS_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_TRUE = ("1", "true")
_BLOCK = 4_000_000


def xlsx_sheets(content: bytes, file: str) -> list[tuple[Sheet, SparseRows]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            limit = limits.UNPACKED_WORKBOOK_BYTES // limits.MEGABYTE
            message = f"Unpacked, this workbook passes the limit of {limit} MB."
            raise fault(Position(file), message, "Save the sheet that is needed as CSV.")
        _refuse_other_formats(archive.namelist(), file)
        parts = (name for name in archive.namelist() if name.endswith("workbook.xml"))
        settings = b"".join(map(archive.read, parts))
        if _STRICT in settings:
            content = _as_transitional(archive)
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    awaits_calculation = bool(_AWAITS_CALCULATION.search(settings))
    sheets = [Sheet(page.title, page.sheet_state != "visible") for page in book.worksheets]
    return [
        (sheet, _rows(page, sheet, awaits_calculation))
        for sheet, page in zip(sheets, book.worksheets, strict=True)
    ]


def _refuse_other_formats(members: list[str], file: str) -> None:
    for member, name in (("content.xml", "OpenDocument (ods)"), ("xl/workbook.bin", "xlsb")):
        if member in members:
            message = f"This workbook is in the {name} format, which is not read."
            raise fault(Position(file), message, "Save it as xlsx or CSV.")


def _as_transitional(archive: zipfile.ZipFile) -> bytes:
    """For cells, Strict Open XML differs from the usual kind only in its namespaces."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in archive.namelist():
            part = archive.read(name)
            for strict, usual in _TRANSITIONAL.items():
                part = part.replace(_STRICT + strict, usual)
            copy.writestr(name, part.replace(b' conformance="strict"', b""))
    return packed.getvalue()


def _rows(page: Any, sheet: Sheet, awaits_calculation: bool) -> SparseRows:
    @cache
    def format_of(style: int) -> str:
        cell: Any = ReadOnlyCell(page, 1, 1, None, style_id=style)
        if not style and not page.parent._cell_styles:
            return "General"
        return ANY_DATE if cell.style_array.numFmtId in LOCAL_DATE_FORMATS else cell.number_format

    def shown(number: float, style: int) -> Cell:
        return as_shown(number, format_of(style), page.parent.epoch)

    sheet.merges += _merges(page)
    parser: Any = WorkSheetParser(None, page._shared_strings, data_only=True)  # type: ignore[arg-type]
    with page._get_source() as source:
        for _, element in iterparse(source):
            if element.tag == COL_TAG and element.get("hidden") in _TRUE:
                last = min(int(element.get("max")), limits.DATA_COLUMNS)
                sheet.hidden_columns.update(range(int(element.get("min")) - 1, last))
            elif element.tag == ROW_TAG:
                number, parsed = parser.parse_row(element)
                parser.row_dimensions.clear()
                if element.get("hidden") in _TRUE:
                    sheet.hidden_rows.add(number)
                cells = {
                    cell["column"] - 1: _cell(cell, written, shown, awaits_calculation)
                    for cell, written in zip(parsed, element, strict=True)
                }
                element.clear()
                yield number, cells


def _merges(page: Any) -> list[Merge]:
    """They are listed after the rows, and are needed before them."""
    references: set[bytes] = set()
    with page._get_source() as source:
        overlap = b""
        while block := source.read(_BLOCK):
            references.update(_MERGE.findall(overlap + block.rpartition(b">")[0]))
            overlap = block.rpartition(b">")[2]
    bounds: Any = (range_boundaries(reference.decode()) for reference in sorted(references))
    return [Merge(range(top, end + 1), range(left - 1, right)) for left, top, right, end in bounds]


def _cell(
    parsed: dict[str, Any],
    written: Any,
    shown: Callable[[float, int], Cell],
    awaits_calculation: bool,
) -> Cell:
    value, formula = parsed["value"], written.find(FORMULA_TAG)
    if formula is not None:
        gave_empty_text = written.get("t") == "str" and len(written) > 1
        if value is None and not gave_empty_text:
            return Shown(f"={formula.text or '...'}", "uncalculated")
        if awaits_calculation and value == 0 and value is not False:
            return Shown("0", "placeholder")
    if isinstance(value, date | time | timedelta):
        return Shown(str(value).removesuffix(" 00:00:00"), "date")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return shown(float(value), parsed["style_id"] or 0)
    return "" if value is None else str(value)
