"""A stock's past by year and age, and what follows from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any

import numpy as np

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.estimators.age_table import AgeTable, CheckedTable, checked, years_spanning
from fishdsl.estimators.estimate import Estimate, EstimationError
from fishdsl.estimators.history_tables import completed, folded, product
from fishdsl.phrases import phrase
from fishdsl.text import listed, runs, suggestion

_SHARES = ("maturity", "retention", "f_before_spawning", "m_before_spawning")


@dataclass(frozen=True, eq=False, kw_only=True)
class History:
    """Each table is years × ages, with NaN for an unknown value, or is None if there is none.

    Years and ages have no gaps. Numbers × weight × `biomass_per_weight` is biomass.
    """

    years: IntArray
    ages: IntArray
    biomass_per_weight: float
    numbers: FloatArray | None = None  # at the start of the year
    f: FloatArray | None = None
    natural_mortality: FloatArray | None = None
    maturity: FloatArray | None = None
    weight: FloatArray | None = None
    catch_numbers: FloatArray | None = None
    catch_weight: FloatArray | None = None
    landed_numbers: FloatArray | None = None
    discarded_numbers: FloatArray | None = None
    landed_weight: FloatArray | None = None
    discard_weight: FloatArray | None = None
    retention: FloatArray | None = None
    f_before_spawning: FloatArray | None = None  # shares of the year's; no table means none
    m_before_spawning: FloatArray | None = None

    def __post_init__(self) -> None:
        for name, values in self.tables.items():
            if np.shape(values) != (len(self.years), len(self.ages)):
                raise EstimationError(f"`{name}` must be years × ages.", key=name)
        for name in ("years", "ages", *self.tables):
            fixed = np.array(getattr(self, name), dtype=float if name in QUANTITIES else np.int64)
            fixed.flags.writeable = False
            object.__setattr__(self, name, fixed)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(History, **vars(self)), ()  # so that the arrays come back read-only

    @classmethod
    def from_tables(
        cls,
        tables: Mapping[str, AgeTable],
        *,
        biomass_per_weight: float,
        ages: tuple[int, int] | None = None,
    ) -> "History":
        """From tables under the names of the fields. Its years are those of any table.

        With `ages` (first, last), younger ages are dropped and older ones folded into the last.
        Catch numbers and weight, landings, discards and retention are filled in from one another
        where a whole table is absent. A table with no known value counts as absent.
        """
        given = _checked_tables(tables)
        years = years_spanning(*given)
        first, last = ages or _common_ages(given)
        _need_ages_within(given, first, last)
        on_ages: dict[str, FloatArray] = {}
        # A table is averaged only by numbers that end at the same age, as the last is a plus group.
        for oldest in {table.ages[-1] for table in given}:
            alike = {
                table.name: table.in_years(years)[:, table.ages >= first]
                for table in given
                if table.ages[-1] == oldest
            }
            on_ages |= folded(alike, last - first + 1)
        return cls(
            years=years,
            ages=np.arange(first, last + 1),
            biomass_per_weight=biomass_per_weight,
            **completed(on_ages),
        )

    @property
    def tables(self) -> dict[str, FloatArray]:
        """Those that it has, by name."""
        every = {name: getattr(self, name) for name in QUANTITIES}
        return {name: values for name, values in every.items() if values is not None}

    @property
    def recruits(self) -> FloatArray:
        return self.table("numbers")[:, 0]

    @property
    def biomass(self) -> FloatArray:
        return self._mass(self.table("numbers"), self.table("weight"))

    @property
    def ssb(self) -> FloatArray:
        """At spawning. It needs F or M only where some comes before that."""
        mortality = product(self.table("f_before_spawning", absent=0), self.table("f"))
        mortality += product(
            self.table("m_before_spawning", absent=0), self.table("natural_mortality")
        )
        alive = product(self.table("numbers"), np.exp(-mortality))
        return self._mass(alive, self.table("weight"), self.table("maturity"))

    @property
    def catch(self) -> FloatArray:
        return self._mass(self.table("catch_numbers"), self.table("catch_weight"))

    @property
    def landings(self) -> FloatArray:
        return self._mass(self.table("landed_numbers"), self.table("landed_weight"))

    @property
    def discards(self) -> FloatArray:
        return self._mass(self.table("discarded_numbers"), self.table("discard_weight"))

    @property
    def last_catch_year(self) -> int | None:
        years = self.years[(self.table("catch_numbers") > 0).any(axis=1)]
        return int(years[-1]) if years.size else None

    def rows(self, name: str, years: Sequence[int]) -> FloatArray:
        """A table's rows for these years. Here, where it is used, a missing value is an error."""
        if name not in self.tables:
            raise EstimationError(f"The history has no `{name}`.", "Add that table to its files.")
        rows = CheckedTable(name, self.years, self.ages, self.tables[name]).in_years(
            np.array(years, dtype=np.int64)
        )
        for year, row in zip(years, rows, strict=True):
            if np.isnan(row).any():
                ages = runs(self.ages[np.isnan(row)].tolist())
                whole = self.years[~np.isnan(self.tables[name]).any(axis=1)]
                mend = f"It has every age in {runs(whole.tolist())}." if whole.size else ""
                raise EstimationError(f"The history has no `{name}` at age {ages} in {year}.", mend)
        return rows

    def survivors(self, year: int, *, plus_group: bool) -> FloatArray:
        """The numbers at the start of the next year. Its recruits are unknown, so NaN."""
        numbers, f, m = (
            self.rows(name, [year])[0] for name in ("numbers", "f", "natural_mortality")
        )
        return aged(numbers * np.exp(-f - m), plus_group=plus_group)

    def table(self, name: str, absent: float = np.nan) -> FloatArray:
        """A table by name, filled with `absent` if the history has none."""
        return self.tables.get(name, np.full((self.years.size, self.ages.size), float(absent)))

    def _mass(self, *factors: FloatArray) -> FloatArray:
        return np.asarray(product(*factors).sum(axis=1) * self.biomass_per_weight)


QUANTITIES = tuple(table.name for table in fields(History) if table.default is None)


def aged(survivors: FloatArray, *, plus_group: bool) -> FloatArray:
    """Each age of the last axis a year older, with NaN for the recruits."""
    older = np.full_like(survivors, np.nan)
    older[..., 1:] = survivors[..., :-1]
    if plus_group:
        older[..., -1] += survivors[..., -1]
    return older


def _checked_tables(tables: Mapping[str, AgeTable]) -> list[CheckedTable]:
    for name in tables:
        if name not in QUANTITIES:
            message = f"A history has no quantity `{name}`."
            raise EstimationError(message, suggestion(name, QUANTITIES), key=name)
    every = [checked(name, table, is_share=name in _SHARES) for name, table in tables.items()]
    known = [table for table in every if not np.isnan(table.values).all()]
    if not known:
        raise EstimationError("No table of the history holds a value.", "Check its files.")
    return known


def _common_ages(tables: list[CheckedTable]) -> tuple[int, int]:
    for table in tables:
        table.need_ages(tables[0].ages, tables[0].name, "Give `ages` to fold the older ones.")
    return int(tables[0].ages[0]), int(tables[0].ages[-1])


def _need_ages_within(tables: list[CheckedTable], first: int, last: int) -> None:
    if first > last:
        raise EstimationError("The first of `ages` is above the last.", "Swap them.", key="ages")
    short = [
        f"`{table.name}`" for table in tables if table.ages[0] > first or table.ages[-1] < last
    ]
    if short:
        message = f"Not every age from {first} to {last} is in {listed(short)}."
        raise EstimationError(message, "Narrow `ages`.", key="ages")


@dataclass(frozen=True)
class HistoryEstimate(Estimate):
    """An estimate whose `history` stands beside its results, and so is not in the JSON."""

    history: History = field(kw_only=True, repr=False)


def history_results(history: History) -> dict[str, Any]:
    """Unknown values are masked, which makes them None in a list and null in JSON."""
    series = {
        "ssb": history.ssb,
        "biomass": history.biomass,
        "recruits": history.recruits,
        "catch": history.catch,
        "numbers": history.table("numbers"),
        "f": history.table("f"),
    }
    masked = {name: np.ma.masked_invalid(values) for name, values in series.items()}
    return {"years": history.years, "ages": history.ages, **masked}


def assessment(history: History) -> HistoryEstimate:
    """A history's `years`, `ages`, `ssb`, `biomass`, `recruits`, `catch`, `numbers` and `f`."""
    notes = []
    shares = (history.f_before_spawning, history.m_before_spawning)
    if not np.isnan(history.ssb).all() and any(share is None for share in shares):
        notes.append(
            phrase("Where no table gives the share of F or M before spawning, it is taken as 0.")
        )
    return HistoryEstimate(
        "assessment", history_results(history), notes=tuple(notes), history=history
    )
