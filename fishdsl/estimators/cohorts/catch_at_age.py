"""The catch and biology that a cohort analysis works from, checked."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.estimators.age_table import AgeTable, CheckedTable, checked, years_spanning
from fishdsl.estimators.estimate import EstimationError
from fishdsl.phrases import phrase
from fishdsl.text import runs

Equation = Literal["pope", "baranov"]
AtAge = AgeTable | ArrayLike  # a table by year, a value for each age, or one for all

FEWEST_YEARS = 3
FEWEST_AGES = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class CatchAtAge:
    """Tables are years × ages, and the last age is a plus group.

    The biology has one more row than the catch, for the survivors' year. That row may be NaN.
    """

    years: IntArray
    ages: IntArray
    catch: FloatArray
    weight: FloatArray
    maturity: FloatArray
    natural_mortality: FloatArray
    equation: Equation
    oldest_f_ratio: float
    biomass_per_weight: float

    def __post_init__(self) -> None:
        if self.years.size < FEWEST_YEARS or self.ages.size < FEWEST_AGES:
            message = phrase(
                "A VPA needs at least {fewest_years} years with a catch and {fewest_ages} ages; it "
                "has {years} and {ages}.",
                fewest_years=FEWEST_YEARS,
                fewest_ages=FEWEST_AGES,
                years=self.years.size,
                ages=self.ages.size,
            )
            raise EstimationError(message, "Check which way the table runs.", key="catch")
        if not self.catch[-1].all():
            ages = runs(self.ages[self.catch[-1] == 0].tolist())
            message = phrase(
                "The catch at age {ages} is zero in the last year, {year}, so no F can say how "
                "many fish there were.",
                ages=ages,
                year=self.years[-1],
            )
            mend = "Start at an older age, join old ages into the plus group, or drop that year."
            raise EstimationError(message, mend, key="catch")

    def without_last(self, count: int) -> "CatchAtAge":
        return replace(
            self,
            years=self.years[:-count],
            catch=self.catch[:-count],
            weight=self.weight[:-count],
            maturity=self.maturity[:-count],
            natural_mortality=self.natural_mortality[:-count],
        )


def checked_catch(catch: AgeTable) -> CheckedTable:
    """Every year up to the last with a catch. One empty year may follow it, and is dropped."""
    table = checked("catch", catch)
    if table.years.size > 1 and not (table.values[-1] > 0).any():
        table = replace(table, years=table.years[:-1], values=table.values[:-1])
    years = years_spanning(table)
    table = replace(table, years=years, values=table.in_years(years))
    table.refuse(np.isnan(table.values), "is missing", "Write 0 only if no fish were caught.")
    return table


def biology(name: str, given: AtAge, catch: CheckedTable, *, is_share: bool = False) -> FloatArray:
    """A row for each year of the catch, and one for the year after, which may be unknown."""
    years = np.append(catch.years, catch.years[-1] + 1)
    if not isinstance(given, AgeTable):
        at_age = np.asarray(given, dtype=float)
        if at_age.shape not in ((), catch.ages.shape):
            message = f"`{name}` has {at_age.size} values, but `catch` has {catch.ages.size} ages."
            raise EstimationError(message, "Give one value, one an age, or a table.", key=name)
        given = AgeTable(years, catch.ages, np.broadcast_to(at_age, (years.size, catch.ages.size)))
    table = checked(name, given, is_share=is_share)
    table.need_ages(catch.ages, "catch", "Give both the same ages.")
    rows = table.in_years(years)
    mend = "Give a value for every age in each year with a catch."
    replace(table, years=years).refuse(np.isnan(rows[:-1]), "is missing", mend)
    return rows
