"""What one cell holds: a number, perhaps with a unit, a plus sign or the end of its class."""

import math
from typing import Literal, NamedTuple

from fishdsl.reading.decimal_mark import CLASS, WITH_WORDS, parse_with_mark
from fishdsl.reading.grid import Cell, Shown
from fishdsl.reading.labels import numbered, year_labelled
from fishdsl.reading.scalars import folded, plain_characters
from fishdsl.reading.vocabulary import compact, is_missing, unit_named, words

Kind = Literal["number", "age", "year", "class", "yes_no", "label"]


class Value(NamedTuple):
    number: float  # NaN if it is missing, and infinite if it cannot be read
    unit: str = ""
    open_ended: bool = False  # with a number of NaN: the plus group, whatever its age
    upper: float | None = None  # of a class, whose lower end is `number`

    @property
    def is_marked(self) -> bool:
        return bool(self.unit or self.open_ended or self.upper)


UNREADABLE = Value(math.inf)


def value_of(cell: Cell, kind: Kind, mark: str, missing: frozenset[str]) -> Value:
    """`missing` holds the scenario's own words for a missing value, folded."""
    if isinstance(cell, Shown):
        return _of_shown(cell, kind)
    if not isinstance(cell, str):
        return Value(cell)
    text = plain_characters(cell)
    if (number := parse_with_mark(text, mark)) is not None:
        return Value(number)
    if is_missing(text) or folded(text) in missing:
        return Value(math.nan)
    return _of_label(text, kind) or _of_class(text, kind, mark) or _with_unit(text, kind, mark)


def _of_shown(cell: Shown, kind: Kind) -> Value:
    """A format's words leave the number beyond doubt, even where they are no known unit."""
    parts = WITH_WORDS.fullmatch(cell.text)
    if cell.trait in ("date", "uncalculated"):
        return UNREADABLE
    if labelled := _of_label(cell.text, kind):
        return labelled
    number = parse_with_mark(parts[2], ".") if parts else None
    if parts is None or number is None:
        return UNREADABLE
    return Value(number, folded(parts[3]))


def _of_label(text: str, kind: Kind) -> Value | None:
    word = compact(text)
    if kind == "yes_no" and word in words("yes") | words("no"):
        return Value(float(word in words("yes")))
    if kind == "year" and (year := year_labelled(text)) is not None:
        return Value(year)
    if kind == "age" and word in words("plus_group"):
        return Value(math.nan, open_ended=True)
    if kind == "age" and not text.startswith("-") and (label := numbered(text)) and label.is_age:
        return Value(label.number, "years" if label.after else "", label.open_ended)
    return None


def _of_class(text: str, kind: Kind, mark: str) -> Value | None:
    ends = CLASS.fullmatch(text) if kind == "class" else None
    if not ends or (ends[3] and not unit_named(ends[3])):
        return None
    lower, upper = parse_with_mark(ends[1], mark), parse_with_mark(ends[2], mark)
    if lower is None or upper is None or lower >= upper:
        return None
    return Value(lower, folded(ends[3]), upper=upper)


def _with_unit(text: str, kind: Kind, mark: str) -> Value:
    parts = WITH_WORDS.fullmatch(text)
    if kind == "label" or not parts or parts[1] or not unit_named(parts[3]):
        return UNREADABLE
    number = parse_with_mark(parts[2], mark)
    return UNREADABLE if number is None else Value(number, folded(parts[3]))
