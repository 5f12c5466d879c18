"""Arrays are fish classes × columns, and one column serves all.

A column is a replicate, an F of a scan or a cell of a sweep. Since any value may differ by
column, problems of one layout can be put side by side and solved as one.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.arrays import FloatArray

T = TypeVar("T")

_ALIKE = (float, type(None))  # any two values of one of these types can stand side by side
_WIDE = 10_000  # columns


def is_wide(numbers: FloatArray) -> bool:
    """Whether these are a large block of replicates, which is never run as a part of another."""
    return bool(numbers.shape[1] >= _WIDE)


def total(per_fish: FloatArray, numbers: FloatArray) -> FloatArray:
    """Σ per_fish × numbers over the classes, for each column.

    The classes are added in order, so a column comes to the same digits alone or among others.
    BLAS would not do that, nor would einsum for a lone column. A wide block does not need it.
    """
    sums: FloatArray
    if per_fish.shape[1] == 1 == numbers.shape[1]:
        sums = np.add.accumulate(per_fish * numbers)[-1]
    elif per_fish.shape[1] == 1 and is_wide(numbers):
        sums = per_fish[:, 0] @ numbers
    else:
        sums = np.einsum("cr,cr->r", per_fish, numbers)
    return sums


def added(parts: Sequence[FloatArray] | FloatArray) -> FloatArray:
    """The sum of a few arrays, such as one for each fleet. A lone one is not copied."""
    whole: FloatArray = parts[0]
    for index in range(1, len(parts)):
        whole = whole + parts[index]
    return whole


def stacked(rows: Sequence[FloatArray]) -> FloatArray:
    """Rows × columns, where any row may hold one value for all columns."""
    return rows[0][None] if len(rows) == 1 else np.array(np.broadcast_arrays(*rows))


@cache
def _fields(kind: Any) -> tuple[str, ...]:
    return tuple(getattr(kind, "__dataclass_fields__", getattr(kind, "_fields", ())))


def side_by_side(parts: Sequence[T]) -> T:
    """One value whose columns are these values, each of one column and all of one layout."""
    first: Any = parts[0]
    joined: Any = first
    kind: Any = type(first)
    if isinstance(first, float):
        if parts.count(first) < len(parts):
            joined = np.array(parts)
    elif all(part is first for part in parts):
        pass
    elif isinstance(first, np.ndarray):
        joined = np.ascontiguousarray(np.concatenate(parts, axis=-1))  # type: ignore[arg-type]
    elif names := _fields(kind):
        joined = kind(*(side_by_side(list(map(attrgetter(name), parts))) for name in names))
    elif isinstance(first, tuple):
        joined = tuple(map(side_by_side, zip(*parts, strict=True)))
    elif isinstance(first, dict):
        joined = {key: side_by_side([part[key] for part in parts]) for key in first}  # type: ignore[index]
    return joined  # type: ignore[no-any-return]


def repeated(joined: T, times: int) -> T:
    """A value from `side_by_side`, with each of its columns so many times over, unless one
    serves them all."""
    value: Any = joined
    kind: Any = type(value)
    if isinstance(value, np.ndarray) and value.shape[-1] > 1:
        first = value[..., :1]
        value = first.copy() if (value == first).all() else value.repeat(times, axis=-1)
    elif names := _fields(kind):
        value = kind(*(repeated(getattr(value, name), times) for name in names))
    elif isinstance(value, tuple):
        value = tuple(repeated(part, times) for part in value)
    return value  # type: ignore[no-any-return]


def one_for_each_column(kind: Callable[..., T], **fields: ArrayLike) -> list[T]:
    """Named tuples, from an array for each of their first fields."""
    arrays = np.broadcast_arrays(*(fields[name] for name in _fields(kind)[: len(fields)]))
    return list(map(kind, *(values.tolist() for values in arrays)))


class Layouts:
    """Tells which values can stand side by side: those that differ only in their numbers."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[Any, int]] = {}  # holding a value keeps its id its own
        self._numbers: dict[Hashable, int] = {}

    def of(self, value: Any) -> Hashable:
        if seen := self._seen.get(id(value)):
            return seen[1]
        kind: Any = type(value)
        if isinstance(value, tuple):
            parts: Iterable[Any] = value
        elif kind is dict:
            parts = [*value, *value.values()]
        elif names := _fields(kind):
            parts = [getattr(value, name) for name in names]
        else:
            return value.shape if kind is np.ndarray else (value,)
        inner: list[Any] = [type(part) if type(part) in _ALIKE else self.of(part) for part in parts]
        number = self._numbers.setdefault((kind, *inner), len(self._numbers))
        self._seen[id(value)] = (value, number)
        return number
