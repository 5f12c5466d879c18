"""The names of input files: how the disk spells one, and what a missing one was meant to be."""

import os
import unicodedata
from pathlib import PurePath

from fishdsl.text import nearest, quoted


def composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def as_stored(path: str) -> str:
    """The path in the disk's own spelling. A Mac may store ダ as タ and a mark (UAX #15)."""
    if path.isascii() or os.path.lexists(path):
        return path
    so_far = ""
    for name in PurePath(path).parts:
        if not os.path.lexists(os.path.join(so_far, name)):
            equal = [stored for stored in _names_in(so_far) if composed(stored) == composed(name)]
            name = equal[0] if len(equal) == 1 else name
        so_far = os.path.join(so_far, name)
    return so_far


def _names_in(folder: str) -> list[str]:
    try:
        return sorted(os.listdir(folder or "."))
    except (OSError, ValueError):
        return []


def mend_for_missing(path: str) -> str:
    folder, name = os.path.split(as_stored(path))
    if not os.path.isdir(folder or "."):
        return "Its folder does not exist either."
    name, present = composed(name), [composed(stored) for stored in _names_in(folder)]
    stem, ending = os.path.splitext(name.casefold())
    for other in present:
        other_stem, added = os.path.splitext(other)
        if ending and added and other_stem.casefold() == name.casefold():
            return (
                f"There is {quoted(other)}, with the added ending {added}, which your system may "
                "hide. Rename it, or write its whole name."
            )
    parts = {other: os.path.splitext(other.casefold()) for other in present}
    of_its_kind = {parts[other][0]: other for other in present if parts[other][1] == ending}
    namesakes = [other for other in present if parts[other][0] == stem]
    mistyped = nearest(stem, of_its_kind)
    if mistyped:
        return f"Did you mean {quoted(of_its_kind[mistyped])}?"
    if namesakes:
        is_scenario = ending in ("", ".yml", ".yaml")
        likely = [
            other for other in namesakes if is_scenario and parts[other][1] in (".yml", ".yaml")
        ]
        return f"Did you mean {quoted((likely or namesakes)[0])}?"
    return "Check the name and the folder."
