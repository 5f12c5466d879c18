"""Read `--vary PATH=VALUES`, and put a grid cell's values into a scenario."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, get_origin

from fishdsl import limits
from fishdsl.problems import KeyPath, Position, RequestError, ScenarioError, dotted
from fishdsl.reading.scalars import parse_number
from fishdsl.reading.tree import Node
from fishdsl.reading.yaml_file import read_yaml
from fishdsl.resolve.context import Findings
from fishdsl.resolve.management.lists import with_lists_taken_apart
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.spec.base import fields_by_key
from fishdsl.spec.scenario import Written
from fishdsl.spec.structure import form_at, is_model
from fishdsl.spec.unknown_keys import guidance_for_key
from fishdsl.text import quoted, suggestion

_PART = r"""("[^"]*"|'[^']*'|[^.="']+)"""
_REQUEST = re.compile(rf"(?P<path>{_PART}(?:\.{_PART})*)=(?P<values>.*)", re.DOTALL)


@dataclass(frozen=True)
class Axis:
    path: KeyPath
    values: tuple[Any, ...]  # numbers, text, or plain lists and mappings

    @property
    def name(self) -> str:
        return dotted(self.path)

    @property
    def is_numeric(self) -> bool:
        return all(isinstance(value, float) for value in self.values)


@dataclass(frozen=True)
class Grid:
    """Cells are numbered with the last axis changing fastest."""

    tree: Node
    axes: tuple[Axis, ...]
    file: str

    @property
    def size(self) -> int:
        return math.prod(len(axis.values) for axis in self.axes)

    def values(self, cell: int) -> list[Any]:
        values = []
        for axis in reversed(self.axes):
            cell, index = divmod(cell, len(axis.values))
            values.append(axis.values[index])
        return values[::-1]

    def variant(self, cell: int) -> Node:
        tree = self.tree
        for axis, value in zip(self.axes, self.values(cell), strict=True):
            tree = tree.with_value(axis.path, value, Position(self.file))
        return tree


def make_grid(file: ScenarioFile, requests: Sequence[str]) -> Grid:
    tree = file.tree_as_written
    axes: list[Axis] = []
    for request in requests:
        parsed = _REQUEST.fullmatch(request.strip())
        if not parsed:
            raise RequestError(
                f"--vary {quoted(request)} needs the form PATH=V1,V2,... or PATH=START:STOP:COUNT."
            )
        path = tuple(
            part.strip("\"'") if part[0] in "\"'" else part.strip()
            for part in re.findall(_PART, parsed["path"])
        )
        if path[0] == "policies" and file.tree.find(path[:2]) and not tree.find(path[:2]):
            tree = with_lists_taken_apart(tree, Findings())  # it names one value of a list
        tree = _by_age_if_asked(tree, path, file)
        _check_path(tree.plain(), path)
        for other in axes:
            if other.path[: len(path)] == path[: len(other.path)]:
                raise RequestError(f"--vary sets {other.name} twice.")
        axes.append(Axis(path, _values(parsed["values"])))
    grid = Grid(tree, tuple(axes), file.scenario.file)
    _check_cells(grid.size)
    return grid


def _check_cells(cells: float) -> None:
    if cells > limits.GRID_CELLS:
        raise RequestError(
            f"The grid has {cells:,.0f} cells, over the limit of {limits.GRID_CELLS:,}."
        )


def _by_age_if_asked(tree: Node, path: KeyPath, file: ScenarioFile) -> Node:
    """So that `stock.maturity.2` names age 2, whatever form the maturity was written in."""
    resolved, recipe = file.found.resolved.get(path[:-1]), file.scenario.recipe
    if recipe and resolved and isinstance(resolved.value, list) and str(path[-1]).isdigit():
        return tree.with_value(path[:-1], dict(zip(recipe.stock.ages, resolved.value, strict=True)))
    return tree


def _check_path(plain: Any, path: KeyPath) -> None:
    here = plain
    for depth, key in enumerate(path):
        form = form_at(Written, plain, path[:depth])
        if is_model(form):
            known = [name for name in fields_by_key(form) if name not in ("extends", "fishdsl")]
        else:
            known = list(here) if get_origin(form) is dict and isinstance(here, dict) else []
        if key not in known:
            owner = dotted(path[:depth]) or "The scenario"
            mend = suggestion(str(key), known) or "It has no keys to vary."
            if is_model(form):
                mend = guidance_for_key(plain, path[: depth + 1], mend).mend
            rest = ".".join(map(str, path[depth:]))
            if any("." in name and rest.startswith(name) for name in known):
                mend = "Put a name that holds a dot in quotes."
            raise RequestError(f"--vary {dotted(path)}: {owner} has no {quoted(key)}. {mend}")
        here = here.get(key) if isinstance(here, dict) else None


def _values(text: str) -> tuple[Any, ...]:
    if re.fullmatch(r"[^:{\[,]*(:[^:{\[,]*)+", text):
        return _evenly_spaced(text)
    errors: list[Any] = []
    try:
        values = read_yaml(f"[{text}]".encode(errors="replace"), "--vary", errors, []).plain()
    except ScenarioError:
        values = None
    if errors or not values or not isinstance(values, list):
        raise RequestError(
            f"--vary cannot read the values {quoted(text)}. Separate them with commas."
        )
    return tuple(map(_typed, values))


def _typed(value: Any) -> Any:
    number = parse_number(value) if isinstance(value, str) else None
    return number if number is not None and math.isfinite(number) else value


def _evenly_spaced(text: str) -> tuple[float, ...]:
    numbers = [number for part in text.split(":") if isinstance(number := _typed(part), float)]
    if len(numbers) != 3 or text.count(":") != 2 or numbers[2] % 1 or numbers[2] < 2:
        raise RequestError(
            f"--vary cannot read {quoted(text)} as START:STOP:COUNT. "
            "COUNT is the number of values, 2 or more, and not a step."
        )
    start, stop, count = numbers
    _check_cells(count)
    if max(abs(start), abs(stop)) > limits.LARGEST_NUMBER:
        raise RequestError(f"--vary {quoted(text)} passes the limit of {limits.LARGEST_NUMBER:g}.")
    return tuple(
        float(f"{start + (stop - start) * i / (count - 1):.12g}") for i in range(int(count))
    )
