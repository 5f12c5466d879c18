"""What a caller wants of a data file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from fishdsl.phrases import phrase
from fishdsl.text import listed


@dataclass(frozen=True)
class Wanted:
    """One column."""

    role: str
    names: tuple[str, ...]  # the role itself, or the headings that the scenario gives for it
    also: frozenset[str] = frozenset()  # its usual other headings
    required: bool = False


@dataclass(frozen=True)
class TableRequest:
    """The columns wanted, and the keys that settle what the file leaves open."""

    wanted: Sequence[Wanted] = ()  # with none, all columns are kept and no header is looked for
    spread: str = ""  # the role of the cells, where ages or years may run across
    words: Sequence[str] = ()  # expected in the cells; they help to choose an encoding
    picks: Sequence[str] = ()  # the headings of columns that rows are picked by
    ignore: Sequence[str] = ()
    bare_path: str = ""  # the path, where the scenario gives nothing beside it
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    missing: Sequence[str] = ()
    hidden: Literal["read", "skip"] | None = None

    def wanted_as(self, role: str) -> Wanted:
        return next(wanted for wanted in self.wanted if wanted.role == role)

    def setting(self, *choices: str) -> str:
        """Words for a mend, to follow "write": where and how one of these settings goes."""
        if self.bare_path:
            return listed((f"`{{file: {self.bare_path}, {choice}}}`" for choice in choices), "or")
        settings = listed((f"`{choice}`" for choice in choices), "or")
        # Translators: it follows "write" in a mend.
        return phrase("{settings} beside `file`", settings=settings)
