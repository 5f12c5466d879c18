"""What is said of the fish themselves."""

from typing import Literal, NamedTuple

import numpy as np

from fishdsl.engine.noise import Draws
from fishdsl.engine.stock import SpawningTime
from fishdsl.engine.timeline import Timeline
from fishdsl.seasons.lengths import Growth, Lengths
from fishdsl.seasons.values import Value, When


class Sizes(NamedTuple):
    """The ages, sexes and lengths that every other value at age may depend on."""

    ages: range
    sexes: int = 1
    length: Value | None = None
    growth: tuple[Growth, ...] = ()  # of each sex

    def of_sexes(
        self, year: int, draws: Draws | None = None, step: int | None = None
    ) -> list[When]:
        ages = np.arange(self.ages.start, self.ages.stop, dtype=float)[:, None]
        sexes = []
        for sex in range(self.sexes):
            when = When(ages, year, sex, None, draws, step)
            if self.length is not None:
                growth = self.growth[sex].drawn(draws) if self.growth else None
                when = when._replace(lengths=Lengths(self.length.mean(when), growth))
            sexes.append(when)
        return sexes


class Biology(NamedTuple):
    sizes: Sizes
    weight: Value
    spawning_weight: Value
    catch_weight: Value  # what a fleet's weights default to
    maturity: Value
    fecundity: Value | None
    natural_mortality: Value
    spawning_time: Timeline[SpawningTime]
    spawners: Literal["both", "females", "eggs"]  # what SSB counts
    biomass_per_weight: float  # turns numbers × weight into the unit of biomass

    def values(self) -> list[Value]:
        return [value for value in (self.sizes.length, *self) if isinstance(value, Value)]
