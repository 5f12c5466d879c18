"""Resolve what frames the projections: their years, objectives and uncertainty."""

import math

from fishdsl import limits
from fishdsl.engine.noise import Lognormal, Uncertainty
from fishdsl.engine.start import Start
from fishdsl.judging.objectives import Measure, Objective
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.resolve.management.levels import Levels
from fishdsl.resolve.stock.stock import ResolvedStock
from fishdsl.spec import objectives as objective_spec
from fishdsl.spec import uncertainty as uncertainty_spec
from fishdsl.spec.policies import Schedule

_YEARS = 20
_REPLICATES = 1_000
_MEASURES: dict[str, Measure] = {
    "ssb_above": "ssb",
    "biomass_above": "biomass",
    "mean_catch_above": "mean_catch",
    "catch_change_below": "catch_variability",
}


def projected_years(context: Context, first: int) -> range:
    written = context.written.projection
    count = (written.years or _YEARS) if written.until is None else written.until - first
    if not 1 <= count <= limits.YEARS:
        text = f"must be after the initial year, {first}, by up to the limit of {limits.YEARS:,}."
        raise context.error(("projection", "until"), text)
    how = "default" if written.until is None and written.years is None else "written"
    context.record(("projection", "years"), count, how, f"so as to end in {first + count}")
    return range(first, first + count + 1)


def advice_year(context: Context, years: range) -> int:
    """The first year in which the policies can differ. It needs a year after it."""
    path, year = ("projection", "advice_year"), context.written.projection.advice_year
    if year is not None:
        if year not in years[:-1]:
            raise context.error(path, f"is {year}, but must be from {years[0]} to {years[-2]}.")
        return year
    policies = list(context.written.policies.values())
    schedules = [
        {float(key): entry for key, entry in policy.schedule.items()}
        for policy in policies
        if type(policy) is Schedule
    ]
    if len(schedules) < max(len(policies), 2):
        return years[0]
    for year in years[:-1]:
        entries = [schedule[max(key for key in schedule if key <= year)] for schedule in schedules]
        if any(entry != entries[0] for entry in entries):
            return year
    return years[0]


def resolve_objective(
    context: Context,
    path: KeyPath,
    written: objective_spec.Objective,
    levels: Levels,
    years: range | None,
) -> Objective:
    level = levels.biomass((*path, written.kind), getattr(written, written.kind))
    if years and written.year is not None and written.year not in years:
        text = f"is {written.year}, but the projection runs from {years[0]} to {years[-1]}."
        raise context.error((*path, "year"), text, "Change it, or `projection.until`.")
    return Objective(
        _MEASURES[written.kind], level, written.probability, written.year, written.year is not None
    )


def resolve_uncertainty(context: Context, stock: ResolvedStock, start: Start | None) -> Uncertainty:
    written = context.written.uncertainty or uncertainty_spec.Uncertainty()
    samples = start.samples if start else 1
    # By default every starting sample is used, and equally often.
    replicates = written.replicates or samples * math.ceil(_REPLICATES / samples)
    path = ("uncertainty", "replicates")
    if context.written.uncertainty:
        context.record(path, replicates, "written" if written.replicates else "default")
    if replicates < samples:
        context.warn(
            path, f"is {replicates:,}, so some of the {samples:,} starting samples go unused."
        )
    if written.estimates and not context.found.drawn:
        context.warn(
            ("uncertainty", "estimates"), "finds no M, current F or lambda `from` an estimate."
        )

    def error(source: uncertainty_spec.Error | None) -> Lognormal:
        return Lognormal.with_cv(source.cv, getattr(source, "rho", 0.0)) if source else Lognormal()

    return Uncertainty(
        replicates=replicates,
        seed=written.seed,
        initial=error(written.initial),
        natural_mortality=error(written.natural_mortality),
        assessment=error(written.assessment),
        implementation=error(written.implementation),
        estimated_m=stock.estimated_m,
        estimated_z=stock.estimated_z,
    )


def check_size(context: Context, ages: int, years: int, replicates: int) -> None:
    projections = len(context.written.policies) * len(context.written.dynamics)
    steps = ages * years * replicates * projections
    for size, limit, what in (
        (ages * replicates, limits.AGES_TIMES_REPLICATES, "Ages × replicates"),
        (projections * years, limits.PROJECTIONS_TIMES_YEARS, "Policies × dynamics × years"),
        (steps, limits.RUN_STEPS, "Ages × years × replicates × policies × dynamics"),
    ):
        if size > limit:
            path = ("uncertainty", "replicates") if "replicates" in what else ("policies",)
            raise context.error(path, f"{what} come to {size:,}, over the limit of {limit:,}.")
