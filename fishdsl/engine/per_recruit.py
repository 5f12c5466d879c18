"""What one recruit gives over its life. Every reference point is built on this."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.stock import Mortality, Stock, mortality, total_of


def survivorship(survival: FloatArray, *, plus_group: bool) -> FloatArray:
    """Share of recruits alive at the start of each age.

    The plus group holds the sum over all older ages, l / (1 − S).
    """
    alive = np.empty_like(survival)
    alive[0] = 1
    np.multiply.accumulate(survival[:-1], out=alive[1:])
    if plus_group:
        alive[-1] /= 1 - survival[-1]
    return alive


@dataclass(frozen=True)
class PerRecruit:
    """Sums for each F. Biomass is in the stock's unit, per unit of numbers."""

    stock: Stock
    rates: Mortality
    alive: FloatArray

    @cached_property
    def catch(self) -> FloatArray:
        return total_of(self.stock.catch_at_age, self.alive, self.rates.caught)

    @cached_property
    def ssb(self) -> FloatArray:
        return total_of(self.stock.ssb_at_age, self.alive, self.rates.to_spawning)

    @cached_property
    def eggs(self) -> FloatArray:
        return total_of(self.stock.eggs_at_age, self.alive, self.rates.to_spawning)

    @cached_property
    def biomass(self) -> FloatArray:
        return total_of(self.stock.biomass_at_age, self.alive, None)

    def thinned(self, divisor: FloatArray | float) -> "PerRecruit":
        """The same, with the survivors divided by this each year.

        Dividing by λ gives the settled age structure of a stock that grows at that rate.
        """
        survival = self.rates.survival / divisor
        alive = survivorship(survival, plus_group=self.stock.plus_group)
        return PerRecruit(self.stock, self.rates, alive)


def per_recruit(stock: Stock, f: FloatArray | float, m: FloatArray | None = None) -> PerRecruit:
    rates = mortality(stock, np.atleast_1d(f), m)
    return PerRecruit(stock, rates, survivorship(rates.survival, plus_group=stock.plus_group))


def yield_slope(stock: Stock, f: FloatArray) -> FloatArray:
    """The derivative of yield per recruit in F, by a complex step, which has no rounding error."""
    step = 1e-30
    return per_recruit(stock, f + step * 1j).catch.imag / step  # type: ignore[arg-type]
