"""What is asked of a projection."""

from typing import NamedTuple

from fishdsl.arrays import PerColumn
from fishdsl.judging.objectives import Test
from fishdsl.judging.tally import Bound


class Counted(NamedTuple):
    """The years that count, for each kind of series."""

    catch: range  # and F
    ssb: range
    biomass: range

    def of(self, measure: str) -> range:
        return {"ssb": self.ssb, "biomass": self.biomass}.get(measure, self.catch)


class Questions(NamedTuple):
    years: range
    advice_year: int
    counted: Counted
    tests: tuple[Test, ...]
    blim: PerColumn | None
    bounds: tuple[Bound, ...] = ()  # whose chances are wanted by year
