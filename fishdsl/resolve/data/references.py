"""Values that `{from: NAME}` takes from estimates, where several places want the same one."""

from typing import TYPE_CHECKING

import numpy as np

from fishdsl.arrays import BoolArray, IntArray
from fishdsl.engine.noise import Lognormal
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.spec.at_age import EstimatedGrowth, VonBertalanffy
from fishdsl.spec.values import FromEstimate
from fishdsl.text import quoted

if TYPE_CHECKING:
    from fishdsl.estimators import Estimate

AGE_COMPOSITIONS = ("age_length_key", "length_mixture", "direct_ages")
GIVE_Z = (
    "catch_curve",
    "chapman_robson",
    "cohort",
    "mean_age",
    "length_converted_catch_curve",
    "beverton_holt_z",
)


def growth_curve(
    context: Context, path: KeyPath, growth: VonBertalanffy | EstimatedGrowth
) -> dict[str, float]:
    if path[0] == "estimates" and getattr(growth, "error", None):
        raise context.error((*path, "error"), "is only for the stock.", "Write {from: NAME} here.")
    source: VonBertalanffy | Estimate = (
        context.estimate(path, growth, "a growth curve", "von_bertalanffy")
        if isinstance(growth, EstimatedGrowth)
        else growth
    )
    return {"linf": source.linf, "k": source.k, "t0": source.t0}


def estimated_m(context: Context, path: KeyPath, source: FromEstimate) -> "Estimate":
    estimate = context.estimate(path, source, "M", "natural_mortality", "cpue_recruitment")
    at, name = (*path, "from"), quoted(source.from_)
    if estimate.m is None:
        raise context.error(
            at, f"The estimate {name} shows several formulas.", "Give it a `formula`."
        )
    if not estimate.results.get("possible", True):
        raise context.error(at, f"The fit of {name} is impossible, so its M cannot be used.")
    if estimate.results.get("per_period"):
        mend = "Set `multiplier` to the number of periods in a year."
        if "multiplier" not in source.model_fields_set:
            raise context.error(at, f"The M of {name} is per period, not per year.", mend)
    return estimate


def ages_of(estimate: "Estimate", ages: IntArray, plus_group: bool) -> BoolArray:
    """Which of a stock's ages an estimate of Z holds for."""
    if "ages" in estimate.results:
        covered = np.floor(estimate.ages)
    else:
        first, last = estimate.age_range
        covered = np.arange(min(np.ceil(first), np.floor(last)), min(last, first + ages[-1]) + 1e-9)
    return np.isin(ages, np.minimum(covered, ages[-1]) if plus_group else covered)


def error_of(context: Context, path: KeyPath, estimate: "Estimate", name: str) -> Lognormal:
    """The error to draw an estimated value from, with the estimate as its median."""
    if not context.draws_estimates():
        return Lognormal()
    if (se := estimate[f"{name}_se"]) is None:
        context.warn(
            path,
            phrase("{key} comes from an estimate that has no standard error, so it is not drawn."),
        )
        return Lognormal()
    context.found.drawn.add(path)
    return Lognormal(Lognormal.with_cv(se / estimate[name]).sigma, mean_of_one=False)
