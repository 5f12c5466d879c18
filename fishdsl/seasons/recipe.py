"""Make the season of any year, central or drawn, from a stock's biology and gears."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fishdsl.arrays import TINY, FloatArray
from fishdsl.engine.noise import Draws
from fishdsl.engine.stock import Fleet, Season, Seasons, Stock
from fishdsl.engine.timeline import ALWAYS, Timeline
from fishdsl.lazy import lazy
from fishdsl.seasons.biology import Biology
from fishdsl.seasons.gear import Gear, fleet_of, of_all_sexes, scaled
from fishdsl.seasons.values import ByYear, Value, When

_LEAST_MORTALITY = 1e-9


@dataclass(frozen=True, eq=False)
class Recipe:
    stock: Stock
    biology: Biology
    gears: tuple[Gear, ...]  # of each fleet
    usual_gears: tuple[Gear, ...]  # the stock's own, which set the scale of F

    @lazy
    def _parts(self) -> list[Value]:
        values = self.biology.values()
        for gear in {id(gear): gear for gear in (*self.gears, *self.usual_gears)}.values():
            values += gear.values()
        return [part for value in dict.fromkeys(values) for part in value.parts()]

    @lazy
    def years(self) -> list[int]:
        """Those in which any value changes."""
        years = set(self.biology.spawning_time.years)
        for part in self._parts:
            if isinstance(part, ByYear):
                years.update(part.timeline.years)
        return sorted(years - {ALWAYS}) or [ALWAYS]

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
        if slot not in draws.kept or draws.kept[slot][0] != key:
            draws.kept[slot] = (key, self.season(year, draws, step))
        season: Season = draws.kept[slot][1]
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
        fleet = fleet_of(gear, sexes, self.biology.biomass_per_weight)
        if self.stock.fbar_ages is None:
            return fleet
        as_usual = fleet if gear is usual else fleet_of(usual, sexes, 1.0)
        return scaled(
            fleet, 1 / (self.stock.mean_over(self.stock.fbar_ages, as_usual.killed) + TINY)
        )
