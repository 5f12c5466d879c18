"""Recognise column headings, whatever their case, spacing and units."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fishdsl.reading.grid import Cell
from fishdsl.reading.scalars import folded

_UNIT_WORDS = "mm|cm|m|in|inch|inches|g|kg|lb|lbs|t|mt|kt|tonnes|thousands|millions|years|yr|%"
_BRACKETED_UNIT = re.compile(r"(.+?) ?[(\[]([^()\[\]]*)[)\]]")
_TRAILING_UNIT = re.compile(rf"(.+?)[ _.,/]+(?:in )?({_UNIT_WORDS})\.?")
_BARE_UNIT = re.compile(rf"[(\[]?({_UNIT_WORDS}|n|no\.?|number|fish|-|)[)\]]?")
_NUMBERED = re.compile(r"([^\W\d_]*)[ _.-]*(\d{1,4}(?:[.,]\d+)?) ?(\+|plus|\.)? ?([^\W\d_]*)")
_JOINERS = re.compile(r"[ _.-]+")


class Heading(NamedTuple):
    text: str  # as written
    whole: str  # for comparing
    name: str  # for comparing, without the unit
    unit: str
    number: float | None  # of a heading such as "3", "age3" or "10+"
    open_ended: bool
    family: str  # the words around that number


def cell_text(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def heading_of(cell: Cell) -> Heading:
    text = cell_text(cell)
    plain = folded(text[:200]).lstrip("# ")
    with_unit = _BRACKETED_UNIT.fullmatch(plain) or _TRAILING_UNIT.fullmatch(plain)
    name, unit = (with_unit[1], with_unit[2].strip()) if with_unit else (plain, "")
    numbered = _NUMBERED.fullmatch(name)
    return Heading(
        text,
        _JOINERS.sub("", plain),
        _JOINERS.sub("", name),
        unit,
        float(numbered[2].replace(",", ".")) if numbered else None,
        bool(numbered and numbered[3]),
        numbered[1] + numbered[4] if numbered else "",
    )


def matching(headings: Sequence[Heading], names: Sequence[str]) -> list[int]:
    """The columns that go by the first of these names that any column has."""
    for name in names:
        asked = heading_of(name).whole
        for part in ("whole", "name"):
            found = [i for i, heading in enumerate(headings) if getattr(heading, part) == asked]
            if found:
                return found
    return []


def numbered_columns(headings: Sequence[Heading]) -> list[int]:
    """The columns of a table laid out across: two or more, with evenly stepped numbers."""
    families: dict[str, list[int]] = {}
    for index, heading in enumerate(headings):
        if heading.number is not None:
            families.setdefault(heading.family, []).append(index)
    columns = max(families.values(), key=len, default=[])
    numbers = sorted(headings[index].number or 0 for index in columns)
    distinct = len(set(numbers)) == len(numbers) >= 2
    return columns if distinct and numbers[-1] - numbers[0] < 2 * len(numbers) else []


def units_row(cells: Sequence[Cell]) -> list[str] | None:
    """The units of a row that holds nothing else, as some tables have under the header."""
    found = [_BARE_UNIT.fullmatch(folded(cell_text(cell))) for cell in cells]
    units = [match[1].strip("-") for match in found if match]
    return units if len(units) == len(cells) and any(map(cell_text, cells)) else None
