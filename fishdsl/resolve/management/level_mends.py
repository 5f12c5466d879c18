"""Say how a level is written here, keeping the number and the meaning of what the user wrote."""

import re
from collections.abc import Sequence

from fishdsl.engine import levels
from fishdsl.resolve.management.level_names import F_NAMES, compact, computed_biomass, computed_f
from fishdsl.text import nearest, shortened, squeezed, suggestion

_NUMBER = r"(\d+(?:\.\d+)?|\.\d+)"
_FACTOR = rf"{_NUMBER}(?:(%)|/{_NUMBER})?"
_FACTOR_FIRST = re.compile(rf"{_FACTOR}(?:[*x×·]|of)?(\D.*)")
_FACTOR_LAST = re.compile(rf"(\D.*?)([*x×·/]){_FACTOR}")
_PERCENT = r"([1-9]\d?(?:\.\d+)?)"
_SPR = re.compile(rf"(?:f|fspr|spr){_PERCENT}%?(?:spr)?|{_PERCENT}%spr")
_SHARE_OF_UNFISHED = re.compile(rf"s{{0,2}}b{_PERCENT}%")
_WITH_UNIT = re.compile(r"[\d.,]+(k?t|mt|kg|lbs?|tonnes?|tons?|톤|トン|/y(ea)?r?|peryear)")

# What people write, without spaces or underscores, and how it is written here.
_USUAL = {
    levels.CURRENT: r"f?(sq|statusquo|cur|curr|current|now)|currentf",
    levels.F01: r"f0,?1",
    levels.SSB0: r"s{0,2}b(0|o|zero|virgin|unfished)|(virgin|unfished)(ssb|biomass)?",
    levels.SSBMSY: r"s{0,2}bmsy",
    "last_tac": r"(previous|current)?(tac|quota)",
}
_ALONE = "Write the number alone, without its unit or thousands separators."
_NOT_CHAINED = "One adopted level cannot name another. Write it as a number."


def mend_for_f(written: str, adopted: Sequence[str]) -> str:
    if _WITH_UNIT.fullmatch(compact(written)):
        return _ALONE
    if compact(written) in map(compact, adopted):
        return _NOT_CHAINED
    if name := _f_meant(written, adopted):
        return f'Did you mean "{name}"?'
    factor, base = _factor_and_base(written)
    if name := _f_meant(base, adopted):
        return f"In a policy, write {{f: {name}, multiplier: {factor:.4g}}}; elsewhere, a number."
    choices = suggestion("", [*F_NAMES, "F35%", *adopted])
    return f"{choices} A level of your own goes under `adopted`."


def _f_meant(written: str, adopted: Sequence[str]) -> str | None:
    if spr := _SPR.fullmatch(squeezed(written)):
        return f"F{spr[1] or spr[2]}%"
    return computed_f(written) or _meant(written, F_NAMES, adopted)


def mend_for_biomass(
    share: float, written: str, computed: Sequence[str], adopted: Sequence[str]
) -> str:
    """`share` is the percentage that stood before `written`, or 1."""
    if _WITH_UNIT.fullmatch(compact(written)):
        return _ALONE
    if compact(written) in map(compact, adopted):
        return _NOT_CHAINED
    factor, base = _factor_and_base(written)
    if share != 1:
        base = re.sub(r"^(of|[*x×·])", "", base)
    if depleted := _SHARE_OF_UNFISHED.fullmatch(squeezed(base)):
        factor, base = factor * float(depleted[1]) / 100, levels.SSB0
    name = _meant(base, computed, adopted)
    if name is None and levels.SSB0 in computed:
        name = computed_biomass(base)
    if name is None:
        mend = suggestion("", [*computed, *adopted])
    elif share * factor == 1:
        mend = f'Did you mean "{name}"?'
    else:
        mend = f'Did you mean "{100 * share * factor:.6g}% {name}"?'
    return f"{mend} A level of your own goes under `adopted`."


def _meant(written: str, computed: Sequence[str], adopted: Sequence[str]) -> str | None:
    known = [*adopted, *computed]
    for name in known:
        if squeezed(name) == squeezed(written):
            return name
    for name, spellings in _USUAL.items():
        if re.fullmatch(spellings, squeezed(written)):
            return name if name in computed else None
    # The first letter tells an F from a biomass, and either from MSY itself.
    return nearest(written, [name for name in known if compact(name)[:1] == compact(written)[:1]])


def _factor_and_base(written: str) -> tuple[float, str]:
    """0.5 and `fmsy`, for `0.5 Fmsy`, `50% of Fmsy`, `Fmsy * 0.5` or `Fmsy / 2`."""
    text, divides = shortened(compact(written)), False
    if found := _FACTOR_FIRST.fullmatch(text):
        number, percent, divisor, base = found.groups()
    elif found := _FACTOR_LAST.fullmatch(text):
        base, sign, number, percent, divisor = found.groups()
        divides = sign == "/"
    else:
        return 1.0, written
    below = 100.0 if percent else float(divisor or 1)
    if not below or not float(number):
        return 1.0, written
    return (below / float(number) if divides else float(number) / below), base
