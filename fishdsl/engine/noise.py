"""What is uncertain, and the random draws that stand for it."""

import math
import zlib
from collections.abc import Hashable
from dataclasses import field
from enum import IntEnum
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.records import identity_record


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
    BIOLOGY_YEAR = 8
    GEAR_YEAR = 9
    AT_AGE = 10
    MIXTURE = 11
    FIT = 12


class Lognormal(NamedTuple):
    """A multiplier whose logarithm is a stationary AR(1) series with marginal SD sigma."""

    sigma: float = 0.0
    rho: float = 0.0
    mean_of_one: bool = True  # or else a median of one
    clip: float | None = None  # in sigmas
    last_residual: float | None = None  # the logarithm that the series goes on from

    @classmethod
    def with_cv(cls, cv: float, rho: float = 0.0, *, mean_of_one: bool = True) -> "Lognormal":
        return cls(math.sqrt(math.log1p(cv**2)), rho, mean_of_one)

    def __bool__(self) -> bool:
        return self.sigma > 0

    def next_deviation(self, previous: FloatArray | None, normal: FloatArray) -> FloatArray:
        if previous is None and self.last_residual is not None:
            previous = np.array([self.last_residual / self.sigma])
        if previous is None or not self.rho:
            return normal
        return self.rho * previous + math.sqrt(1 - self.rho**2) * normal

    def multiplier(self, deviation: FloatArray) -> FloatArray:
        if self.clip is not None:
            deviation = np.clip(deviation, -self.clip, self.clip)
        bias = self.sigma**2 / 2 if self.mean_of_one else 0.0
        return np.exp(self.sigma * deviation - bias)


@identity_record
class Draws:
    """The random numbers of one block of replicates.

    A stream is named by seed, source, block and year and keeps no state, so every policy meets
    the same draws, in any order and on any thread.
    """

    seed: int
    block: int
    size: int
    copies: int = 1  # of the block, side by side, where several Fs face the same draws
    kept: dict[Hashable, Any] = field(default_factory=dict)  # what is costly to draw again

    def stream(self, source: Source, step: int = 0, name: str = "") -> "np.random.Generator":
        key = [int(source), self.block, step]
        if name:
            key.append(zlib.crc32(name.encode(errors="replace")))
        return np.random.Generator(
            np.random.SFC64(np.random.SeedSequence(self.seed, spawn_key=key))
        )

    def copied(self, values: FloatArray) -> FloatArray:
        return values if self.copies == 1 else np.tile(values, self.copies)

    def normal(self, source: Source, step: int = 0) -> FloatArray:
        draw = _kept_normals if self.size <= _MOST_TO_KEEP else _normals
        return self.copied(draw(self.seed, self.block, self.size, source, step))

    def uniform(self, source: Source, step: int, name: str = "") -> FloatArray:
        return self.copied(self.stream(source, step, name).random(self.size))

    def multiplier(self, error: Lognormal, source: Source) -> FloatArray:
        return error.multiplier(self.normal(source)) if error else np.ones(1)


def _normals(seed: int, block: int, size: int, source: Source, step: int) -> FloatArray:
    normals = Draws(seed, block, size).stream(source, step).standard_normal(size)
    normals.flags.writeable = False
    return normals


# Every policy asks for the same draws, and starting a stream costs as much as a small block.
_kept_normals, _MOST_TO_KEEP = lru_cache(maxsize=512)(_normals), 2_000


class FitError(NamedTuple):
    """The joint error of the parameters of one fit, on the scales on which they are drawn."""

    name: str  # of the estimate, so that all its uses share one draw
    covariance: FloatArray

    def deviations(self, draws: Draws) -> FloatArray:
        """Parameters × replicates."""
        stream, centre = draws.stream(Source.FIT, name=self.name), np.zeros(len(self.covariance))
        drawn = stream.multivariate_normal(
            centre, self.covariance, draws.size, method="eigh", check_valid="ignore"
        )
        return draws.copied(np.ascontiguousarray(drawn.T))


class Luck:
    """The draws of one year. `deviations` carries each AR(1) series on to the next."""

    def __init__(self, draws: Draws, step: int, last_year: dict[Hashable, FloatArray]) -> None:
        self.draws, self.step, self._last_year = draws, step, last_year
        self.deviations: dict[Hashable, FloatArray] = {}

    def multiplier(self, error: Lognormal, source: Source) -> FloatArray:
        if not error:
            return np.ones(1)
        key = (source, error)
        if key not in self.deviations:
            normal = self.draws.normal(source, self.step)
            self.deviations[key] = error.next_deviation(self._last_year.get(key), normal)
        return error.multiplier(self.deviations[key])

    def uniform(self, source: Source, name: str = "") -> FloatArray:
        return self.draws.uniform(source, self.step, name)


class EstimatedZ(NamedTuple):
    """An estimate of Z behind current F, which falls as the M drawn for a replicate rises."""

    z: float
    error: Lognormal
    per_m: float  # how much the estimate rises with the multiplier of M
    fs: FloatArray
    zs: FloatArray  # what the estimate would be at each of those Fs

    def current_f(self, deviation: FloatArray, m_multiplier: FloatArray) -> FloatArray:
        z = self.z * self.error.multiplier(deviation) - self.per_m * (m_multiplier - 1)
        return np.asarray(np.interp(z, self.zs, self.fs))


class Uncertainty(NamedTuple):
    replicates: int = 1
    seed: int = 1
    initial: Lognormal = Lognormal()
    natural_mortality: Lognormal = Lognormal()
    assessment: Lognormal = Lognormal()
    implementation: Lognormal = Lognormal()
    implementation_acts_on_f: bool = False  # or else on the catch
    estimated_m: Lognormal = Lognormal()
    estimated_z: EstimatedZ | None = None

    def __bool__(self) -> bool:
        errors = (self.initial, self.natural_mortality, self.assessment, self.implementation)
        return any((*errors, self.estimated_m, self.estimated_z))


CERTAIN = Uncertainty()
NO_DRAWS = Draws(seed=0, block=0, size=1)
