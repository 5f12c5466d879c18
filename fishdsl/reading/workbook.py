"""Read the sheets of a workbook as rows, the way that its owner sees them.

python-calamine 0.9 also reads ods and xlsb, and is about 14 times as quick. But it gives no number
formats or hidden rows, and passes over a formula without a value, so it would read `25%`, `8+` and
`152 mm` as bare numbers. Hence openpyxl and xlrd.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice

from fishdsl import limits
from fishdsl.problems import Position, ScenarioError, fault
from fishdsl.reading.grid import HEAD_ROWS, Cell, Grid, Merge, Row, Sheet, SparseRows, chunks_of

_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LAST_ROW = 1_048_576  # of any sheet


def is_workbook(content: bytes) -> bool:
    return content.startswith((_XLSX, _XLS))


def workbook_sheets(content: bytes, file: str) -> list[tuple[Sheet, Callable[[], Grid]]]:
    """Each sheet, with the means to start reading it."""
    if content.startswith(_XLS):
        from fishdsl.reading.xls import xls_sheets

        message = "This is not a readable xls workbook, or it is locked with a password."
        open_sheets = partial(xls_sheets, content)
    else:
        from fishdsl.reading.xlsx import xlsx_sheets

        message = "This is not a readable xlsx workbook."
        open_sheets = partial(xlsx_sheets, content, file)
    damaged = fault(Position(file), message, "Open it and save it again as xlsx or CSV.")
    with _failing_as(damaged):
        sheets = open_sheets()
    if not sheets:
        raise damaged

    def grid(sheet: Sheet, sparse: SparseRows) -> Grid:
        rows = _rows(sparse, sheet, file, damaged)
        return Grid(list(islice(rows, HEAD_ROWS)), chunks_of(rows), sheet=sheet)

    return [(sheet, partial(grid, sheet, sparse)) for sheet, sparse in sheets]


@contextmanager
def _failing_as(damaged: ScenarioError) -> Iterator[None]:
    try:
        yield
    except ScenarioError:
        raise
    except Exception:  # a damaged file fails in many ways, each the same to the user
        raise damaged from None


def _rows(sparse: SparseRows, sheet: Sheet, file: str, damaged: ScenarioError) -> Iterator[Row]:
    """Only cells that hold something count towards the limits."""
    size = 0
    with _failing_as(damaged):
        for number, cells in _unmerged(sparse, sheet):
            if number > _LAST_ROW:
                raise damaged
            width = max(cells) + 1
            size += width
            if size > limits.DATA_CELLS or width > limits.DATA_COLUMNS:
                most = f"{limits.DATA_COLUMNS:,} columns or {limits.DATA_CELLS:,} cells"
                message = f"The sheet {sheet.name} passes the limit of {most}."
                raise fault(Position(file, number), message)
            yield number, [cells.get(index, "") for index in range(width)]


def _unmerged(sparse: SparseRows, sheet: Sheet) -> SparseRows:
    """Rows that hold something, with a merged value in each of the cells that it covers.

    Words are carried only downwards: merged sideways they are a title over several columns.
    """
    starting: dict[int, list[Merge]] | None = None
    spanning: list[tuple[Merge, Cell]] = []
    for number, written in sparse:
        if starting is None:  # a sheet's merges are known once its rows have begun
            starting = defaultdict(list)
            for merge in sheet.merges:
                starting[merge.rows[0]].append(merge)
        cells = {index: cell for index, cell in written.items() if cell != ""}
        spanning = [(merge, cell) for merge, cell in spanning if number in merge.rows]
        spanning += [(merge, cells.get(merge.columns[0], "")) for merge in starting.pop(number, [])]
        if not cells:
            continue
        for merge, cell in spanning:
            covered = merge.columns[: 1 if isinstance(cell, str) else limits.DATA_COLUMNS]
            if cell != "":
                cells.update(dict.fromkeys(covered, cell))
        yield number, cells
