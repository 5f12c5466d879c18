"""Dataclasses that are quick to define and to make.

A frozen dataclass compiles six methods as its module is imported, which for the model's many small
classes came to a tenth of a short run. These compile one, and mypy holds them frozen.
"""

from dataclasses import dataclass, field
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
def identity_record(kind: type[T]) -> type[T]:
    """Each is equal only to itself."""
    kind.__doc__ = kind.__doc__ or kind.__name__  # or else one is made up, at some cost
    return dataclass(eq=False, repr=False)(kind)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(kind: type[T]) -> type[T]:
    """Two are equal when their fields are."""
    made: Any = identity_record(kind)
    made.__eq__, made.__hash__ = _is_equal, _hash
    return kind


def _values(one: Any) -> tuple[Any, ...]:
    return tuple(getattr(one, name) for name in one.__dataclass_fields__)


def _is_equal(one: Any, other: Any) -> bool:
    return type(one) is type(other) and _values(one) == _values(other)


def _hash(one: Any) -> int:
    return hash(_values(one))
