"""Edits, and what they do to plain values.

Values are held as the file holds them: every single value is text, and None is `null`.
"""

import enum
import math
from collections.abc import Mapping
from typing import Any, Final, NamedTuple

from fishdsl.problems import KeyPath, Position, RequestError, dotted
from fishdsl.reading.scalars import parse_number, parse_truth
from fishdsl.reading.tree import Node


class _Absence(enum.Enum):
    REMOVED = "removed"


REMOVED: Final = _Absence.REMOVED


class Edit(NamedTuple):
    """Set the value at a path. An index just past a list's end adds an item."""

    path: KeyPath
    value: Any  # a number, text, bool, list or mapping, or REMOVED


def values_of(node: Node) -> Any:
    """Unlike `Node.plain`, this keeps a key that is set to `null`."""
    if isinstance(node.value, dict):
        return {key: values_of(child) for key, child in node.value.items()}
    if isinstance(node.value, list):
        return [values_of(child) for child in node.value]
    return node.value


def node_of(value: Any) -> Node:
    if isinstance(value, dict):
        value = {key: node_of(child) for key, child in value.items()}
    elif isinstance(value, list):
        value = [node_of(child) for child in value]
    return Node(value, Position(""))


def value_at(value: Any, path: KeyPath) -> Any:
    """REMOVED where there is none."""
    for key in path:
        if isinstance(value, dict):
            value = value.get(str(key), REMOVED)
        elif isinstance(value, list) and isinstance(key, int) and 0 <= key < len(value):
            value = value[key]
        else:
            return REMOVED
    return value


def applied(values: Any, edit: Edit) -> Any:
    """A copy of the values with the edit made."""
    if not edit.path:
        raise RequestError("An edit needs the key that it changes.")
    old = value_at(values, edit.path)
    if edit.value is REMOVED or (edit.value is None and isinstance(edit.path[-1], str)):
        return values if old is REMOVED else with_value(values, edit.path, REMOVED)
    return with_value(values, edit.path, _as_written(edit.value, old, edit.path))


def with_value(values: Any, path: KeyPath, value: Any, depth: int = 0) -> Any:
    if depth == len(path):
        return value
    key = path[depth]
    child = with_value(value_at(values, (key,)), path, value, depth + 1)
    if isinstance(key, int) and not isinstance(values, dict):
        items = [] if values in (REMOVED, None, "") else values
        if not isinstance(items, list) or not 0 <= key <= len(items):
            raise RequestError(f"{dotted(path[:depth])} is not a list with an item {key + 1}.")
        if child is REMOVED:
            return items[:key] + items[key + 1 :]
        return [*items[:key], child, *items[key + 1 :]]
    entries = {**values, str(key): child} if isinstance(values, dict) else {str(key): child}
    return {name: entry for name, entry in entries.items() if entry is not REMOVED}


def _as_written(value: Any, old: Any, path: KeyPath) -> Any:
    """A value that does not change keeps its spelling, such as 0.80 or `yes`."""
    if isinstance(value, Mapping):
        return {
            str(key): _as_written(child, value_at(old, (str(key),)), path)
            for key, child in value.items()
            if child is not None and child is not REMOVED
        }
    if isinstance(value, list | tuple):
        return [_as_written(item, value_at(old, (n,)), path) for n, item in enumerate(value)]
    if value is None or isinstance(value, str):
        return value
    old_text = old if isinstance(old, str) else ""
    if isinstance(value, bool):
        return old if parse_truth(old_text) is value else str(value).lower()
    if isinstance(value, int):
        return old if parse_number(old_text) == value else str(value)
    if isinstance(value, float) and math.isfinite(value):
        return old if parse_number(old_text) == value else repr(float(value)).removesuffix(".0")
    raise RequestError(f"{dotted(path)} cannot be set to {value!r}.")
