"""Resolve `uncertainty` and `long_term.simulate`, and hold a run within the limits of size."""

import math

from fishdsl import limits
from fishdsl.engine.noise import Lognormal, Uncertainty
from fishdsl.engine.simulation import LongTerm
from fishdsl.engine.start import Start
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context, needed
from fishdsl.resolve.management.levels import Levels
from fishdsl.resolve.scenario import Scenario
from fishdsl.resolve.stock.stock import ResolvedStock
from fishdsl.spec import uncertainty as uncertainty_spec

_REPLICATES = 1_000
_POOLED_YEARS = 50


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
            path,
            phrase(
                "{key} is {count:,}, so some of the {samples:,} starting samples go unused.",
                count=replicates,
                samples=samples,
            ),
        )
    if written.estimates and not context.found.drawn:
        context.warn(
            ("uncertainty", "estimates"),
            phrase("{key} finds nothing to draw that comes `from` an estimate."),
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
    stock, years = needed(scenario.recipe).stock, len(scenario.years or ())
    ages = len(stock.ages) * stock.sexes
    replicates = scenario.uncertainty.replicates if scenario.is_random else 1
    fleets = len(scenario.fleets) or 1
    projections = len(scenario.policies) * len(scenario.dynamics) * fleets
    and_fleets = " × fleets" if fleets > 1 else ""
    in_memory, held = "Ages × replicates", ages * replicates
    if needed(scenario.setting).has_drawn_gear or needed(scenario.recipe).seasons.draw:
        # Each replicate then holds its own values at age for each fleet.
        in_memory, held = in_memory + and_fleets, held * fleets
    at_replicates, simulate = ("uncertainty", "replicates"), ("long_term", "simulate")
    sizes: list[tuple[KeyPath, str, int, int]] = [
        (at_replicates, in_memory, held, limits.AGES_TIMES_REPLICATES),
        (
            ("policies",),
            f"Policies × dynamics × years{and_fleets}",
            projections * years,
            limits.PROJECTIONS_TIMES_YEARS,
        ),
        (
            at_replicates,
            f"Ages × years × replicates × policies × dynamics{and_fleets}",
            ages * years * replicates * projections,
            limits.RUN_STEPS,
        ),
    ]
    if scenario.terms.policy and scenario.objectives:
        # Other files run on without a recommendation, but an agreed rule must face every dynamics.
        what = f"Policies × dynamics × dynamics × years{and_fleets}"
        versions = projections * len(scenario.dynamics)
        sizes.append((("dynamics",), what, versions * years, limits.VERSIONS_TIMES_YEARS))
    if long_term := scenario.long_term:
        steps = ages * long_term.years * replicates * len(scenario.dynamics)
        sizes += [
            (
                simulate,
                "Pooled years × replicates",
                long_term.last * replicates,
                limits.POOLED_YEARS,
            ),
            (simulate, "Ages × years × replicates × dynamics", steps, limits.SIMULATION_STEPS),
        ]
    for path, what, size, limit in sizes:
        if size > limit:
            raise context.error(path, f"{what} come to {size:,}, over the limit of {limit:,}.")


def resolve_long_term(context: Context, levels: Levels) -> LongTerm | None:
    path, written = ("long_term", "simulate"), getattr(context.written.long_term, "simulate", None)
    if written is None:
        return None
    stock = context.written.stock
    if not (stock and stock.initial and context.written.dynamics):
        mend = "Add `initial` to the stock, and an entry under `dynamics`."
        raise context.error(path, "needs starting numbers and dynamics to run from.", mend)
    last = written.last or min(_POOLED_YEARS, math.ceil(written.years / 2))
    context.record((*path, "last"), last, "written" if written.last else "default")
    trigger = (
        None if written.trigger is None else levels.biomass((*path, "trigger"), written.trigger)
    )
    return LongTerm(written.years, last, written.average, trigger)
