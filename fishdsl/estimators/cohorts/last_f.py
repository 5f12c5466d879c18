"""The ways to settle F at age in the last year, which the catch alone does not give."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.arrays import FloatArray
from fishdsl.estimators.cohorts.backwards import backwards
from fishdsl.estimators.cohorts.catch_at_age import CatchAtAge
from fishdsl.estimators.estimate import EstimationError
from fishdsl.phrases import phrase

_MOST_ROUNDS = 2_000
_SETTLED = 1e-9  # the change in ln F from one round to the next


@dataclass(frozen=True)
class MeanOfYears:
    """Untuned: each age's F is its mean over these earlier years."""

    first: int
    last: int


@dataclass(frozen=True, eq=False)
class FixedSelectivity:
    """Tuned: F is a multiple of these values at age, the plus group's included."""

    values: ArrayLike


@dataclass(frozen=True)
class SelectivityOfYears:
    """Tuned: F is a multiple of the mean pattern of these earlier years.

    Each year's F is first divided by its `highest` value, or by that of the `oldest` age.
    """

    first: int
    last: int
    scale: Literal["highest", "oldest"]


@dataclass(frozen=True)
class Ridge:
    """Tuned: each age's F is free, and (1 − penalty) × misfit + penalty × Σ F² is minimised."""

    penalty: float


Tuned = FixedSelectivity | SelectivityOfYears | Ridge
LastF = MeanOfYears | Tuned


def check_last_f(way: LastF, data: CatchAtAge) -> None:
    if isinstance(way, Ridge):
        if not 0 <= way.penalty < 1:
            raise EstimationError("The ridge must be at least 0 and below 1.", key="last_f")
    elif isinstance(way, FixedSelectivity):
        values = np.asarray(way.values, dtype=float)
        if values.shape != data.ages.shape or not (np.isfinite(values) & (values > 0)).all():
            message = f"The selectivity needs a value above zero for each of {data.ages.size} ages."
            raise EstimationError(message, "Every age was caught in the last year.", key="last_f")
    elif not data.years[0] <= way.first <= way.last < data.years[-1]:
        message = phrase(
            "The years {first} to {last} are not all earlier years of the catch.",
            first=way.first,
            last=way.last,
        )
        mend = f"Choose years from {data.years[0]} to {data.years[-1] - 1}."
        raise EstimationError(message, mend, key="last_f")
    elif isinstance(way, SelectivityOfYears) and way.scale not in ("highest", "oldest"):
        raise EstimationError("`scale` must be highest or oldest.", key="last_f")


def moved_back(way: LastF, years: int) -> LastF:
    """The same choice, as it would have been made so many years earlier."""
    if isinstance(way, MeanOfYears | SelectivityOfYears):
        return replace(way, first=way.first - years, last=way.last - years)
    return way


def free_fs(way: Tuned, data: CatchAtAge) -> int:
    return data.ages.size - 1 if isinstance(way, Ridge) else 1


def tuned_f(way: Tuned, data: CatchAtAge, free: FloatArray) -> FloatArray:
    """F at age for each row of free values. It is NaN where no pattern agrees with itself."""
    if isinstance(way, Ridge):
        return np.column_stack([free, data.oldest_f_ratio * free[:, -1]])
    if isinstance(way, FixedSelectivity):
        values = np.asarray(way.values, dtype=float)
        return np.outer(free, values / values.max())

    def scaled(f: FloatArray) -> FloatArray:
        return f / (f.max(axis=-1, keepdims=True) if way.scale == "highest" else f[..., -1:])

    def updated(last_f: FloatArray) -> FloatArray:
        return free * scaled(scaled(_f_of_years(way, data, last_f)).mean(axis=1))

    return _fixed_point(updated, free * np.ones(data.ages.size))


def mean_f(way: MeanOfYears, data: CatchAtAge, last_f: FloatArray) -> FloatArray:
    """What the mean of the years comes to, given F in the last."""
    means: FloatArray = _f_of_years(way, data, last_f).mean(axis=1)
    return means  # the plus group's follows, as in each of those years it has the same ratio


def untuned_f(way: MeanOfYears, data: CatchAtAge) -> FloatArray:
    """The F at age that equals the mean which it leads to."""
    last_f = _fixed_point(lambda f: mean_f(way, data, f), np.ones((1, data.ages.size)))
    if np.isnan(last_f).any():
        message = phrase(
            "No F in {year} equals the mean of {first} to {last}.",
            year=data.years[-1],
            first=way.first,
            last=way.last,
        )
        mend = "Choose other years, or tune the VPA to an index."
        raise EstimationError(message, mend, key="last_f")
    return np.asarray(last_f[0])


def _f_of_years(
    way: MeanOfYears | SelectivityOfYears, data: CatchAtAge, last_f: FloatArray
) -> FloatArray:
    return backwards(data, last_f, way.first).f[:, : way.last - way.first + 1]


def _fixed_point(update: Callable[[FloatArray], FloatArray], f: FloatArray) -> FloatArray:
    """Plain rounds, since a faster solver may land on F = 0 or a point that rounds would leave."""
    for _ in range(_MOST_ROUNDS):
        f, before = update(f), f
        change = np.abs(np.log(f / before)).max(axis=1, keepdims=True)
        if not (change > _SETTLED).any():
            break
    return np.where(change <= _SETTLED, f, np.nan)
