"""Ages, years and dates as people label them: "age 3", "7歳以上", "平成29年", "2019-03-15"."""

import math
import re
from typing import NamedTuple

from fishdsl.reading.scalars import folded
from fishdsl.reading.vocabulary import ERAS, compact, words

YEARS = range(1800, 2200)

_AROUND_A_NUMBER = re.compile(r"(\D*?)(\d{1,4}(?:[.,]\d+)?)(\D*)")
_ERA_YEAR = re.compile(rf"({'|'.join(ERAS)})(\d\d?|元)(\D*)")
_AT_LEAST = re.compile(r"(>=|≥|≧|\+|>)$")
_DATE_IN_DIGITS = re.compile(
    r"x?(?P<first>\d{4})[-/.](0?[1-9]|1[0-2])([-/.]\d\d?)?\.?([ t][\d:]+)?"
    r"|x?\d\d?[-/.]\d\d?[-/.](?P<last>\d{4})|\d\d?/(?P<of_month>\d{4})|\d\d?/\d\d?/\d\d"
    r"|(?P<joined>(19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)?"
)
_DATE_IN_WORDS = re.compile(r"[\d ./-]*([a-z]+)[\d ,./-]*|(?:\d+ ?[年년] ?)?\d\d? ?([月월]).{0,4}")


class Numbered(NamedTuple):
    """A number with the words around it."""

    number: float
    open_ended: bool
    before: str
    after: str

    @property
    def is_age(self) -> bool:
        return self.before in {"", *words("age_before")} and self.after in {"", *words("age_after")}


def numbered(text: str) -> Numbered | None:
    plain = folded(text)
    if not (found := _AROUND_A_NUMBER.fullmatch(plain)):
        return None
    number, before, after = float(found[2].replace(",", ".")), compact(found[1]), compact(found[3])
    # R writes the heading "7+" as "X7.".
    open_ended = found[3] == "."
    if sign := _AT_LEAST.search(before):
        before, open_ended = before[: sign.start()], True
        if sign[1] == ">":
            number += 1
    for word in sorted(words("and_over"), key=len, reverse=True):
        if after.endswith(word) or after.startswith(word):
            after, open_ended = after.replace(word, "", 1), True
    if not all(part.isalpha() for part in (before, after) if part) or found[1] == "-":
        return None
    return Numbered(number, open_ended, before, after)


def year_labelled(text: str) -> float | None:
    """The year in text such as "2019", "X2019", "2019년" or "令和元年"."""
    endings = {"", *words("year_after")}
    if (era := _ERA_YEAR.fullmatch(compact(text))) and era[3] in endings:
        return float(ERAS[era[1]] + (1 if era[2] == "元" else int(era[2])))
    label = numbered(text)
    if label and label.number in YEARS and label.after in endings:
        return label.number if label.before in {"", *words("year_before")} else None
    return None


def year_of_date(text: str) -> float | None:
    """None if the text is neither a date nor a month, and NaN if it has no four-digit year."""
    plain = folded(text)
    if found := _DATE_IN_DIGITS.fullmatch(plain):
        year = found["first"] or found["last"] or found["of_month"] or found["joined"]
        if year is None:
            return math.nan
        return float(year) if int(year) in YEARS else None
    found = _DATE_IN_WORDS.fullmatch(plain)
    if not found or (found[1] or found[2]) not in words("months") | words("month_after"):
        return None
    digits = re.search(r"\d{4}", plain)
    return float(digits[0]) if digits else math.nan
