"""What tables never say. Each answer comes from --fill, under the dotted key that it fills."""

import re

from fishdsl.importers.draft import Draft
from fishdsl.importers.yaml_text import Blank, Noted
from fishdsl.problems import RequestError
from fishdsl.reading.scalars import parse_number, plain_characters
from fishdsl.text import quoted

Span = dict[str, int]

_SPAN = re.compile(r"(\d{1,5})(?: *[-:] *(\d{1,5}))?", re.ASCII)


def span(first: int, last: int) -> Span:
    return {"first": int(first), "last": int(last)}


def ask_span(draft: Draft, key: str, question: str) -> Span | Blank:
    given = draft.ask(key, f"{question}, as {{first: ..., last: ...}}")
    return given if isinstance(given, Blank) else _span_of(key, given)


def _span_of(key: str, text: str) -> Span:
    ends = _SPAN.fullmatch(plain_characters(text))
    if not ends or int(ends[1]) > int(ends[2] or ends[1]):
        raise RequestError(f"--fill {key} needs FIRST-LAST, such as 3-7, not {quoted(text)}.")
    return span(int(ends[1]), int(ends[2] or ends[1]))


def numbers_in(text: str) -> list[float] | None:
    """Those of a list such as 0.3,0.25, or None if it is no such list."""
    words = text.strip("[] ").split(",")
    numbers = [number for word in words if (number := parse_number(word)) is not None]
    return numbers if len(numbers) == len(words) else None


def units(draft: Draft) -> Noted:
    asked = {
        "weight": draft.ask("units.weight", "of one fish in the tables: g, kg or lb"),
        "numbers": draft.ask("units.numbers", "fish, thousands or millions (keep this line)"),
        "biomass": draft.optional("units.biomass", "t"),
    }
    return Noted(asked, "Biomass is the unit of the results, and of any catch or SSB written here.")
