"""Resolve the `dynamics` section."""

from typing import Any

import numpy as np

from fishdsl.engine import curves
from fishdsl.engine.fishing import Fishing
from fishdsl.engine.leslie import Leslie, oldest_survival, survival_for_growth
from fishdsl.engine.noise import Lognormal
from fishdsl.engine.per_recruit import unfished
from fishdsl.engine.renewal import Dynamics
from fishdsl.engine.start import Start, effort_at
from fishdsl.engine.stock import Season, Stock
from fishdsl.engine.timeline import Timeline
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.references import error_of
from fishdsl.resolve.stock.stock import first_season
from fishdsl.seasons.recipe import Recipe
from fishdsl.spec import dynamics as spec
from fishdsl.spec.base import adapter
from fishdsl.spec.uncertainty import RecruitmentNoise
from fishdsl.spec.values import ScaledEstimate
from fishdsl.text import amount, quoted

_GIVE_LAMBDA = ("population_growth", "density_dependence")
_SLIP_OF_UNITS = 200  # a ratio that thousands mistaken for fish would pass


def resolve_dynamics(
    context: Context, path: KeyPath, written: Any, recipe: Recipe, start: Start | None
) -> Dynamics:
    season = recipe.seasons.central.last
    if isinstance(written, spec.EstimatedDynamics):
        plain = _spelt_out(context, path, written)
        context.record(path, plain, "estimate", written.from_)
        written = adapter(spec.Dynamics).validate_python(plain)
    if isinstance(written, spec.Resample):
        model = _resample(written)
        return Dynamics(_checked(context, path, model, season, start))
    noise = _noise(_noise_written(context, written))
    if isinstance(written, spec.Leslie):
        return _leslie(
            context, path, written, first_season(recipe, start.year if start else None), noise
        )
    return Dynamics(_checked(context, path, _curve(written, season), season, start), noise)


def _noise_written(context: Context, written: Any) -> RecruitmentNoise | None:
    shared = context.written.uncertainty
    own: RecruitmentNoise | None = written.recruitment
    return own or (shared.recruitment if shared else None)


def _noise(written: RecruitmentNoise | None) -> Lognormal:
    return (
        Lognormal(written.sigma, written.rho, written.centre != "median")
        if written
        else Lognormal()
    )


def _curve(written: Any, season: Season) -> curves.Curve:
    if isinstance(written, spec.Constant):
        return curves.Constant(Timeline.always(written.recruits))
    if isinstance(written, spec.HockeyStick):
        return curves.HockeyStick(written.plateau, written.breakpoint)
    model = curves.Ricker if isinstance(written, spec.Ricker) else curves.BevertonHolt
    if written.steepness is None:
        return model(written.a, written.b)
    ssb0 = written.r0 * float(unfished(season).ssb[0])
    return model.from_steepness(written.steepness, written.r0, ssb0)


def _resample(written: spec.Resample) -> curves.Resample:
    past = np.sort(written.recruits)
    mean = curves.Resample.mean_of(past, interpolate=written.interpolate)
    return curves.Resample(past, written.interpolate, mean, curves.Constant(Timeline.always(mean)))


def _checked(
    context: Context, path: KeyPath, curve: curves.Curve, season: Season, start: Start | None
) -> curves.Curve:
    life = unfished(season)
    r0 = float(curve.equilibrium(life).recruits[0])
    mend = f"Recruits are in {context.units.numbers}, and SSB is in {context.units.biomass}."
    if not r0:
        context.warn(path, "cannot replace the stock even with no fishing.", mend)
    elif start and isinstance(start.numbers, np.ndarray):
        ratio = float(start.numbers.sum(0).mean() / (r0 * life.alive.sum()))
        if ratio > _SLIP_OF_UNITS / 10 or 0 < ratio < 1 / _SLIP_OF_UNITS:
            text = f"makes the starting numbers {amount(ratio)} times the unfished ones."
            context.warn(path, text, mend)
    return curve


def _spelt_out(context: Context, path: KeyPath, written: spec.EstimatedDynamics) -> dict[str, Any]:
    """An entry that comes from an estimate, as it would be written by hand."""
    estimate = context.estimate(path, written, "a model of renewal", "stock_recruit", *_GIVE_LAMBDA)
    noise = _noise_written(context, written)
    if estimate.method in _GIVE_LAMBDA:
        keys = ("lambda", "alpha") if "alpha" in estimate.results else ("lambda",)
        plain: dict[str, Any] = {"model": "leslie"} | {key: {"from": written.from_} for key in keys}
        own = written.recruitment
        return plain | ({"recruitment": own.model_dump(exclude_none=True)} if own else {})
    # The fit is of the median. Only where the file asks for the mean is the curve raised to it.
    centre = (noise and noise.centre) or "median"
    a = estimate.a * float(np.exp(estimate.sigma**2 / 2) if centre == "mean" else 1)
    keys = ("plateau", "breakpoint") if estimate.model == "hockey_stick" else ("a", "b")
    plain = {"model": estimate.model, keys[0]: a, keys[1]: estimate.b}
    if not all(1e-30 < value < 1e30 for value in (a, estimate.b)) or estimate.sigma > 3:
        raise context.error(path, "has a fit too extreme to project with.", "Check its data.")
    if noise or context.written.uncertainty:
        source = noise or estimate
        plain["recruitment"] = {"sigma": source.sigma, "rho": source.rho, "centre": centre}
    context.found.conventions.append(f"{path[1]} follows the {centre} of the fitted recruits.")
    return plain


def _leslie(
    context: Context, path: KeyPath, written: spec.Leslie, season: Season, noise: Lognormal
) -> Dynamics:
    alpha, stock = written.alpha, season.stock
    if isinstance(alpha, ScaledEstimate):
        alpha = _estimated_alpha(context, (*path, "alpha"), alpha, stock)
    growth, error, at = written.lambda_, Lognormal(), (*path, "lambda")
    if growth is None:
        return Dynamics(Leslie(written.first_year_survival or 0.0, alpha), noise)
    if isinstance(source := growth, ScaledEstimate):
        estimate = context.estimate(at, source, "lambda", *_GIVE_LAMBDA)
        growth, error = (
            estimate["lambda"] * source.multiplier,
            error_of(context, at, estimate, "lambda"),
        )
        context.record(at, growth, "estimate", source.from_)
        if "alpha" in estimate.results and not alpha:
            text = "is the growth of a sparse stock, but no `alpha` brings crowding in."
            context.warn(at, text, f"Add `alpha: {{from: {source.from_}}}`.")
    assert isinstance(growth, float)
    if stock.current_f is None:
        raise context.error(at, "holds at today's F, but the stock has no `current_f`.", "Add it.")
    fishing = Fishing(season, effort_at(season, stock.current_f).f)
    if stock.plus_group and growth <= (oldest := float(oldest_survival(fishing)[0])):
        text = f"is {growth:g}, but even with no recruits {oldest:.3f} of the plus group survives."
        raise context.error(at, text, "Raise it, or check M and `current_f`.")
    survival = float(survival_for_growth(fishing, growth)[0])
    if not 1e-30 < survival < 1e30:
        raise context.error(at, f"is {growth:g}, which no survival of eggs could give this stock.")
    if survival > 1 and context.tree.find(("stock", "fecundity")):
        context.warn(at, f"needs {amount(survival)} recruits from each egg.", "Check `fecundity`.")
    elif not 0.3 < growth < 3:
        mend = "It is next year's size over this year's: 0.9 is a fall of 10% a year."
        context.warn(at, f"is {growth:g}, an extreme rate for a fish stock.", mend)
    return Dynamics(Leslie(survival, alpha), noise, growth=growth, growth_error=error)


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
