"""Find the tables of an assessment: those of a folder, or those that a Lowestoft index lists."""

import os
import posixpath
import re
from contextlib import suppress
from dataclasses import dataclass, field

from fishdsl import limits
from fishdsl.phrases import phrase
from fishdsl.problems import Position, fault
from fishdsl.reading.encodings import decode
from fishdsl.reading.files import Files, beside
from fishdsl.reading.workbook import is_workbook
from fishdsl.text import listed, quoted

# SAM's type codes are unreliable, so its files go by name, as TAF's do.
USUAL_NAMES = {
    "numbers": ("ntable.csv", "natage.csv"),
    "f": ("faytable.csv", "fatage.csv"),
    "natural_mortality": ("nm.dat", "natmort.csv"),
    "maturity": ("mo.dat", "maturity.csv"),
    "weight": ("sw.dat", "wstock.csv"),
    "catch_numbers": ("cn.dat", "catage.csv"),
    "catch_weight": ("cw.dat", "wcatch.csv"),
    "landed_numbers": ("latage.csv",),
    "landed_weight": ("lw.dat", "wlandings.csv"),
    "discarded_numbers": ("datage.csv",),
    "discard_weight": ("dw.dat", "wdiscards.csv"),
    "retention": ("lf.dat", "landfrac.csv"),
    "f_before_spawning": ("pf.dat", "propf.csv"),
    "m_before_spawning": ("pm.dat", "propm.csv"),
}
_TYPE_CODES = {
    2: "landed_numbers",
    3: "landed_weight",
    4: "weight",
    5: "natural_mortality",
    6: "maturity",
    7: "f_before_spawning",
    8: "m_before_spawning",
    12: "f",
    13: "numbers",
    22: "discarded_numbers",
    23: "discard_weight",
    25: "catch_numbers",
    26: "catch_weight",
    27: "f",
    28: "numbers",
}
_CODES_OF_TOTALS = (1, 21, 24, 29)
_MOST_LISTED = 100
_TWO_CODES = re.compile(r"\s*\d{1,9}[\s,;]+(\d{1,9})(?![\d.])")
_NUMBER_FIRST = re.compile(r"[\s\"]*[-+]?[\d.]+([\s,;\"]|$)")


@dataclass
class FoundTables:
    """Names are those of files in one folder."""

    names: dict[str, str] = field(default_factory=dict)  # by the quantity that each holds
    unused: dict[str, str] = field(default_factory=dict)  # each with its reason

    def add(self, quantity: str, name: str, named_at: Position) -> None:
        if self.names.setdefault(quantity, name) != name:
            message = f"{self.names[quantity]} and {name} both hold `{quantity}`."
            mend = "Name single files by quantity: `files: {numbers: ..., f: ..., weight: ...}`."
            raise fault(named_at, message, mend)


def tables_in_folder(files: Files, folder: str, named_at: Position) -> FoundTables:
    folder = posixpath.join(folder, "")
    tables, names = FoundTables(), _likely_names(files, folder)
    for quantity, usual_names in USUAL_NAMES.items():
        for usual in usual_names:
            if name := _in_any_case(files, folder, usual, names, named_at):
                tables.add(quantity, name, named_at)
    others = (name for name in names if name.lower().endswith((".dat", ".csv")))
    used = {name.lower() for name in tables.names.values()}
    tables.unused = {
        name: phrase("has no usual name") for name in others if name.lower() not in used
    }
    return tables


def is_index(content: bytes, file: str, encoding: str | None = None) -> bool:
    """Whether it has a title, a number, and then a line that is no number."""
    if is_workbook(content):
        return False
    opening = [text for _, text in _lines(content, file, encoding)[:2]]
    return (
        len(opening) == 2
        and bool(_NUMBER_FIRST.match(opening[0]))
        and not _NUMBER_FIRST.match(opening[1])
    )


def tables_in_index(
    files: Files, index: str, named_at: Position, encoding: str | None = None
) -> FoundTables:
    """Of a path in the index only the last part counts, so it can only name a file beside it."""
    folder, tables = beside(index, ""), FoundTables()
    names = _likely_names(files, folder)
    entries = _lines(files.read(index, limits.DATA_BYTES, named_at), index, encoding)[1:]
    if len(entries) > _MOST_LISTED:
        raise fault(Position(index), f"The index passes the limit of {_MOST_LISTED} files.")
    for number, line in entries:
        position = Position(index, number, 1, line)
        written = re.split(r"[/\\:]", line.partition("#")[0].strip(" \t,;\"'"))[-1]
        name = _in_any_case(files, folder, written, names, position)
        if name is None:
            message = f"The index lists {quoted(written)}, but no such file is beside it."
            raise fault(position, message, "Put that file in the same folder, or remove the line.")
        path = folder + name
        code = _type_code(files.read(path, limits.DATA_BYTES, position), path, encoding)
        if code in _TYPE_CODES:
            tables.add(_TYPE_CODES[code], name, position)
        elif code is None:
            tables.unused[name] = phrase("is no table by year and age")
        elif code in _CODES_OF_TOTALS:
            tables.unused[name] = phrase("holds totals")
        else:
            tables.unused[name] = phrase("has the type code {code}, which is not known", code=code)
    return tables


def no_tables_mend() -> str:
    sam, taf = (listed([USUAL_NAMES[key][i] for key in ("numbers", "weight")]) for i in (0, 1))
    return (
        f"A folder needs SAM's names, such as {sam}, or TAF's, such as {taf}. Or name an FLStock "
        "CSV, a Lowestoft index, or single files: `files: {numbers: ..., f: ..., weight: ...}`."
    )


def _likely_names(files: Files, folder: str) -> list[str]:
    """Only a hint, since a worker has no disk: whether a file is there is for `files` to say."""
    names = {path.removeprefix(folder) for path in files.contents if path.startswith(folder)}
    with suppress(OSError, ValueError):
        names.update(os.listdir(folder or "."))
    return sorted(name for name in names if os.path.basename(name) == name)


def _in_any_case(
    files: Files, folder: str, name: str, names: list[str], named_at: Position
) -> str | None:
    alike = [spelling for spelling in names if spelling.lower() == name.lower()]
    for spelling in dict.fromkeys([name, *alike] if name in alike else [*alike, name]):
        if files.read_if_there(folder + spelling, limits.DATA_BYTES, named_at) is not None:
            return spelling
    return None


def _type_code(content: bytes, file: str, encoding: str | None) -> int | None:
    lines = _lines(content, file, encoding)
    if not lines:
        raise fault(Position(file), "The file ends after its title.", "Was it cut off?")
    codes = _TWO_CODES.match(lines[0][1])
    return int(codes[1]) if codes else None


def _lines(content: bytes, file: str, encoding: str | None) -> list[tuple[int, str]]:
    """The first of those under the title, with their numbers, and without blanks and comments."""
    text = decode(content, file, encoding).text
    lines = enumerate(text[: limits.LINE_BYTES].split("\n")[1:], 2)
    return [
        (number, line) for number, line in lines if line.strip(" \t,;\x1a")[:1] not in ("", "#")
    ]
