"""Meet a target: the F of each fleet at which every aim holds at once.

A quota's fleets catch effort × rate, where the rate falls as any fleet's effort rises. The effort
that is needed, quota / rate, is nearly a straight line in effort, so Newton's method on it meets
the quotas in two or three steps.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import TINY, BoolArray, FloatArray
from fishdsl.engine.aims import Aim
from fishdsl.engine.catch_rates import CatchRates, ExactRates, InterpolatedRates
from fishdsl.engine.columns import added, stacked
from fishdsl.engine.fishing import Catches, Fishing
from fishdsl.engine.stock import Season

_PRECISION = 1e-10  # of each quota, relative
_NEWTON_STEPS = 15
_MOST_STEPS = 500


class Solution(NamedTuple):
    catches: Catches
    short: BoolArray  # where even max_f could not take a quota

    @property
    def fishing(self) -> Fishing:
        return self.catches.fishing


def meet(aims: Sequence[Aim], season: Season, numbers: FloatArray, *, replicated: bool) -> Solution:
    """Columns that are replicates of one problem can share a first guess at its solution."""
    if all(aim.measure == "f" for aim in aims):
        fishing = Fishing(season, added([aim.split * aim.amount for aim in aims]))
        return Solution(Catches(fishing, numbers), np.zeros(1, dtype=bool))

    rates = ExactRates(aims, season, numbers)
    wanted = stacked([quota.amount for quota in rates.quotas])
    most = stacked([season.stock.max_f / (quota.split.max(0) + TINY) for quota in rates.quotas])
    effort = np.zeros((len(wanted), 1))
    if replicated and rates.is_one_curve:
        effort = _first_guess(rates, wanted, most)
    _, short = _solve(rates, wanted, most, effort, _MOST_STEPS, _PRECISION)
    return Solution(rates.catches, np.logical_or.reduce(short))


def _first_guess(rates: ExactRates, wanted: FloatArray, most: FloatArray) -> FloatArray:
    least = wanted / (rates.at(np.zeros((1, 1))) + TINY)  # if fishing did not thin the stock
    reach = np.fmin(most, 2 * least.max() + 1e-9)
    interpolated = InterpolatedRates(rates, reach.item())
    guess, _ = _solve(interpolated, wanted, reach, np.zeros((1, 1)), _NEWTON_STEPS, _PRECISION / 4)
    return np.fmax(guess, 0)


def _solve(
    rates: CatchRates,
    wanted: FloatArray,
    most: FloatArray,
    effort: FloatArray,
    steps: int,
    precision: float,
) -> tuple[FloatArray, BoolArray]:
    """The efforts, and where each falls short. A column that is done takes no further step."""
    for step in range(steps):
        rate = rates.at(effort) + TINY
        gap = wanted - effort * rate
        is_open = np.abs(gap) > precision * wanted + TINY
        short = is_open & (gap > 0) & (effort >= most)
        moving = np.logical_or.reduce(is_open & ~short)
        if not moving.any():
            break
        if step < _NEWTON_STEPS:
            change = _newton_step(wanted / rate, rates.slopes() / rate[:, None], effort, short)
        else:  # each by itself: slower, but sure, since a catch is concave in its own effort
            change = gap / (rate + effort * rates.slopes().diagonal().T)
        effort = np.where(moving, np.maximum(np.fmin(effort + change, most), 0), effort)
    return effort, short


def _newton_step(
    needed: FloatArray, relative_slopes: FloatArray, effort: FloatArray, short: BoolArray
) -> FloatArray:
    """Toward effort = needed. A quota that looks out of reach is sent to its bound."""
    count, lacking = len(needed), needed - effort
    rows = np.eye(count)[:, :, None] + needed[:, None] * relative_slopes
    if count > 1:  # those held at their bound move no other
        lacking = np.where(short, 0, lacking)
        rows = np.where(short[:, None], np.eye(count)[:, :, None], rows)
    # Elimination by hand takes all columns at once, and its pivots show what is out of reach.
    for index in range(count):
        pivot = np.maximum(rows[index, index], 1e-3)
        rows[index] /= pivot
        lacking[index] /= pivot
        for other in range(count):
            if other != index:
                share = rows[other, index].copy()
                rows[other] -= share * rows[index]
                lacking[other] -= share * lacking[index]
    return lacking
