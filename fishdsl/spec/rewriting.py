"""Show a user's own row of numbers, or range, in the form that the language takes."""

import re
from typing import Any, get_origin

from fishdsl.reading.scalars import parse_number, plain_characters
from fishdsl.spec.base import fields_by_key
from fishdsl.spec.structure import is_model
from fishdsl.spec.values import as_number, as_percentage

_NUMBER = r"(\d+(?:\.\d+)?)"
_RANGE = re.compile(rf"{_NUMBER} *(?:-|—|:|\.\.\.?|~|〜|to) *{_NUMBER}(\+?)")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[ ,]\d{3})+(?:\.\d+)?")
_MOST_SHOWN = 12


def mend_by_rewriting(value: Any, forms: list[Any]) -> str:
    """Empty unless the value looks like one of the forms that its place takes."""
    for form in filter(is_model, forms):
        keys = fields_by_key(form)
        if "first" in keys and (mend := _as_range(value, has_plus_group="plus_group" in keys)):
            return mend
    if isinstance(value, str) and any(get_origin(form) is list for form in forms):
        return _as_list(plain_characters(value))
    return ""


def _as_range(value: Any, *, has_plus_group: bool) -> str:
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    if isinstance(value, str) and (found := _RANGE.fullmatch(plain_characters(value))):
        first, last, plus = found.groups()
    elif isinstance(value, list) and _is_run(value):
        first, last, plus = value[0], value[-1], ""
    else:
        return ""
    if (as_number(first) or 0) > (as_number(last) or 0):  # as in 2010-15
        first = last = "..."
    if not has_plus_group:
        return f"Write {{first: {first}, last: {last}}}."
    mend = f"Write {{first: {first}, last: {last}, plus_group: true}}"
    return f"{mend}." if plus else f"{mend}, or false if no fish outlives the last age."


def _is_run(items: list[Any]) -> bool:
    """Two ends, or every whole number between them."""
    numbers = [number for item in items if (number := as_number(item)) is not None]
    if len(numbers) != len(items) or len(numbers) < 2:
        return False
    return len(numbers) == 2 or numbers == [numbers[0] + step for step in range(len(numbers))]


def _as_list(text: str) -> str:
    text = re.sub(r"^c?[(\[](.*)[)\]]$", r"\1", text).replace("、", ", ").strip()
    may_be_one_number = _THOUSANDS.fullmatch(text)
    items = re.split(r" ?; ?|,? ", " ".join(text.split()))
    if len(items) == 1 and (text.count(",") > 1 or text.count(".") > 1):
        items = text.split(",")
    if len(items) < (3 if may_be_one_number else 2) or (may_be_one_number and "," in text):
        return ""
    if any("," in item for item in items):  # 1,250 could be read in two ways, so none is chosen
        if any(parse_number(re.sub("[,.]", "", item)) is None for item in items):
            return ""
        return (
            "Write a list in brackets, such as [0.1, 0.3, 1250], with decimal points and "
            "without thousands separators."
        )
    if any(as_number(item) is None and as_percentage(item) is None for item in items):
        return ""
    shown = [*items[:_MOST_SHOWN], "..."] if len(items) > _MOST_SHOWN else items
    mend = f"Write a list in brackets, with commas: [{', '.join(shown)}]."
    return f"{mend} If it is one number, leave out the spaces." if may_be_one_number else mend
