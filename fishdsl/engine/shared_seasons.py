"""Drawn seasons for several Fs side by side. Every F meets the same, so each is made only once."""

from dataclasses import replace

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.noise import Draws
from fishdsl.engine.stock import Fleet, Season, Seasons

_MOST_VALUES_KEPT = 15_000_000  # 120 MB; later years are drawn again for each run


class SharedSeasons:
    def __init__(self, seasons: Seasons) -> None:
        self._seasons = seasons
        self._kept: dict[tuple[int, int, int | None], Season] = {}
        self._room = _MOST_VALUES_KEPT
        self.seasons = replace(seasons, draw=self._draw) if seasons.draw else seasons

    def _draw(self, year: int, draws: Draws, step: int | None) -> Season:
        season = self._of_one_copy(year, draws, step)
        if draws.copies == 1:
            return season
        if draws.kept.get("copied", (None,))[0] is not season:
            draws.kept["copied"] = (season, _copied(season, draws))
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
            self._room -= sum(values.size for values in _arrays(season).values())
        return season


def _arrays(season: Season) -> dict[int, FloatArray]:
    """By identity, since one array often serves several rates."""
    rates = (rate for fleet in season.fleets for rate in fleet if rate is not None)
    every = (season.natural_mortality, season.biomass, season.ssb, season.eggs, *rates)
    return {id(values): values for values in every}


def _copied(season: Season, draws: Draws) -> Season:
    wide = {
        key: np.concatenate([values] * draws.copies, axis=1) if values.shape[1] > 1 else values
        for key, values in _arrays(season).items()
    }
    return replace(
        season,
        natural_mortality=wide[id(season.natural_mortality)],
        biomass=wide[id(season.biomass)],
        ssb=wide[id(season.ssb)],
        eggs=wide[id(season.eggs)],
        fleets=tuple(
            Fleet._make(None if rate is None else wide[id(rate)] for rate in fleet)
            for fleet in season.fleets
        ),
    )
