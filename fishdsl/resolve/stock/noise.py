"""Resolve the variation in recruits."""

from typing import NamedTuple

import numpy as np

from fishdsl.engine.noise import Lognormal
from fishdsl.engine.renewal import Dynamics
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.spec.uncertainty import RecruitmentNoise
from fishdsl.spec.values import FromEstimate
from fishdsl.text import quoted


class Noise(NamedTuple):
    """As it is written, and where."""

    path: KeyPath
    written: RecruitmentNoise


def with_noise(
    context: Context, dynamics: Dynamics, noise: Noise, first_drawn_year: int | None
) -> Dynamics:
    path, written = noise
    is_mean = written.centre != "median"
    if written.residuals is not None:
        residuals = np.array(_residuals(context, (*path, "residuals"), written.residuals))
        if written.clip is not None:
            bound = written.clip * residuals.std()
            residuals = np.clip(residuals, -bound, bound)
        multipliers = np.exp(residuals)
        return dynamics._replace(multipliers=multipliers / (multipliers.mean() if is_mean else 1))
    if written.sigma is None:
        mend = "Only a curve that comes `from` an estimate has one of its own."
        raise context.error(path, "needs `sigma` or `residuals`.", mend)
    if written.rho is None and context.tree.find(path):
        context.record((*path, "rho"), 0.0, "default")
    last = written.last_residual
    if isinstance(last, FromEstimate):
        last = _last_residual(context, (*path, "last_residual"), last, first_drawn_year)
    if last is not None and not written.rho:
        context.warn((*path, "last_residual"), phrase("{key} does nothing without `rho`."))
    error = Lognormal(
        written.sigma,
        written.rho or 0.0,
        mean_of_one=is_mean,
        clip=written.clip,
        last_residual=last,
    )
    return dynamics._replace(noise=error)


def _residuals(context: Context, path: KeyPath, written: list[float] | FromEstimate) -> list[float]:
    if not isinstance(written, FromEstimate):
        return written
    return list(context.estimate(path, written, "residuals", "stock_recruit").residuals)


def _last_residual(
    context: Context, path: KeyPath, source: FromEstimate, first_drawn_year: int | None
) -> float:
    fit = context.estimate(path, source, "a residual", "stock_recruit")
    years = fit.results.get("recruit_years")
    if years is not None and first_drawn_year and years[-1] != first_drawn_year - 1:
        context.warn(
            path,
            phrase(
                "{key} is that of {year:g} in {name}, but stands for that of {before}, the "
                "year before the first that is drawn.",
                year=years[-1],
                name=quoted(source.from_),
                before=first_drawn_year - 1,
            ),
            phrase("Write that year's residual as a number."),
        )
    return float(fit.last_residual)
