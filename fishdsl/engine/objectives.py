"""Judge a projection against what managers want of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from fishdsl.engine.levels import BiomassLevel
from fishdsl.engine.tally import QUANTILES, Tally, Watch, median, reaches
from fishdsl.engine.year import SERIES

_Z95 = 1.96


@dataclass(frozen=True)
class Objective:
    measure: str  # "ssb", "biomass", "mean_catch" or "catch_variability"
    level: BiomassLevel
    year: int | None  # None for all years
    probability: float


@dataclass(frozen=True)
class Verdict:
    """One objective under one policy and dynamics. All is None where its level is undefined."""

    required: float
    probability: float | None = None
    probability_se: float | None = None
    met: bool | None = None
    within_error: bool | None = None  # whether Monte Carlo error could turn the verdict
    level: float | None = None
    median: float | None = None  # of what is held against the level
    reason: str | None = None


@dataclass(frozen=True)
class Risk:
    """Three chances of SSB below Blim, each with its Monte Carlo standard error."""

    mean_yearly: float | None = None
    mean_yearly_se: float | None = None
    ever: float | None = None
    ever_se: float | None = None
    highest_yearly: float | None = None
    highest_yearly_se: float | None = None
    reason: str | None = None


def share_error(share: float, replicates: int) -> float:
    return math.sqrt(share * (1 - share) / replicates) if replicates > 1 else 0.0


def judge(
    objective: Objective, level: float, tally: Tally, first_year: int
) -> Callable[[], Verdict]:
    """Set the tally to follow an objective; the answer gives the verdict once it is full."""
    measure = objective.measure
    watch = tally.watch(measure, level) if objective.year is not None else None

    def verdict() -> Verdict:
        if watch and objective.year is not None:
            index = objective.year - first_year
            chance = float(watch.yearly_share[index])
            middle = float(tally.summary[SERIES.index(measure), QUANTILES.index(0.5), index])
        else:
            values = tally.lowest[measure] if measure in tally.lowest else getattr(tally, measure)
            good = values <= level if measure == "catch_variability" else reaches(values, level)
            chance, middle = float(good.mean()), median(values)
        required, replicates = objective.probability, tally.replicates
        error = share_error(chance, replicates)
        doubt = _Z95 * max(error, share_error(required, replicates))
        met = chance >= required - 1e-12
        return Verdict(required, chance, error, met, abs(chance - required) < doubt, level, middle)

    return verdict


def risk_of(watch: Watch, tally: Tally) -> Risk:
    years_below = 1 - watch.years_above / tally.years
    ever = float((years_below > 0).mean())
    highest = float(1 - watch.yearly_share.min())
    return Risk(
        float(years_below.mean()),
        float(years_below.std()) / math.sqrt(tally.replicates),
        ever,
        share_error(ever, tally.replicates),
        highest,
        share_error(highest, tally.replicates),
    )
