"""Read the sheets of an xlsx workbook as rows."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, time, timedelta
from itertools import islice
from typing import Any

from fishdsl import limits
from fishdsl.problems import Position, ScenarioError, fault
from fishdsl.reading.grid import HEAD_ROWS, Cell, Grid, Row, chunks_of
from fishdsl.reading.scalars import folded
from fishdsl.text import listed, quoted, suggestion

DATE_PREFIX = "the date "
_LAST_ROW = 1_048_576  # of any sheet


def workbook_grid(
    content: bytes, file: str, sheet: str | None, merit: Callable[[Grid], tuple[int, ...]]
) -> Grid:
    """The sheet that is named, or else the only one that holds what is wanted."""
    book = _open(content, file)
    sheets = {page.title: page for page in book.worksheets}
    if sheet is not None:
        names = list(sheets)
        sheets = {name: page for name, page in sheets.items() if folded(name) == folded(sheet)}
        if not sheets:
            message = f"The workbook has no sheet {quoted(sheet)}."
            raise fault(Position(file), message, suggestion(sheet, names))
    grids = []
    for name, page in sheets.items():
        rows = _rows(page, file)
        grids.append(Grid(list(islice(rows, HEAD_ROWS)), chunks_of(rows), sheet=name))
    if not grids:
        raise _damaged(file)
    best = max(grids, key=merit)
    rivals = [grid.sheet for grid in grids if merit(grid)[0] == merit(best)[0] > 0]
    if len(rivals) > 1:
        message = f"The sheets {listed(map(quoted, rivals))} could each be the table."
        raise fault(Position(file), message, "Choose one with `sheet` beside `file`.")
    return best


def _damaged(file: str) -> ScenarioError:
    message = "This is not a readable xlsx workbook."
    return fault(Position(file), message, "Open it and save it again as xlsx or CSV.")


def _open(content: bytes, file: str) -> Any:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked <= limits.UNPACKED_WORKBOOK_BYTES:
            with warnings.catch_warnings(action="ignore"):
                return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except Exception:  # a damaged archive fails in many ways, each the same to the user
        raise _damaged(file) from None
    limit = limits.UNPACKED_WORKBOOK_BYTES // limits.MEGABYTE
    message = f"Unpacked, this workbook passes the limit of {limit} MB."
    raise fault(Position(file), message, "Save the sheet that is needed as CSV.")


def _rows(page: Any, file: str) -> Iterator[Row]:
    page.reset_dimensions()  # some programs record a wrong size, which would hide rows
    cells, too_large = 0, False
    try:
        for number, values in enumerate(page.iter_rows(values_only=True), 1):
            if number > _LAST_ROW:
                raise ValueError
            cells += len(values)
            if too_large := cells > limits.DATA_CELLS or any(values[limits.DATA_COLUMNS :]):
                break
            if any(value is not None for value in values):
                yield number, [_cell(value) for value in values[: limits.DATA_COLUMNS]]
    except Exception:
        raise _damaged(file) from None
    if too_large:
        most = f"{limits.DATA_COLUMNS:,} columns or {limits.DATA_CELLS:,} cells"
        raise fault(Position(file, number), f"The sheet {page.title} passes the limit of {most}.")


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, date | time | timedelta):
        return DATE_PREFIX + str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value)
