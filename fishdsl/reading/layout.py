"""Which row of a grid is the header and what its columns hold, with the evidence for it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from fishdsl import limits
from fishdsl.reading.across import Across, ages_across, is_series, listed_columns, times_across
from fishdsl.reading.grid import Cell, Grid, Row, cell_text, is_data, text_at
from fishdsl.reading.headings import Heading, heading_of, matching, units_row
from fishdsl.reading.labels import YEARS, numbered, year_labelled
from fishdsl.reading.remarks import is_total, may_be_footnote
from fishdsl.reading.request import TableRequest
from fishdsl.reading.scalars import folded, parse_number
from fishdsl.reading.vocabulary import compact, headings_for, known_headings, spellings, words

_ROWS_JUDGED = 5
_UNMISTAKABLE_RUN = 4  # a row of data hardly ever counts up this far
_OTHER_SEPARATOR = re.compile(r"[,;|]")
_VALUE = re.compile(r"\D{0,10}\d[\d.,~〜 -]*\D{0,10}")
_NO_HEADING = heading_of("")


class Evidence(NamedTuple):
    """Why a row may be the header, with the weightiest first, so that the greater wins."""

    has_all_needed: bool
    rows_fit_under_it: bool
    has_values_under_it: bool
    avoids_spaces: bool  # a title split at its spaces can look like anything
    names_its_columns: bool  # without the help of ages or years across
    columns_found: int


@dataclass
class Layout:
    """One way to read a grid."""

    row: int
    headings: list[Heading]
    below: list[Row]  # the first rows of data
    columns: dict[str, list[int]] = field(default_factory=dict)  # those that could be each role
    by_other_heading: set[str] = field(default_factory=set)  # roles found through the vocabulary
    picks: dict[str, list[int]] = field(default_factory=dict)
    ignored: set[int] = field(default_factory=set)
    across: Across | None = None
    corner: int | None = None  # the column that labels the rows of a table laid out across
    lacking: list[str] = field(default_factory=list)  # roles that are needed and not there
    units_row: int | None = None

    def cells_under(self, index: int) -> list[str]:
        """The first cells of a column, without those of totals and the missing ones."""
        rows = (cells for _, cells in self.below if not is_total(text_at(cells, 0)))
        cells = (text_at(cells, index) for cells in rows)
        return [cell for cell in cells if folded(cell) not in spellings("missing")]

    def evidence(self, separator: str) -> Evidence:
        used = [index for columns in self.columns.values() for index in columns]
        used += self.across.numbers if self.across else []
        width = sum(bool(heading.text) for heading in self.headings)
        following = [cells for _, cells in self.below[:_ROWS_JUDGED]]
        first = [text_at(cells, index) for cells in following[:1] for index in used]
        return Evidence(
            has_all_needed=not self.lacking,
            rows_fit_under_it=bool(used) and all(_filled(each) <= width + 1 for each in following),
            has_values_under_it=any(map(_VALUE.fullmatch, first)),
            avoids_spaces=separator != " ",
            names_its_columns=not self.across,
            columns_found=len(self.columns) + sum(map(bool, self.picks.values())),
        )


def best_layout(grid: Grid, request: TableRequest) -> Layout | None:
    """The layout with the best evidence, and of equals the highest. It may lack columns."""
    layouts = list(_layouts(grid, request))
    if any(layout.columns or not layout.lacking for layout in layouts):
        return max(layouts, key=lambda layout: layout.evidence(grid.separator))
    # Nothing is recognised, so the fullest row of words is what a message should quote.
    return max(layouts, key=lambda layout: _count_of_words(layout.headings), default=None)


def described(
    row: int,
    headings: list[Heading],
    below: list[Row],
    request: TableRequest,
    above: Sequence[Row] | None = None,
) -> Layout:
    """What these headings hold. Without the rows `above`, they are known to be the header."""
    layout = Layout(row, headings, below)
    layout.ignored = {index for name in request.ignore for index in matching(headings, name)}
    usable = [_NO_HEADING if i in layout.ignored else each for i, each in enumerate(headings)]
    _find_by_name(layout, usable, request)
    if request.spread and not layout.across:
        _find_across(layout, usable, request, above)
    for key in request.picks:
        also = [i for i, each in enumerate(headings) if each.is_among(headings_for(compact(key)))]
        layout.picks[key] = matching(headings, key) or layout.columns.get(compact(key)) or also
        if not layout.picks[key] and compact(key) == "year" and layout.corner is not None:
            layout.picks[key] = [layout.corner]
    covered = set(layout.columns)
    if layout.across:
        covered |= {layout.across.axis, request.spread}
    layout.lacking = [
        each.role for each in request.wanted if each.required and each.role not in covered
    ]
    return layout


def _layouts(grid: Grid, request: TableRequest) -> Iterator[Layout]:
    content = [row for row in grid.head if any(map(cell_text, row[1]))]
    data = [row for row in content if is_data(row[1])]
    while data and may_be_footnote(data[-1][1]):
        data.pop()
    hidden = grid.sheet.hidden_rows if grid.sheet else set()
    for place, (number, cells) in enumerate(content):
        is_title = grid.lowestoft and number == 1
        if is_title or request.header_row not in (None, number):
            continue
        below = [row for row in data if row[0] > number]
        if grid.separator == " " and _has_other_separator(cells, below):
            continue
        headings = [heading_of(cell) for cell in cells[: limits.DATA_COLUMNS + 1]]
        if _has_row_names(cells, below, grid):
            headings.insert(0, _NO_HEADING)
        units = units_row(below[0][1]) if below else None
        for index, unit in enumerate((units or [])[: len(headings)]):
            headings[index] = headings[index]._replace(unit=headings[index].unit or unit)
        known = request.header_row is not None or grid.lowestoft
        above = None if known else [row for row in content[:place] if row[0] not in hidden]
        layout = described(number, headings, below[1:] if units else below, request, above)
        layout.units_row = below[0][0] if units else None
        yield layout


def _find_by_name(layout: Layout, headings: list[Heading], request: TableRequest) -> None:
    for wanted in request.wanted:
        each_name = [matching(headings, name) for name in wanted.names]
        found = [index for columns in each_name for index in columns]
        if len(wanted.names) > 1:
            if all(each_name):
                layout.across = listed_columns(found)
        elif found:
            layout.columns[wanted.role] = found
    taken = {index for columns in layout.columns.values() for index in columns}
    for wanted in request.wanted:
        found = [i for i, each in enumerate(headings) if each.is_among(wanted.also)]
        if wanted.role not in layout.columns and (found := [i for i in found if i not in taken]):
            layout.columns[wanted.role] = found
            layout.by_other_heading.add(wanted.role)


def _find_across(
    layout: Layout, headings: list[Heading], request: TableRequest, above: Sequence[Row] | None
) -> None:
    spread, named = request.spread, layout.columns
    roles = {each.role: each for each in request.wanted}
    is_named = spread in named and spread not in layout.by_other_heading
    if is_named or len(roles[spread].names) > 1:
        return
    candidates = [times_across(headings), ages_across(headings) if "age" in roles else None]
    for across in filter(None, candidates):
        if above is not None and not _is_header(across, layout, above):
            continue
        columns = {role: found for role, found in named.items() if role != spread}
        free = [i for i in range(min(across.numbers)) if i not in layout.ignored]
        corner = free[-1] if free and across.axis == "year" else next(iter(free), None)
        if corner is not None:
            _label_rows(layout, corner, across, columns, request)
        if across.axis in columns:
            continue
        needed = {
            role for role, each in roles.items() if each.required and role in ("age", "length")
        }
        if needed - {across.axis, spread} <= columns.keys():
            layout.across, layout.columns, layout.corner = across, columns, corner
            return


def _label_rows(
    layout: Layout,
    corner: int,
    across: Across,
    columns: dict[str, list[int]],
    request: TableRequest,
) -> None:
    """The corner cell may be blank or name what runs across, so the cells under it decide."""
    heading, cells = layout.headings[corner], layout.cells_under(corner)
    are_years = _mostly([year_labelled(cell) is not None for cell in cells])
    are_numbers = _mostly([bool(re.search(r"\d", cell)) for cell in cells])
    roles = [each.role for each in request.wanted]
    names_axis = heading.name == across.axis or heading.is_among(headings_for(across.axis))
    if heading.is_among(known_headings()) and not names_axis:
        return
    if any(corner in found for role, found in columns.items() if role != across.axis):
        return
    if across.axis == "age":
        if names_axis and (are_years or not are_numbers):
            columns.pop("age", None)
        is_year = are_years or (are_numbers and not heading.text)
        if is_year and "year" in roles and "age" not in columns:
            columns.setdefault("year", [corner])
    elif are_numbers and not are_years:
        if columns.get("year") == [corner]:
            del columns["year"]
        lacking = [role for role in ("age", "length") if role in roles and role != request.spread]
        lacking = [role for role in lacking if role not in columns]
        if len(lacking) == 1 and _can_be(lacking[0], cells, request):
            columns[lacking[0]] = [corner]


def _can_be(role: str, cells: list[str], request: TableRequest) -> bool:
    """Whether a column without a heading of its own bears out the role that is left for it."""
    if any(each.role == role and each.names != (role,) for each in request.wanted):
        return False  # the scenario names another heading for it
    if role == "length":
        # R numbers its rows from 1 where they have no names.
        return cells != [str(number) for number in range(1, len(cells) + 1)]
    labels = [numbered(cell) for cell in cells if folded(cell) not in words("plus_group")]
    return _mostly([bool(label and label.is_age and label.number < YEARS[0]) for label in labels])


def _is_header(across: Across, layout: Layout, above: Sequence[Row]) -> bool:
    """Any row of data may hold 7 and 8, so numbers need more to speak for them as headings."""
    headings = layout.headings
    if layout.columns.keys() & {"age", "length"} or any(
        each.is_among(headings_for("year") | {"year"}) for each in headings
    ):
        return True
    if not is_series(across, headings):
        return False
    covering = [cells for _, cells in above if all(text_at(cells, i) for i in across.numbers)]
    if any(parse_number(text_at(cells, min(across.numbers))) is not None for cells in covering):
        return False
    steps = {later - earlier for earlier, later in pairwise(across.numbers.values())}
    has_words = all(parse_number(headings[i].text) is None for i in across.numbers)
    if across.axis == "age" and has_words and not across.prefix:
        return True
    if steps == {1} and len(across.numbers) >= _UNMISTAKABLE_RUN:
        return True
    return not covering and not _continues_downwards(across, layout)


def _continues_downwards(across: Across, layout: Layout) -> bool:
    """Whether the first number opens a column of ages, in a file that has no header at all."""
    index, first = next(iter(across.numbers.items()))
    under = list(map(parse_number, layout.cells_under(index)[:_ROWS_JUDGED]))
    return len(under) > 1 and all(each is not None and 0 <= each - first <= 9 for each in under)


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
    rows = [row for _, row in below[:_ROWS_JUDGED]] or [cells]
    if not _has_mark(cells):  # a title, unless the rows under it split at spaces too
        rows = [row if len(row) < len(cells) else () for row in rows]
    return _mostly(list(map(_has_mark, rows)))


def _has_mark(cells: Sequence[Cell]) -> bool:
    return any(_OTHER_SEPARATOR.search(cell_text(cell)) for cell in cells)


def _mostly(verdicts: list[bool]) -> bool:
    return 2 * sum(verdicts) > len(verdicts)


def _filled(cells: Sequence[Cell]) -> int:
    return sum(cell != "" for cell in cells)


def _count_of_words(headings: list[Heading]) -> int:
    return sum(bool(each.text) and parse_number(each.text) is None for each in headings)
