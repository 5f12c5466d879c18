"""Resolve the `stock` section."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.noise import EstimatedZ, Lognormal
from fishdsl.engine.stock import Season, SpawningTime, Stock
from fishdsl.engine.timeline import Timeline
from fishdsl.problems import AlreadyReported, KeyPath
from fishdsl.resolve.context import needed
from fishdsl.resolve.data.past_values import names_history
from fishdsl.resolve.data.references import error_of, estimated_m
from fishdsl.resolve.stock.at_age import AtAgeReader
from fishdsl.resolve.stock.current_f import f_from_z
from fishdsl.resolve.stock.fleets import CATCHING, Fishery, read_keys, resolve_fishery
from fishdsl.resolve.stock.from_history import comes_from_history, past_f, past_spawning_time
from fishdsl.resolve.stock.listed import ages_among
from fishdsl.resolve.stock.plausibility import check_stock
from fishdsl.resolve.years import timeline
from fishdsl.seasons.biology import Biology
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.values import Fixed, Value
from fishdsl.spec import stock as spec
from fishdsl.spec.at_age import WEIGHT_KEYS, EstimateAtAge
from fishdsl.spec.fleets import Fleet
from fishdsl.spec.from_history import PastF, PastSpawningTime

_SPANS = ("fbar_ages", "discard_fbar_ages")
_AT_AGE = ("weight", "spawning_weight", "maturity", "fecundity", "natural_mortality", "selectivity")


class ResolvedStock(NamedTuple):
    recipe: Recipe
    fishery: Fishery
    estimated_m: Lognormal
    estimated_z: EstimatedZ | None


def resolve_stock(reader: AtAgeReader, written: spec.Stock, max_f: float) -> ResolvedStock:
    context = reader.context
    values = read_keys(reader, ("stock",), written, (*_AT_AGE, *CATCHING))
    spans: dict[str, range | None] = {}
    for key in _SPANS:
        with context.attempt():
            spans[key] = ages_among(context, ("stock", key), getattr(written, key), reader.ages)
    fishery = resolve_fishery(reader, written, values)
    if isinstance(written.current_f, PastF):
        past = past_f(context, written, written.current_f, reader.ages)
        fishery = replace(fishery, current_fs=(past,))
    _check_discards_die(written, fishery)
    biology = _biology(reader, written, needed(values))
    if len(spans) < len(_SPANS):
        raise AlreadyReported

    given = [f for f in fishery.current_fs if f is not None]
    stock = Stock(
        ages=reader.ages,
        plus_group=written.ages.plus_group,
        sexes=reader.sizes.sexes,
        female_fraction=written.female_fraction,
        recruit_lag=reader.recruit_lag,
        max_f=max_f,
        current_f=math.fsum(given) if given else None,
        split=_split([f or 0.0 for f in fishery.current_fs]),
        fbar_ages=spans["fbar_ages"],
        discard_fbar_ages=spans["discard_fbar_ages"],
        catch_equation=written.catch_equation,
        yield_is=context.written.long_term.yield_ if context.written.long_term else "landings",
    )
    gears = fishery.under(fishery.limit)
    recipe = Recipe(stock, biology, gears, gears)
    fishery.check_fished(recipe)
    others = set(WEIGHT_KEYS) - {"weight"}
    weights = {path: value for path, value in reader.values.items() if path[-1] in others}
    check_stock(context, recipe, weights)

    z = None
    if isinstance(written.current_f, spec.TotalMortality):
        f, z = f_from_z(context, first_season(recipe, reader.first_year), written.current_f)
        recipe = replace(recipe, stock=replace(stock, current_f=f))
        fishery = replace(fishery, current_fs=(f,))
    _check_current_fs(fishery, max_f)
    m_error, m_path = Lognormal(), ("stock", "natural_mortality")
    source = written.natural_mortality
    if isinstance(source, EstimateAtAge) and not names_history(context, source):
        m_error = error_of(context, m_path, estimated_m(context, m_path, source), "m")
    return ResolvedStock(recipe, fishery, m_error, z)


def first_season(recipe: Recipe, year: int | None) -> Season:
    """That of the initial year, or of the earliest values where there is none."""
    return recipe.seasons.central.at(year or 0)


def _split(current_fs: list[float]) -> FloatArray | None:
    if len(current_fs) == 1:
        return np.ones((1, 1))
    return np.array(current_fs)[:, None] / math.fsum(current_fs) if any(current_fs) else None


def _check_current_fs(fishery: Fishery, max_f: float) -> None:
    owners: list[KeyPath] = [("fleets", name) for name in fishery.names]
    for owner, f in zip(owners or [("stock",)], fishery.current_fs, strict=True):
        if f is not None and f > max_f:
            text = f"comes to {f:g}, above the highest F, {max_f:g}."
            mend = "Check it and the selectivity's unit, or raise `projection.max_f`."
            context = fishery.context
            context.found.errors.append(context.problem((*owner, "current_f"), text, mend))


def _check_discards_die(written: spec.Stock, fishery: Fishery) -> None:
    """A history's F and discards are deaths already, so none of them may survive again."""
    context = fishery.context
    fleets: list[Fleet | spec.Stock] = list(context.written.fleets.values()) or [written]
    for fleet, gear, name in zip(fleets, fishery.gears, fishery.names or ("",), strict=True):
        sources = (fleet.selectivity, fleet.retention or written.retention)
        dying = gear.discard_mortality
        if not any(comes_from_history(context, source) for source in sources):
            continue
        if dying and fishery.discards(gear) and fishery.is_ever_below_one(dying):
            is_own = name and fleet.discard_mortality is not None
            raise context.error(
                ("fleets", name, "discard_mortality") if is_own else ("stock", "discard_mortality"),
                "must be 1 here, since a history's F and discards count only fish that die.",
                "Set it to 1. A `size_limit` may carry a `discard_mortality` of its own.",
            )


def _biology(reader: AtAgeReader, written: spec.Stock, values: dict[str, Value]) -> Biology:
    context, weight = reader.context, values["weight"]
    if written.spawners == "eggs" and "fecundity" not in values:
        mend = "Add `fecundity`, or count `females` by their weight."
        raise context.error(
            ("stock", "spawners"), "is eggs, but the stock has no `fecundity`.", mend
        )
    resolved = context.found.resolved.get(("stock", "weight"))
    if "catch_weight" not in values and resolved and isinstance(weight, Fixed):
        context.record(("stock", "catch_weight"), resolved.value, "default", "as stock.weight")
    return Biology(
        sizes=reader.sizes,
        weight=weight,
        spawning_weight=values.get("spawning_weight", weight),
        catch_weight=values.get("catch_weight", weight),
        maturity=values["maturity"],
        fecundity=values.get("fecundity"),
        natural_mortality=values["natural_mortality"],
        spawning_time=_spawning_time(reader, written),
        spawners=written.spawners,
        biomass_per_weight=context.units.biomass_per_weight,
    )


def _spawning_time(reader: AtAgeReader, written: spec.Stock) -> Timeline[SpawningTime]:
    def shares(path: KeyPath, time: float | spec.SpawningShares | PastSpawningTime) -> SpawningTime:
        if isinstance(time, PastSpawningTime):
            return past_spawning_time(reader.context, path, time)
        if isinstance(time, spec.SpawningShares):
            return SpawningTime(time.fishing, time.natural)
        return SpawningTime(time, time)

    path, time = ("stock", "spawning_time"), written.spawning_time
    if isinstance(time, spec.SpawningByYear):
        return timeline(reader.context, path, time.by_year, shares, reader.first_year)
    return Timeline.always(shares(path, time))
