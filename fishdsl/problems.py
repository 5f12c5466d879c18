"""What is wrong with an input, where it stands, and how to mend it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from fishdsl.phrases import Phrase, about, sentences
from fishdsl.text import display_width, printable

KeyPath = tuple[str | int, ...]

_EXCERPT_WIDTH = 100


class Position(NamedTuple):
    """A place in a file, counted from 1, with the text of that line."""

    file: str
    line: int = 1
    column: int = 1
    text: str = ""


@dataclass(frozen=True)
class Problem:
    """An error or a warning."""

    position: Position
    message: str
    mend: str = ""
    warnings: tuple["Problem", ...] = field(default=(), compare=False)  # that may explain an error
    path: KeyPath = field(
        default=(), compare=False
    )  # the key that it is about, where that is known

    def __str__(self) -> str:
        return self.describe()

    def describe(self, label: str = "") -> str:
        """`FILE:LINE:COLUMN:` and the message, then the line with a caret, then the mend."""
        file, line, column, text = self.position
        lines = [f"{file}:{line}:{column}: {label}{self.message}"]
        if text.strip():
            start = 0 if column < _EXCERPT_WIDTH - 10 else column - _EXCERPT_WIDTH // 2
            gutter = f"{line:>5} | "
            lines.append(gutter + text[start : start + _EXCERPT_WIDTH].rstrip())
            lines.append(" " * (len(gutter) + display_width(text[start : column - 1])) + "^")
        if self.mend:
            lines.append(f"   {self.mend}")
        explanations = (warning.describe("warning: ") for warning in self.warnings)
        return "\n".join([*map(printable, lines), *explanations])

    @property
    def sentence(self) -> str:
        return sentences(self.message, self.mend)


class ScenarioError(Exception):
    """A scenario or its data cannot be used. `problems` holds everything that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.problems))


class RequestError(Exception):
    """What a command was asked for cannot be done. The text is one line for the user."""


class AlreadyReported(Exception):
    """A value that this step needs was found faulty earlier, so the step is skipped."""


def fault(position: Position, message: str, mend: str = "") -> ScenarioError:
    return ScenarioError([Problem(position, message, mend)])


def problem_at(position: Position, path: KeyPath, text: str, mend: str = "") -> Problem:
    """A phrase has the key's name at `{key}`. Other text follows that name, unless it starts with a
    capital as a sentence does."""
    if isinstance(text, Phrase):
        return Problem(position, about(dotted(path), text), about(dotted(path), mend), path=path)
    return Problem(
        position, text if text[0].isupper() else f"{dotted(path)} {text}", mend, path=path
    )


def dotted(path: KeyPath) -> str:
    """A path as users write it; a name that holds a dot is quoted."""
    parts = (
        f"[{key + 1}]" if isinstance(key, int) else f'."{key}"' if "." in key else f".{key}"
        for key in path
    )
    return "".join(parts).removeprefix(".")
