"""Resolve `stock.initial`."""

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.fishing import Fishing
from fishdsl.engine.levels import FEQUILIBRIUM
from fishdsl.engine.start import Start, SteadyStart
from fishdsl.engine.stock import Season
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context, needed
from fishdsl.resolve.data.references import AGE_COMPOSITIONS
from fishdsl.resolve.management.levels import Levels
from fishdsl.resolve.stock.at_age import AtAgeReader
from fishdsl.spec.at_age import EstimateAtAge
from fishdsl.spec.stock import Initial, Samples
from fishdsl.spec.values import as_number
from fishdsl.text import runs

_PATH = ("stock", "initial")


def resolve_start(
    reader: AtAgeReader, written: Initial, season: Season | None, levels: Levels
) -> Start:
    """`season` is the first year's, or None where the stock is faulty."""
    context, past = reader.context, None
    with context.attempt():
        past = _past_ssb(context, written)
    numbers: FloatArray | SteadyStart
    if written.equilibrium:
        at = (*_PATH, "equilibrium", "f")
        numbers = SteadyStart(levels.f(at, written.equilibrium.f), written.equilibrium.recruits)
        if numbers.f == FEQUILIBRIUM:
            raise context.error(
                at, "cannot be Fequilibrium, which depends on the starting numbers."
            )
    else:
        numbers = _numbers(reader, written, season)
        if not numbers.any():
            context.warn(_PATH, "holds no fish.")
    return Start(written.year, needed(season), numbers, needed(past), written.catch)


def _numbers(reader: AtAgeReader, written: Initial, season: Season | None) -> FloatArray:
    context = reader.context
    given = [key for key in ("numbers", "females", "biomass") if getattr(written, key) is not None]
    key = needed(given[0] if len(given) == 1 else None)
    path, value = (*_PATH, key), getattr(written, key)
    if isinstance(value, Samples):
        return _samples(reader, path, value)
    if isinstance(value, EstimateAtAge):
        values = _from_composition(context, path, value, needed(season))
    else:
        values = reader.read(path, value).mean(reader.whens[0])[:, 0]
        if isinstance(value, float):
            text = "is one number, which is given to every age and not shared out among them."
            context.warn(path, text, "Write a list with a value for each age.")
    if key == "females":
        values = values / needed(season).stock.female_fraction
    if key == "biomass":
        each = needed(season).biomass[:, 0]
        if values[each == 0].any():
            raise context.error(path, "has biomass at an age whose weight is zero.")
        values = values / np.where(each > 0, each, 1)
    return values[:, None]


def _samples(reader: AtAgeReader, path: KeyPath, source: Samples) -> FloatArray:
    context, size = reader.context, len(reader.ages)
    if isinstance(source.samples, str):
        from fishdsl.resolve.data.at_age_table import samples_from_file

        samples, how = samples_from_file(context, path, source, np.array(reader.ages)), "file"
    elif not source.samples or any(len(row) != size for row in source.samples):
        raise context.error((*path, "samples"), f"needs rows of {size} values, one for each age.")
    else:
        samples, how = np.array(source.samples).T, "written"
    detail = source.samples if isinstance(source.samples, str) else ""
    context.record(path, {"samples": samples.T.tolist()}, how, detail)
    return samples


def _from_composition(
    context: Context, path: KeyPath, source: EstimateAtAge, season: Season
) -> FloatArray:
    stock, killed = season.stock, season.fleets[0].killed[:, 0]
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
        context.warn(path, "leaves out the estimate's ages that the stock does not have.")
    if not values.all():
        context.warn(
            path, f"starts with no fish of age {runs(np.array(stock.ages)[values == 0].tolist())}."
        )
    if source.sampled_from == "catch":
        caught = killed * Fishing(season, np.array([[stock.current_f or 1e-6]])).exposure[:, 0]
        if values[caught < 1e-4 * caught.max()].any():
            raise context.error(path, "has a catch of ages that the gear does not select.")
        values = values / np.where(values > 0, caught, 1)
    elif source.sampled_from is None and killed.min() < 0.8 * killed.max():
        mend = (
            "If it came from the catch, add `sampled_from: catch`; if not, `sampled_from: stock`."
        )
        context.warn(path, "takes the sample to show the stock's own age structure.", mend)
    values = values * (season.biomass[:, 0] if path[-1] == "biomass" else 1)
    if not values.any():
        raise context.error(path, "has none of the stock's ages in its estimate.")
    values = values / values.sum() * source.total * source.multiplier
    context.record(path, values.tolist(), "estimate", f"{source.from_}, raised to {source.total:g}")
    return np.asarray(values)


def _past_ssb(context: Context, written: Initial) -> dict[int, float]:
    path, value = (*_PATH, "past_ssb"), written.past_ssb
    if value is None:
        return {}
    if isinstance(value, float):
        return dict.fromkeys(range(1, 301), value)
    if isinstance(value, list):
        past = dict(enumerate(reversed(value), 1))
    else:
        past = {}
        for key, ssb in value.items():
            year = as_number(key)
            if year is None or year % 1 or not 0 <= year < written.year:
                raise context.error((*path, key), f"must be a year before {written.year}.")
            past[written.year - int(year)] = ssb
    context.record(path, {str(written.year - ago): past[ago] for ago in sorted(past)}, "written")
    return past
