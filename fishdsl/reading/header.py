"""Find the header among the first rows of a grid."""

import re
from collections.abc import Iterator, Sequence

from fishdsl import limits
from fishdsl.reading.across import listed_columns
from fishdsl.reading.across_layout import find_across
from fishdsl.reading.grid import Cell, Grid, Row, cell_text, is_data
from fishdsl.reading.headings import Heading, heading_of, matching, units_row
from fishdsl.reading.layout import ROWS_JUDGED, Layout, mostly
from fishdsl.reading.remarks import may_be_footnote
from fishdsl.reading.request import TableRequest
from fishdsl.reading.scalars import parse_number
from fishdsl.reading.vocabulary import compact, headings_for

_OTHER_SEPARATOR = re.compile(r"[,;|]")
_NO_HEADING = heading_of("")


def best_layout(grid: Grid, request: TableRequest) -> Layout | None:
    """The layout with the best evidence, and of equals the highest. It may lack columns."""
    layouts = list(_layouts(grid, request))
    if any(layout.columns or not layout.lacking for layout in layouts):
        return max(layouts, key=lambda layout: layout.evidence(grid.separator))
    # Nothing is recognised, so the fullest row of words is what a message should quote.
    return max(layouts, key=lambda layout: _count_of_words(layout.headings), default=None)


def layout_under(
    row: int,
    headings: list[Heading],
    below: list[Row],
    request: TableRequest,
    above: Sequence[Row] | None = None,
) -> Layout:
    """What these headings hold. Without the rows `above`, they are known to be the header."""
    layout = Layout(row, headings, below)
    layout.ignored = {index for name in request.ignore for index in matching(headings, name)}
    usable = [_NO_HEADING if i in layout.ignored else heading for i, heading in enumerate(headings)]
    _find_by_name(layout, usable, request)
    if request.spread and not layout.across:
        find_across(layout, usable, request, above)
    for key in request.picks:
        usual = headings_for(compact(key))
        also = [i for i, heading in enumerate(headings) if heading.is_among(usual)]
        layout.picks[key] = matching(headings, key) or layout.columns.get(compact(key)) or also
        if not layout.picks[key] and compact(key) == "year" and layout.corner is not None:
            layout.picks[key] = [layout.corner]
    covered = set(layout.columns)
    if layout.across:
        covered |= {layout.across.axis, request.spread}
    layout.lacking = [
        wanted.role for wanted in request.wanted if wanted.required and wanted.role not in covered
    ]
    return layout


def _layouts(grid: Grid, request: TableRequest) -> Iterator[Layout]:
    content = [row for row in grid.head if any(map(cell_text, row[1]))]
    data = [row for row in content if is_data(row[1])]
    while data and may_be_footnote(data[-1][1]):
        data.pop()
    known = request.header_row is not None or grid.lowestoft
    hidden = grid.sheet.hidden_rows if grid.sheet else set()
    for place, (number, cells) in enumerate(content):
        is_title = grid.lowestoft and number == 1
        if is_title or request.header_row not in (None, number):
            continue
        below = [row for row in data if row[0] > number]
        if grid.separator == " " and _has_other_separator(cells, below):
            continue
        if not known and place and _is_under_its_like(cells, content[place - 1][1]):
            continue
        headings = [heading_of(cell) for cell in cells[: limits.DATA_COLUMNS + 1]]
        if _has_row_names(cells, below, grid):
            headings.insert(0, _NO_HEADING)
        units = units_row(below[0][1]) if below else None
        for index, unit in enumerate((units or [])[: len(headings)]):
            headings[index] = headings[index]._replace(unit=headings[index].unit or unit)
        above = None if known else [row for row in content[:place] if row[0] not in hidden]
        layout = layout_under(number, headings, below[1:] if units else below, request, above)
        layout.units_row = below[0][0] if units else None
        yield layout


def _find_by_name(layout: Layout, headings: list[Heading], request: TableRequest) -> None:
    for wanted in request.wanted:
        each_name = [matching(headings, name) for name in wanted.names]
        indices = [index for columns in each_name for index in columns]
        if len(wanted.names) > 1:
            if all(each_name):
                layout.across = listed_columns(indices)
        elif indices:
            layout.columns[wanted.role] = indices
    taken = {index for columns in layout.columns.values() for index in columns}
    for wanted in request.wanted:
        indices = [i for i, heading in enumerate(headings) if heading.is_among(wanted.also)]
        if wanted.role not in layout.columns and (
            indices := [i for i in indices if i not in taken]
        ):
            layout.columns[wanted.role] = indices
            layout.by_other_heading.add(wanted.role)


def _is_under_its_like(cells: Sequence[Cell], previous: Sequence[Cell]) -> bool:
    """Numbers under as many numbers are data, which spares judging most rows."""
    texts = map(cell_text, (*cells, *previous))
    return len(cells) == len(previous) and all(parse_number(text) is not None for text in texts)


def _has_row_names(cells: Sequence[Cell], below: list[Row], grid: Grid) -> bool:
    # With commas and no quotes, one cell too many is more likely a decimal comma.
    return bool(grid.separator and below) and all(
        len(row) == len(cells) + 1
        and row[-1] != ""
        and (grid.separator in " \t;" or number in grid.quoted_lines)
        for number, row in below
    )


def _has_other_separator(cells: Sequence[Cell], below: list[Row]) -> bool:
    """As in "Age group,TL" over "2,27", where the space is part of a heading."""
    rows = [row for _, row in below[:ROWS_JUDGED]] or [cells]
    if not _has_mark(cells):  # a title, unless the rows under it split at spaces too
        rows = [row if len(row) < len(cells) else () for row in rows]
    return mostly(list(map(_has_mark, rows)))


def _has_mark(cells: Sequence[Cell]) -> bool:
    return any(_OTHER_SEPARATOR.search(cell_text(cell)) for cell in cells)


def _count_of_words(headings: list[Heading]) -> int:
    return sum(bool(heading.text) and parse_number(heading.text) is None for heading in headings)
