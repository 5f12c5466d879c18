"""Resolve Leslie dynamics."""

from fishdsl.engine.leslie import Leslie, oldest_survival, survival_for_growth
from fishdsl.engine.noise import Lognormal
from fishdsl.engine.renewal import Dynamics
from fishdsl.engine.start import fishing_at
from fishdsl.engine.stock import Season, Stock
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.references import error_of
from fishdsl.spec import dynamics as spec
from fishdsl.spec.values import ScaledEstimate
from fishdsl.text import amount, quoted

GIVE_LAMBDA = ("population_growth", "density_dependence")


def resolve_leslie(
    context: Context, path: KeyPath, written: spec.Leslie, season: Season
) -> Dynamics:
    """`season` is today's, in which lambda was observed."""
    alpha, stock = written.alpha, season.stock
    if isinstance(alpha, ScaledEstimate):
        alpha = _estimated_alpha(context, (*path, "alpha"), alpha, stock)
    growth, error, at = written.lambda_, Lognormal(), (*path, "lambda")
    if growth is None:
        return Dynamics(Leslie(written.first_year_survival or 0.0, alpha))
    if isinstance(source := growth, ScaledEstimate):
        estimate = context.estimate(at, source, "lambda", *GIVE_LAMBDA)
        growth = estimate["lambda"] * source.multiplier
        error = error_of(context, at, estimate, "lambda")
        context.record(at, growth, "estimate", source.from_)
        if "alpha" in estimate.results and not alpha:
            text = phrase(
                "{key} is the growth of a sparse stock, but no `alpha` brings crowding in."
            )
            context.warn(at, text, phrase("Add `alpha: {{from: {name}}}`.", name=source.from_))
    assert isinstance(growth, float)
    if stock.current_f is None:
        raise context.error(at, "holds at today's F, but the stock has no `current_f`.", "Add it.")
    fishing = fishing_at(season, stock.current_f)
    if stock.plus_group and growth <= (oldest := float(oldest_survival(fishing)[0])):
        text = f"is {growth:g}, but even with no recruits {oldest:.3f} of the plus group survives."
        raise context.error(at, text, "Raise it, or check M and `current_f`.")
    survival = float(survival_for_growth(fishing, growth)[0])
    if not 1e-30 < survival < 1e30:
        raise context.error(at, f"is {growth:g}, which no survival of eggs could give this stock.")
    if survival > 1 and context.tree.find(("stock", "fecundity")):
        context.warn(
            at,
            phrase("{key} needs {recruits} recruits from each egg.", recruits=amount(survival)),
            phrase("Check `fecundity`."),
        )
    elif not 0.3 < growth < 3:
        mend = phrase("It is next year's size over this year's: 0.9 is a fall of 10% a year.")
        context.warn(
            at, phrase("{key} is {rate:g}, an extreme rate for a fish stock.", rate=growth), mend
        )
    return Dynamics(Leslie(survival, alpha), growth=growth, growth_error=error)


def _estimated_alpha(
    context: Context, path: KeyPath, source: ScaledEstimate, stock: Stock
) -> float:
    estimate = context.estimate(path, source, "alpha", "density_dependence")
    counted = getattr(context.written.estimates[source.from_], "abundance_of", None)
    if counted is None:
        text = f"needs `abundance_of` to pass its alpha on to {quoted(path[1])}."
        mend = "Add `abundance_of: females` or `abundance_of: both_sexes`."
        raise context.error(("estimates", source.from_), text, mend)
    if estimate.alpha <= 0:
        text = f"The alpha of {quoted(source.from_)} is not above zero, so it shows no crowding."
        raise context.error(path, text, "Use a `population_growth` estimate instead.")
    per_female = stock.female_fraction if counted == "both_sexes" else 1
    alpha: float = source.multiplier * estimate.alpha / per_female
    context.record(path, alpha, "estimate", f"{source.from_}, per female")
    return alpha
