"""How much the fleets of each quota catch for a unit of effort, as all their efforts vary."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache

import numpy as np

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.engine.aims import Aim
from fishdsl.engine.columns import added, stacked, total
from fishdsl.engine.fishing import Catches, Fishing
from fishdsl.engine.stock import Effort, Season
from fishdsl.lazy import lazy


class CatchRates(ABC):
    """Efforts and rates are quotas × columns."""

    @abstractmethod
    def at(self, effort: FloatArray) -> FloatArray: ...

    @abstractmethod
    def slopes(self) -> FloatArray:
        """Of each rate (rows) in each effort, at the efforts that were last asked about."""


class ExactRates(CatchRates):
    def __init__(self, aims: Sequence[Aim], season: Season, numbers: FloatArray) -> None:
        self.season, self.numbers = season, numbers
        self.given = [aim.split * aim.amount for aim in aims if aim.measure == "f"]
        self.quotas = [aim for aim in aims if aim.measure != "f"]
        self.weights = [_weight_counted(quota, season) for quota in self.quotas]
        self.kills = [
            _of_fleets(quota, [season.fleets[index].killed for index in quota.fleets])
            for quota in self.quotas
        ]

    @property
    def is_one_curve(self) -> bool:
        """Whether there is one quota, and the columns differ in nothing but their numbers."""
        parts = [*self.given, *self.weights, *self.kills, self.season.natural_mortality]
        return len(self.quotas) == 1 and all(part.shape[1] == 1 for part in parts)

    @lazy
    def other_mortality(self) -> FloatArray:
        """Natural mortality, and that of the fleets whose F is given."""
        if not self.given:
            return self.season.natural_mortality
        fishing = Effort(self.season.fleets, added(self.given)).mortality()
        return self.season.natural_mortality + fishing

    def fishing_at(self, effort: FloatArray) -> Fishing:
        solved = [quota.split * own for quota, own in zip(self.quotas, effort, strict=True)]
        return Fishing(self.season, added([*self.given, *solved]))

    def at(self, effort: FloatArray) -> FloatArray:
        self.fishing = self.fishing_at(effort)
        self.catches = Catches(self.fishing, self.numbers)
        return stacked([self.catches.per_effort(weight) for weight in self.weights])

    def slopes(self) -> FloatArray:
        slope = self.numbers * self.fishing.exposure_slope()
        return np.array(
            [[total(weight * kill, slope) for kill in self.kills] for weight in self.weights]
        )


class PackedRates(CatchRates):
    """Baranov's rates for some of the columns, packed so that all quotas are summed at once.

    A few thousand columns of single precision stay in the processor's cache.
    """

    def __init__(self, exact: ExactRates, columns: slice | IntArray, precision: type) -> None:
        def packed(parts: Sequence[FloatArray]) -> FloatArray:
            own = [of_columns(part, columns) for part in parts]
            return np.array(np.broadcast_arrays(*own), dtype=precision)

        self._weights, self._kills = packed(exact.weights), packed(exact.kills)
        self._numbers = packed([exact.numbers])[0]
        self._other_mortality = packed([exact.other_mortality])[0]

    def at(self, effort: FloatArray) -> FloatArray:
        self._mortality = np.einsum("qcr,qr->cr", self._kills, effort)
        self._z = self._mortality + self._other_mortality
        self._survival = np.exp(-self._z)
        self._exposure = (1 - self._survival) / self._z
        return self._weighed(self._numbers * self._exposure)

    def slopes(self) -> FloatArray:
        thinning = self._kills * self._thinning()
        return np.asarray(np.einsum("pcr,qcr->pqr", self._weights, thinning))

    def common_slopes(self) -> FloatArray:
        """Of each rate, as all efforts grow by one share: far less work than `slopes`."""
        return self._weighed(self._mortality * self._thinning())

    def _thinning(self) -> FloatArray:
        return np.asarray(self._numbers * (self._survival - self._exposure) / self._z)

    def _weighed(self, numbers: FloatArray) -> FloatArray:
        return np.asarray(np.einsum("qcr,cr->qr", self._weights, numbers))


def of_columns(values: FloatArray, columns: slice | IntArray) -> FloatArray:
    return values if values.shape[-1] == 1 else values[..., columns]


class InterpolatedRates(CatchRates):
    """A polynomial through the rates at a few efforts that all replicates share.

    It needs no exponential for each class and replicate, and is nearly as exact as the equations.
    """

    def __init__(self, exact: ExactRates, reach: float) -> None:
        """For efforts from zero to `reach`."""
        self._half = reach / 2
        nodes, to_coefficients = _chebyshev(
            8 + math.ceil(min(1.7 * reach * exact.kills[0].max(), 16))
        )
        per_fish = exact.weights[0] * exact.fishing_at(self._half * (1 + nodes[None])).exposure
        self._coefficients = (to_coefficients @ per_fish.T) @ exact.numbers

    def at(self, effort: FloatArray) -> FloatArray:
        """By Horner's rule, which gives the slope on the way."""
        x = effort[0] / self._half - 1
        rate = self._coefficients[-1] + np.zeros_like(x)
        self._slope = np.zeros_like(rate)
        for coefficient in self._coefficients[-2::-1]:
            self._slope *= x
            self._slope += rate
            rate *= x
            rate += coefficient
        return np.asarray(rate[None])

    def slopes(self) -> FloatArray:
        return np.asarray(self._slope[None, None] / self._half)


@cache
def _chebyshev(count: int) -> tuple[FloatArray, FloatArray]:
    """Nodes on −1 to 1, and the matrix that turns values there into a polynomial."""
    nodes = np.cos(np.pi * (np.arange(count) + 0.5) / count)
    return nodes, np.linalg.inv(np.vander(nodes, increasing=True))


def _weight_counted(quota: Aim, season: Season) -> FloatArray:
    """What one unit of the quota's effort takes from each class, of that which counts."""
    fleets = [season.fleets[index] for index in quota.fleets]
    if quota.measure == "landings":
        return _of_fleets(quota, [fleet.landed_weight for fleet in fleets])
    return _of_fleets(quota, [fleet.killed_weight for fleet in fleets])


def _of_fleets(quota: Aim, rates: list[FloatArray]) -> FloatArray:
    """From a rate for each of the quota's fleets, that of one unit of its effort."""
    shares = [quota.split[index] for index in quota.fleets]
    if len(shares) == 1 and shares[0].size == 1 and shares[0][0] == 1:
        return rates[0]
    return added([rate * share for rate, share in zip(rates, shares, strict=True)])
