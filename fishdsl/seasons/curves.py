"""Curves of age or length. A parameter may differ by column."""

import math
from abc import ABC, abstractmethod

import numpy as np

from fishdsl.arrays import FloatArray, PerColumn
from fishdsl.records import record

_ROUNDING = 1e-12  # so that a length which equals an edge stands on it in any unit


class Curve(ABC):
    @abstractmethod
    def __call__(self, x: FloatArray) -> FloatArray: ...

    @abstractmethod
    def landmarks(self) -> list[PerColumn]:
        """Where it steps or bends, so that a sum over lengths can follow it closely."""


@record
class Power(Curve):
    a: float
    b: float

    def __call__(self, x: FloatArray) -> FloatArray:
        return self.a * x**self.b

    def landmarks(self) -> list[PerColumn]:
        return [0.0]


@record
class Logistic(Curve):
    half: PerColumn  # where it reaches 0.5
    most: PerColumn  # and 0.95

    def __call__(self, x: FloatArray) -> FloatArray:
        return np.asarray(
            1 / (1 + np.exp(math.log(19) * (self.half - x) / (self.most - self.half)))
        )

    def landmarks(self) -> list[PerColumn]:
        width = self.most - self.half
        return [self.half + width * away for away in (-5, -2, -0.7, 0, 0.7, 2, 5)]


@record
class Dome(Curve):
    peak: float
    left_sd: float
    right_sd: float

    def __call__(self, x: FloatArray) -> FloatArray:
        sd = np.where(x < self.peak, self.left_sd, self.right_sd)
        return np.exp(-(((x - self.peak) / sd) ** 2) / 2)

    def landmarks(self) -> list[PerColumn]:
        rising = [self.peak - away * self.left_sd for away in (0, 1.5, 3, 6)]
        return [*rising, *(self.peak + away * self.right_sd for away in (1.5, 3, 6))]


@record
class Window(Curve):
    """1 from `least` to `most`, except within `gap`; 0 elsewhere. Each range holds its ends."""

    least: float = 0.0
    most: float = math.inf
    gap: tuple[float, float] | None = None

    def __call__(self, x: FloatArray) -> FloatArray:
        inside = _within(x, self.least, self.most)
        return inside * (1 - _within(x, *self.gap)) if self.gap else inside

    def landmarks(self) -> list[PerColumn]:
        return [self.least, self.most, *(self.gap or ())]


def _within(x: FloatArray, low: float, high: float) -> FloatArray:
    return ((x >= low * (1 - _ROUNDING)) & (x <= high * (1 + _ROUNDING))).astype(float)
