"""The F that takes a given catch, for many replicates at once."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray
from fishdsl.engine.stock import Mortality, Stock, mortality, total_of

_PRECISION = 1e-9  # of the catch, relative
_SERIES_TERMS = 10
_SERIES_REACH = 2.0  # the fishing mortality up to which the series is a good guide


class Solved(NamedTuple):
    f: FloatArray
    rates: Mortality
    taken: FloatArray
    short: BoolArray  # where even max_f could not take the catch


def solve_catch(
    stock: Stock, numbers: FloatArray, m: FloatArray, catch: FloatArray, max_f: float
) -> Solved:
    """Newton's method on Baranov's equation.

    Catch is concave in F, so the steps converge from any start. The start is good enough that
    most replicates need no step, and the rest go on alone.
    """
    f = _first_guess(stock, numbers, catch, max_f)
    rates = mortality(stock, f, m)
    taken = total_of(stock.catch_at_age, numbers, rates.caught)
    for _ in range(200):
        gap = catch - taken
        reached = np.abs(gap) <= _PRECISION * catch + 1e-300
        short = ~reached & (gap > 0) & (f >= max_f)
        open_ = np.flatnonzero(~(reached | short))
        if not open_.size:
            break
        if 2 * open_.size > f.size:  # picking columns would cost more than it saves
            step = _step(stock, numbers, rates.total, rates.survival, m, gap)
            f = np.where(reached, f, np.clip(f + step, 0, max_f))
            rates = mortality(stock, f, m)
            taken = total_of(stock.catch_at_age, numbers, rates.caught)
            continue
        few, own_m = numbers[:, open_], m if m.shape[1] == 1 else m[:, open_]
        step = _step(stock, few, rates.total[:, open_], rates.survival[:, open_], own_m, gap[open_])
        f[open_] = np.clip(f[open_] + step, 0, max_f)
        better = mortality(stock, f[open_], own_m)
        taken[open_] = total_of(stock.catch_at_age, few, better.caught)
        for whole, part in zip(vars(rates).values(), vars(better).values(), strict=True):
            if whole is not None:
                whole[:, open_] = part
    return Solved(f, rates, np.where(reached, catch, taken), short)


def _step(
    stock: Stock,
    numbers: FloatArray,
    total: FloatArray,
    survival: FloatArray,
    m: FloatArray,
    gap: FloatArray,
) -> FloatArray:
    natural_share = m / total
    gain = natural_share * ((1 - survival) / total - survival) + survival
    slope = total_of(stock.catch_at_age * stock.selectivity, numbers, gain)
    return gap / (slope + 1e-300)


def _first_guess(stock: Stock, numbers: FloatArray, catch: FloatArray, max_f: float) -> FloatArray:
    """Solve the Taylor series of the catch in F, which needs no exponential for each age."""
    at_age = (stock.catch_at_age, stock.selectivity, stock.m_column)
    terms = _series(*(values.tobytes() for values in at_age)) @ numbers
    linear = terms[0] + 1e-300
    reach = min(max_f, _SERIES_REACH / max(stock.selectivity.max(), 1e-9))
    # The first two terms, matched to a saturating curve, land within about a percent.
    plain = np.minimum(catch / linear, reach)
    bend = terms[1] / linear * plain
    f = np.minimum(plain * (1 + bend / 3) / np.maximum(1 + 4 / 3 * bend, 0.1), reach)
    for used in (5, _SERIES_TERMS):
        value, slope = terms[used - 1] * f, terms[used - 1].copy()
        for term in terms[used - 2 :: -1]:
            value += term
            slope *= f
            slope += value
            value *= f
        f = np.clip(f + (catch - value) / np.maximum(slope, 0.01 * linear), 0, reach)
    return np.where(catch > 0, f, 0.0)


@cache
def _quadrature() -> tuple[FloatArray, FloatArray]:
    """Gauss-Legendre points and weights on 0 to 1 (Golub and Welsch)."""
    order = np.arange(1, 16)
    points, vectors = np.linalg.eigh(np.diag(order / np.sqrt(4 * order**2 - 1), -1))
    return (points + 1) / 2, vectors[0] ** 2


@lru_cache(maxsize=64)
def _series(weight_bytes: bytes, selectivity_bytes: bytes, m_bytes: bytes) -> FloatArray:
    """Terms × ages: catch per fish is Σ F^(k+1) × w s (−s)^k / k! × ∫ t^k e^(−Mt) dt."""
    weight, selectivity, m = map(np.frombuffer, (weight_bytes, selectivity_bytes, m_bytes))
    times, shares = _quadrature()
    order = np.arange(_SERIES_TERMS)[:, None]
    integrals = (times**order * shares) @ np.exp(-np.outer(times, m))
    factorials = np.cumprod(np.maximum(order, 1), axis=0)
    series: FloatArray = weight * selectivity * (-selectivity) ** order / factorials * integrals
    return series
