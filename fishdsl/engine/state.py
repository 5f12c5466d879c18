"""A block of columns at the start of a year, and what holds for it in every year."""

from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

from fishdsl.arrays import FloatArray, PerColumn
from fishdsl.engine.noise import Draws, Luck, Uncertainty
from fishdsl.engine.renewal import Dynamics
from fishdsl.engine.stock import Effort, Season, Seasons
from fishdsl.records import identity_record


@identity_record
class World:
    first_year: int
    first_drawn_year: int  # the first whose recruits are not given
    draws: Draws
    dynamics: Dynamics
    uncertainty: Uncertainty
    known_recruits: dict[int, PerColumn]
    # Each replicate's own, where it is drawn.
    m_multiplier: FloatArray | None = None
    current_f: FloatArray | None = None

    def season(self, seasons: Seasons, year: int, *, foreseen: bool = False) -> Season:
        """As it can be foreseen, a season lacks what is drawn anew each year."""
        if seasons.draw is None:
            season = seasons.central.at(year)
        else:
            season = seasons.draw(year, self.draws, None if foreseen else year - self.first_year)
        if self.m_multiplier is None:
            return season
        return replace(season, natural_mortality=season.natural_mortality * self.m_multiplier)


class State(NamedTuple):
    """Never changed, so a trial can branch from it."""

    world: World
    year: int
    numbers: FloatArray
    last_effort: Effort
    last_catch: FloatArray | None
    # Of 1, 2, ... years before.
    past_ssb: tuple[FloatArray, ...]  # as far back as any rule reads
    past_spawning: tuple[FloatArray, ...]  # whose young have yet to recruit
    deviations: dict[Hashable, FloatArray]  # last year's, of each series of errors

    def luck(self) -> Luck:
        return Luck(self.world.draws, self.year - self.world.first_year, self.deviations)
