"""What is said at a control: where its value comes from, and what is wrong with it."""

import os
from collections.abc import Iterable, Iterator
from typing import Any

from fishdsl import limits
from fishdsl.problems import KeyPath, Position, Problem
from fishdsl.reading.tree import Node
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.resolve.written.origins import origins
from fishdsl.translation import Language

_SOURCES = {"file": "From a table", "estimate": "From an estimate"}


def sources(loaded: ScenarioFile) -> dict[KeyPath, str]:
    return {
        origin.path: _SOURCES[origin.how] + (f" ({origin.detail})" if origin.detail else "")
        for origin in origins(loaded)
        if origin.how in _SOURCES
    }


def inherited_from(node: Node, file: str) -> str:
    if node.position.file == file:
        return ""
    return f"From {os.path.basename(node.position.file)}, which this file extends"


def located(problems: Iterable[Problem], tree: Node, language: Language) -> list[dict[str, Any]]:
    """Each with the path of the value that it points at, or its place in another file."""
    problems = list(problems)[: limits.PROBLEMS]
    paths = dict(_places(tree, ())) if problems else {}
    told = []
    for problem in problems:
        file, line = problem.position[:2]
        path = paths.get(_place(problem.position))
        place = f"{file}, line {line}" if line and not path else ""
        told.append({"path": path, "place": place, "text": language.say(problem.sentence)})
    return told


def _place(position: Position) -> tuple[str, int, int]:
    return position.file, position.line, position.column


def _places(node: Node, path: KeyPath) -> Iterator[tuple[tuple[str, int, int], KeyPath]]:
    """The deepest comes last, since a mapping starts where its first key does."""
    for position in filter(None, (node.position, node.key_position)):
        yield _place(position), path
    if isinstance(node.value, dict | list):
        children = node.value.items() if isinstance(node.value, dict) else enumerate(node.value)
        for key, child in children:
            yield from _places(child, (*path, key))
