"""Read the Lowestoft (VPA) age-by-year format.

After a title come four lines: two codes, the first and last year, the first and last age,
and a layout code. Text after the numbers of a line is a comment, unless it marks a missing value.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from fishdsl import limits
from fishdsl.phrases import phrase
from fishdsl.problems import Position, Problem, fault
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


class _Line(NamedTuple):
    number: int
    values: list[float]


class _Header(NamedTuple):
    years: range
    ages: range
    layout: int
    ages_line: int
    last_line: int


def lowestoft_grid(text: str, file: str, missing: Sequence[str] = ()) -> Grid | None:
    """A table with a year column and a column for each age; None if the format is another."""
    header = _header(text, file)
    if header is None:
        return None
    years, ages, layout, lines = header.years, header.ages, header.layout, text.split("\n")
    height = len(years) if layout in (1, 5) else 1
    width = len(ages) if layout in (1, 2) else 1
    missing_words = _MISSING | set(map(folded, missing))
    body = []
    for number, line in enumerate(lines[header.last_line :], header.last_line + 1):
        if values := _numbers(line, missing_words):
            body.append(_Line(number, values))
    rows, warnings = _regroup(body, height, width), []
    if rows is None and [values[0] for _, values in body] == list(years):
        body = [_Line(number, values[1:]) for number, values in body]  # each opens with its year
    if rows is None and len(body) == height and all(len(values) >= width for _, values in body):
        rows = [_Line(number, values[:width]) for number, values in body]
        warnings = _warnings_of_spare_values(body, width, file)
    if rows is None:
        odd = next((number for number, values in body if len(values) != width), header.last_line)
        held = sum(len(values) for _, values in body)
        message = (
            f"The header promises {_LAYOUTS[layout]}: {counted(height, 'row')} of "
            f"{counted(width, 'value')}. The file holds {counted(held, 'value')} "
            f"on {counted(len(body), 'line')}."
        )
        mend = f"Mend the header or the rows. Numbers need a decimal point, as in {quoted(0.25)}."
        raise fault(Position(file, odd, 1, lines[odd - 1]), message, mend)

    heading: list[Cell] = ["year", *map(float, ages)]
    table: list[Row] = [(1, [lines[0]]), (header.ages_line, heading)]
    for index, year in enumerate(years):
        number, values = rows[index % height]
        cells: list[Cell] = ["NA" if math.isnan(value) else value for value in values]
        table.append((number, [float(year), *cells * (len(ages) // width)]))
    return Grid(table[:3], chunks_of(iter(table[3:])), lowestoft=True, warnings=warnings)


def _header(text: str, file: str) -> _Header | None:
    opening = enumerate(text[:5000].split("\n")[1:40], 2)
    lines = [_Line(number, _numbers(line)) for number, line in opening if line.strip()][:4]
    if [len(line.values) for line in lines[1:]] != [2, 2, 1] or not lines[0].values:
        return None
    if not all(value.is_integer() for line in lines for value in line.values):
        return None
    _, of_years, of_ages, of_layout = lines
    first_year, last_year = map(int, of_years.values)
    first_age, last_age = map(int, of_ages.values)
    (layout,) = map(int, of_layout.values)
    if first_year not in _FIRST_YEARS:
        return None

    def at(line: _Line) -> Position:
        return Position(file, line.number, 1, text.split("\n")[line.number - 1])

    if not first_year <= last_year < first_year + limits.YEARS:
        raise fault(at(of_years), "The first and last year are not in order, or too far apart.")
    if not 0 <= first_age <= last_age <= limits.OLDEST_AGE:
        raise fault(at(of_ages), f"The ages must rise, within 0 to {limits.OLDEST_AGE}.")
    if layout not in _LAYOUTS:
        known = "; ".join(f"{code} for {meaning}" for code, meaning in _LAYOUTS.items())
        raise fault(at(of_layout), f"{layout} is not a Lowestoft layout.", f"Use {known}.")
    return _Header(
        years=range(first_year, last_year + 1),
        ages=range(first_age, last_age + 1),
        layout=layout,
        ages_line=of_ages.number,
        last_line=of_layout.number,
    )


def _warnings_of_spare_values(body: list[_Line], width: int, file: str) -> list[Problem]:
    """Other programs take the first values of each row. Spare zeros are only padding."""
    for number, values in body:
        if any(value > 0 for value in values[width:]):
            message = phrase(
                "This row holds more values than the header has ages: {count} for {ages}. The "
                "first {ages} of each row are used.",
                count=len(values),
                ages=width,
            )
            mend = phrase("Mend the ages in the header, or remove the spare values.")
            return [Problem(Position(file, number), message, mend)]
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
        body = [_Line(number, [value]) for number, values in body for value in values]
    rows: list[_Line] = []
    for number, values in body:
        if rows and len(rows[-1].values) < width:
            rows[-1].values.extend(values)
        else:
            rows.append(_Line(number, list(values)))
    fits = len(rows) == height and all(len(values) == width for _, values in rows)
    return rows if fits else None
