"""How well the last year's F is determined. Everything that a forecast starts from rests on it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray
from fishdsl.estimators.cohorts.catch_at_age import CatchAtAge
from fishdsl.estimators.cohorts.indices import LEAST_VARIANCE
from fishdsl.estimators.cohorts.last_f import MeanOfYears, Ridge, mean_f
from fishdsl.estimators.cohorts.tuning import HIGHEST_F, LOWEST_F, UNUSABLE, Minimum, Tuning
from fishdsl.estimators.inference import t95
from fishdsl.text import amount, runs

POOR = "The last year's F is poorly determined"
LARGEST_CV = 0.5
LARGEST_LEVERAGE = 3.0
_STEP = 0.01  # in ln F, for curvature


def leverage(way: MeanOfYears, data: CatchAtAge, last_f: FloatArray) -> float:
    """The most, in percent, that an untuned F moves if it is really 1% above the mean of years."""
    ages = last_f.size
    nudged = last_f * np.exp(1e-5 * np.eye(ages))
    means = np.log(mean_f(way, data, np.vstack([last_f, nudged])))
    feedback = (means[1:] - means[0]).T / 1e-5
    return float(np.abs(np.linalg.solve(np.eye(ages) - feedback, np.ones(ages))).max())


def untuned_warnings(last_f_leverage: float) -> list[str]:
    if last_f_leverage <= LARGEST_LEVERAGE:
        return []
    return [
        f"{POOR}: were it 1% above the mean of the years named, it would come out "
        f"{amount(last_f_leverage, 2)}% higher. Tune the VPA to an index."
    ]


def tuned_checks(
    tuning: Tuning, minima: Sequence[Minimum], freedom: int
) -> tuple[float | None, list[str]]:
    """The largest standard error of a free ln F, if it can be had, and the warnings."""
    best = minima[0]
    free = np.exp(best.log_free)
    unit = _one_log_likelihood(tuning, best, freedom)
    nearly_as_good = best.objective + unit * t95(freedom) ** 2 / 2
    warnings = []

    def warn(fault: str) -> None:
        mend = "Try a stronger ridge, or a selectivity" if free.size > 1 else "Check the indices"
        warnings.append(f"{POOR}: {fault}. {mend}.")

    def at_ages(which: BoolArray) -> str:
        if not isinstance(tuning.way, Ridge):
            return ""
        return f" at age {runs(tuning.data.ages[:-1][which].tolist())}"

    if isinstance(tuning.way, Ridge) and (unseen := _unseen(tuning)).any():
        warnings.append(
            f"{POOR}: no index follows the fish{at_ages(unseen)} of that year, so their numbers "
            "mean nothing. Add an index of them, or tune with a selectivity in place of the ridge."
        )
        return None, warnings
    at_bound = (free < 1.01 * LOWEST_F) | (free > 0.99 * HIGHEST_F)
    if at_bound.any():
        warn(f"it is at a bound of the search ({LOWEST_F:g} to {HIGHEST_F:g}){at_ages(at_bound)}")
        return None, warnings
    curvature = _curvature(tuning, best.log_free) / unit
    if np.isnan(curvature).any():
        warn("it is at the edge of the values for which a stock can be worked out")
        return None, warnings
    if np.linalg.eigvalsh(curvature).min() <= 0:
        warn("other values fit the indices just as well")
        return None, warnings
    errors = np.sqrt(np.diag(np.linalg.inv(curvature)))
    lower = tuning.objective(best.log_free[None] - np.log(10))[0]
    if errors.max() > LARGEST_CV:
        warn(f"its CV is up to {amount(errors.max(), 2)}{at_ages(errors > LARGEST_CV)}")
    elif lower < nearly_as_good:  # the objective flattens toward F = 0, which curvature misses
        warn("a tenth of it fits the indices nearly as well")
    for other in minima[1:]:
        apart = np.abs(other.log_free - best.log_free)
        if other.objective < nearly_as_good and apart.max() > 0.1:
            rival, chosen = np.exp(other.log_free[apart.argmax()]), free[apart.argmax()]
            place = at_ages(apart == apart.max())
            warn(f"{amount(rival)} in place of {amount(chosen)}{place} is a second minimum")
            break
    return float(errors.max()), warnings


def _unseen(tuning: Tuning) -> BoolArray:
    """The free Fs that the fit to the indices does not depend on at all."""
    size = tuning.data.ages.size - 1
    unridged = replace(tuning, way=Ridge(0.0))
    misfits = unridged.objective(np.vstack([np.zeros(size), -np.eye(size)]) - 1)
    return np.asarray((misfits[1:] == misfits[0]) & (misfits[0] != UNUSABLE))


def _one_log_likelihood(tuning: Tuning, best: Minimum, freedom: int) -> float:
    """The rise in the objective that counts as one unit of log-likelihood."""
    if tuning.fit == "likelihood":  # its sigmas are over n, and so too small
        values = sum(series.years.size for series in tuning.indices)
        return (1 - tuning.penalty) * values / freedom
    of_indices = best.objective - tuning.penalty * float(np.exp(2 * best.log_free).sum())
    return 2 * max(of_indices / freedom, LEAST_VARIANCE)


def _curvature(tuning: Tuning, at: FloatArray) -> FloatArray:
    """Second differences of the objective, for every pair of free values."""
    steps = _STEP * np.eye(at.size)
    rows = []
    for step in steps:
        corners = [at + step + steps, at + step - steps, at - step + steps, at - step - steps]
        values = tuning.objective(np.vstack(corners))
        values[values == UNUSABLE] = np.nan
        both_up, up_down, down_up, both_down = np.split(values, 4)
        rows.append((both_up - up_down - down_up + both_down) / (4 * _STEP**2))
    return np.array(rows)
