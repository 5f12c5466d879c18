"""Resolve `stock.initial`."""

from dataclasses import replace

import numpy as np

from fishdsl import limits
from fishdsl.arrays import FloatArray
from fishdsl.engine.levels import FEQUILIBRIUM
from fishdsl.engine.start import Start, SteadyStart
from fishdsl.engine.stock import Season
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context, needed
from fishdsl.resolve.data.past_values import names_history, recruits_of
from fishdsl.resolve.management.levels import Levels
from fishdsl.resolve.stock.at_age import AtAgeReader
from fishdsl.resolve.stock.composition import from_composition, of_both_sexes
from fishdsl.resolve.stock.from_history import check_spawning_time
from fishdsl.resolve.stock.past_start import start_from_history
from fishdsl.resolve.years import year_keys
from fishdsl.seasons.values import BySex
from fishdsl.spec.at_age import AtAgeValue, EstimateAtAge
from fishdsl.spec.from_history import years_chosen
from fishdsl.spec.stock import Initial, Samples, SamplesBySex
from fishdsl.spec.values import as_number

_PATH = ("stock", "initial")
_SEXES = ("females", "males")


def resolve_start(
    reader: AtAgeReader, written: Initial, season: Season | None, levels: Levels
) -> Start:
    """`season` is the first year's, or None where the stock is faulty."""
    context, past = reader.context, None
    with context.attempt():
        past = _past_ssb(context, written)
    if source := history_behind(context, written):
        known = _known_recruits(reader, written.year)
        start = start_from_history(context, source, written.year, needed(season), known)
        check_spawning_time(context, needed(context.written.stock), source)
        return replace(
            start,
            past_ssb=start.past_ssb | needed(past),
            last_catch=start.last_catch if written.catch is None else written.catch,
        )
    numbers: FloatArray | SteadyStart
    if written.equilibrium:
        at = (*_PATH, "equilibrium", "f")
        numbers = SteadyStart(levels.f(at, written.equilibrium.f), written.equilibrium.recruits)
        if numbers.f and needed(season).stock.split is None:
            raise context.error(at, "must be shared among the fleets.", "Give each a `current_f`.")
        if numbers.f == FEQUILIBRIUM:
            raise context.error(
                at, "cannot be Fequilibrium, which depends on the starting numbers."
            )
    else:
        numbers = _numbers(reader, written, season)
        if not numbers.any():
            context.warn(_PATH, phrase("{key} holds no fish."))
    known = _known_recruits(reader, written.year)
    return Start(
        year=written.year,
        season=needed(season),
        numbers=numbers,
        past_ssb=needed(past),
        last_catch=written.catch,
        known_recruits=known,
        is_biomass=written.biomass is not None,
    )


def history_behind(context: Context, written: Initial) -> EstimateAtAge | None:
    """The reference to a history that the starting numbers are, if they are one."""
    source = written.numbers
    return source if isinstance(source, EstimateAtAge) and names_history(context, source) else None


def _known_recruits(reader: AtAgeReader, first_year: int) -> dict[int, float]:
    context = reader.context
    path, written = ("projection", "known_recruits"), context.written.projection.known_recruits
    keys = year_keys(context, path, written)
    if keys and min(keys) < first_year:
        mend = "Those fish are among the starting numbers: put them there."
        text = f"is before the initial year, {first_year}."
        raise context.error((*path, keys[min(keys)]), text, mend)
    return {
        year: recruits_of(context, (*path, key), written[key], reader.ages[0])
        for year, key in keys.items()
    }


def _numbers(reader: AtAgeReader, written: Initial, season: Season | None) -> FloatArray:
    """Classes × samples."""
    context = reader.context
    given = [key for key in ("numbers", "females", "biomass") if getattr(written, key) is not None]
    key = needed(given[0] if len(given) == 1 else None)
    path, value = (*_PATH, key), getattr(written, key)
    if isinstance(value, SamplesBySex):
        by_sex = [_samples(reader, (*path, sex), getattr(value, sex)) for sex in _SEXES]
        if by_sex[0].shape != by_sex[1].shape:
            raise context.error(path, "needs as many samples of males as of females.")
    elif isinstance(value, Samples):
        by_sex = [_samples(reader, path, value)]
    elif isinstance(value, EstimateAtAge):
        if years_chosen(value) or names_history(context, value):
            mend = "To start from a history, write `numbers: {from: NAME}` with its name."
            raise context.error(path, "can come only from an age composition here.", mend)
        by_sex = [from_composition(context, path, value, needed(season))[:, None]]
    else:
        by_sex = _at_age(reader, path, value, written.year)

    stock, weight = needed(season).stock, needed(season).biomass
    values = np.concatenate(by_sex)
    if len(by_sex) < stock.sexes:  # written once, they are split as recruits are
        weight = np.tile(of_both_sexes(stock, weight), (stock.sexes, 1))
        values = np.concatenate([share * values for share in stock.sex_shares])
    if key == "females":
        if len(by_sex) > 1:
            raise context.error(path, "is split by sex.", "Write `numbers` in its place.")
        values = values / stock.female_fraction
    if key == "biomass":
        if values[weight == 0].any():
            raise context.error(path, "has biomass at an age whose weight is zero.")
        values = values / np.where(weight > 0, weight, 1)
    return values


def _at_age(reader: AtAgeReader, path: KeyPath, written: AtAgeValue, year: int) -> list[FloatArray]:
    """For each sex, or once for both."""
    context, value = reader.context, reader.read(path, written)
    if any(part.is_drawn for part in value.parts()):
        mend = "Use `samples`, or `uncertainty.initial`."
        raise context.error(path, "cannot be drawn in this way.", mend)
    if isinstance(written, float):
        text = phrase(
            "{key} is one number, which is given to every age and not shared out among them."
        )
        context.warn(path, text, phrase("Write a list with a value for each age."))
    is_by_sex = any(isinstance(part, BySex) for part in value.parts())
    sexes = reader.sizes.of_sexes(year)
    return [value.mean(when) for when in (sexes if is_by_sex else sexes[:1])]


def _samples(reader: AtAgeReader, path: KeyPath, source: Samples) -> FloatArray:
    context, size = reader.context, len(reader.ages)
    if isinstance(source.samples, str):
        from fishdsl.resolve.data.samples import samples_from_file

        samples, how = samples_from_file(context, path, source, np.array(reader.ages)), "file"
    elif not source.samples or any(len(row) != size for row in source.samples):
        raise context.error((*path, "samples"), f"needs rows of {size} values, one for each age.")
    else:
        samples, how = np.array(source.samples).T, "written"
    detail = source.samples if isinstance(source.samples, str) else ""
    context.record(path, {"samples": samples.T.tolist()}, how, detail)
    return samples


def _past_ssb(context: Context, written: Initial) -> dict[int, float]:
    path, value = (*_PATH, "past_ssb"), written.past_ssb
    if value is None:
        return {}
    if isinstance(value, float):
        return dict.fromkeys(range(1, limits.OLDEST_AGE + 1), value)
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
