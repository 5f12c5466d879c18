"""A value that changes in certain years."""

from bisect import bisect_right
from collections.abc import Mapping
from typing import Generic, TypeVar

from fishdsl.records import record

T = TypeVar("T")

ALWAYS = -1  # the year of a value that never changes


@record
class Timeline(Generic[T]):
    """Each value holds from its year until the next. The first also serves any year before."""

    years: tuple[int, ...]
    values: tuple[T, ...]

    @staticmethod
    def of(by_year: Mapping[int, T]) -> "Timeline[T]":
        years = tuple(sorted(by_year))
        return Timeline(years, tuple(by_year[year] for year in years))

    @staticmethod
    def always(value: T) -> "Timeline[T]":
        return Timeline((ALWAYS,), (value,))

    def at(self, year: int) -> T:
        return self.values[max(bisect_right(self.years, year) - 1, 0)]

    @property
    def last(self) -> T:
        return self.values[-1]

    def items(self) -> list[tuple[int, T]]:
        return list(zip(self.years, self.values, strict=True))
