"""Judge a projection against what managers want of it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import median
from fishdsl.engine.levels import BiomassLevel
from fishdsl.engine.tally import MEDIAN, Tally, Watch, reaches
from fishdsl.engine.year import SERIES

_Z95 = 1.96


class Objective(NamedTuple):
    measure: str  # "ssb", "biomass", "mean_catch" or "catch_variability"
    level: BiomassLevel
    year: int | None  # None for all years
    probability: float


class Verdict(NamedTuple):
    """One objective under one policy and dynamics. All is None where its level is undefined."""

    required: float
    probability: float | None = None
    probability_se: float | None = None
    met: bool | None = None
    within_error: bool | None = None  # whether Monte Carlo error could turn the verdict
    level: float | None = None
    median: float | None = None  # of what is held against the level
    reason: str | None = None


class Risk(NamedTuple):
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
) -> Callable[[], list[Verdict]]:
    """Set the tally to follow an objective. Once it is full, the answer gives each verdict."""
    measure, required, replicates = objective.measure, objective.probability, tally.replicates
    watch = tally.watch(measure, level) if objective.year is not None else None

    def verdict(chance: float, middle: float) -> Verdict:
        error = share_error(chance, replicates)
        doubt = _Z95 * max(error, share_error(required, replicates))
        met = chance >= required - 1e-12
        return Verdict(required, chance, error, met, abs(chance - required) < doubt, level, middle)

    def verdicts() -> list[Verdict]:
        if watch and objective.year is not None:
            index = objective.year - first_year
            chances = watch.yearly_share[index]
            middles = tally.summary[SERIES.index(measure), MEDIAN, index]
        else:
            values = tally.lowest[measure] if measure in tally.lowest else getattr(tally, measure)
            good = values <= level if measure == "catch_variability" else reaches(values, level)
            chances, middles = good.sum(1) / replicates, median(values)
        return list(map(verdict, chances.tolist(), middles.tolist()))

    return verdicts


def risks_of(watch: Watch, tally: Tally) -> list[Risk]:
    replicates = tally.replicates
    years_below = 1 - watch.years_above / tally.years
    means = years_below.sum(1) / replicates
    errors = np.sqrt(((years_below - means[:, None]) ** 2).sum(1)) / replicates
    evers, highests = (years_below > 0).sum(1) / replicates, 1 - watch.yearly_share.min(0)
    return [
        Risk(
            mean, error, ever, share_error(ever, replicates), worst, share_error(worst, replicates)
        )
        for mean, error, ever, worst in np.column_stack([means, errors, evers, highests]).tolist()
    ]
