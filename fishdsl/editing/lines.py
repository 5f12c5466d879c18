"""The lines in which two versions of a file differ."""

from difflib import SequenceMatcher
from typing import Literal, NamedTuple

from fishdsl.reading.encodings import decode


class ChangedLine(NamedTuple):
    sign: Literal["-", "+"]
    number: int  # from 1: in the old file for "-", and in the new one for "+"
    text: str


def difference(before: bytes, after: bytes) -> list[ChangedLine]:
    old, new = _lines(before), _lines(after)
    changed = []
    for kind, old_start, old_end, new_start, new_end in SequenceMatcher(
        a=old, b=new, autojunk=False
    ).get_opcodes():
        if kind != "equal":
            changed += [ChangedLine("-", n + 1, old[n]) for n in range(old_start, old_end)]
            changed += [ChangedLine("+", n + 1, new[n]) for n in range(new_start, new_end)]
    return changed


def _lines(content: bytes) -> list[str]:
    text = decode(content, "").text
    return text.removesuffix("\n").split("\n") if text else []
