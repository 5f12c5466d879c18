"""The search for the stock-recruit curve that fits best, under each way of judging a fit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.estimators.inference import regress, scanned_minimum
from fishdsl.phrases import phrase

Model = Literal["beverton_holt", "ricker", "hockey_stick"]

# The logarithm of each curve at a = 1.
SHAPES: dict[Model, Callable[[FloatArray, float | FloatArray], FloatArray]] = {
    "beverton_holt": lambda ssb, b: np.log(ssb / (b + ssb)),
    "ricker": lambda ssb, b: np.log(ssb) - b * ssb,
    "hockey_stick": lambda ssb, b: np.log(np.minimum(1, ssb / b)),
}
HIGHEST_RHO = 0.99
RHO_GRID = np.linspace(0, HIGHEST_RHO, 23)

_UNBENT = phrase("recruits rise in proportion to SSB or faster")
_VALUES_AT_ONCE = 1_000_000  # bounds the memory of a scan


@dataclass(frozen=True)
class Curve:
    a: float
    b: float
    rho: float  # of the errors that the fit assumed
    residuals: FloatArray
    misfit: float
    fault: str  # why the data do not determine this curve


@dataclass(frozen=True)
class Pairs:
    """SSB and recruits in order of time, and how a curve through them is judged."""

    time: FloatArray
    ssb: FloatArray
    log_recruits: FloatArray
    least_absolute: bool
    autocorrelated: bool

    def innovation_shares(self, rho: float) -> FloatArray:
        """The share of each error's variance that the error before it does not explain."""
        return np.concatenate([[1.0], 1 - rho ** (2 * np.diff(self.time))])

    def whitened(self, values: FloatArray, rho: float) -> FloatArray:
        """AR(1) errors along the last axis made independent, with their variance kept."""
        if not rho:
            return values
        innovations = values.copy()
        innovations[..., 1:] -= rho ** np.diff(self.time) * values[..., :-1]
        return innovations / np.sqrt(self.innovation_shares(rho))

    def log_a_and_residuals(
        self, model: Model, b: FloatArray, rho: float
    ) -> tuple[FloatArray, FloatArray]:
        """The best ln a at each b, and a row of residuals for each."""
        levels = self.log_recruits - SHAPES[model](self.ssb, b[:, None])
        if self.least_absolute:
            log_a = np.median(levels, axis=1)
        else:
            constant = self.whitened(np.ones(self.time.size), rho)
            log_a = self.whitened(levels, rho) @ constant / (constant @ constant)
        return log_a, levels - log_a[:, None]

    def misfits(self, model: Model, b: FloatArray, rho: float) -> FloatArray:
        """At each b: Σ |e|, or else the sum of squares whose (n / 2) ln is minus the likelihood."""
        blocks = np.array_split(b, 1 + b.size * self.time.size // _VALUES_AT_ONCE)
        sums = []
        for block in blocks:
            _, residuals = self.log_a_and_residuals(model, block, rho)
            errors = self.whitened(residuals, rho)
            sums.append((np.abs(errors) if self.least_absolute else errors**2).sum(axis=1))
        determinant_root = np.exp(np.log(self.innovation_shares(rho)).mean()) if rho else 1.0
        misfits: FloatArray = np.maximum(np.concatenate(sums) * determinant_root, 1e-300)
        return misfits

    def misfit(self, model: Model, b: float, rho: float) -> float:
        return float(self.misfits(model, np.array([b]), rho)[0])


def best_curve(pairs: Pairs, model: Model, fixed_b: float | None) -> Curve:
    if not pairs.autocorrelated:
        return _best_at(pairs, model, fixed_b, 0.0)

    def misfit_at(rho: float) -> float:
        return _best_at(pairs, model, fixed_b, rho).misfit

    # A grid in √rho is fine enough near zero to tell a small rho from none.
    root, _ = scanned_minimum(lambda root: misfit_at(root**2), RHO_GRID / np.sqrt(HIGHEST_RHO))
    return _best_at(pairs, model, fixed_b, root**2)


def _best_at(pairs: Pairs, model: Model, fixed_b: float | None, rho: float) -> Curve:
    if fixed_b is not None:
        b, fault = fixed_b, ""
    elif model == "ricker":
        b = _ricker_b(pairs, rho)
        fault = "" if b > 0 else _UNBENT
    else:
        b, fault = _scanned_b(pairs, model, rho)
    log_a, residuals = pairs.log_a_and_residuals(model, np.array([b]), rho)
    misfit = pairs.misfit(model, b, rho)
    return Curve(
        a=float(np.exp(log_a[0])), b=b, rho=rho, residuals=residuals[0], misfit=misfit, fault=fault
    )


def _ricker_b(pairs: Pairs, rho: float) -> float:
    """ln(R / S) is a line in S, so there is one minimum, at or near that of least squares."""
    b = -float(regress(pairs.log_recruits - np.log(pairs.ssb), pairs.ssb).coefficients[1])
    if not pairs.least_absolute and not rho:
        return b
    from scipy.optimize import minimize_scalar

    step = 1 / float(pairs.ssb.max())
    search = minimize_scalar(lambda steps: pairs.misfit("ricker", b + steps * step, rho))
    return b + float(search.x) * step


def _scanned_b(pairs: Pairs, model: Model, rho: float) -> tuple[float, str]:
    beyond = 1 if model == "hockey_stick" else 1e4
    points = 4_000 if pairs.least_absolute else 400  # Σ |e| has many shallow minima
    grid = np.linspace(np.log(pairs.ssb.min() / beyond), np.log(pairs.ssb.max() * beyond), points)
    misfits = pairs.misfits(model, np.exp(grid), rho)
    tied = np.flatnonzero(misfits <= misfits[np.nanargmin(misfits)] * (1 + 1e-13))
    if tied[0] == 0:
        return float(np.exp(grid[0])), phrase("recruits do not fall at low SSB")
    if tied[-1] == points - 1:
        return float(np.exp(grid[-1])), _UNBENT
    best = tied[tied.size // 2]
    if pairs.least_absolute and tied.size > 1:  # a flat stretch, where rounding must not choose
        return float(np.exp(grid[best])), ""
    log_b, _ = scanned_minimum(
        lambda log_b: pairs.misfit(model, np.exp(log_b), rho), grid[best - 1 : best + 2]
    )
    return float(np.exp(log_b)), ""


def aicc(pairs: Pairs, curve: Curve, *, b_is_fixed: bool) -> float:
    """With Laplace errors for least absolute, and normal ones otherwise."""
    n = pairs.time.size
    if pairs.least_absolute:
        deviance = 2 * n * (np.log(2 * curve.misfit / n) + 1)
    else:
        deviance = n * (np.log(2 * np.pi * curve.misfit / n) + 1)
    parameters = 2 if b_is_fixed else 3
    if pairs.autocorrelated:
        parameters += 1
    return float(deviance + 2 * parameters * n / (n - parameters - 1))
