"""A stock's biology and fishery at age, and what one year of fishing does to a fish.

Arrays have ages down the first axis. The second axis, where there is one, runs over values of F
or over replicates; a single column serves them all.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray, IntArray

# Keeps Z above zero, so that Baranov's F / Z needs no special case.
_LEAST_MORTALITY = 1e-9


class Undefined(Exception):
    """A quantity does not exist for this stock. The text says why."""


@dataclass(frozen=True)
class Stock:
    ages: IntArray
    plus_group: bool
    weight: FloatArray
    catch_weight: FloatArray
    maturity: FloatArray
    fecundity: FloatArray | None
    natural_mortality: FloatArray
    selectivity: FloatArray
    length: FloatArray | None
    female_fraction: float
    spawning_time: float
    current_f: float | None
    biomass_per_weight: float  # turns numbers × weight into the unit of biomass

    def __post_init__(self) -> None:
        for field in fields(self):
            if isinstance(array := getattr(self, field.name), np.ndarray):
                array.flags.writeable = False

    @property
    def first_age(self) -> int:
        return int(self.ages[0])

    @cached_property
    def biomass_at_age(self) -> FloatArray:
        return self.weight * self.biomass_per_weight

    @cached_property
    def catch_at_age(self) -> FloatArray:
        return self.catch_weight * self.biomass_per_weight

    @cached_property
    def ssb_at_age(self) -> FloatArray:
        return self.biomass_at_age * self.maturity

    @cached_property
    def eggs_at_age(self) -> FloatArray:
        """Eggs per fish of either sex, which is also daughters' eggs per female."""
        per_female = self.weight if self.fecundity is None else self.fecundity
        return self.female_fraction * self.maturity * per_female

    @cached_property
    def m_column(self) -> FloatArray:
        return np.maximum(self.natural_mortality, _LEAST_MORTALITY)[:, None]


class Mortality(NamedTuple):
    """The fate over one year of a fish that is alive at its start."""

    total: FloatArray  # Z
    survival: FloatArray
    caught: FloatArray  # Baranov: (F / Z)(1 − e^−Z)
    to_spawning: FloatArray | None  # None where fish spawn at the very start of the year


def mortality(stock: Stock, f: FloatArray, m: FloatArray | None = None) -> Mortality:
    """Mortality at each F, with the stock's own M unless one is given for each replicate."""
    fishing = stock.selectivity[:, None] * f
    total = fishing + (stock.m_column if m is None else m)
    survival = np.negative(total)
    np.exp(survival, out=survival)
    caught = 1 - survival
    caught *= fishing
    caught /= total
    to_spawning = np.exp(-stock.spawning_time * total) if stock.spawning_time else None
    return Mortality(total, survival, caught, to_spawning)


def total_of(per_fish: FloatArray, numbers: FloatArray, share: FloatArray | None) -> FloatArray:
    """The sum over ages of per_fish × numbers × share, for each column.

    einsum, unlike BLAS, adds in one order however many threads there are.
    """
    if share is not None and share.shape[1] == 1:
        per_fish, share = per_fish * share[:, 0], None
    total: FloatArray = (
        np.einsum("a,ar->r", per_fish, numbers)
        if share is None
        else np.einsum("a,ar,ar->r", per_fish, numbers, share)
    )
    return total
