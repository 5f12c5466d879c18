"""The errors of fitted curves, for a projection to draw their parameters from."""

from typing import TYPE_CHECKING

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.noise import FitError
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.spec.values import FromEstimate
from fishdsl.text import quoted

if TYPE_CHECKING:
    from fishdsl.estimators import Estimate

_HARDLY_KNOWN = 1.5  # an SD on the log scale: a 95% interval from a twentieth to twenty times


def fit_error(
    context: Context, path: KeyPath, source: FromEstimate, fit: "Estimate", slopes: FloatArray
) -> FitError | None:
    """`slopes` turn small changes in the fit's parameters into ones on the scales drawn."""
    if not context.draws_estimates():
        return None
    if "covariance" not in fit.results:
        context.warn(
            path,
            phrase("{key} comes from an estimate that has no standard error, so it is not drawn."),
        )
        return None
    covariance = slopes @ fit.covariance @ slopes.T
    if fit.method == "stock_recruit" and covariance.diagonal().max() > _HARDLY_KNOWN**2:
        text = phrase(
            "{key} is drawn from the errors of {name}, which hardly knows its curve.",
            name=quoted(source.from_),
        )
        context.warn(
            path, text, phrase("Try several recruitment models side by side in its place.")
        )
    context.found.drawn.add(path)
    return FitError(source.from_, covariance)


def growth_error(context: Context, path: KeyPath, source: FromEstimate) -> FitError | None:
    """Of ln linf, ln k and t0."""
    fit = context.estimate(path, source, "a growth curve", "von_bertalanffy")
    return fit_error(context, path, source, fit, np.diag([1 / fit.linf, 1 / fit.k, 1]))


def ogive_error(
    context: Context, path: KeyPath, source: FromEstimate, fit: "Estimate"
) -> FitError | None:
    """Of its half-way point and of the logarithm of its width, so that it always rises."""
    width = fit[f"{fit.by}95"] - fit[f"{fit.by}50"]
    return fit_error(context, path, source, fit, np.array([[1, 0], [-1 / width, 1 / width]]))
