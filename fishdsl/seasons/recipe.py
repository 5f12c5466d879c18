"""Make the season of any year, central or drawn, from a stock's biology and gears."""

from collections.abc import Sequence

import numpy as np

from fishdsl.arrays import TINY, FloatArray
from fishdsl.engine.noise import Draws
from fishdsl.engine.stock import Fleet, Season, Seasons, Stock
from fishdsl.engine.timeline import ALWAYS, Timeline
from fishdsl.lazy import lazy
from fishdsl.records import identity_record
from fishdsl.seasons.biology import Biology
from fishdsl.seasons.gear import Gear, fleet_of, of_all_sexes, scaled
from fishdsl.seasons.values import Resampled, Value, When, change_years

_LEAST_MORTALITY = 1e-9


@identity_record
class Recipe:
    stock: Stock
    biology: Biology
    gears: tuple[Gear, ...]  # of each fleet
    usual_gears: tuple[Gear, ...]  # the stock's own, which set the scale of F

    @lazy
    def _values(self) -> list[Value]:
        gears = (value for gear in (*self.gears, *self.usual_gears) for value in gear.values())
        return list(dict.fromkeys([*self.biology.values(), *gears]))

    @lazy
    def _parts(self) -> list[Value]:
        return [part for value in self._values for part in value.parts()]

    @lazy
    def years(self) -> list[int]:
        """Those in which any value changes."""
        return change_years(self._values, self.biology.spawning_time.years)

    @lazy
    def seasons(self) -> Seasons:
        central = Timeline.of({year: self.season(year) for year in self.years})
        is_drawn = any(part.is_drawn for part in self._parts)
        return Seasons(central, self._drawn if is_drawn else None)

    @lazy
    def _is_drawn_yearly(self) -> bool:
        return any(part.is_drawn_yearly for part in self._parts)

    def _drawn(self, year: int, draws: Draws, step: int | None) -> Season:
        """A block keeps its latest season, and its latest foreseen one, until they change."""
        step = step if self._is_drawn_yearly else None
        key = (self, max(start for start in (ALWAYS, *self.years) if start <= year), step)
        slot = ("season", step is None)
        season: Season
        kept_for, season = draws.kept.get(slot, (None, None))
        if kept_for != key:
            season = self.season(year, draws, step)
            draws.kept[slot] = (key, season)
        return season

    def season(self, year: int, draws: Draws | None = None, step: int | None = None) -> Season:
        biology, stock = self.biology, self.stock
        sexes = biology.sizes.of_sexes(year, draws, step)
        means: dict[Value, FloatArray] = {}

        def mean(value: Value) -> FloatArray:
            if value not in means:
                means[value] = of_all_sexes([value.mean(when) for when in sexes])
            return means[value]

        maturity = mean(biology.maturity)
        if stock.recruit_lag == 0:  # recruits cannot be their own parents
            maturity = maturity.copy()
            stock.by_sex(maturity)[:, 0] = 0
        eggs = stock.female * maturity * mean(biology.fecundity or biology.spawning_weight)
        ssb = mean(biology.spawning_weight) * biology.biomass_per_weight * maturity
        if biology.spawners != "both":
            ssb = eggs if biology.spawners == "eggs" else ssb * stock.female
        spawning_time = biology.spawning_time.at(year)
        return Season(
            stock=stock,
            natural_mortality=np.maximum(mean(biology.natural_mortality), _LEAST_MORTALITY),
            biomass=mean(biology.weight) * biology.biomass_per_weight,
            ssb=ssb,
            eggs=eggs,
            spawning_time=spawning_time if any(spawning_time) else None,
            fleets=tuple(self._fleet(index, sexes) for index in range(len(self.gears))),
        )

    def _fleet(self, index: int, sexes: Sequence[When]) -> Fleet:
        gear, usual = self.gears[index], self.usual_gears[index]
        ages, in_biomass = self.stock.fbar_ages, self.biology.biomass_per_weight
        if ages is None:
            return fleet_of(gear, sexes, in_biomass)

        def scale(as_usual: Fleet) -> FloatArray:
            return 1 / (self.stock.mean_over(ages, as_usual.killed) + TINY)

        parts = usual.selectivity.parts()
        if sexes[0].step is None and any(isinstance(part, Resampled) for part in parts):
            # Each past year is scaled by itself, and only then are they averaged.
            every = [
                when._replace(every_gear_year=True)
                for when in self.biology.sizes.of_sexes(sexes[0].year)
            ]
            if (weights := scale(fleet_of(usual, every, 1.0))).size > 1:
                sexes = [when._replace(gear_year_weights=weights) for when in sexes]
        fleet = fleet_of(gear, sexes, in_biomass)
        return scaled(fleet, scale(fleet if gear is usual else fleet_of(usual, sexes, 1.0)))
