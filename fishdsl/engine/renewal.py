"""How spawners become recruits: what all models of renewal share."""

from abc import ABC, abstractmethod
from dataclasses import fields, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.noise import Draws, FitError, Lognormal, Luck, Source
from fishdsl.engine.per_recruit import PerRecruit


class Equilibrium(NamedTuple):
    """A steady stock at each F. Where it cannot persist, its recruits are zero."""

    recruits: FloatArray
    per_recruit: PerRecruit

    @property
    def ssb(self) -> FloatArray:
        return self.recruits * self.per_recruit.ssb

    @property
    def yield_(self) -> FloatArray:
        return self.recruits * self.per_recruit.yield_


class Renewal(ABC):
    name: ClassVar[str]
    dies_out_at_fcrash: ClassVar[bool] = True  # or else a large stock may outlast a sparse one

    @property
    def is_random(self) -> bool:
        return False

    @property
    def is_unlimited(self) -> bool:
        """Whether nothing stops the stock from growing."""
        return False

    def with_drawn_parts(self, draws: Draws) -> "Renewal":
        return self

    @abstractmethod
    def recruits(self, spawning: FloatArray) -> FloatArray:
        """The recruits that this much SSB (or, for Leslie, eggs) gives in the long term."""

    def recruits_in(self, year: int, spawning: FloatArray, luck: Luck | None) -> FloatArray:
        """Those that enter in a year; without luck, those expected."""
        return self.recruits(spawning)

    @abstractmethod
    def equilibrium(self, life: PerRecruit) -> Equilibrium:
        """Raises Undefined where the stock has no steady size."""

    @abstractmethod
    def replacement(self, life: PerRecruit) -> FloatArray:
        """The recruits that one recruit leaves in a sparse stock; below 1 the stock dies out."""


class Dynamics(NamedTuple):
    """A model of renewal, with the variation about it."""

    renewal: Renewal
    noise: Lognormal = Lognormal()
    multipliers: FloatArray | None = None  # to draw from, in place of the noise
    fit_error: FitError | None = None  # of the logarithms of a curve's two parameters
    growth: float | None = None  # the observed λ behind a Leslie matrix
    growth_error: Lognormal = Lognormal()
    weight: float = 1.0  # in the ranking

    @property
    def varies_by_year(self) -> bool:
        return bool(self.noise or self.multipliers is not None or self.renewal.is_random)

    @property
    def is_random(self) -> bool:
        return bool(self.varies_by_year or self.fit_error or self.growth_error)

    def recruits_in(self, year: int, spawning: FloatArray, luck: Luck | None) -> FloatArray:
        recruits = self.renewal.recruits_in(year, spawning, luck)
        if luck and self.multipliers is not None:
            return recruits * one_of(self.multipliers, luck.uniform(Source.RECRUITMENT))
        if luck and self.noise:
            return recruits * luck.multiplier(self.noise, Source.RECRUITMENT)
        return recruits

    def with_drawn_curve(self, draws: Draws) -> "Dynamics":
        """With each replicate's own parameters, where the curve has an error."""
        if self.fit_error is None:
            return self._replace(renewal=self.renewal.with_drawn_parts(draws))
        curve: Any = self.renewal
        factors = np.exp(self.fit_error.deviations(draws))
        drawn = {
            field.name: getattr(curve, field.name) * factor
            for field, factor in zip(fields(curve), factors, strict=True)
        }
        return self._replace(renewal=replace(curve, **drawn))


def one_of(values: FloatArray, uniform: FloatArray) -> FloatArray:
    """For each uniform draw, one of the values along the last axis."""
    return np.asarray(values.take((uniform * values.shape[-1]).astype(int), axis=-1))
