"""Starting numbers from an age composition."""

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.start import fishing_at
from fishdsl.engine.stock import Season, Stock
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.references import AGE_COMPOSITIONS
from fishdsl.spec.at_age import EstimateAtAge
from fishdsl.text import runs


def of_both_sexes(stock: Stock, values: FloatArray) -> FloatArray:
    """Classes × 1 as ages × 1, for fish that are split as recruits are."""
    return np.asarray((stock.by_sex(values) * stock.sex_shares[:, None]).sum(0))


def from_composition(
    context: Context, path: KeyPath, source: EstimateAtAge, season: Season
) -> FloatArray:
    stock = season.stock
    fishing = fishing_at(season, stock.current_f or 1e-6)
    killed = of_both_sexes(stock, fishing.mortality)[:, 0]
    estimate = context.estimate(path, source, "an age composition", *AGE_COMPOSITIONS)
    if source.total is None:
        unit = context.units.biomass if path[-1] == "biomass" else context.units.numbers
        mend = f"Add the stock's total in {unit}: {{from: {source.from_}, total: ...}}."
        raise context.error(path, "gets only shares from an age composition.", mend)
    ages, shares = np.floor(estimate.ages), estimate.proportions
    if abs(shares.sum() - 1) > 0.02:
        raise context.error(
            path, "needs shares of all ages, but the estimate's key holds only some."
        )
    if estimate.results.get("plus_age", np.inf) < stock.ages[-1]:
        raise context.error(path, f"needs each age, but the estimate pools {estimate.plus_age:g}+.")
    ages = np.minimum(ages, stock.ages[-1]) if stock.plus_group else ages
    values = np.array([shares[ages == age].sum() for age in stock.ages])
    if values.sum() < 0.999 * shares.sum():
        context.warn(
            path, phrase("{key} leaves out the estimate's ages that the stock does not have.")
        )
    if not values.all():
        context.warn(
            path,
            phrase(
                "{key} starts with no fish of age {ages}.",
                ages=runs(np.array(stock.ages)[values == 0].tolist()),
            ),
        )
    if source.sampled_from == "catch":
        caught = of_both_sexes(stock, fishing.mortality * fishing.exposure)[:, 0]
        if values[caught <= 1e-4 * caught.max()].any():
            raise context.error(path, "has a catch of ages that the gear does not select.")
        values = values / np.where(values > 0, caught, 1)
    elif source.sampled_from is None and killed.min() < 0.8 * killed.max():
        mend = phrase(
            "If it came from the catch, add `sampled_from: catch`; if not, `sampled_from: stock`."
        )
        context.warn(
            path, phrase("{key} takes the sample to show the stock's own age structure."), mend
        )
    values = values * (of_both_sexes(stock, season.biomass)[:, 0] if path[-1] == "biomass" else 1)
    if not values.any():
        raise context.error(path, "has none of the stock's ages in its estimate.")
    values = values / values.sum() * source.total * source.multiplier
    context.record(path, values.tolist(), "estimate", f"{source.from_}, raised to {source.total:g}")
    return np.asarray(values)
