"""The spelling of levels' names. Letter case and spaces are free."""

import re
from functools import lru_cache
from typing import Literal

from fishdsl.engine import levels
from fishdsl.reading.scalars import folded

F_NAMES = (
    *(levels.CURRENT, levels.F01, levels.FMAX, *levels.OF_DYNAMICS, levels.INTERIM),
    *(levels.FMSY_LOWER, levels.FMSY_UPPER, *levels.ONLY_SIMULATED),
)
BIOMASS_NAMES = (levels.SSB0, levels.SSBMSY, levels.MSY)

_PERCENT = r"(\d{1,3}(?:\.\d{1,6})?)%"
_SHARE = re.compile(r"(\d{1,4}(?:\.\d{1,9})?)%(.+)", re.ASCII)
_SURELY_F = re.compile(r"f(msy|lim|pa|max|mgt|target|tgt|cap|crash|\d.*|_.*)")
_SURELY_BIOMASS = re.compile(r"(ss)?b(msy|lim|limit|pa|ban|trigger|target|0|_.*)|msybtrigger")


@lru_cache(maxsize=1024)
def compact(name: str) -> str:
    return folded(name).replace(" ", "")


def _spelt(name: str, known: tuple[str, ...], numbered: dict[str, str], most: float) -> str | None:
    """`numbered` has patterns with one number, and how each is spelt."""
    for standard in known:
        if compact(standard) == compact(name):
            return standard
    for pattern, spelling in numbered.items():
        found = re.fullmatch(pattern, compact(name), re.ASCII)
        if found and ("%" not in pattern or 0 < float(found[1]) <= most):
            return spelling.format(f"{float(found[1]):g}")
    return None


def computed_f(name: str) -> str | None:
    """The standard spelling of a computed F, if the name is one."""
    spr = _spelt(name, F_NAMES, {f"f{_PERCENT}": "F{}%"}, 100)
    return spr or _spelt(name, (), {f"fat{_PERCENT}msy": "F at {}% MSY"}, 99)


def computed_biomass(name: str) -> str | None:
    numbered = {f"ssbat{_PERCENT}msy": "SSB at {}% MSY", r"ssb(\d{1,5})": "SSB {}"}
    return _spelt(name, BIOMASS_NAMES, numbered, 99)


def split_share(name: str) -> tuple[float, str]:
    """0.4 and `ssb0`, for `40% SSB0`."""
    part = _SHARE.fullmatch(compact(name))
    return (float(part[1]) / 100, part[2]) if part else (1.0, name)


def sure_kind(name: str) -> str | None:
    """What an adopted level must be, by its name alone."""
    if _SURELY_F.fullmatch(compact(name)):
        return "f"
    return "biomass" if _SURELY_BIOMASS.fullmatch(compact(name)) else None


def likely_use(name: str, value: float | str) -> Literal["f", "ssb", "biomass", "catch"] | None:
    """What an adopted level that nothing uses is probably of."""
    if isinstance(value, str):
        return "catch" if computed_biomass(split_share(value)[1]) == levels.MSY else "ssb"
    if sure_kind(name) == "biomass":
        return "ssb"
    return next((use for use, words in _LIKELY.items() if re.fullmatch(words, folded(name))), None)


_LIKELY: dict[Literal["f", "ssb", "biomass", "catch"], str] = {
    "f": r"(.* )?f(msy|p\.?0?5|spr|lim|pa|\d|\b).*",
    "ssb": r"(.* )?(ssb|sb).*",
    "biomass": r"(.* )?biomass.*",
    "catch": r"(.* )?(msy|tac|abc|ofl|catch|quota)( .*)?",
}
