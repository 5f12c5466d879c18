"""A stock's values at age, as they are reported."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.engine.columns import added
from fishdsl.engine.stock import Fleet
from fishdsl.seasons.gear import Gear
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.values import Value, When


@dataclass(frozen=True)
class StockAtAge:
    """The last year's values; with two sexes, the females'; with fleets, their joint gear."""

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
    spawning_time: float | dict[str, float]
    current_f: float | None
    biomass_per_weight: float  # turns numbers × weight into the unit of biomass
    retention: FloatArray
    landed_weight: FloatArray
    discard_weight: FloatArray
    discard_mortality: FloatArray | None = None
    spawning_weight: FloatArray | None = None  # where it is not `weight`
    # What differs from the values above.
    males: dict[str, Any] | None = None
    by_year: dict[str, Any] | None = None
    fleets: dict[str, Any] | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            if isinstance(array := getattr(self, field.name), np.ndarray):
                array.flags.writeable = False

    # These are for callers in Python, who reach them through `Result.stock`.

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


def stock_at_age(recipe: Recipe, fleets: Sequence[str] = ()) -> StockAtAge:
    stock = recipe.stock
    by_year = {year: of_year(recipe, fleets, year) for year in recipe.years}
    last = by_year[recipe.years[-1]]
    changing = [key for key in last if any(_differ(of[key], last[key]) for of in by_year.values())]
    changes = {str(year): {key: of[key] for key in changing} for year, of in by_year.items()}
    return StockAtAge(
        ages=np.array(stock.ages),
        plus_group=stock.plus_group,
        female_fraction=float(stock.female_fraction),
        current_f=None if stock.current_f is None else float(stock.current_f),
        biomass_per_weight=recipe.biology.biomass_per_weight,
        by_year=changes if changing else None,
        **last,
    )


def of_year(recipe: Recipe, names: Sequence[str], year: int) -> dict[str, Any]:
    stock, biology = recipe.stock, recipe.biology
    fleets, sexes = recipe.seasons.central.at(year).fleets, biology.sizes.of_sexes(year)
    count = len(fleets)
    shares = [1 / count] * count if stock.split is None else stock.split[:, 0].tolist()
    values = _beside_males(
        [_life(recipe, when) | _gear(recipe, when, fleets, recipe.gears, shares) for when in sexes]
    )
    fishing, natural = biology.spawning_time.at(year)
    values["spawning_time"] = (
        fishing if fishing == natural else {"fishing": fishing, "natural": natural}
    )
    by_fleet = {}
    for name, fleet, gear, share in zip(names, fleets, recipe.gears, shares, strict=False):
        alone = _beside_males([_gear(recipe, when, [fleet], [gear], [1.0]) for when in sexes])
        alone["current_f"] = None if stock.current_f is None else share * stock.current_f
        by_fleet[name] = {key: value for key, value in alone.items() if value is not None}
    return values | {"fleets": by_fleet or None}


def _life(recipe: Recipe, when: When) -> dict[str, Any]:
    biology = recipe.biology
    has_spawning_weight = biology.spawning_weight is not biology.weight
    values = {
        "weight": biology.weight,
        "spawning_weight": biology.spawning_weight if has_spawning_weight else None,
        "catch_weight": biology.catch_weight,
        "maturity": biology.maturity,
        "fecundity": biology.fecundity,
        "natural_mortality": biology.natural_mortality,
        "length": biology.sizes.length,
    }
    at_age: dict[str, Any] = {key: v and v.mean(when)[:, 0].copy() for key, v in values.items()}
    if recipe.stock.recruit_lag == 0:  # recruits cannot be their own parents
        at_age["maturity"][0] = 0
    return at_age


def _gear(
    recipe: Recipe, when: When, fleets: Sequence[Fleet], gears: Sequence[Gear], shares: list[float]
) -> dict[str, Any]:
    """What some fleets do together, with any size limit and spread of lengths worked in."""

    def joint(rate: str) -> FloatArray:
        rates = [getattr(fleet, rate) for fleet in fleets]
        parts = [share * own for share, own in zip(shares, rates, strict=True) if own is not None]
        whole = added(parts) if parts else np.zeros_like(fleets[0].killed)
        of_sex: FloatArray = recipe.stock.by_sex(whole)[when.sex, :, 0]
        return of_sex

    def ratio(part: FloatArray, whole: FloatArray, written: Value | None) -> FloatArray:
        """The value as it is written stands where there is no fish to tell, or it is the same."""
        usual = written.mean(when)[:, 0] if written else np.ones(whole.size)
        with np.errstate(all="ignore"):
            value = part / whole
        is_usual = (whole <= 1e-12 * caught) | np.isclose(value, usual, rtol=1e-12, atol=0)
        return np.where(is_usual, usual, value)

    caught, killed, landed, gear = joint("selectivity"), joint("killed"), joint("landed"), gears[0]
    in_weight, dead = 1 / recipe.biology.biomass_per_weight, np.maximum(killed - landed, 0)
    dying = None
    if any(one.releases for one in gears):
        dying = ratio(dead, caught - landed, gear.discard_mortality)
    return {
        "selectivity": caught,
        "retention": ratio(landed, caught, gear.retention),
        "discard_mortality": dying,
        "landed_weight": ratio(joint("landed_weight") * in_weight, landed, gear.landed_weight),
        "discard_weight": ratio(joint("discarded_weight") * in_weight, dead, gear.discard_weight),
    }


def _beside_males(by_sex: list[dict[str, Any]]) -> dict[str, Any]:
    females, males = by_sex[0], by_sex[-1]
    differing = {key: value for key, value in males.items() if _differ(value, females[key])}
    return females | {"males": differing if len(by_sex) > 1 else None}


def _differ(one: Any, other: Any) -> bool:
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() != other.keys() or any(_differ(one[key], other[key]) for key in one)
    return not np.array_equal(one, other)
