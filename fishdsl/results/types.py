"""The parts of a run's result. Their names are those of the JSON result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.engine.leslie import MatrixAnalysis
from fishdsl.engine.plans import Rebuilding
from fishdsl.engine.policy import Policy
from fishdsl.engine.reference_points import SteadyPoints
from fishdsl.judging.objectives import Verdict
from fishdsl.judging.quantiles import QUANTILES
from fishdsl.judging.risk import Risk

SERIES = ("f", "biomass", "ssb", "catch", "catch_asked", "recruits")


class Point(NamedTuple):
    """A reference point. `ypr` and `ssb_per_recruit` are in the unit of one fish's weight."""

    f: float | None = None
    spr: float | None = None  # the share of unfished SSB per recruit
    ypr: float | None = None
    ssb_per_recruit: float | None = None
    eggs_per_recruit: float | None = None
    ssb: float | None = None  # at equilibrium, under a dynamics that has one
    catch: float | None = None
    reason: str | None = None


class Metrics(NamedTuple):
    mean_catch: float
    catch_variability: float
    final_ssb: float
    lowest_ssb: float
    rebuilt_year: int | None
    rebuild_target: float | None
    shortfall_share: float
    risk: Risk
    reason: str | None = None


class CatchOption(NamedTuple):
    """The catch of the advice year, beside the SSB that it leaves for the next."""

    year: int
    f: float
    catch: float
    ssb: float
    next_ssb: float


class Step(NamedTuple):
    """One step from a rule to its catch."""

    year: int
    step: str
    quantity: str  # "f", "ssb", "share" or "catch"
    value: float


@dataclass(frozen=True, eq=False)
class PolicyResult:
    """One policy under one dynamics. Each series is the median over the replicates."""

    years: IntArray
    f: FloatArray
    biomass: FloatArray
    ssb: FloatArray
    catch: FloatArray
    catch_asked: FloatArray
    recruits: FloatArray
    biomass_at_age: FloatArray  # the mean, years × ages
    metrics: Metrics
    objectives: Mapping[str, Verdict]
    catch_option: CatchOption
    steps: tuple[Step, ...]
    rebuild: Rebuilding | None
    equilibrium: Point | None  # where a constant F leads
    settled: Policy = field(repr=False)
    summary: FloatArray = field(repr=False)  # series × the quantiles and then the mean × years

    @property
    def mean(self) -> dict[str, FloatArray]:
        return dict(zip(SERIES, self.summary[:, -1], strict=True))

    @property
    def quantiles(self) -> dict[str, dict[str, FloatArray]]:
        return {
            name: dict(zip(map(str, QUANTILES), rows[:-1], strict=True))
            for name, rows in zip(SERIES, self.summary, strict=True)
        }


class UndefinedPolicy(NamedTuple):
    """A policy that cannot be run under one dynamics."""

    reason: str


@dataclass(frozen=True, eq=False)
class DynamicsResult:
    model: str
    replicates: int
    reference_points: Mapping[str, Point]
    blim: float | None
    policies: Mapping[str, PolicyResult | UndefinedPolicy]
    points: SteadyPoints = field(repr=False)
    parameters: Mapping[str, float] = field(default_factory=dict)
    ssb0: float | None = None
    reason: str | None = None  # why there is no ssb0
    initial_ssb: float | None = None
    leslie: MatrixAnalysis | None = None

    @property
    def projected(self) -> dict[str, PolicyResult]:
        return {
            name: each for name, each in self.policies.items() if isinstance(each, PolicyResult)
        }


class Recommendation(NamedTuple):
    policy: str | None
    reason: str
    nearest: str | None = None  # where no policy meets the objectives
    within_error: bool = False  # whether Monte Carlo error could change it
