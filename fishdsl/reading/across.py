"""Recognise columns that are headed by ages, years or dates."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from fishdsl import limits
from fishdsl.reading.headings import Heading
from fishdsl.reading.labels import YEARS, numbered, year_labelled, year_of_date
from fishdsl.reading.scalars import parse_number
from fishdsl.reading.vocabulary import words

_SEASON = re.compile(r"(\d{4})[-/](\d\d|\d{4})")  # a fishing year, such as 2019/20


@dataclass(frozen=True)
class Across:
    """Columns that hold one quantity between them."""

    axis: Literal["age", "year", ""]  # nothing, where the scenario lists the columns
    numbers: dict[int, float]  # of each column; NaN for a date without a year
    open_ended: frozenset[int] = frozenset()
    prefix: str = ""  # the word in headings such as V1 and V2, if it is not one for ages
    dated: bool = False

    def only(self, columns: Sequence[int]) -> "Across":
        return replace(self, numbers={index: self.numbers[index] for index in columns})


def ages_across(headings: Sequence[Heading]) -> Across | None:
    """Two or more headings that number ages, with few gaps."""
    families: dict[str, dict[int, float]] = {}
    open_ended = set()
    for index, heading in enumerate(headings):
        label = numbered(heading.label)
        if label and label.number <= limits.OLDEST_AGE and year_of_date(heading.label) is None:
            family = "" if label.is_age else label.before + label.after
            families.setdefault(family, {})[index] = label.number
            if label.open_ended:
                open_ended.add(index)
    family = max(families, key=lambda name: len(families[name]), default="")
    ages = families.get(family, {})
    if len(ages) < 2 or len(set(ages.values())) < len(ages):
        return None
    if max(ages.values()) - min(ages.values()) >= 2 * len(ages):
        return None
    following = max(ages) + 1
    if following < len(headings) and headings[following].whole in words("plus_group"):
        ages[following] = max(ages.values()) + 1
        open_ended.add(following)
    prefix = "" if family in words("quantity_letters") else family
    return Across("age", ages, frozenset(open_ended), prefix)


def times_across(headings: Sequence[Heading], *, alone: bool) -> Across | None:
    """Two or more headings that are years, dates or months; or one `alone` beside the labels."""
    families: dict[str, dict[int, float]] = {}
    for index, heading in enumerate(headings):
        if (year := year_labelled(heading.label)) is not None:
            families.setdefault("", {})[index] = year
        elif (year := year_of_date(heading.label)) is not None:
            families.setdefault("dates", {})[index] = year
        elif (season := _SEASON.fullmatch(heading.label)) and int(season[1]) in YEARS:
            families.setdefault("dates", {})[index] = float(season[1])
        elif (label := numbered(heading.label)) and label.number in YEARS:
            families.setdefault(label.before + label.after, {})[index] = label.number
    family = max(families, key=lambda name: len(families[name]), default="")
    years, dated = families.get(family, {}), family == "dates"
    least = 1 if alone and len(headings) == 2 else 2
    if len(years) < least or (not dated and len(set(years.values())) < len(years)):
        return None
    return Across("year", years, dated=dated)


def is_series(across: Across, headings: Sequence[Heading]) -> bool:
    """Whether bare numbers run as headings do: one way, in whole steps, with no other number."""
    bare = {
        index for index, heading in enumerate(headings) if parse_number(heading.text) is not None
    }
    if not bare:
        return True
    steps = [later - earlier for earlier, later in pairwise(across.numbers.values())]
    one_way = all(step > 0 for step in steps) or all(step < 0 for step in steps)
    even = all(step % 1 == 0 for step in steps) or (len(steps) > 1 and len(set(steps)) == 1)
    return bare <= across.numbers.keys() and (across.dated or (one_way and even))


def listed_columns(columns: Sequence[int]) -> Across:
    return Across("", dict.fromkeys(columns, math.nan))
