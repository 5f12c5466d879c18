"""What is asked of a projection."""

from typing import Literal, NamedTuple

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


class Terms(NamedTuple):
    """What the advice rests on, and what it is set against."""

    policy: str | None = None  # the agreed rule
    dynamics: str | None = None
    last_tac: float | None = None
    last_advice: float | None = None
    average: Literal["median", "mean"] = "median"


class Questions(NamedTuple):
    years: range
    advice_year: int
    average: Literal["median", "mean"]  # of the catches that the replicates would set
    first_ssb_year: int  # the first whose SSB the advice year's catch affects
    counted: Counted
    tests: tuple[Test, ...]
    blim: PerColumn | None
    bounds: tuple[Bound, ...] = ()  # whose chances are wanted by year
