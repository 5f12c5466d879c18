"""One quantity by year and age, as a file holds it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fishdsl import limits
from fishdsl.arrays import BoolArray, FloatArray, IntArray
from fishdsl.estimators.estimate import EstimationError
from fishdsl.text import runs


@dataclass(frozen=True, eq=False)
class AgeTable:
    """`values` has a row for each of `years` and a column for each of `ages`. NaN is unknown."""

    years: ArrayLike
    ages: ArrayLike
    values: ArrayLike


@dataclass(frozen=True, eq=False)
class CheckedTable:
    """A table with ascending years, ages without gaps, and no impossible value."""

    name: str
    years: IntArray
    ages: IntArray
    values: FloatArray

    def in_years(self, years: IntArray) -> FloatArray:
        """A row for each of these years, of NaN where the table has none."""
        rows = np.minimum(np.searchsorted(self.years, years), self.years.size - 1)
        return np.where((self.years[rows] == years)[:, None], self.values[rows], np.nan)

    def refuse(self, wrong: BoolArray, fault: str, mend: str) -> None:
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            place = f"at age {self.ages[column]} in {self.years[row]}"
            raise EstimationError(f"`{self.name}` {fault} {place}.", mend, key=self.name)

    def need_ages(self, ages: IntArray, of: str, mend: str) -> None:
        if not np.array_equal(self.ages, ages):
            held, needed = runs(self.ages.tolist()), runs(ages.tolist())
            message = f"`{self.name}` has ages {held}, but `{of}` has {needed}."
            raise EstimationError(message, mend, key=self.name)


def checked(name: str, table: AgeTable, *, is_share: bool = False) -> CheckedTable:
    years = whole_numbers(table.years, "years", name)
    ages = whole_numbers(table.ages, "ages", name)
    values = np.asarray(table.values, dtype=float)
    if values.shape != (years.size, ages.size):
        message = (
            f"`{name}` has {years.size} years and {ages.size} ages, "
            f"but values of shape {values.shape}."
        )
        raise EstimationError(message, "Give a row for each year.", key=name)
    if (np.diff(ages) != 1).any() or ages[0] < 0:
        message = f"The ages of `{name}` do not rise one by one from zero or more."
        raise EstimationError(message, "Give a column for each age, youngest first.", key=name)
    order = np.argsort(years)
    result = CheckedTable(name, years[order], ages, values[order])
    mend = "Mend it, or leave the cell empty if it is not known."
    result.refuse((result.values < 0) | np.isinf(result.values), "is negative or infinite", mend)
    if is_share:
        # The margin allows for a share that was worked out in floating point.
        result.refuse(result.values > 1 + 1e-9, "is above 1", "Give it as a share, from 0 to 1.")
    return result


def whole_numbers(values: ArrayLike, what: str, name: str) -> IntArray:
    """The years or ages of a table or series, each of which may stand only once."""
    numbers = np.asarray(values, dtype=float)
    are_whole = (np.abs(numbers) < 1e9) & (numbers == numbers.round())
    if numbers.ndim != 1 or not numbers.size or not are_whole.all():
        raise EstimationError(f"The {what} of `{name}` must be a list of whole numbers.", key=name)
    distinct, counts = np.unique(numbers, return_counts=True)
    if (counts > 1).any():
        message = f"{distinct[counts.argmax()]:.0f} stands twice among the {what} of `{name}`."
        raise EstimationError(message, "Keep one of them.", key=name)
    return numbers.astype(np.int64)


def years_spanning(*tables: CheckedTable) -> IntArray:
    """Every year from the first of any table to the last."""
    first = min(int(table.years[0]) for table in tables)
    last = max(int(table.years[-1]) for table in tables)
    if last - first >= limits.YEARS:
        message = f"The years run from {first} to {last}, past the limit of {limits.YEARS:,}."
        raise EstimationError(message, "Look for a mistyped year.")
    return np.arange(first, last + 1, dtype=np.int64)
