"""A stock's values at age, as they are reported."""

from dataclasses import dataclass, fields

import numpy as np

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.values import Value


@dataclass(frozen=True)
class StockAtAge:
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

    @property
    def biomass_at_age(self) -> FloatArray:
        return self.weight * self.biomass_per_weight

    @property
    def catch_at_age(self) -> FloatArray:
        return self.catch_weight * self.biomass_per_weight

    @property
    def ssb_at_age(self) -> FloatArray:
        return self.biomass_at_age * self.maturity

    @property
    def eggs_at_age(self) -> FloatArray:
        """Eggs per fish of either sex, which is also daughters' eggs per female."""
        per_female = self.weight if self.fecundity is None else self.fecundity
        return self.female_fraction * self.maturity * per_female


def stock_at_age(recipe: Recipe) -> StockAtAge:
    stock, biology, year = recipe.stock, recipe.biology, recipe.years[-1]
    when = biology.sizes.of_sexes(year)[0]

    def at_age(value: Value) -> FloatArray:
        return value.mean(when)[:, 0].copy()

    maturity = at_age(biology.maturity)
    maturity[0] *= stock.recruit_lag > 0
    return StockAtAge(
        ages=np.array(stock.ages),
        plus_group=stock.plus_group,
        weight=at_age(biology.weight),
        catch_weight=at_age(biology.catch_weight),
        maturity=maturity,
        fecundity=at_age(biology.fecundity) if biology.fecundity else None,
        natural_mortality=at_age(biology.natural_mortality),
        selectivity=recipe.seasons.central.last.fleets[0].selectivity[:, 0].copy(),
        length=at_age(biology.sizes.length) if biology.sizes.length else None,
        female_fraction=float(stock.female_fraction),
        spawning_time=float(biology.spawning_time.last.fishing),
        current_f=None if stock.current_f is None else float(stock.current_f),
        biomass_per_weight=biology.biomass_per_weight,
    )
