"""What a spreadsheet's number format makes of a stored number (ECMA-376 part 1, 18.8.30-31)."""

import operator
import re
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

from fishdsl.reading.grid import Cell, Shown

# Built-in formats for East Asian and Thai dates, which a file refers to by number alone.
LOCAL_DATE_FORMATS = {*range(27, 37), *range(50, 59), *range(71, 82)}
ANY_DATE = "yyyy-mm-dd"

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|g/標準|g/표준|e[+-]|.', re.I | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+\.?\d*)\]")
_COMPARE = {
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_DIGITS = {"0", "#", "?", "@", "general", "g/標準", "g/표준"}


class _Section(NamedTuple):
    """One of the parts that semicolons divide a format into."""

    condition: tuple[str, float] | None
    date_parts: set[str]
    before: str
    after: str
    commas: int  # after the digits; each divides by a thousand
    percent: bool


def as_shown(number: float, code: str, epoch: datetime) -> Cell:
    """The number with what its format adds. Digits that the format rounds away are kept."""
    section = _section_for(number, _sections(code))
    if section.date_parts:
        return _date(number, section, epoch)
    if not (section.before or section.after or section.commas):
        return number
    shown = number * (100 if section.percent else 1) / 1000**section.commas
    text = f"{section.before}{shown:.15g}{section.after}"
    return Shown(text, "scaled" if section.commas else "formatted")


def _date(serial: float, section: _Section, epoch: datetime) -> Cell:
    try:
        date = epoch + timedelta(days=serial)
    except (OverflowError, ValueError):
        return Shown(f"{serial:g}", "date")
    if section.date_parts <= set("yge"):
        return float(date.year)
    return Shown(date.date().isoformat(), "date")


def _section_for(number: float, sections: list[_Section]) -> _Section:
    """Without conditions the first serves all, since the others only dress up signs and zeros."""
    for section in sections:
        if not section.condition or _COMPARE[section.condition[0]](number, section.condition[1]):
            return section
    return _section([])


@cache
def _sections(code: str) -> list[_Section]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return list(map(_section, parts))


def _section(tokens: list[str]) -> _Section:
    condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    digits = [place for place, token in enumerate(tokens) if token.lower() in _DIGITS]
    before, after = (tokens[: digits[0]], tokens[digits[-1] + 1 :]) if digits else ([], [])
    commas = re.match(r"\.?(,*)", "".join(after))
    letters = {token.lower().strip("[]")[:1] for token in tokens if _is_date_code(token)}
    return _Section(
        condition=(condition[1], float(condition[2])) if condition else None,
        # Some programs leave a unit unquoted, as in 0.0 cm.
        date_parts=letters if not digits or letters >= set("ms") else set(),
        before=_literal(before),
        after=_literal(after),
        commas=len(commas[1]) if commas else 0,
        percent="%" in tokens,
    )


def _is_date_code(token: str) -> bool:
    return bool(re.fullmatch(r"[ymdhsge]|\[(h+|m+|s+)\]", token, re.I))


def _literal(tokens: list[str]) -> str:
    """The words among these tokens, without padding, colours and currencies."""
    kept = (token for token in tokens if token[0] not in "_*[" and token not in ".,")
    return "".join(token.strip('"').removeprefix("\\") for token in kept).strip(" ()$€£¥₩")
