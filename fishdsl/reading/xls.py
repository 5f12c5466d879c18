"""The sheets of an old xls workbook, through xlrd."""

import io
from datetime import datetime
from typing import Any

import xlrd  # type: ignore[import-untyped]

from fishdsl.reading.grid import Cell, Merge, Sheet, SparseRows
from fishdsl.reading.number_formats import ANY_DATE, LOCAL_DATE_FORMATS, as_shown

_EPOCHS = (datetime(1899, 12, 30), datetime(1904, 1, 1))


def xls_sheets(content: bytes) -> list[tuple[Sheet, SparseRows]]:
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [(_sheet(page), _rows(page, book)) for page in book.sheets()]


def _sheet(page: Any) -> Sheet:
    return Sheet(
        name=page.name,
        hidden=page.visibility != 0,
        hidden_rows={index + 1 for index, row in page.rowinfo_map.items() if row.hidden},
        hidden_columns={index for index, column in page.colinfo_map.items() if column.hidden},
        merges=[
            Merge(range(top + 1, end + 1), range(left, right))
            for top, end, left, right in page.merged_cells
        ],
    )


def _rows(page: Any, book: Any) -> SparseRows:
    for number, row in enumerate(page.get_rows(), 1):
        yield number, {index: _cell(cell, book) for index, cell in enumerate(row)}


def _cell(cell: Any, book: Any) -> Cell:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        key = book.xf_list[cell.xf_index].format_key
        written = book.format_map[key].format_str if key in book.format_map else None
        code = written or (ANY_DATE if key in LOCAL_DATE_FORMATS else "General")
        return as_shown(cell.value, code, _EPOCHS[book.datemode])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    return str(cell.value)
