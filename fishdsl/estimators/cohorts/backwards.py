"""From F in the last year, back along each cohort.

Many candidates for that F are worked at once: arrays are candidates × years × ages.
"""

from dataclasses import dataclass

import numpy as np

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.estimators.cohorts.catch_at_age import CatchAtAge, Equation

SMALLEST_CATCH = 0.001  # stands in where the last two ages' catches must share out survivors
_MOST_NEWTON_STEPS = 50


@dataclass(frozen=True, eq=False)
class Cohorts:
    years: IntArray
    numbers: FloatArray
    f: FloatArray


def caught_share(f: FloatArray, m: FloatArray, equation: Equation) -> FloatArray:
    """The share of the numbers at the start of a year that is caught in it."""
    if equation == "pope":
        return -np.expm1(-f) * np.exp(-m / 2)
    return -np.expm1(-f - m) * f / (f + m)


def oldest_catches(data: CatchAtAge) -> FloatArray:
    """The catches of the last two ages before the last year, as they share the plus group."""
    catches = data.catch[:-1, -2:]
    too_small = catches < SMALLEST_CATCH if data.equation == "pope" else catches == 0
    return np.where(too_small, SMALLEST_CATCH, catches)


def backwards(data: CatchAtAge, last_f: FloatArray, since: int) -> Cohorts:
    """Numbers and F from the year `since` on, for each row of `last_f`."""
    years = data.years[data.years >= since]
    first = data.years.size - years.size
    catch, m = data.catch[first:], data.natural_mortality[first:-1]
    last_numbers = catch[-1] / caught_share(last_f, m[-1], data.equation)
    work_back = _by_pope if data.equation == "pope" else _by_baranov
    numbers, f = work_back(
        last_numbers, catch[:-1], m[:-1], oldest_catches(data)[first:], data.oldest_f_ratio
    )
    return Cohorts(
        years,
        np.concatenate([numbers, last_numbers[:, None]], axis=1),
        np.concatenate([f, last_f[:, None]], axis=1),
    )


def _by_pope(
    later: FloatArray, catch: FloatArray, m: FloatArray, oldest: FloatArray, ratio: float
) -> tuple[FloatArray, FloatArray]:
    """N = S e^M + C e^(M/2), where S are the survivors."""
    ages = catch.shape[1]
    next_age = np.minimum(np.arange(1, ages + 1), ages - 1)
    share_of_next = np.ones_like(catch)
    claims = oldest * [ratio, 1]
    share_of_next[:, -2:] = claims / claims.sum(axis=1, keepdims=True)
    per_survivor, caught = share_of_next * np.exp(m), catch * np.exp(m / 2)
    uncaught = np.empty((len(later), *catch.shape))
    for year in reversed(range(len(catch))):
        uncaught[:, year] = later[:, next_age] * per_survivor[year]
        later = uncaught[:, year] + caught[year]
    f = np.log1p(caught / uncaught)
    f[..., -1] = ratio * f[..., -2]
    return uncaught + caught, f


def _by_baranov(
    later: FloatArray, catch: FloatArray, m: FloatArray, oldest: FloatArray, ratio: float
) -> tuple[FloatArray, FloatArray]:
    catch = np.column_stack([catch[:, :-2], oldest])
    numbers = np.empty((len(later), *catch.shape))
    f = np.empty_like(numbers)
    for year in reversed(range(len(catch))):
        f[:, year] = _baranov_f(later[:, 1:], catch[year], m[year], ratio)
        unfished = np.column_stack([later[:, 1:], later[:, -1]]) * np.exp(m[year])
        fished = catch[year] / caught_share(f[:, year], m[year], "baranov")
        numbers[:, year] = later = np.where(catch[year] > 0, fished, unfished)
    return numbers, f


def _baranov_f(survivors: FloatArray, catch: FloatArray, m: FloatArray, ratio: float) -> FloatArray:
    """The F at which each catch leaves these survivors; the last two ages leave theirs together.

    Newton's method on ln survivors, from Pope's F. It is written out because it runs for every
    year of every candidate, and scipy's overhead would be most of the time.
    """
    ages = catch.size
    joined = np.minimum(np.arange(ages), ages - 2)  # the survivors that each age is part of
    summing = np.eye(ages - 1)[joined]
    multiple = np.append(np.ones(ages - 1), ratio)
    caught = np.where(catch > 0, catch, survivors[:, joined])  # a stand-in, set aside at the end
    log_f = np.log(np.log1p((caught * np.exp(-m / 2) / multiple) @ summing / survivors))
    for _ in range(_MOST_NEWTON_STEPS):
        f = np.exp(log_f)[:, joined] * multiple
        z = f + m
        left = caught * z / (f * np.expm1(z))
        log_slope = f / z + f / np.expm1(-z) - 1
        total = left @ summing
        step = np.log(total / survivors) * total / ((left * log_slope) @ summing)
        log_f -= step
        if not (np.abs(step) > 1e-6).any():  # the error left is about the square of the step
            break
    return np.where(catch > 0, np.exp(log_f)[:, joined] * multiple, 0.0)
