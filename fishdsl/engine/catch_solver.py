"""The F that takes a given catch, for many replicates at once.

Catch and survival at each age are smooth in F. Where F is modest, their Taylor series are as
exact as the formulas and need no exponential for each age and replicate, which makes them several
times faster. The other replicates are solved by Newton's method on Baranov's equation itself.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray
from fishdsl.engine.stock import Stock, mortality, total_of

_PRECISION = 1e-10  # of the catch, relative
_SERIES_REACH = 1.0  # the highest fishing mortality at age that the series serve
_MOST_TERMS = 17  # enough there to leave an error below _SERIES_ERROR
_SERIES_ERROR = 1e-14


class Solved(NamedTuple):
    f: FloatArray
    survival: FloatArray
    to_spawning: FloatArray | None
    taken: FloatArray
    short: BoolArray  # where even max_f could not take the catch


def solve_catch(
    stock: Stock, numbers: FloatArray, m: FloatArray | None, catch: FloatArray, max_f: float
) -> Solved:
    """`m` is each replicate's own, if it is drawn."""
    solved, left = _by_series(stock, numbers, catch, max_f)
    if m is not None or left.all():  # the series know only the stock's own M
        return _by_newton(stock, numbers, m, catch, max_f, solved.f)
    if left.any():
        rest = _by_newton(stock, numbers[:, left], m, catch[left], max_f, solved.f[left])
        for whole, part in zip(solved, rest, strict=True):
            if isinstance(whole, np.ndarray):
                whole[..., left] = part
    return solved


def _by_newton(
    stock: Stock,
    numbers: FloatArray,
    m: FloatArray | None,
    catch: FloatArray,
    max_f: float,
    f: FloatArray,
) -> Solved:
    """Catch is concave in F, so the steps converge from any start."""
    m = stock.m_column if m is None else m
    for _ in range(100):
        rates = mortality(stock, f, m)
        taken = total_of(stock.catch_at_age, numbers, rates.caught)
        gap = catch - taken
        reached = np.abs(gap) <= _PRECISION * catch + 1e-300
        short = ~reached & (gap > 0) & (f >= max_f)
        if (reached | short | np.isnan(gap)).all():
            break
        gain = m / rates.total * ((1 - rates.survival) / rates.total - rates.survival)
        slope = total_of(stock.catch_at_age * stock.selectivity, numbers, gain + rates.survival)
        f = np.where(reached, f, np.clip(f + gap / (slope + 1e-300), 0, max_f))
    return Solved(f, rates.survival, rates.to_spawning, np.where(reached, catch, taken), short)


def _by_series(
    stock: Stock, numbers: FloatArray, catch: FloatArray, max_f: float
) -> tuple[Solved, BoolArray]:
    """The solution, and the replicates for which it is only a first guess."""
    at_age = (stock.catch_at_age, stock.selectivity, stock.m_column)
    of_catch, of_survival, of_spawning = _series(
        *(values.tobytes() for values in at_age), stock.spawning_time
    )
    highest = max(float(stock.selectivity.max()), 1e-9)
    reach = min(max_f, _SERIES_REACH / highest)
    linear, square = of_catch[:2] @ numbers
    linear += 1e-300
    # The first two terms, matched to a saturating curve, land within about a percent.
    plain = np.minimum(catch / linear, reach)
    bend = square / linear * plain
    f = np.fmin(plain * (3 + bend) / np.maximum(3 + 4 * bend, 0.3), reach)
    size = 1.1 * highest * float(f.max())
    enough = (n for n in range(4, _MOST_TERMS) if size**n / math.factorial(n) < _SERIES_ERROR)
    count = next(enough, _MOST_TERMS)
    terms = of_catch[:count] @ numbers
    powers = np.empty((count + 1, f.size))
    for _ in range(5):
        powers[0] = 1
        for order in range(count):
            np.multiply(powers[order], f, out=powers[order + 1])
        gap = catch - np.einsum("kr,kr->r", terms, powers[1:])
        open_ = ~(np.abs(gap) <= _PRECISION * catch)
        if not (open_ & (f < reach)).any():
            break
        slope = np.einsum("k,kr,kr->r", np.arange(1.0, count + 1), terms, powers[:-1])
        f = np.clip(f + gap / np.maximum(slope, 0.01 * linear), 0, reach)
    to_spawning = of_spawning[:, : count + 1] @ powers if stock.spawning_time else None
    survival = of_survival[:, : count + 1] @ powers
    solved = Solved(f, survival, to_spawning, catch.copy(), np.zeros(f.size, bool))
    return solved, open_ | (highest * f > size)


@cache
def _quadrature() -> tuple[FloatArray, FloatArray]:
    """Gauss-Legendre points and weights on 0 to 1 (Golub and Welsch)."""
    order = np.arange(1, 40)
    points, vectors = np.linalg.eigh(np.diag(order / np.sqrt(4 * order**2 - 1), -1))
    return (points + 1) / 2, vectors[0] ** 2


@lru_cache(maxsize=64)
def _series(
    weight_bytes: bytes, selectivity_bytes: bytes, m_bytes: bytes, spawning_time: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The coefficients of catch per fish (terms × ages) and of survival (ages × terms).

    Catch is Σ F^(k+1) w s (−s)^k / k! ∫ t^k e^(−Mt) dt, and survival to time t is
    Σ F^k (−st)^k / k! e^(−Mt).
    """
    weight, selectivity, m = map(np.frombuffer, (weight_bytes, selectivity_bytes, m_bytes))
    order = np.arange(_MOST_TERMS + 1)[:, None]
    decay = (-selectivity) ** order / np.cumprod(np.maximum(order, 1.0), axis=0)
    times, shares = _quadrature()
    integrals = (times**order * shares) @ np.exp(-np.outer(times, m))
    to_spawning = decay * spawning_time**order * np.exp(-spawning_time * m)
    return weight * selectivity * decay * integrals, (decay * np.exp(-m)).T, to_spawning.T
