"""Plain results as one long table, and CSV in which a user's text stays text."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TextIO

from fishdsl.text import printable

HEADINGS = ("section", "dynamics", "name", "quantity", "year", "age", "index", "value")
_NAMED = ("estimates", "reference_points", "adopted", "policies")


def write_csv(stream: TextIO, rows: Iterable[Sequence[Any]]) -> None:
    text = io.StringIO()  # one write, in case the stream has no buffer
    safe = ([_safe(cell) if isinstance(cell, str | bool) else cell for cell in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(safe)
    stream.write(text.getvalue())


def _safe(cell: str | bool) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    text = cell if cell.isidentifier() else printable(cell)
    # A spreadsheet would run text that starts like a formula; the apostrophe stops it.
    return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@", "＝", "＋", "－", "＠") else text


def tidy_rows(plain: Mapping[str, Any], dynamics: str = "") -> Iterator[tuple[Any, ...]]:
    """A row for each value. A list runs by year or by age where one of those is beside it."""
    for section, content in plain.items():
        if section == "dynamics" and not dynamics:
            for name, each in content.items():
                own = {key: value for key, value in each.items() if key not in _NAMED}
                named = {key: value for key, value in each.items() if key in _NAMED}
                yield from tidy_rows({"dynamics": own, **named}, name)
            continue
        entries = content.items() if section in _NAMED else [("", content)]
        for name, entry in entries:
            axes = entry if isinstance(entry, Mapping) else {}
            for quantity, index, value in _leaves(entry, "", ()):
                yield section, dynamics, name, quantity, *_place(axes, quantity, index), value


def _leaves(
    value: Any, name: str, index: tuple[int, ...]
) -> Iterator[tuple[str, tuple[int, ...], Any]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _leaves(item, f"{name}/{key}" if name else key, index)
    elif isinstance(value, list):
        for place, item in enumerate(value):
            yield from _leaves(item, name, (*index, place))
    else:
        yield name, index, value


def _place(entry: Mapping[str, Any], quantity: str, index: tuple[int, ...]) -> tuple[Any, Any, str]:
    """The year, the age, and what is left of the index, counted from 1."""
    year = age = None
    head = quantity.partition("/")[0]
    if index and entry.get("method") in _HISTORIES:
        return _place_in_history(entry, quantity, index)
    if index and head in ("residuals", "recruit_years") and entry.get("recruit_years"):
        year, index = entry["recruit_years"][index[0]], index[1:]
    elif index and entry.get("years") and head not in _NOT_ALONG:
        year, index = entry["years"][index[0]], index[1:]
    elif index and entry.get("ages") and ("method" not in entry or head in _BY_AGE):
        age, index = entry["ages"][index[0]], index[1:]
    return year, age, "/".join(str(place + 1) for place in index)


def _place_in_history(
    entry: Mapping[str, Any], quantity: str, index: tuple[int, ...]
) -> tuple[Any, Any, str]:
    """Its tables are years × ages. Each index, and each run of the retrospective, has its years."""
    head, _, rest = quantity.partition("/")
    if head == "ages":
        return None, entry["ages"][index[0]], ""
    if head in ("numbers", "f"):
        return entry["years"][index[0]], entry["ages"][index[1]], ""
    if head in ("indices", "retrospective"):
        return entry[head][rest.rpartition("/")[0]]["years"][index[0]], None, ""
    if head in _NOT_ALONG:
        return None, None, "/".join(str(place + 1) for place in index)
    return entry["years"][index[0]], None, ""


_HISTORIES = ("assessment", "vpa")
_NOT_ALONG = (
    "steps",
    "left_out",
    "warnings",
    "notes",
    "fitted",
    "m_interval",
    "catchability_interval",
)
_BY_AGE = ("ages", "proportions", "proportions_se", "proportions_interval", "proportions_cv")
