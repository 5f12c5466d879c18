"""Natural mortality, catchability and recruits from catch and effort (Kim 1975)."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.arrays import BoolArray, FloatArray
from fishdsl.estimators.estimate import Estimate, EstimationError, Fitted, estimator
from fishdsl.estimators.inference import (
    carried_covariance,
    carried_errors,
    jacobian,
    quantity,
    regress,
    t95,
)
from fishdsl.estimators.sample import Sample, Selection, members
from fishdsl.phrases import phrase

_VARYING_EFFORT = 0.15  # a coefficient of variation
_LOWEST = np.array([-3.0, -3.0, -np.inf])  # of M, mean F and recruits in the exact fit
_HIGHEST = np.array([20.0, 20.0, np.inf])


def _mean_share_alive(z: FloatArray) -> FloatArray:
    """g = (1 − e^−Z) / Z."""
    z = np.where(np.abs(z) < 1e-12, 1e-12, z)
    return -np.expm1(-z) / z


@dataclass(frozen=True)
class _Pairs:
    """Each period with the next. CPUE and effort are scaled to means near 1."""

    cpue: FloatArray
    effort: FloatArray
    next_cpue: FloatArray
    next_effort: FloatArray

    def where(self, chosen: BoolArray) -> "_Pairs":
        return _Pairs(*(column[chosen] for column in vars(self).values()))

    def survivors(self, m: float, q: float) -> FloatArray:
        """q × N of the fish left from the period before."""
        g = _mean_share_alive(m + q * self.effort)
        return (1 / g - m) * self.cpue - q * self.cpue * self.effort

    def predicted(self, parameters: FloatArray) -> FloatArray:
        m, q, recruits = parameters.tolist()
        expected: FloatArray = _mean_share_alive(m + q * self.next_effort) * (
            self.survivors(m, q) + recruits
        )
        return expected

    def recruits(self, m: float, q: float) -> FloatArray:
        g = _mean_share_alive(m + q * self.next_effort)
        return (self.next_cpue / g - self.survivors(m, q)) / q


@estimator
def cpue_recruitment(
    year: ArrayLike,
    catch: ArrayLike,
    effort: ArrayLike | None = None,
    cpue: ArrayLike | None = None,
    *,
    fit: Literal["exact", "regression"] = "exact",
    years: Selection = None,
    per_period: bool = False,
) -> Estimate:
    """`m`, `catchability` and the relative `recruits` of each year that follows another.

    `years` names those whose recruits are taken as equal in the fit. `possible` is false where
    the fit has M ≤ 0 or q ≤ 0. `per_period` says that `year` numbers other periods than years.
    """
    if effort is None and cpue is None:
        raise EstimationError("The method needs `effort` or `cpue`.")
    sample = Sample(year=year, catch=catch, effort=effort, cpue=cpue if effort is None else None)
    given = "cpue" if effort is None else "effort"
    sample.need("year", "catch", given)
    sample.need_unrepeated("year")
    no_index = (sample["catch"] == 0) | (sample[given] == 0)
    sample.leave_out(no_index, phrase("no catch or no effort, so no CPUE"), warn=True)
    sample["effort" if effort is None else "cpue"] = sample["catch"] / sample[given]
    sample.need_neighbouring_years()
    time, index, work = sample.in_order("year", "cpue", "effort")
    paired = np.diff(time) == 1
    chosen = members(time[1:][paired], years)
    if chosen.sum() < 3:
        message = f"The method needs 3 pairs of years in a row, and has {chosen.sum()}."
        raise EstimationError(message, key="years" if years else "")
    index_unit, effort_unit = index.mean(), work.mean()
    x, phi = work / effort_unit, index / index_unit
    every = _Pairs(cpue=phi[:-1], effort=x[:-1], next_cpue=phi[1:], next_effort=x[1:]).where(paired)
    pairs = every.where(chosen)
    variation = float(np.std([pairs.effort, pairs.next_effort]) / pairs.effort.mean())
    if variation < 1e-6:
        raise EstimationError("Effort is the same in every year, so M and q cannot be told apart.")
    if fit == "regression" and variation > _VARYING_EFFORT:
        sample.warnings.append(
            phrase(
                "Effort varies too much for the paper's regression, which is then badly biased. "
                "Use `fit: exact`."
            )
        )
    (m, q), covariance, predicted = _regression(pairs) if fit == "regression" else _exact(pairs)

    freedom, errors = int(chosen.sum()) - 3, np.sqrt(np.abs(np.diag(covariance)))
    results: dict[str, Any] = {"fit": fit, "possible": bool(m > 0 and q > 0)}
    results["per_period"] = per_period
    results |= quantity("m", m, errors[0], freedom)
    results |= quantity("catchability", q / effort_unit, errors[1] / effort_unit, freedom)
    results["years"] = time[1:][paired]
    if not results["possible"]:
        what = "M" if m <= 0 else phrase("catchability")
        sample.warnings.append(
            phrase(
                "This fit is impossible: {quantity} is not above zero. Do not use it.",
                quantity=what,
            )
        )
    elif freedom and errors[0] > m / 2:
        sample.warnings.append(
            phrase("M is poorly determined; trust only the pattern of the recruits.")
        )
    if q > 0:
        unit = index_unit * effort_unit
        results["recruits"] = unit * every.recruits(m, q)
        if freedom:
            scaled = carried_errors(lambda p: every.recruits(*p), np.array([m, q]), covariance)
            reach = t95(freedom) * np.outer(unit * scaled, [-1, 1])
            results["recruits_se"] = unit * scaled
            results["recruits_interval"] = results["recruits"][:, None] + reach
        if (results["recruits"] < 0).any():
            sample.warnings.append(
                phrase("Some recruits are negative: CPUE fell faster than fish died.")
            )
    else:
        results |= {"recruits": None, "reason": phrase("Catchability is not above zero.")}
    sample.notes.append(phrase("The recruits are relative, the more so when catch is in weight."))
    fitted = Fitted("year", "cpue", time, index, results["years"][chosen], predicted * index_unit)
    return sample.estimate("cpue_recruitment", results, fitted)


def _regression(pairs: _Pairs) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Kim's: φ_t+1 = b0 + b1 φ_t + b2 C_t, with g and R taken as constant."""
    line = regress(pairs.next_cpue, pairs.cpue, pairs.cpue * pairs.effort)

    def parameters(b: FloatArray) -> FloatArray:
        survival = b[1] + b[2] * pairs.effort.mean()
        if survival <= 0:
            message = "The regression is impossible: it gives a survival that is not above zero."
            raise EstimationError(message, "Try `fit: exact`, or other `years`.", key="fit")
        result: FloatArray = np.array([1 - b[1], -b[2]]) / _mean_share_alive(-np.log(survival))
        return result

    covariance = carried_covariance(parameters, line.coefficients, line.covariance)
    return parameters(line.coefficients), covariance, line.predicted


def _exact(pairs: _Pairs) -> tuple[FloatArray, FloatArray, FloatArray]:
    from scipy.optimize import least_squares

    def residuals(parameters: FloatArray) -> FloatArray:
        return np.log(np.maximum(pairs.predicted(parameters), 1e-9) / pairs.next_cpue)

    starts = [np.array([m, f, m + f]) for m in (0.1, 0.5, 1.5) for f in (0.1, 0.7)]
    tight: dict[str, Any] = {"xtol": 1e-14, "ftol": 1e-14, "gtol": 1e-14}
    fits = [least_squares(residuals, s, bounds=(_LOWEST, _HIGHEST), **tight) for s in starts]
    best = min(fits, key=lambda fit: float(fit.cost))
    if (np.isclose(best.x, _LOWEST, atol=0.01) | np.isclose(best.x, _HIGHEST, atol=0.01)).any():
        raise EstimationError(
            "The fit is impossible: it runs off to a mortality that no stock could have.",
            "Pick `years` of similar recruitment.",
        )
    slopes = jacobian(residuals, best.x)
    variance = 2 * best.cost / max(pairs.cpue.size - 3, 1)
    covariance = variance * np.linalg.inv(slopes.T @ slopes)
    return best.x[:2], covariance[:2, :2], pairs.predicted(best.x)
