"""What is uncertain, and the random draws that stand for it."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray


class Lognormal(NamedTuple):
    """A multiplier whose logarithm is a stationary AR(1) series with marginal SD sigma."""

    sigma: float = 0.0
    rho: float = 0.0
    mean_of_one: bool = True  # or else a median of one

    @classmethod
    def with_cv(cls, cv: float, rho: float = 0.0) -> "Lognormal":
        return cls(float(np.sqrt(np.log1p(cv**2))), rho)

    def __bool__(self) -> bool:
        return self.sigma > 0

    def next_deviation(self, previous: FloatArray | None, normal: FloatArray) -> FloatArray:
        if previous is None or not self.rho:
            return normal
        return self.rho * previous + float(np.sqrt(1 - self.rho**2)) * normal

    def multiplier(self, deviation: FloatArray) -> FloatArray:
        return np.exp(self.sigma * deviation - self.mean_of_one * self.sigma**2 / 2)


class EstimatedZ(NamedTuple):
    """An estimate of Z behind current F, which falls as the M drawn for a replicate rises."""

    z: float
    error: Lognormal
    mean_m: float  # over the estimate's ages
    mean_selectivity: float

    def current_f(self, deviation: FloatArray, m_multiplier: FloatArray) -> FloatArray:
        z = self.z * self.error.multiplier(deviation)
        return np.maximum(z - self.mean_m * m_multiplier, 0) / self.mean_selectivity


class Uncertainty(NamedTuple):
    replicates: int = 1
    seed: int = 1
    initial: Lognormal = Lognormal()
    natural_mortality: Lognormal = Lognormal()
    assessment: Lognormal = Lognormal()
    implementation: Lognormal = Lognormal()
    estimated_m: Lognormal = Lognormal()
    estimated_z: EstimatedZ | None = None

    def __bool__(self) -> bool:
        errors = (self.initial, self.natural_mortality, self.assessment, self.implementation)
        return any((*errors, self.estimated_m, self.estimated_z))


class Source(IntEnum):
    """Each source has its own stream. These numbers are part of what a seed means."""

    RECRUITMENT = 0
    INITIAL = 1
    NATURAL_MORTALITY = 2
    ASSESSMENT = 3
    IMPLEMENTATION = 4
    ESTIMATED_M = 5
    ESTIMATED_Z = 6
    ESTIMATED_GROWTH = 7


class Draws(NamedTuple):
    """The random numbers of one block of replicates.

    A stream is named by seed, source, block and year and keeps no state, so every policy meets
    the same draws, in any order and on any thread.
    """

    seed: int
    block: int
    size: int

    def _stream(self, source: Source, step: int) -> "np.random.Generator":
        name = np.random.SeedSequence(self.seed, spawn_key=(int(source), self.block, step))
        return np.random.Generator(np.random.SFC64(name))

    def normal(self, source: Source, step: int = 0) -> FloatArray:
        return self._stream(source, step).standard_normal(self.size)

    def uniform(self, source: Source, step: int) -> FloatArray:
        return self._stream(source, step).random(self.size)

    def multiplier(self, error: Lognormal, source: Source, step: int = 0) -> FloatArray:
        return error.multiplier(self.normal(source, step)) if error else np.ones(1)
