"""The search for the last year's F that fits the indices best."""

from dataclasses import dataclass

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.estimators.cohorts.backwards import backwards
from fishdsl.estimators.cohorts.catch_at_age import CatchAtAge
from fishdsl.estimators.cohorts.indices import Fit, Series, fits_to, misfit
from fishdsl.estimators.cohorts.last_f import Ridge, Tuned, free_fs, tuned_f
from fishdsl.estimators.estimate import EstimationError
from fishdsl.phrases import phrase

LOWEST_F, HIGHEST_F = 1e-4, 10.0
_SCAN = np.linspace(np.log(LOWEST_F), np.log(HIGHEST_F), 48)
_MOST_DIPS = 3
_FURTHER_STARTS = (0.05, 1.5)  # where a scan of one F for all ages cannot show every dip
_STEP = 1e-4  # in ln F, for slopes
UNUSABLE = 1e10  # finite, so that a line search can back away from it


@dataclass(frozen=True, eq=False)
class Minimum:
    log_free: FloatArray
    objective: float


@dataclass(frozen=True, eq=False)
class Tuning:
    """An objective in the logarithms of the free Fs, with a row for each candidate."""

    data: CatchAtAge
    way: Tuned
    indices: tuple[Series, ...]
    fit: Fit

    @property
    def penalty(self) -> float:
        return self.way.penalty if isinstance(self.way, Ridge) else 0.0

    def f_at_age(self, log_free: FloatArray) -> FloatArray:
        return tuned_f(self.way, self.data, np.exp(log_free))

    def objective(self, log_free: FloatArray) -> FloatArray:
        since = min(int(series.years[0]) for series in self.indices)
        cohorts = backwards(self.data, self.f_at_age(log_free), since)
        of_indices = misfit(self.indices, fits_to(self.indices, self.data, cohorts), self.fit)
        total = (1 - self.penalty) * of_indices + self.penalty * np.exp(2 * log_free).sum(axis=1)
        return np.where(np.isfinite(total), total, UNUSABLE)

    def objective_and_slopes(self, log_free: FloatArray) -> tuple[float, FloatArray]:
        steps = _STEP * np.eye(log_free.size)
        values = self.objective(np.vstack([log_free, log_free + steps, log_free - steps]))
        above, below = np.split(values[1:], 2)
        return float(values[0]), (above - below) / (2 * _STEP)


def minima(tuning: Tuning) -> list[Minimum]:
    """Where searches from several starts end, the best first."""
    from scipy.optimize import minimize

    size = free_fs(tuning.way, tuning.data)
    scan = tuning.objective(np.outer(_SCAN, np.ones(size)))
    if scan.min() == UNUSABLE:
        message = phrase("No F in the last year gives a stock that can be set against the indices.")
        raise EstimationError(message, "Look for zero catches in the last years.", key="last_f")
    walled = np.pad(scan, 1, constant_values=UNUSABLE)
    dips = np.flatnonzero((scan < walled[:-2]) & (scan <= walled[2:]))
    starts = _SCAN[dips[np.argsort(scan[dips])][:_MOST_DIPS]]
    if size > 1:
        starts = np.append(starts, np.log(_FURTHER_STARTS))
    searches = [
        minimize(
            tuning.objective_and_slopes,
            np.full(size, start),
            jac=True,
            method="L-BFGS-B",
            bounds=[(_SCAN[0], _SCAN[-1])] * size,
            options={"ftol": 1e-12, "gtol": 1e-7, "maxiter": 500},
        )
        for start in starts
    ]
    ends = [Minimum(search.x, float(search.fun)) for search in searches]
    return sorted(ends, key=lambda end: end.objective)
