"""Resolve the `uncertainty` section, and hold a run within the limits of size."""

import math

from fishdsl import limits
from fishdsl.engine.noise import Lognormal, Uncertainty
from fishdsl.engine.start import Start
from fishdsl.resolve.context import Context, needed
from fishdsl.resolve.scenario import Scenario
from fishdsl.resolve.stock.stock import ResolvedStock
from fishdsl.spec import uncertainty as uncertainty_spec

_REPLICATES = 1_000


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
            ("uncertainty", "estimates"), "finds nothing to draw that comes `from` an estimate."
        )

    def error(source: uncertainty_spec.Error | None) -> Lognormal:
        return Lognormal.with_cv(source.cv, getattr(source, "rho", 0.0)) if source else Lognormal()

    carrying_out = Lognormal()
    if own := written.implementation:
        carrying_out = Lognormal.with_cv(own.cv, own.rho, mean_of_one=own.centre == "mean")
    return Uncertainty(
        replicates=replicates,
        seed=written.seed,
        initial=error(written.initial),
        natural_mortality=error(written.natural_mortality),
        assessment=error(written.assessment),
        implementation=carrying_out,
        implementation_acts_on_f=bool(
            written.implementation and written.implementation.acts_on == "f"
        ),
        estimated_m=stock.estimated_m,
        estimated_z=stock.estimated_z,
    )


def check_size(context: Context, scenario: Scenario) -> None:
    stock, years = needed(scenario.recipe).stock, len(needed(scenario.years))
    ages = len(stock.ages) * stock.sexes
    replicates = scenario.uncertainty.replicates if scenario.is_random else 1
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
