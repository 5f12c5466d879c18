"""Type a scenario's single values by a short rule, in place of YAML's own.

YAML would read 1e-10 as text, 010 as 8, 1:1 as 61 and `no` as false. Here every value stays
text until the place where it stands asks for a number or for true or false.
"""

import re
import unicodedata

_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}
# NFKC would turn 10² into 102, so only full-width forms and minus signs are mapped.
_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {
    0x2212: ord("-"),
    0x2013: ord("-"),
    0x3000: ord(" "),
    0x00A0: ord(" "),
    0x202F: ord(" "),
    0x2009: ord(" "),
}


def plain_characters(text: str) -> str:
    """Full-width digits, typographic minus signs and odd spaces, as their ASCII forms."""
    return (text if text.isascii() else text.translate(_TO_ASCII)).strip()


def folded(text: str) -> str:
    """Text as it is compared when letter case and spacing are free."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def parse_number(text: str) -> float | None:
    """A decimal number with an optional exponent, or None. A huge one comes back infinite."""
    plain = plain_characters(text)
    return float(plain) if _NUMBER.fullmatch(plain) else None


def parse_truth(text: str) -> bool | None:
    return _TRUTH.get(folded(text))
