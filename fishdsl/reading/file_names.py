"""The names of input files: what a written path means, and what it was probably meant to be."""

import os
import re
import unicodedata

from fishdsl.text import nearest, quoted

_DRIVE = re.compile(r"[A-Za-z]:(?=[/\\])")
_FOLDER = re.compile(r".*[/\\]", re.DOTALL)


def beside(holder: str, written: str) -> str:
    """The path that `written` means when it stands in the file `holder`.

    It is worked out alike on every system, since a sweep's workers look files up by it.
    """
    written = written.replace("\\", "/")
    if _DRIVE.match(written) or written.startswith("//"):
        return written
    if written.startswith("/"):
        drive = _DRIVE.match(holder)
        return drive[0] + written if drive else written
    folder = _FOLDER.match(holder)
    return (folder[0] if folder else os.path.dirname(holder)) + written


def composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def as_stored(path: str) -> str:
    """The path in the disk's own spelling. A Mac may store ダ as タ and a mark (UAX #15)."""
    folder, name = os.path.split(path)
    if path.isascii() or folder == path or os.path.lexists(path):
        return path
    folder = as_stored(folder)
    equal = [stored for stored in _names_in(folder) if composed(stored) == composed(name)]
    return os.path.join(folder, equal[0] if len(equal) == 1 else name)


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
        return f"Did you mean {quoted(namesakes[0])}?"
    return "Check the name and the folder."
