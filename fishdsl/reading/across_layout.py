"""Whether a row heads a table with ages or years across, and what labels its rows."""

import re
from collections.abc import Sequence
from itertools import pairwise

from fishdsl.reading.across import Across, ages_across, is_series, times_across
from fishdsl.reading.grid import Row, text_at
from fishdsl.reading.headings import Heading
from fishdsl.reading.labels import YEARS, numbered, year_labelled
from fishdsl.reading.layout import ROWS_JUDGED, Layout, mostly
from fishdsl.reading.request import TableRequest
from fishdsl.reading.scalars import folded, parse_number
from fishdsl.reading.vocabulary import headings_for, known_headings, words

_UNMISTAKABLE_RUN = 4  # a row of data hardly ever counts up this far


def find_across(
    layout: Layout, headings: list[Heading], request: TableRequest, above: Sequence[Row] | None
) -> None:
    spread, named = request.spread, layout.columns
    roles = {wanted.role: wanted for wanted in request.wanted}
    is_named = spread in named and spread not in layout.by_other_heading
    needed = {role for role in ("age", "length") if role in roles and roles[role].required}
    # A corner cell may name the quantity, as in "weight, 1, 2, 3".
    if len(roles[spread].names) > 1 or (
        is_named and ((needed and needed <= named.keys()) or named[spread] != [0])
    ):
        return
    candidates = [
        times_across(headings, alone=bool(needed & named.keys())),
        ages_across(headings) if "age" in roles else None,
    ]
    for across in filter(None, candidates):
        if above is not None and not _is_header(across, layout, above):
            continue
        columns = {role: indices for role, indices in named.items() if role != spread}
        free = [i for i in range(min(across.numbers)) if i not in layout.ignored]
        corner = free[-1] if free and across.axis == "year" else next(iter(free), None)
        if corner is not None:
            _label_rows(layout, corner, across, columns, request)
        if across.axis in columns:
            continue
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
    are_years = mostly([year_labelled(cell) is not None for cell in cells])
    are_numbers = mostly([bool(re.search(r"\d", cell)) for cell in cells])
    roles = [wanted.role for wanted in request.wanted]
    names_axis = heading.name == across.axis or heading.is_among(headings_for(across.axis))
    names_cells = corner in layout.columns.get(request.spread, ())
    if heading.is_among(known_headings()) and not (names_axis or names_cells):
        return
    if any(corner in indices for role, indices in columns.items() if role != across.axis):
        return
    if across.axis == "age":
        if names_axis and (are_years or not are_numbers):
            columns.pop("age", None)
        is_year = are_years or (are_numbers and not heading.text)
        if is_year and "year" in roles and "age" not in columns:
            columns.setdefault("year", [corner])
    elif not are_years:
        if columns.get("year") == [corner]:
            del columns["year"]
        lacking = [role for role in ("age", "length") if role in roles and role != request.spread]
        lacking = [role for role in lacking if role not in columns]
        if are_numbers and len(lacking) == 1 and _can_be(lacking[0], cells, request):
            columns[lacking[0]] = [corner]


def _can_be(role: str, cells: list[str], request: TableRequest) -> bool:
    """Whether a column without a heading of its own bears out the role that is left for it."""
    if request.wanted_as(role).names != (role,):
        return False  # the scenario names another heading for it
    if role == "length":
        # R numbers its rows from 1 where they have no names.
        return cells != [str(number) for number in range(1, len(cells) + 1)]
    labels = [numbered(cell) for cell in cells if folded(cell) not in words("plus_group")]
    return mostly([bool(label and label.is_age and label.number < YEARS[0]) for label in labels])


def _is_header(across: Across, layout: Layout, above: Sequence[Row]) -> bool:
    """Any row of data may hold 7 and 8, so numbers need more to speak for them as headings."""
    headings = layout.headings
    if layout.columns.keys() & {"age", "length"} or any(
        heading.is_among(headings_for("year") | {"year"}) for heading in headings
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
    under = list(map(parse_number, layout.cells_under(index)[:ROWS_JUDGED]))
    return len(under) > 1 and all(
        number is not None and 0 <= number - first <= 9 for number in under
    )
