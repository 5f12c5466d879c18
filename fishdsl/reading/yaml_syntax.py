"""Say in a person's words why the YAML parser stopped."""

from itertools import islice

import yaml

from fishdsl import limits
from fishdsl.problems import Position, Problem
from fishdsl.reading.punctuation import mend_for_wide_mark, wide_mark_as_layout

TOO_DEEP = f"Values nest deeper than the limit of {limits.NESTING} levels."


def position_in(file: str, lines: list[str], line: int, column: int) -> Position:
    """From the parser's own line and column, which count from 0."""
    line = min(line, len(lines) - 1)
    return Position(file, line + 1, column + 1, lines[line])


def syntax_problem(error: yaml.MarkedYAMLError, file: str, lines: list[str]) -> Problem:
    mark, opened = error.problem_mark or error.context_mark, error.context_mark
    stop = position_in(file, lines, mark.line, mark.column) if mark else Position(file)
    opening = position_in(file, lines, opened.line, opened.column) if opened else stop
    said = f"{error.context} {error.problem}"  # the parser tells its errors apart only by words
    for number in _suspect_lines(lines, stop, opening, said):
        if (column := wide_mark_as_layout(lines[number])) is not None:
            message = "This line has full-width punctuation, which YAML takes for text."
            mend = mend_for_wide_mark(lines[number][column])
            return Problem(position_in(file, lines, number, column), message, mend)
    return _explained(stop, opening, said)


def _suspect_lines(lines: list[str], stop: Position, opening: Position, said: str) -> list[int]:
    """The parser stops at a full-width mark, or else on the line after it."""
    if "simple key" in said or "flow" in said:
        return [opening.line - 1]
    if "mapping values" in said or "block" in said:
        above = (n for n in reversed(range(stop.line - 1)) if lines[n].partition("#")[0].strip())
        return [stop.line - 1, *islice(above, 1)]
    return [stop.line - 1]


def _explained(stop: Position, opening: Position, said: str) -> Problem:
    line = stop.text
    if "\t" in line[: len(line) - len(line.lstrip())]:
        return Problem(stop, "This line is indented with a tab.", "Indent with spaces only.")
    if "nesting" in said or "flow_level" in said:  # the parser has its own limit
        return Problem(stop, TOO_DEEP)
    if line.startswith("```"):
        return Problem(stop, "This is a Markdown fence, not YAML.", "Remove the ``` lines.")
    if "flow" in said:
        message = f"This bracket is not properly closed; reading stopped on line {stop.line}."
        mend = "Check its closing bracket and the commas between its values."
        return Problem(opening, message, mend)
    if "quoted scalar" in said:
        mend = "Close the quotes. Write paths with / or inside 'single quotes'."
        return Problem(opening, "This quoted text is not closed, or holds a backslash.", mend)
    if "simple key" in said:
        mend = "Write `key: value`, with a space after the :"
        return Problem(opening, "This line has no key.", mend)
    if "mapping values" in said:
        mend = (
            "Line this key up with its neighbours and check that the line above has `: `. "
            "Put text that holds a colon in quotes."
        )
        return Problem(stop, "A colon stands where a value was expected.", mend)
    if "block" in said:
        mend = "Indent keys of the same level by the same number of spaces."
        return Problem(stop, "This line does not line up with the lines above it.", mend)
    mend = "Put text that starts with a sign such as % @ ` * or & in quotes."
    return Problem(stop, "This cannot be read as YAML.", mend)
