"""Small pieces of wording that messages and reports share."""

import math
import re
import unicodedata
from collections.abc import Iterable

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
    return f'"{shortened(str(value))}"'


def listed(items: Iterable[object], conjunction: str = "and", most: int = 25) -> str:
    """Items as a person would list them: "a, b and c"."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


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


def percent(share: float) -> str:
    """A share as a percentage that rounds to 0% or 100% only when it is so."""
    if 1e-9 < share < 0.001:
        return "<0.1%"
    if 0.999 < share < 1:
        return ">99.9%"
    return f"{100 * share:,.1f}".removesuffix(".0") + "%"


def suggestion(word: str, known: Iterable[str]) -> str:
    """The nearest known spelling, or else all the choices."""
    from difflib import get_close_matches

    by_folded = {name.casefold(): name for name in known}
    folded = unicodedata.normalize("NFKC", word[:100]).casefold()
    nearest = get_close_matches(folded, by_folded, n=1)
    if nearest:
        return f"Did you mean {quoted(by_folded[nearest[0]])}?"
    return f"Choose from {listed(by_folded.values(), 'or')}." if by_folded else ""
