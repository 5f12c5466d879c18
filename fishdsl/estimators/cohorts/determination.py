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
from fishdsl.phrases import phrase, sentences
from fishdsl.text import amount, runs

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
    higher = amount(last_f_leverage, 2)
    return [
        phrase(
            "The last year's F is poorly determined: were it 1% above the mean of the years named, "
            "it would come out {percent}% higher. Tune the VPA to an index.",
            percent=higher,
        )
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

    def ages(which: BoolArray) -> str:
        return runs(tuning.data.ages[:-1][which].tolist())

    def warn(fault: str, which: BoolArray | None = None) -> None:
        if which is not None and isinstance(tuning.way, Ridge):
            message = phrase(
                "The last year's F is poorly determined: {fault} at age {ages}.",
                fault=fault,
                ages=ages(which),
            )
        else:
            message = phrase("The last year's F is poorly determined: {fault}.", fault=fault)
        mend = phrase("Check the indices.")
        if free.size > 1:
            mend = phrase("Try a stronger ridge, or a selectivity.")
        warnings.append(sentences(message, mend))

    if isinstance(tuning.way, Ridge) and (unseen := _unseen(tuning)).any():
        warnings.append(
            phrase(
                "The last year's F is poorly determined: no index follows the fish at age {ages} "
                "of that year, so their numbers mean nothing. Add an index of them, or tune with a "
                "selectivity in place of the ridge.",
                ages=ages(unseen),
            )
        )
        return None, warnings
    at_bound = (free < 1.01 * LOWEST_F) | (free > 0.99 * HIGHEST_F)
    if at_bound.any():
        warn(
            phrase(
                "it is at a bound of the search ({lowest:g} to {highest:g})",
                lowest=LOWEST_F,
                highest=HIGHEST_F,
            ),
            at_bound,
        )
        return None, warnings
    curvature = _curvature(tuning, best.log_free) / unit
    if np.isnan(curvature).any():
        warn(phrase("it is at the edge of the values for which a stock can be worked out"))
        return None, warnings
    if np.linalg.eigvalsh(curvature).min() <= 0:
        warn(phrase("other values fit the indices just as well"))
        return None, warnings
    errors = np.sqrt(np.diag(np.linalg.inv(curvature)))
    lower = tuning.objective(best.log_free[None] - np.log(10))[0]
    if errors.max() > LARGEST_CV:
        warn(phrase("its CV is up to {cv}", cv=amount(errors.max(), 2)), errors > LARGEST_CV)
    elif lower < nearly_as_good:  # the objective flattens toward F = 0, which curvature misses
        warn(phrase("a tenth of it fits the indices nearly as well"))
    for other in minima[1:]:
        apart = np.abs(other.log_free - best.log_free)
        if other.objective < nearly_as_good and apart.max() > 0.1:
            rival, chosen = np.exp(other.log_free[apart.argmax()]), free[apart.argmax()]
            fault = phrase(
                "there is a second minimum, {rival} in place of {chosen}",
                rival=amount(rival),
                chosen=amount(chosen),
            )
            warn(fault, apart == apart.max())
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
