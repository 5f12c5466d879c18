"""The parts of a run's result. Their names are those of the JSON result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.engine.leslie import MatrixAnalysis
from fishdsl.engine.plans import Rebuilding
from fishdsl.engine.policy import Policy
from fishdsl.engine.reference_points import SteadyPoints
from fishdsl.engine.simulated_search import SimulatedPoint
from fishdsl.judging.catch_option import ToSet
from fishdsl.judging.objectives import Verdict
from fishdsl.judging.quantiles import QUANTILES
from fishdsl.judging.risk import Risk
from fishdsl.resolve.management.level_names import compact

SERIES = ("f", "biomass", "ssb", "catch", "catch_asked", "recruits")
MORE_SERIES = ("landings", "discards", "catch_numbers", "fbar")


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
    landings: float | None = None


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
    mean_yield: float = 0.0  # of landings or catch, as `long_term.yield` says


class CatchOption(NamedTuple):
    """The catch to set in the advice year. A change is new ÷ old − 1, of the catch unless named."""

    year: int
    f: float
    catch: float
    ssb: float
    next_ssb: float
    landings: float = 0.0
    discards: float = 0.0
    f_landings: float = 0.0
    f_discards: float = 0.0
    ssb_change: float | None = None  # of the first SSB that the catch affects
    tac_change: float | None = None
    advice_change: float | None = None
    risk: float | None = None  # of that SSB below Blim, with this one catch on every replicate
    mean_weight: float | None = None  # of a landed fish
    reachable: bool = True
    reason: str | None = None  # why any of these is None


class Headline(NamedTuple):
    """The advice: that of the agreed rule, or else of the policy that is recommended."""

    year: int
    policy: str | None = None
    catch: float | None = None
    landings: float | None = None
    f: float | None = None
    tac_change: float | None = None
    advice_change: float | None = None
    dynamics: str | None = None  # under which it was worked out
    reason: str | None = None


class Step(NamedTuple):
    """One step from a rule to its catch."""

    year: int
    step: str
    quantity: str  # "f", "ssb", "biomass", "share", "catch" or "landings"
    value: float


def _no_series() -> FloatArray:
    return np.empty(0)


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
    summary: FloatArray = field(repr=False)  # SERIES × the quantiles and then the mean × years
    # What came after release 1.0.0 has a default, so that its constructor's calls still work.
    more_summaries: Mapping[str, FloatArray] = field(default_factory=dict, repr=False)
    landings: FloatArray = field(default_factory=_no_series)
    discards: FloatArray = field(default_factory=_no_series)  # those that die
    catch_numbers: FloatArray = field(default_factory=_no_series)
    # The mortality that is really inflicted; F where there are no `fbar_ages`.
    fbar: FloatArray = field(default_factory=_no_series)
    limit_catch: tuple[float | None, ...] = ()  # at a rule's target F; None in a year without one
    fleets: Mapping[str, Mapping[str, FloatArray]] = field(default_factory=dict)
    chance_above: Mapping[str, FloatArray] = field(default_factory=dict)  # by year, for each level
    chance_f_above: Mapping[str, FloatArray] = field(default_factory=dict)
    to_set: ToSet | None = field(default=None, repr=False)  # what `catch_option` is made from

    @property
    def summaries(self) -> dict[str, FloatArray]:
        return {**dict(zip(SERIES, self.summary, strict=True)), **self.more_summaries}

    @property
    def mean(self) -> dict[str, FloatArray]:
        return {name: rows[-1] for name, rows in self.summaries.items()}

    @property
    def quantiles(self) -> dict[str, dict[str, FloatArray]]:
        return {
            name: dict(zip(map(str, QUANTILES), rows[:-1], strict=True))
            for name, rows in self.summaries.items()
        }


class UndefinedPolicy(NamedTuple):
    """A policy that cannot be run under one dynamics."""

    reason: str


class RebuildingTarget(NamedTuple):
    """What `rebuilt_year` goes by, for every policy."""

    series: str  # "ssb" or "biomass"
    level: float
    chance: float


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
    simulated_points: Mapping[str, SimulatedPoint] = field(default_factory=dict)
    levels: Mapping[str, float] = field(default_factory=dict)  # adopted or computed, as in force
    # Policies with the numbers that another dynamics gives them: by policy, then by that dynamics.
    other_versions: Mapping[str, Mapping[str, PolicyResult]] = field(default_factory=dict)
    rebuilding_target: RebuildingTarget | None = None

    def level(self, name: str) -> float | None:
        """A level in force, however an adopted one is spelt."""
        return next((v for key, v in self.levels.items() if compact(key) == compact(name)), None)

    @property
    def projected(self) -> dict[str, PolicyResult]:
        return {
            name: each for name, each in self.policies.items() if isinstance(each, PolicyResult)
        }


class Basis(NamedTuple):
    """How the policies were set against each other."""

    weights: Mapping[str, float]  # of the dynamics that rank
    settled_under: Mapping[str, str]  # for each policy that is ranked, whose numbers it was given
    won_on_risk: bool = False  # whether the runner-up yields more, but within Monte Carlo error
    lead_is_within_error: bool = False


class Recommendation(NamedTuple):
    policy: str | None
    reason: str
    nearest: str | None = None  # where no policy meets the objectives
    within_error: bool = False  # whether Monte Carlo error could change it
    settled_under: str | None = None  # the dynamics whose numbers the policy is given
    catch: float | None = None  # to set in the advice year
    f: float | None = None
    runner_up: str | None = None
