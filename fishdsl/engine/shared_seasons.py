"""Drawn seasons for several Fs side by side. Every F meets the same, so each is made only once."""

from dataclasses import replace

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.noise import Draws
from fishdsl.engine.stock import Fleet, Season, Seasons

_MOST_VALUES_KEPT = 15_000_000  # 120 MB; later years are drawn again for each run


class SharedSeasons:
    def __init__(self, seasons: Seasons, *, by_eggs: bool) -> None:
        self._seasons, self._by_eggs = seasons, by_eggs
        self._kept: dict[tuple[int, int, int | None], Season] = {}
        self._room = _MOST_VALUES_KEPT
        self.seasons = replace(seasons, draw=self._draw) if seasons.draw else seasons

    def _draw(self, year: int, draws: Draws, step: int | None) -> Season:
        season = self._of_one_copy(year, draws, step)
        if draws.copies == 1:
            return season
        if draws.kept.get("copied", (None,))[0] is not season:
            draws.kept["copied"] = (season, _copied(season, draws.copies, self._by_eggs))
        copied: Season = draws.kept["copied"][1]
        return copied

    def _of_one_copy(self, year: int, draws: Draws, step: int | None) -> Season:
        assert self._seasons.draw
        if season := self._kept.get(key := (year, draws.block, step)):
            return season
        one_copy = draws.kept.setdefault("one copy", replace(draws, copies=1, kept={}))
        season = self._seasons.draw(year, one_copy, step)
        if self._room > 0:
            self._kept[key] = season
            self._room -= sum(values.size for values in _arrays(season))
        return season


def _arrays(season: Season) -> list[FloatArray]:
    rates = [rate for fleet in season.fleets for rate in fleet if rate is not None]
    return [season.natural_mortality, season.biomass, season.ssb, season.eggs, *rates]


def _copied(season: Season, copies: int, by_eggs: bool) -> Season:
    """Copying is much of a year's cost, so what a simulated year never reads stays as it is."""

    def wide(values: FloatArray) -> FloatArray:
        return np.concatenate([values] * copies, axis=1) if values.shape[1] > 1 else values

    def wide_fleet(fleet: Fleet) -> Fleet:
        discarded = fleet.discarded_weight
        return fleet._replace(
            killed=wide(fleet.killed),
            landed_weight=wide(fleet.landed_weight),
            discarded_weight=None if discarded is None else wide(discarded),
        )

    return replace(
        season,
        natural_mortality=wide(season.natural_mortality),
        ssb=wide(season.ssb),
        eggs=wide(season.eggs) if by_eggs else season.eggs,
        fleets=tuple(map(wide_fleet, season.fleets)),
    )
