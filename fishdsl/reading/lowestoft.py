"""Read the Lowestoft (VPA) age-by-year format.

After a title come four lines: two codes, the first and last year, the first and last age,
and a layout code. Text after the numbers of a line is a comment, unless it marks a missing value.
"""

import math
import re
from collections.abc import Sequence

from fishdsl import limits
from fishdsl.phrases import phrase
from fishdsl.problems import Position, fault
from fishdsl.reading.grid import Cell, Grid, Row, chunks_of
from fishdsl.reading.scalars import folded, parse_number, plain_characters
from fishdsl.text import counted, quoted

_LAYOUTS = {
    1: "a row for each year",
    2: "one row for all years",
    3: "one value for all ages and years",
    5: "one value for each year",
}
_SEPARATOR = re.compile(r"[\s,;]+")
_FIRST_YEARS = range(1000, 3000)
# Dashes and dots are left out, since they open comments as often.
_MISSING = frozenset({"na", "nan", "n/a", "#n/a"})

_Line = tuple[int, list[float]]


def lowestoft_grid(text: str, file: str, missing: Sequence[str] = ()) -> Grid | None:
    """A table with a year column and a column for each age; None if the format is another."""
    opening = text[:5000].split("\n")[1:40]
    header = [(number, _numbers(line)) for number, line in enumerate(opening, 2) if line.strip()][
        :4
    ]
    if [len(values) for _, values in header[1:]] != [2, 2, 1] or not header[0][1]:
        return None
    if not all(value.is_integer() for _, values in header for value in values):
        return None
    (first_year, last_year), (first_age, last_age), (layout,) = (
        [int(value) for value in values] for _, values in header[1:]
    )
    if first_year not in _FIRST_YEARS:
        return None
    lines = text.split("\n")

    def at(number: int) -> Position:
        return Position(file, number, 1, lines[number - 1])

    if not first_year <= last_year < first_year + limits.YEARS:
        raise fault(at(header[1][0]), "The first and last year are not in order, or too far apart.")
    if not 0 <= first_age <= last_age <= limits.OLDEST_AGE:
        raise fault(at(header[2][0]), f"The ages must rise, within 0 to {limits.OLDEST_AGE}.")
    if layout not in _LAYOUTS:
        known = "; ".join(f"{code} for {meaning}" for code, meaning in _LAYOUTS.items())
        raise fault(at(header[3][0]), f"{layout} is not a Lowestoft layout.", f"Use {known}.")

    years, ages = range(first_year, last_year + 1), range(first_age, last_age + 1)
    height = len(years) if layout in (1, 5) else 1
    width = len(ages) if layout in (1, 2) else 1
    body = []
    for number, line in enumerate(lines[header[3][0] :], header[3][0] + 1):
        if values := _numbers(line, _MISSING | set(map(folded, missing))):
            body.append((number, values))
    rows = _regroup(body, height, width)
    remarks = []
    if rows is None and [values[0] for _, values in body] == list(years):
        body = [(number, values[1:]) for number, values in body]  # each row opens with its year
    if rows is None and len(body) == height and all(len(values) >= width for _, values in body):
        rows = [(number, values[:width]) for number, values in body]
        remarks = _remarks_on_spare_values(body, width)
    if rows is None:
        odd = next((number for number, values in body if len(values) != width), header[3][0])
        found = sum(len(values) for _, values in body)
        message = (
            f"The header promises {_LAYOUTS[layout]}: {counted(height, 'row')} of "
            f"{counted(width, 'value')}. The file holds {counted(found, 'value')} "
            f"on {counted(len(body), 'line')}."
        )
        mend = f"Mend the header or the rows. Numbers need a decimal point, as in {quoted(0.25)}."
        raise fault(at(odd), message, mend)
    heading: list[Cell] = ["year", *map(float, ages)]
    table: list[Row] = [(1, [lines[0]]), (header[2][0], heading)]
    for index, year in enumerate(years):
        number, values = rows[index % height]
        cells: list[Cell] = ["NA" if math.isnan(value) else value for value in values]
        table.append((number, [float(year), *cells * (len(ages) // width)]))
    return Grid(table[:3], chunks_of(iter(table[3:])), lowestoft=True, remarks=remarks)


def _remarks_on_spare_values(body: list[_Line], width: int) -> list[tuple[int, str, str]]:
    """Other programs take the first values of each row. Spare zeros are only padding."""
    for number, values in body:
        if any(value > 0 for value in values[width:]):
            message = phrase(
                "This row holds more values than the header has ages: {count} for {ages}. The "
                "first {ages} of each row are used.",
                count=len(values),
                ages=width,
            )
            return [
                (
                    number,
                    message,
                    phrase("Mend the ages in the header, or remove the spare values."),
                )
            ]
    return []


def _numbers(line: str, missing: frozenset[str] = frozenset()) -> list[float]:
    values = []
    for word in filter(None, _SEPARATOR.split(plain_characters(line))):
        value = parse_number(word)
        if value is None and folded(word) not in missing:
            break
        values.append(math.nan if value is None else value)
    return values


def _regroup(body: list[_Line], height: int, width: int) -> list[_Line] | None:
    """Rows of equal width. A row may run over several lines, but must end with one."""
    if width == 1:
        body = [(number, [value]) for number, values in body for value in values]
    rows: list[_Line] = []
    for number, values in body:
        if rows and len(rows[-1][1]) < width:
            rows[-1][1].extend(values)
        else:
            rows.append((number, list(values)))
    fits = len(rows) == height and all(len(values) == width for _, values in rows)
    return rows if fits else None
