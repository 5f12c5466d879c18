"""Look words up in vocabulary.toml."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from itertools import chain
from typing import NamedTuple

from fishdsl.reading.scalars import folded

_DATA = tomllib.loads(files("fishdsl.reading").joinpath("vocabulary.toml").read_text("utf-8"))
_JOINERS = re.compile(r"[ _.-]+")

_MISSING = frozenset(map(folded, _DATA["words"]["missing"]))
ERAS: dict[str, int] = _DATA["eras"]


class Unit(NamedTuple):
    kind: str  # length, mass, numbers, share or age
    name: str
    multiple: float = 1.0

    def __str__(self) -> str:
        return self.name if self.multiple == 1 else f"{self.multiple:,.0f} {self.name}"


def compact(text: str) -> str:
    """Text as headings are compared: without case, spaces, dots, hyphens or underscores."""
    return _JOINERS.sub("", folded(text))


def _compacted(written: Iterable[str]) -> frozenset[str]:
    return frozenset(map(compact, written))


def spellings(group: str) -> list[str]:
    return list(_DATA["words"][group])


@cache
def words(group: str) -> frozenset[str]:
    return _compacted(spellings(group))


def is_missing(text: str) -> bool:
    return folded(text) in _MISSING


@cache
def headings_for(role: str) -> frozenset[str]:
    return _compacted(_DATA["headings"].get(role, ()))


@cache
def known_headings() -> frozenset[str]:
    """Every heading whose meaning is known."""
    roles = _DATA["headings"]
    return _compacted(chain(roles, *roles.values())) | words("descriptions") | words("totals")


def implied_unit(name: str) -> str:
    return next((unit for unit, names in _DATA["implied_units"].items() if name in names), "")


def foreign_words() -> list[str]:
    """Words outside ASCII that are too long to turn up by chance in a wrongly decoded file."""
    every = chain(*_DATA["headings"].values(), *_DATA["words"].values())
    return sorted({word for word in every if len(word) > 1 and not word.isascii()})


@cache
def _units() -> dict[str, Unit]:
    plain = {
        compact(spelling): Unit(kind, name)
        for kind, units in _DATA["units"].items()
        for name, others in units.items()
        for spelling in (name, *others)
    }
    counted = {word: unit for word, unit in plain.items() if unit.name in ("fish", "t")}
    counted[""] = Unit("numbers", "fish")
    multiplied = {
        compact(prefix) + joiner + word: unit._replace(multiple=float(multiple))
        for multiple, prefixes in _DATA["multiples"].items()
        for prefix in prefixes
        for word, unit in counted.items()
        for joiner in ("", "of")
    }
    return multiplied | plain


def unit_named(text: str) -> Unit | None:
    """The unit that text such as "mm", "in thousands", "×1000" or "万トン" names."""
    return _units().get(compact(folded(text).removeprefix("in ")).lstrip("x×*'’"))
