"""Where a projection starts."""

from dataclasses import field
from itertools import count
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray, median
from fishdsl.engine.columns import total
from fishdsl.engine.fishing import Fishing
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.levels import FLevel
from fishdsl.engine.per_recruit import per_recruit, unfished
from fishdsl.engine.renewal import Renewal
from fishdsl.engine.stock import Effort, Season
from fishdsl.lazy import lazy
from fishdsl.records import identity_record


class SteadyStart(NamedTuple):
    f: FLevel
    recruits: float


@identity_record
class Start:
    year: int
    season: Season  # of that year, under the stock's own gear
    numbers: FloatArray | SteadyStart  # classes × samples
    past_ssb: dict[int, float] = field(default_factory=dict)  # by years before the first
    last_catch: float | None = None
    known_recruits: dict[int, float] = field(default_factory=dict)  # by year
    is_biomass: bool = False  # whether what is known is the biomass of each class
    lacks_recruits: bool = False  # whether the first year's come from the dynamics too
    last_mortality: FloatArray | None = None  # last year's F of each class, where it is known

    @property
    def first_renewed_year(self) -> int:
        """The first whose recruits are not among the starting numbers."""
        return self.year if self.lacks_recruits else self.year + 1

    @property
    def first_drawn_year(self) -> int:
        """The first whose recruits are not given."""
        return next(y for y in count(self.first_renewed_year) if y not in self.known_recruits)

    def last_effort(self, season: Season, f: FloatArray | float) -> Effort:
        """Last year's fishing. Where its F at age is not known, it is this F under today's gear."""
        if self.last_mortality is None:
            return effort_at(season, f)
        return Effort((season.fleets[0]._replace(killed=self.last_mortality),), np.ones((1, 1)))

    @property
    def samples(self) -> int:
        return 1 if isinstance(self.numbers, SteadyStart) else self.numbers.shape[1]


def set_recruits(season: Season, numbers: FloatArray, recruits: FloatArray | float) -> None:
    season.stock.by_sex(numbers)[:, 0] = season.stock.sex_shares * recruits


def effort_at(season: Season, f: FloatArray | float) -> Effort:
    """An F of the whole stock, shared among the fleets as today."""
    split = season.stock.split
    return Effort(season.fleets, np.zeros((len(season.fleets), 1)) if split is None else split * f)


def fishing_at(season: Season, f: FloatArray | float) -> Fishing:
    return Fishing(season, effort_at(season, f).f)


class Today:
    """The stock at the start of the first year, with nothing drawn."""

    def __init__(self, start: Start, steady_f: float, renewal: Renewal) -> None:
        """`steady_f` is the value of a starting equilibrium's F, or zero."""
        self.start, self.season = start, start.season
        if isinstance(start.numbers, SteadyStart):
            life = per_recruit(self.season, steady_f) if steady_f else unfished(self.season)
            self.numbers = start.numbers.recruits * life.alive
        else:
            self.numbers = start.numbers
        if start.year in start.known_recruits:
            self.numbers = self.numbers.copy()
            set_recruits(self.season, self.numbers, start.known_recruits[start.year])
        current_f = self.season.stock.current_f
        self.last_f = steady_f if current_f is None else current_f
        if start.lacks_recruits:
            parents = self.parents(renewal, self.season, self.numbers, self.last_f)
            self.numbers = self.numbers.copy()
            set_recruits(self.season, self.numbers, renewal.recruits_in(start.year, parents, None))

    def parents(
        self, renewal: Renewal, season: Season, numbers: FloatArray, last_f: FloatArray | float
    ) -> FloatArray:
        """The SSB or eggs behind the first year's recruits. If unknown, its own stand in."""
        by_eggs = isinstance(renewal, Leslie)
        if (ssb := self.start.past_ssb.get(season.stock.recruit_lag)) is not None:
            return np.array([ssb * self.eggs_per_ssb if by_eggs else ssb])
        effort = self.start.last_effort(season, last_f)
        return total(season.at_spawning(season.eggs if by_eggs else season.ssb, effort), numbers)

    @property
    def eggs_yet_to_recruit(self) -> float:
        known = self.start.past_ssb
        return sum(
            known[ago] * self.eggs_per_ssb if ago in known else self.mean_eggs
            for ago in range(1, self.season.stock.recruit_lag)
        )

    def _spawning(self, per_fish: FloatArray) -> FloatArray:
        """SSB or eggs of each sample, under last year's F."""
        effort = self.start.last_effort(self.season, self.last_f)
        return total(self.season.at_spawning(per_fish, effort), self.numbers)

    @lazy
    def ssb(self) -> float:
        return float(median(self._spawning(self.season.ssb)))

    @lazy
    def mean_eggs(self) -> float:
        return float(self._spawning(self.season.eggs).mean())

    @lazy
    def eggs_per_ssb(self) -> float:
        """Turns past SSB into the eggs that Leslie dynamics needs, by the first year's ratio."""
        ssb = self._spawning(self.season.ssb).sum()
        if ssb > 0:
            return float(self._spawning(self.season.eggs).sum() / ssb)
        life = unfished(self.season)
        return float(life.eggs[0] / life.ssb[0])
