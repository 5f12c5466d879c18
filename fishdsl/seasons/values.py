"""A value at age, which may differ by sex, by year, by length and by replicate."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import TINY, FloatArray
from fishdsl.engine.noise import Draws, FitError, Source
from fishdsl.engine.renewal import one_of
from fishdsl.engine.timeline import ALWAYS, Timeline
from fishdsl.records import identity_record
from fishdsl.seasons.curves import Curve, Logistic
from fishdsl.seasons.lengths import Growth, Lengths

_MOST_REDRAWS = 1_000


class When(NamedTuple):
    """One sex in one year."""

    ages: FloatArray  # a column
    year: int
    sex: int = 0  # females first
    lengths: Lengths | None = None
    draws: Draws | None = None  # None for the central values
    step: int | None = None  # names the year's own draws; None leaves them out
    # For a gear's resampled years, where none is drawn: all of them, as columns; or else how much
    # each year's selectivity counts in their mean.
    every_gear_year: bool = False
    gear_year_weights: FloatArray | None = None

    def known_lengths(self) -> Lengths:
        assert self.lengths is not None  # a value by length is refused without them
        return self.lengths


class AtAge(NamedTuple):
    """Ages × columns, times a curve of length if there is one."""

    scale: FloatArray
    curve: Curve | None = None

    def at(self, length: FloatArray) -> FloatArray:
        return self.scale if self.curve is None else self.scale * self.curve(length)

    def mean(self, lengths: Lengths | None) -> FloatArray:
        if self.curve is None or lengths is None:
            return self.scale
        curve = self.curve
        return self.scale * lengths.means_of(lambda length: [curve(length)], [curve])[0]


class Value(ABC):
    @abstractmethod
    def of(self, when: When) -> AtAge: ...

    def mean(self, when: When) -> FloatArray:
        """Ages × columns."""
        return self.of(when).mean(when.lengths)

    @property
    def inner(self) -> tuple["Value", ...]:
        return ()

    def parts(self) -> Iterator["Value"]:
        """Itself, and all that it is made of."""
        yield self
        for value in self.inner:
            yield from value.parts()

    @property
    def reads_lengths(self) -> bool:
        return False

    @property
    def is_drawn(self) -> bool:
        return False

    @property
    def is_drawn_yearly(self) -> bool:
        return False


@identity_record
class Fixed(Value):
    values: FloatArray

    def of(self, when: When) -> AtAge:
        return AtAge(self.values)


@identity_record
class OnCurve(Value):
    curve: Curve
    by_length: bool
    multiplier: float = 1.0
    error: FitError | None = None  # of a logistic: of its half, and of the logarithm of its width

    @property
    def reads_lengths(self) -> bool:
        return self.by_length

    @property
    def is_drawn(self) -> bool:
        return self.error is not None

    def of(self, when: When) -> AtAge:
        curve = self.curve
        if self.error and when.draws and isinstance(curve, Logistic):
            shift, log_factor = self.error.deviations(when.draws)
            half = curve.half + shift
            curve = Logistic(half, half + (curve.most - curve.half) * np.exp(log_factor))
        if self.by_length:
            return AtAge(np.full_like(when.ages, self.multiplier), curve)
        return AtAge(self.multiplier * curve(when.ages))


@identity_record
class OnGrowthCurve(Value):
    growth: Growth
    multiplier: float = 1.0

    @property
    def is_drawn(self) -> bool:
        return self.growth.error is not None

    def of(self, when: When) -> AtAge:
        lengths = self.multiplier * self.growth.drawn(when.draws).length(when.ages)
        # A drawn t0 may pass the first age, where the fitted one did not.
        return AtAge(np.maximum(lengths, 1e-3 * lengths[-1]) if when.draws else lengths + 0.0)


@identity_record
class Lorenzen(Value):
    m: float
    age: float

    @property
    def reads_lengths(self) -> bool:
        return True

    def reference_length(self, when: When) -> FloatArray:
        lengths, ages = when.known_lengths(), when.ages[:, 0]
        is_listed = ages[0] <= self.age <= ages[-1] and self.age % 1 == 0
        if lengths.growth and not is_listed:
            return lengths.growth.length(self.age)
        nearness = np.maximum(1 - np.abs(when.ages - self.age), 0)
        between: FloatArray = (nearness * lengths.mean).sum(0)
        return between

    def of(self, when: When) -> AtAge:
        return AtAge(self.m * self.reference_length(when) / when.known_lengths().mean)


@identity_record
class BySex(Value):
    females: Value
    males: Value

    @property
    def inner(self) -> tuple[Value, ...]:
        return self.females, self.males

    def of(self, when: When) -> AtAge:
        return self.inner[when.sex].of(when)


@identity_record
class ByYear(Value):
    timeline: Timeline[Value]

    @property
    def inner(self) -> tuple[Value, ...]:
        return self.timeline.values

    def of(self, when: When) -> AtAge:
        return self.timeline.at(when.year).of(when)


@identity_record
class Resampled(Value):
    """One of some past years. All values with one source draw the same year."""

    table: FloatArray  # ages × years
    source: Source
    is_selectivity: bool

    @property
    def is_drawn(self) -> bool:
        return True

    @property
    def is_drawn_yearly(self) -> bool:
        return True

    def of(self, when: When) -> AtAge:
        if when.draws is not None and when.step is not None:
            return AtAge(one_of(self.table, when.draws.uniform(self.source, when.step)))
        if when.every_gear_year and self.source is Source.GEAR_YEAR:
            return AtAge(self.table)
        weights = when.gear_year_weights if self.is_selectivity else None
        return AtAge(np.average(self.table, 1, weights, keepdims=True))


@identity_record
class Scattered(Value):
    """Each age has its own lognormal draw about its mean. One above `at_most` is drawn again."""

    centre: Value
    cv: Value
    name: str  # values with one name share their draws
    yearly: bool  # or else once for each replicate
    at_most: float | None = None
    peak_of_one: bool = False

    @property
    def inner(self) -> tuple[Value, ...]:
        return self.centre, self.cv

    @property
    def is_drawn(self) -> bool:
        return True

    @property
    def is_drawn_yearly(self) -> bool:
        return self.yearly

    def of(self, when: When) -> AtAge:
        values, step = self.centre.of(when), when.step if self.yearly else 0
        if when.draws is not None and step is not None:
            values = values._replace(scale=values.scale * self._factors(when, when.draws, step))
        if self.peak_of_one:
            values = values._replace(scale=values.scale / (values.mean(when.lengths).max(0) + TINY))
        return values

    def _sigma(self, when: When) -> FloatArray:
        return np.sqrt(np.log1p(self.cv.mean(when) ** 2))

    def highest_normal(self, when: When) -> FloatArray:
        """The standard normal draw at which each age reaches the bound."""
        if self.at_most is None:
            return np.full((1, 1), np.inf)
        sigma, room = self._sigma(when), np.log(self.at_most / (self.centre.mean(when) + TINY))
        return np.where(sigma > 0, room / (sigma + TINY) + sigma / 2, np.inf)

    def _factors(self, when: When, draws: Draws, step: int) -> FloatArray:
        stream = draws.stream(Source.AT_AGE, step, f"{self.name} {when.sex}")
        normal = stream.standard_normal((when.ages.size, draws.size))
        highest = np.broadcast_to(self.highest_normal(when)[:, : draws.size], normal.shape)
        ages, replicates = np.divmod(np.flatnonzero(normal > highest), draws.size)
        for _ in range(_MOST_REDRAWS):
            if not ages.size:
                break
            again = normal[ages, replicates] = stream.standard_normal(ages.size)
            is_over = again > highest[ages, replicates]
            ages, replicates = ages[is_over], replicates[is_over]
        normal[ages, replicates] = highest[ages, replicates]
        sigma = self._sigma(when)
        factors = draws.copied(normal)
        factors *= sigma
        factors -= sigma**2 / 2
        return np.exp(factors, out=factors)


def change_years(values: Iterable[Value], others: Iterable[int] = ()) -> list[int]:
    """The years in which any of the values changes; at least one."""
    years = set(others)
    for part in (part for value in values for part in value.parts()):
        if isinstance(part, ByYear):
            years.update(part.timeline.years)
    return sorted(years - {ALWAYS}) or [ALWAYS]
