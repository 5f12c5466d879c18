"""Small pieces of wording that messages and reports share."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from fishdsl.phrases import joined, phrase

# Control characters, and those that reverse the direction of text, could disguise output.
_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_ASCII = {
    "×": "x",
    "−": "-",
    "±": "+/-",
    "→": "->",
    "²": "2",
    "χ": "chi",
    "Σ": "sum",
    "°": " deg ",
    "✓": "yes",
    "✗": "no",
    "○": "o",
    "\ufffd": "?",
}


def printable(text: str) -> str:
    """One line that cannot steer a terminal or break an XML file."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0] in "\t\n\r" else "\ufffd", text)


def encodable(text: str, encoding: str) -> str:
    """The text with stand-ins for what a code page lacks."""
    if text.isascii():
        return text
    return "".join(
        letter if letter.encode(encoding, "ignore") else _ASCII.get(letter, "?") for letter in text
    )


def display_width(text: str) -> int:
    """Terminal cells that the text fills; Korean and Japanese letters fill two."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def shortened(text: str, longest: int = 60) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."


def quoted(value: object) -> str:
    return phrase('"{name}"', name=shortened(str(value)))


def listed(
    items: Iterable[object], conjunction: Literal["and", "or"] = "and", most: int = 25
) -> str:
    """Items as a person would list them: "a, b and c"."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], phrase("{count:,} more", count=len(words) - most)]
    if len(words) < 2:
        return words[0] if words else ""
    others = joined("{first}, {second}", words[:-1])
    if conjunction == "or":
        return phrase("{others} or {last}", others=others, last=words[-1])
    return phrase("{others} and {last}", others=others, last=words[-1])


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def runs(numbers: Iterable[int], most: int = 8) -> str:
    """Ascending whole numbers, with neighbours joined: "2-4, 7 and 9"."""
    spans: list[list[int]] = []
    for number in numbers:
        if spans and number <= spans[-1][1] + 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    return listed((f"{a}" if a == b else f"{a}-{b}" for a, b in spans), most=most)


def amount(value: float, figures: int = 3) -> str:
    """A number for reading: whole with separators when large, else to a few figures."""
    size = abs(value)
    if size == 0 or not math.isfinite(size):
        return f"{size:g}"
    if size >= 1e10 or size < 1e-3:
        return f"{value:.{figures - 1}e}"
    return f"{value:,.{max(0, figures - 1 - math.floor(math.log10(size)))}f}"


def measured(value: float, unit: str | None, figures: int = 3) -> str:
    """An amount with its unit."""
    return with_unit(amount(value, figures), unit)


def with_unit(number: str, unit: str | None) -> str:
    return phrase("{number} {unit}", number=number, unit=unit) if unit else number


def percent(share: float) -> str:
    """A share as a percentage that rounds to 0% or 100% only when it is so."""
    if 1e-9 < share < 0.001:
        return "<0.1%"
    if 0.999 < share < 1:
        return ">99.9%"
    return f"{100 * share:,.1f}".removesuffix(".0") + "%"


def suggestion(word: str, known: Iterable[str]) -> str:
    """The known name that was mistyped, or else all the choices."""
    names = list(dict.fromkeys(known))
    if (meant := nearest(word, names)) is not None:
        return phrase("Did you mean {name}?", name=quoted(meant))
    return phrase("Choose from {names}.", names=listed(names, "or")) if names else ""


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The one name of which the word is a slip of typing. A name that is merely like it is not."""
    slips = {name: count for name in known if (count := _slips(word, name)) is not None}
    fewest = min(slips.values(), default=0)
    best = [name for name, count in slips.items() if count == fewest]
    return best[0] if len(best) == 1 else None


def squeezed(name: str) -> str:
    """A name without its letter case and what parts its words."""
    return "".join(_words(name))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\s_-]+", unicodedata.normalize("NFKC", name[:100]).casefold())


def _slips(written: str, name: str) -> int | None:
    """Each word is judged by itself, since min and max differ as little as a slip does."""
    if squeezed(written) == squeezed(name):
        return 0
    if re.findall(r"\d+", written) != re.findall(r"\d+", name):
        return None
    fewer, more = sorted((_words(written), _words(name)), key=len)
    if len(fewer) == len(more):
        pairs = list(zip(fewer, more, strict=True))
    elif set(fewer) <= set(more):
        return None  # a whole word more is no slip, however short: f_above and above
    else:
        pairs = [(squeezed(written), squeezed(name))]
    total = 0
    for typed, meant in pairs:
        allowed = _slips_allowed(typed, meant)
        edits = next((n for n in range(allowed + 1) if _within_edits(typed, meant, n)), None)
        if edits is None:
            return None
        total += edits
    return total if total <= 2 else None


def _slips_allowed(typed: str, meant: str) -> int:
    shorter = min(len(typed), len(meant))
    if set(typed) != set(meant):  # so it is more than letters swapped or doubled
        # Another letter at the start, or in a short word, makes another word: Flim and Blim.
        if shorter < 3 or (len(typed) == len(meant) and (shorter == 3 or typed[0] != meant[0])):
            return 0
        if typed[0] != meant[0]:
            return 1
    return 2 if shorter >= 8 else 1


def _within_edits(one: str, other: str, edits: int) -> bool:
    """An edit adds, drops or changes a letter, or swaps two neighbours."""
    while one and other and one[0] == other[0]:
        one, other = one[1:], other[1:]
    if one == other or edits == 0:
        return one == other
    rests = [(one[1:], other), (one, other[1:]), (one[1:], other[1:])]
    if one[:2] == other[:2][::-1]:
        rests.append((one[2:], other[2:]))
    return any(_within_edits(rest, other_rest, edits - 1) for rest, other_rest in rests)
