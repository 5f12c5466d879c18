"""A file's bytes, with the text that the parser sees, and the way from one to the other."""

import re
from bisect import bisect_right
from typing import NamedTuple

from fishdsl.problems import RequestError
from fishdsl.reading.encodings import codec_of
from fishdsl.reading.yaml_file import tidied
from fishdsl.text import quoted

_LINE_END = re.compile(r"(\r\n|\r|\n)")


class Splice(NamedTuple):
    """New text for a stretch of `Source.text`."""

    start: int
    end: int
    text: str = ""


class Source:
    def __init__(self, content: bytes, codec: str, file: str) -> None:
        self.content, self.codec, self.file = content, codec, file
        whole = content.decode(codec, errors="replace").removesuffix("\x1a")
        body = whole.removeprefix("\ufeff")
        self._mark = whole[: len(whole) - len(body)]
        self._pieces = _LINE_END.split(body)  # a line, its end, a line and so on
        self.text = tidied("\n".join(self._pieces[::2]))

    @classmethod
    def of(cls, content: bytes, file: str) -> "Source":
        return cls(content, codec_of(content, file), file)

    def line_start(self, index: int) -> int:
        return self.text.rfind("\n", 0, index) + 1

    def line_end(self, index: int) -> int:
        end = self.text.find("\n", index)
        return len(self.text) if end < 0 else end

    def before(self, index: int) -> str:
        """The part of its line that is before the index."""
        return self.text[self.line_start(index) : index]

    def after(self, index: int) -> str:
        return self.text[index : self.line_end(index)]

    def spliced(self, splices: list[Splice]) -> "Source":
        """Bytes are cut, not encoded again, since Shift-JIS has two codes for some letters."""
        parts, done = [], 0
        for start, end, text in sorted(splices, key=lambda splice: splice[:2]):
            parts.append(self.content[done : self._byte_at(start)])
            parts.append(self._encoded(text.replace("\n", self._line_end_near(start))))
            done = self._byte_at(end)
        return Source(b"".join([*parts, self.content[done:]]), self.codec, self.file)

    def _line_end_near(self, index: int) -> str:
        ends = self._pieces[1::2] or ["\n"]
        return ends[min(self.text.count("\n", 0, index), len(ends) - 1)]

    def _encoded(self, text: str) -> bytes:
        try:
            return text.encode(self.codec)
        except UnicodeEncodeError as error:
            raise RequestError(
                f"{self.file} is saved as {self.codec}, which cannot hold "
                f"{quoted(text[error.start])}. Use other letters, or save the file as UTF-8."
            ) from None

    def _byte_at(self, index: int) -> int:
        piece = 2 * self.text.count("\n", 0, index)
        opening = _opening_as_typed(self._pieces[piece], self.before(index), self.after(index))
        typed = "".join([self._mark, *self._pieces[:piece], opening])
        return len(typed.encode(self.codec, errors="replace"))


def _opening_as_typed(line: str, before: str, after: str) -> str:
    """The part of a line that was tidied into `before`.

    Tidying changes the width of spaces, so the place is found by counting what is not space.
    """
    if line == before + after:
        return before
    if not before:
        return ""
    if not after:
        return line
    letters = _letters(before)
    length = bisect_right(range(len(line) + 1), letters, key=lambda n: _letters(line[:n])) - 1
    return line[:length].rstrip() if after[0].isspace() else line[:length]


def _letters(text: str) -> int:
    return len("".join(tidied(text).split()))
