"""What an importer is given: a source, the files beside it, and what the user has added."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fishdsl import limits
from fishdsl.problems import Position, ScenarioError, fault
from fishdsl.reading.encodings import decode
from fishdsl.reading.files import Files
from fishdsl.reading.scalars import parse_number
from fishdsl.text import counted, listed, quoted


class Line(NamedTuple):
    file: str
    number: int
    text: str

    @property
    def position(self) -> Position:
        return Position(self.file, self.number, 1, self.text.expandtabs(1))

    def error(self, message: str, mend: str = "") -> ScenarioError:
        return fault(self.position, message, mend)

    def value(self, word: str, what: str) -> float:
        number = parse_number(word)
        if number is None or abs(number) > limits.LARGEST_NUMBER:
            raise self.error(f"{what} has {quoted(word)} where a number belongs.")
        return number

    def values(self, count: int, what: str) -> list[float]:
        """The first so many. Any more are ignored, as the programs that wrote them do."""
        words = self.text.split(maxsplit=count)[:count]
        if len(words) < count:
            raise self.error(f"{what} has {counted(len(words), 'value')} here, but needs {count}.")
        return [self.value(word, what) for word in words]

    def whole(self, value: float, what: str, least: int, most: int) -> int:
        if value % 1 or not least <= value <= most:
            needed = f"a whole number from {least:,} to {most:,}"
            raise self.error(f"{what} is {value:g}, but must be {needed}.")
        return int(value)


class TextFile(NamedTuple):
    path: str
    lines: list[Line]  # without the blank ones
    ends_in_mid_line: bool

    @property
    def first_line(self) -> Line:
        return self.lines[0] if self.lines else self.last_line

    @property
    def last_line(self) -> Line:
        return self.lines[-1] if self.lines else Line(self.path, 1, "")


def last_part(path: str) -> str:
    """The name of a file, from a path that was written on any system."""
    return path.replace("\\", "/").rpartition("/")[2]


@dataclass(frozen=True)
class Source:
    path: str
    files: Files = field(default_factory=Files)
    companions: Mapping[str, str] = field(default_factory=dict)  # paths, by the flag that gave them
    fills: Mapping[str, str] = field(default_factory=dict)  # values for blanks, by dotted key
    advice_year: int | None = None

    @property
    def name(self) -> str:
        return os.path.basename(os.path.normpath(self.path))

    def read(self, path: str) -> bytes:
        return self.files.read(path, limits.DATA_BYTES, Position(path))

    def opening(self) -> bytes:
        """The start of the source, to tell its kind by; nothing for a folder."""
        if os.path.isdir(self.path):
            return b""
        return self.read(self.path)[:2000]

    def text(self, path: str) -> TextFile:
        text = decode(self.read(path), path).text
        if text.count("\n") > limits.DATA_ROWS:
            raise fault(Position(path), f"The file has over {limits.DATA_ROWS:,} lines, the limit.")
        lines = []
        for number, line in enumerate(text.split("\n"), 1):
            if len(line) > limits.LINE_BYTES:
                message = f"This line is over {limits.LINE_BYTES // limits.MEGABYTE} MB, the limit."
                raise fault(Position(path, number), message)
            if line.strip():
                lines.append(Line(path, number, line))
        return TextFile(path, lines, ends_in_mid_line=bool(text.rpartition("\n")[2].strip()))

    def companion(self, flag: str, names: Sequence[str], named_at: Position) -> TextFile:
        """The file that `--flag` gave, or else the first of these names beside the source.

        Only the last part of a name counts, in any letter case, so no file can send us elsewhere.
        """
        if flag in self.companions:
            return self.text(self.companions[flag])
        folder = os.path.dirname(self.path)
        wanted = [last_part(name) for name in names]
        present = self.names_in(folder)
        for name in wanted:
            alike = [other for other in present if other.casefold() == name.casefold()]
            if alike:
                return self.text(os.path.join(folder, name if name in alike else alike[0]))
        message = f"The {flag} file {listed(map(quoted, wanted), 'or')} is not beside {self.name}."
        raise fault(named_at, message, f"Put it there, or name it with --{flag} FILE.")

    def names_in(self, folder: str) -> list[str]:
        held = [path for path in self.files.contents if os.path.dirname(path) == folder]
        try:
            on_disk = os.listdir(folder or ".")
        except OSError:
            on_disk = []
        return sorted({*map(os.path.basename, held), *on_disk})
