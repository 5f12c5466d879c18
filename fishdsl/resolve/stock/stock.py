"""Resolve the `stock` section."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishdsl.engine.noise import EstimatedZ, Lognormal
from fishdsl.engine.stock import SpawningTime, Stock
from fishdsl.engine.timeline import Timeline
from fishdsl.resolve.context import needed
from fishdsl.resolve.data.references import error_of, estimated_m
from fishdsl.resolve.stock.at_age import AtAgeReader
from fishdsl.resolve.stock.current_f import f_from_z
from fishdsl.resolve.stock.listed import ages_among
from fishdsl.resolve.stock.plausibility import check_stock
from fishdsl.seasons.biology import Biology
from fishdsl.seasons.gear import Gear
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.values import Value
from fishdsl.spec import stock as spec
from fishdsl.spec.at_age import EstimateAtAge

_AT_AGE = ("weight", "catch_weight", "maturity", "fecundity", "natural_mortality", "selectivity")


class ResolvedStock(NamedTuple):
    recipe: Recipe
    estimated_m: Lognormal
    estimated_z: EstimatedZ | None


def resolve_stock(reader: AtAgeReader, written: spec.Stock, max_f: float) -> ResolvedStock:
    context = reader.context
    values: dict[str, Value | None] = {}
    for key in _AT_AGE:
        with context.attempt():
            value = getattr(written, key)
            values[key] = None if value is None else reader.read(("stock", key), value)
    fbar = None
    with context.attempt():
        fbar = ages_among(context, ("stock", "fbar_ages"), written.fbar_ages, reader.ages)
    weight, selectivity = needed(values.get("weight")), needed(values.get("selectivity"))
    if values.get("catch_weight") is None:
        listed = context.found.resolved["stock", "weight"].value
        context.record(("stock", "catch_weight"), listed, "default", "as stock.weight")
    catch_weight = values.get("catch_weight") or weight
    biology = Biology(
        sizes=reader.sizes,
        weight=weight,
        spawning_weight=weight,
        catch_weight=catch_weight,
        maturity=needed(values.get("maturity")),
        fecundity=None if written.fecundity is None else needed(values.get("fecundity")),
        natural_mortality=needed(values.get("natural_mortality")),
        spawning_time=Timeline.always(SpawningTime(written.spawning_time, written.spawning_time)),
        spawners="both",
        biomass_per_weight=context.units.biomass_per_weight,
    )
    stock = Stock(
        ages=reader.ages,
        plus_group=written.ages.plus_group,
        sexes=1,
        female_fraction=written.female_fraction,
        recruit_lag=reader.recruit_lag,
        max_f=max_f,
        current_f=written.current_f if isinstance(written.current_f, float) else None,
        split=np.ones((1, 1)),
        fbar_ages=needed(fbar) if written.fbar_ages else None,
    )
    gears = (Gear(selectivity, catch_weight, catch_weight),)
    recipe = Recipe(stock, biology, gears, gears)
    if fbar and not stock.mean_over(fbar, recipe.seasons.central.last.fleets[0].killed).any():
        raise context.error(("stock", "fbar_ages"), "names only ages that are not fished.")
    check_stock(context, recipe)
    m_error, m_path = Lognormal(), ("stock", "natural_mortality")
    if isinstance(source := written.natural_mortality, EstimateAtAge):
        m_error = error_of(context, m_path, estimated_m(context, m_path, source), "m")
    if not isinstance(written.current_f, spec.TotalMortality):
        return ResolvedStock(recipe, m_error, None)
    f, z = f_from_z(context, recipe.seasons.central.last, written.current_f)
    return ResolvedStock(replace(recipe, stock=replace(stock, current_f=f)), m_error, z)
