"""Recognise column headings, whatever their case, spacing and units."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from fishdsl.reading.grid import Cell, cell_text
from fishdsl.reading.scalars import folded
from fishdsl.reading.vocabulary import (
    compact,
    implied_unit,
    known_headings,
    spellings,
    unit_named,
)

_LONGEST = 200
_BRACKETED = re.compile(r"(.+?) ?[(\[]([^()\[\]]*)[)\]]")
_GAP = re.compile(r"[ _.,/]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_UNIT_IS = re.compile(rf"(?:{'|'.join(spellings('unit_is'))}) ?[:=] ?([^()\[\]]+)")
_LONGEST_UNIT = 10


class Heading(NamedTuple):
    text: str  # as written
    whole: str  # for comparing
    name: str  # for comparing, without the unit
    unit: str  # as written, whether or not it is known
    label: str  # the name with its spacing, in which a number may be looked for

    def is_among(self, names: frozenset[str]) -> bool:
        return self.whole in names or self.name in names


@lru_cache(maxsize=10_000)
def heading_of(cell: Cell) -> Heading:
    text = cell_text(cell)
    plain = folded(text[:_LONGEST]).lstrip("# ")
    whole = compact(plain)
    label, unit = plain, ""
    if bracketed := _BRACKETED.fullmatch(plain):
        label, unit = bracketed[1], _unit_in_brackets(bracketed[2].strip())
    if not unit and compact(label) not in known_headings():
        spaced = label if bracketed else folded(_CAMEL_HUMP.sub(" ", text[:_LONGEST])).lstrip("# ")
        label, unit = _without_unit(spaced) or (label, "")
    name = compact(label)
    return Heading(text=text, whole=whole, name=name, unit=unit or implied_unit(name), label=label)


def _unit_in_brackets(inside: str) -> str:
    """Brackets may hold a second name beside the unit, or in its place: "Length (TL, mm)"."""
    if unit_named(inside):
        return inside
    parts = [part.strip() for part in re.split(r"[,;:]", inside)]
    if all(compact(part) in known_headings() for part in parts):
        return ""
    return next((part for part in parts if unit_named(part)), inside)


def _without_unit(label: str) -> tuple[str, str] | None:
    """The name and the unit of headings such as "length_mm", "% mature" and "체중g"."""
    for gap in _GAP.finditer(label):
        before, after = label[: gap.start()], label[gap.end() :]
        if (unit := unit_named(before)) and unit.kind == "share" and after:
            return after, before
        if not before or not (unit := unit_named(after)) or after.isdigit():
            continue
        # "age,year" is a line that awaits splitting, and "length_n" is no length.
        is_other_column = unit.kind == "age" and ("," in gap[0] or not before[-1].isalpha())
        if not is_other_column and (unit.kind != "numbers" or unit.multiple > 1):
            return before, after
    if label.startswith("%") and label[1:]:
        return label[1:], "%"
    if label.endswith("%") and label[:-1]:
        return label[:-1], "%"
    for cut in range(max(len(label) - _LONGEST_UNIT, 1), len(label)):
        name, ending = label[:cut], label[cut:]
        is_plain = len(name) > 1 and (len(ending) > 1 or not name.isascii())
        if is_plain and compact(name) in known_headings() and unit_named(ending):
            return (name, ending) if ending.isalpha() and name[-1].isalpha() else None
    return None


def matching(headings: Sequence[Heading], name: str) -> list[int]:
    """The columns that go by this name; or else those that do so once their unit is dropped."""
    asked = heading_of(name).whole
    exact = [index for index, heading in enumerate(headings) if heading.whole == asked]
    return exact or [index for index, heading in enumerate(headings) if heading.name == asked]


def units_row(cells: Sequence[Cell]) -> list[str] | None:
    """The units of a row that holds nothing else, as some tables have under the header."""
    units = [folded(cell_text(cell)).strip("()[]-") for cell in cells]
    are_units = all(not unit or (unit_named(unit) and not _is_value(unit)) for unit in units)
    return units if are_units and any(map(cell_text, cells)) else None


def _is_value(word: str) -> bool:
    return not any(letter.isalpha() or letter in "%'×" for letter in word)


def units_in_title(title: str) -> list[str]:
    """The units that a title states, as in "Weight (kg)" and "単位: 千尾"."""
    plain = folded(title[:_LONGEST])
    stated = [*re.findall(r"[(\[]([^()\[\]]+)[)\]]", plain), *_UNIT_IS.findall(plain)]
    stated += re.findall(r"\bin (\w+(?: tonnes)?)", plain)
    parts = (part.strip() for text in stated for part in (text, *re.split("[,、]", text)))
    return [part for part in dict.fromkeys(parts) if unit_named(part) and not _is_value(part)]
