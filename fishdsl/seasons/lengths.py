"""The lengths of fish at each age: their mean, and the spread about it."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import TINY, FloatArray, PerColumn
from fishdsl.engine.noise import Draws, FitError
from fishdsl.seasons.curves import Curve

_REACH = 9  # standard deviations on each side of the mean
_FURTHEST = 7  # a fish further out is taken to be this far
_NODES = 7  # in each stretch between two standard deviations or landmarks
_VALUES_AT_ONCE = 200_000


class Growth(NamedTuple):
    """The von Bertalanffy curve, with the CV of lengths at each age."""

    linf: PerColumn
    k: PerColumn
    t0: PerColumn
    cv: float = 0.0
    error: FitError | None = None  # of ln linf, ln k and t0

    def length(self, age: FloatArray | float) -> FloatArray:
        return np.asarray(-self.linf * np.expm1(-self.k * (age - self.t0)))

    def drawn(self, draws: Draws | None) -> "Growth":
        if self.error is None or draws is None:
            return self
        linf, k, t0 = self.error.deviations(draws)
        return Growth(self.linf * np.exp(linf), self.k * np.exp(k), self.t0 + t0, self.cv)


class Lengths(NamedTuple):
    """Of one sex: ages × columns."""

    mean: FloatArray
    growth: Growth | None = None

    @property
    def cv(self) -> float:
        return self.growth.cv if self.growth else 0.0

    def means_of(
        self, at_length: Callable[[FloatArray], Sequence[FloatArray]], curves: Sequence[Curve]
    ) -> list[FloatArray]:
        """The mean of each of some quantities over a normal spread of lengths at each age.

        It is summed by Gauss-Legendre, in stretches that end wherever one of the curves steps.
        """
        if not (self.cv and curves):
            return list(at_length(self.mean))
        sd = self.cv * self.mean + TINY
        marks = [(mark - self.mean) / sd for curve in curves for mark in curve.landmarks()]
        whole = map(float, range(-_REACH, _REACH + 1))
        edges = np.sort(np.clip(np.broadcast_arrays(*marks, *whole), -_REACH, _REACH), axis=0)
        places, shares = _nodes()
        widest = max(values.size for values in at_length(self.mean))
        at_once = max(1, _VALUES_AT_ONCE // (_NODES * widest))
        sums = []
        for first in range(0, len(edges) - 1, at_once):
            ends = edges[first : first + at_once + 1, None]
            widths = np.diff(ends, axis=0)
            deviations = ends[:-1] + widths * places
            weights = widths * shares * np.exp(-(deviations**2) / 2)
            held = np.clip(deviations, -_FURTHEST, _FURTHEST)
            quantities = at_length(np.maximum(self.mean + sd * held, 0))
            sums.append([(weights * values).sum((0, 1)) for values in (1, *quantities)])
        weight, *totals = (sum(parts) for parts in zip(*sums, strict=True))
        return [np.divide(total, weight) for total in totals]


@cache
def _nodes() -> tuple[FloatArray, FloatArray]:
    """On 0 to 1, shaped to stand before ages × columns."""
    places, shares = np.polynomial.legendre.leggauss(_NODES)
    return (places[:, None, None] + 1) / 2, shares[:, None, None] / 2
