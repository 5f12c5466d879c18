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
from fishdsl.engine.catch_rates import (
    CatchRates,
    ExactRates,
    InterpolatedRates,
    PackedRates,
    of_columns,
)
from fishdsl.engine.columns import added, stacked
from fishdsl.engine.fishing import Catches, Fishing
from fishdsl.engine.stock import Season

_PRECISION = 1e-10  # of each quota, relative
_NEWTON_STEPS = 15
_MOST_STEPS = 500
_LEAST_PIVOT = 1e-3

_FEWEST_TO_INTERPOLATE = 12_000  # classes × columns; with fewer, the plain steps are quicker
_FEWEST_TO_PACK = 200  # columns; with fewer, the plain steps are as quick
_CHUNK = 2_500  # columns
_COMMON_STEPS = 2
_SINGLE_PRECISION, _LEAST_RATE = 1e-6, 1e-30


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
        if numbers.size >= _FEWEST_TO_INTERPOLATE:
            effort = _first_guess(rates, wanted, most)
    elif replicated and season.stock.catch_equation == "baranov":
        effort = _close_guess(rates, wanted, most)
    _, short = _solve(rates, wanted, most, effort, _PRECISION)
    return Solution(rates.catches, np.logical_or.reduce(short))


def _first_guess(rates: ExactRates, wanted: FloatArray, most: FloatArray) -> FloatArray:
    per_fish = rates.weights[0] * rates.fishing_at(np.zeros((1, 1))).exposure
    least = wanted / (per_fish.T @ rates.numbers + TINY)  # if fishing did not thin the stock
    reach = np.fmin(most, 2 * least.max() + 1e-9)
    interpolated = InterpolatedRates(rates, reach.item())
    effort = np.fmin(least, reach)
    for _ in range(_NEWTON_STEPS):
        rate = interpolated.at(effort) + TINY
        slopes = interpolated.slopes() / rate[:, None]
        change = _newton_step(wanted / rate, slopes, effort, np.zeros(1, dtype=bool))
        last, effort = effort, np.fmax(np.fmin(effort + change, reach), 0)
        # The error that is left is about the square of the step, and the equations check it.
        if (np.abs(effort - last) <= _PRECISION**0.5 * effort).all():
            break
    return np.asarray(effort)


def _close_guess(rates: ExactRates, wanted: FloatArray, most: FloatArray) -> FloatArray:
    """For replicates with their own gears or several quotas: rough steps, and then an exact one."""
    count = rates.numbers.shape[1]
    if count < _FEWEST_TO_PACK:
        return np.zeros((len(wanted), 1))
    effort, last_change = np.empty((len(wanted), count)), np.empty(count)
    systems = []
    chunks = [slice(first, first + _CHUNK) for first in range(0, count, _CHUNK)]
    for chunk in chunks:
        rough = PackedRates(rates, chunk, np.float32)
        own_wanted, own_most = (_single(of_columns(whole, chunk)) for whole in (wanted, most))
        effort[:, chunk], last_change[chunk], system = _rough_effort(rough, own_wanted, own_most)
        systems.append(system)

    lacking = wanted / (rates.at(effort) + TINY) - effort
    # What this step leaves is about its size times the error of the slopes that it uses.
    left = (np.abs(lacking) / (effort + TINY)).max(0) * (last_change + _SINGLE_PRECISION)
    for chunk, system in zip(chunks, systems, strict=True):
        effort[:, chunk] += system.solve(_single(lacking[:, chunk]))
    hard = np.flatnonzero(~((left < _PRECISION / 2) & (effort < most).all(0)))
    if hard.size:
        effort[:, hard], _ = _solve(
            rates=PackedRates(rates, hard, np.float64),
            wanted=of_columns(wanted, hard),
            most=of_columns(most, hard),
            effort=np.zeros((len(wanted), 1)),
            precision=_PRECISION / 2,
        )
    return effort


def _single(values: FloatArray) -> FloatArray:
    return np.asarray(values.astype(np.float32))


def _rough_effort(
    rates: PackedRates, wanted: FloatArray, most: FloatArray
) -> tuple[FloatArray, FloatArray, "_System"]:
    """With the relative size of its last step, and the system that gave that step."""
    effort = np.fmin(wanted / rates.at(np.zeros_like(wanted[:, :1])), most)
    for _ in range(_COMMON_STEPS):
        # Fleets thin much the same fish, so to each the others' change is like a common rise.
        rate = rates.at(effort) + _LEAST_RATE
        needed = wanted / rate
        response = -needed * rates.common_slopes() / rate
        room = (rate * np.fmax(effort - response, effort / 100)).sum(0) + _LEAST_RATE
        rise = (rate * (needed - effort)).sum(0) / room
        effort = np.fmax(np.fmin(needed + response * rise, most), 0)
    rate = rates.at(effort) + _LEAST_RATE
    needed = wanted / rate
    system = _System(rates.slopes() * (needed / rate)[:, None])
    change = system.solve(needed - effort)
    size = (np.abs(change) / (effort + _LEAST_RATE)).max(0)
    return np.fmax(np.fmin(effort + change, most), 0), size, system


def _solve(
    rates: CatchRates, wanted: FloatArray, most: FloatArray, effort: FloatArray, precision: float
) -> tuple[FloatArray, BoolArray]:
    """The efforts, and where each falls short. A column that is done takes no further step."""
    for step in range(_MOST_STEPS):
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
    lacking, coupling = needed - effort, needed[:, None] * relative_slopes
    if len(needed) == 1:
        return np.asarray(lacking / np.maximum(1 + coupling[0], _LEAST_PIVOT))
    # Those held at their bound move no other.
    lacking, coupling = np.where(short, 0, lacking), np.where(short[:, None], 0, coupling)
    return _System(coupling).solve(lacking)


class _System:
    """The equations (1 + coupling) × change = lacking, with one such matrix for each column.

    Elimination by hand takes all columns at once, and its pivots show what is out of reach.
    """

    def __init__(self, coupling: FloatArray) -> None:
        """It works in place, and leaves the two triangular factors there."""
        rows = self._rows = coupling
        for index in range(len(rows)):
            later = slice(index + 1, None)
            rows[index, index] = np.maximum(1 + rows[index, index], _LEAST_PIVOT)
            rows[index, later] /= rows[index, index]
            rows[later, later] -= rows[later, index, None] * rows[index, later]

    def solve(self, lacking: FloatArray) -> FloatArray:
        rows, change = self._rows, lacking.copy()
        for index in range(len(rows)):
            change[index] /= rows[index, index]
            change[index + 1 :] -= rows[index + 1 :, index] * change[index]
        for index in range(len(rows) - 1, 0, -1):
            change[:index] -= rows[:index, index] * change[index]
        return change
