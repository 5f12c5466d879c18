"""What one recruit gives over its life. Every reference point is built on this."""

import numpy as np

from fishdsl.arrays import FloatArray, PerColumn
from fishdsl.engine.columns import total
from fishdsl.engine.fishing import Catches, Fishing
from fishdsl.engine.stock import Season, Stock
from fishdsl.lazy import lazy


def survivorship(stock: Stock, survival: FloatArray) -> FloatArray:
    """The share of all recruits that is alive in each class at the start of its year.

    The plus group holds the sum over all older ages, l / (1 − S).
    """
    alive = np.empty_like(survival)
    by_sex, survival = stock.by_sex(alive), stock.by_sex(survival)
    by_sex[:, 0] = stock.sex_shares
    by_sex[:, 1:] = survival[:, :-1]
    np.multiply.accumulate(by_sex, axis=1, out=by_sex)
    if stock.plus_group:
        by_sex[:, -1] /= 1 - survival[:, -1]
    return alive


class PerRecruit:
    """Sums for each column. Biomass is in the stock's unit, per unit of numbers."""

    def __init__(self, fishing: Fishing, thinning: PerColumn | None = None) -> None:
        """With `thinning`, the survivors are divided by it each year.

        Dividing by λ gives the settled age structure of a stock that grows at that rate.
        """
        self.fishing, self.stock = fishing, fishing.season.stock
        survival = fishing.survival if thinning is None else fishing.survival / thinning
        self.alive = survivorship(self.stock, survival)

    @lazy
    def catches(self) -> Catches:
        return Catches(self.fishing, self.alive)

    @lazy
    def yield_(self) -> FloatArray:
        return self.catches.total_yield()

    @lazy
    def ssb(self) -> FloatArray:
        return self.fishing.ssb(self.alive)

    @lazy
    def eggs(self) -> FloatArray:
        return self.fishing.eggs(self.alive)

    @lazy
    def females(self) -> FloatArray:
        return total(self.stock.female, self.alive)


def per_recruit(season: Season, f: PerColumn) -> PerRecruit:
    """At each F of the whole stock, shared among the fleets as today."""
    return PerRecruit(Fishing(season, season.stock.usual_split() * f))


def unfished(season: Season) -> PerRecruit:
    return PerRecruit(Fishing(season, np.zeros((len(season.fleets), 1))))


def yield_slope(season: Season, f: FloatArray) -> FloatArray:
    """The derivative of yield per recruit in F, by a complex step, which has no rounding error."""
    step = 1e-30
    return per_recruit(season, f + step * 1j).yield_.imag / step  # type: ignore[arg-type]
