"""Resolve the `stock` section."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray, IntArray
from fishdsl.engine.noise import EstimatedZ, Lognormal
from fishdsl.engine.stock import Stock
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context, needed
from fishdsl.resolve.data.references import GIVE_Z, ages_of, error_of, estimated_m, growth_curve
from fishdsl.resolve.stock.at_age import AtAgeReader
from fishdsl.resolve.stock.plausibility import check_stock, checked
from fishdsl.spec import stock as spec
from fishdsl.spec.at_age import AtAgeValue, EstimateAtAge, EstimatedGrowth
from fishdsl.spec.values import Range, ScaledEstimate
from fishdsl.text import runs

_AT_AGE = ("weight", "catch_weight", "maturity", "fecundity", "natural_mortality", "selectivity")


class ResolvedStock(NamedTuple):
    stock: Stock
    selectivity_scale: float  # what `fbar_ages` multiplied the written selectivity by
    estimated_m: Lognormal
    estimated_z: EstimatedZ | None


def at_age_reader(context: Context, written: spec.Stock) -> AtAgeReader:
    """Ages and lengths, which every other value at age may depend on."""
    ages = np.arange(written.ages.first, written.ages.last + 1)
    plus_group = True
    with context.attempt():
        plus_group = written.ages.plus_group
    reader = AtAgeReader(context, ages, plus_group, length_is_faulty=True)
    with context.attempt():
        _add_lengths(reader, written)
        reader.length_is_faulty = False
    return reader


def _add_lengths(reader: AtAgeReader, written: spec.Stock) -> None:
    context, growth, path = reader.context, written.growth, ("stock", "growth")
    if growth:
        curve = reader.growth = growth_curve(context, path, growth)
        reader.length_cv = growth.cv
        if isinstance(growth, EstimatedGrowth):
            plain = {"model": "von_bertalanffy", **curve, "cv": growth.cv}
            context.record(path, plain, "estimate", growth.from_)
    if written.length is not None:
        reader.length = read_checked(reader, ("stock", "length"), written.length)
    elif growth:
        reader.length = reader.length_at(reader.ages) + 0.0
        if reader.length[0] < 0:
            text = f"A t0 of {curve['t0']:g} gives a negative length at age {reader.ages[0]}."
            raise context.error((*path, "t0"), text, "Lower t0, or start at an older age.")
        equation = "{linf:g} × (1 − exp(−{k:g} × (age − {t0:g})))".format(**curve)
        context.record(
            ("stock", "length"), reader.length.tolist(), "curve", equation.replace("− -", "+ ")
        )


def read_checked(reader: AtAgeReader, path: KeyPath, value: AtAgeValue) -> FloatArray:
    return checked(reader.context, path, reader.values(path, value), reader.ages)


def resolve_stock(reader: AtAgeReader, written: spec.Stock) -> ResolvedStock:
    context = reader.context
    values: dict[str, FloatArray | None] = {}
    for key in _AT_AGE:
        with context.attempt():
            value = getattr(written, key)
            values[key] = None if value is None else read_checked(reader, ("stock", key), value)
    fbar = None
    with context.attempt():
        fbar = _among(context, ("stock", "fbar_ages"), written.fbar_ages, reader.ages)
    weight, selectivity = needed(values.get("weight")), needed(values.get("selectivity"))
    scale = 1.0
    if written.fbar_ages:
        if not selectivity[needed(fbar)].any():
            raise context.error(("stock", "fbar_ages"), "names only ages that are not fished.")
        scale = 1 / float(selectivity[fbar].mean())
    if (catch_weight := values.get("catch_weight")) is None:
        context.record(("stock", "catch_weight"), weight.tolist(), "default", "as stock.weight")
    stock = Stock(
        reader.ages,
        written.ages.plus_group,
        weight,
        weight if catch_weight is None else catch_weight,
        needed(values.get("maturity")),
        None if written.fecundity is None else needed(values.get("fecundity")),
        needed(values.get("natural_mortality")),
        selectivity * scale,
        reader.length,
        written.female_fraction,
        written.spawning_time,
        written.current_f if isinstance(written.current_f, float) else None,
        context.units.biomass_per_weight,
    )
    check_stock(context, stock)
    m_error, m_path = Lognormal(), ("stock", "natural_mortality")
    if isinstance(source := written.natural_mortality, EstimateAtAge):
        m_error = error_of(context, m_path, estimated_m(context, m_path, source), "m")
    if not isinstance(written.current_f, spec.TotalMortality):
        return ResolvedStock(stock, scale, m_error, None)
    f, z = _f_from_z(context, stock, written.current_f, fbar)
    return ResolvedStock(replace(stock, current_f=f), scale, m_error, z)


def _among(context: Context, path: KeyPath, span: Range | None, ages: IntArray) -> BoolArray | None:
    if span is None:
        return None
    if span.first not in ages or span.last not in ages:
        raise context.error(
            path, f"must be whole ages within the stock's, {ages[0]} to {ages[-1]}."
        )
    return (ages >= span.first) & (ages <= span.last)


def _f_from_z(
    context: Context, stock: Stock, written: spec.TotalMortality, fbar: BoolArray | None
) -> tuple[float, EstimatedZ | None]:
    path: KeyPath = ("stock", "current_f", "z")
    ages = _among(context, (*path[:2], "ages"), written.ages, stock.ages)
    error, source = Lognormal(), ""
    if isinstance(written.z, ScaledEstimate):
        estimate = context.estimate(path, written.z, "Z", *GIVE_Z)
        z, source = estimate.z * written.z.multiplier, f"{written.z.from_}: "
        ages = ages_of(estimate, stock.ages, stock.plus_group) if ages is None else ages
        error = error_of(context, path[:2], estimate, "z")
    else:
        z, ages = written.z, fbar if ages is None else ages
    if ages is None or not stock.selectivity[ages].any():
        mend = "Name them with `ages: {first: ..., last: ...}` beside `z`."
        raise context.error(path, "needs fished ages of the stock that Z holds for.", mend)
    m, selectivity = (
        float(stock.natural_mortality[ages].mean()),
        float(stock.selectivity[ages].mean()),
    )
    span = runs(stock.ages[ages].tolist())
    if z < m:
        text = f"Z is {z:.3f}, below M ({m:.3f}) over ages {span}, so F would be negative."
        raise context.error(path, text, "Check the estimate's ages, and `natural_mortality`.")
    f = (z - m) / selectivity
    working = f"{source}(Z {z:.4g} − M {m:.4g}) / selectivity {selectivity:.4g}, over ages {span}"
    context.record(path[:2], f, "estimate" if source else "curve", working)
    if not context.draws_estimates() or not source:
        return f, None
    context.found.drawn.add(path[:2])
    return f, EstimatedZ(z, error, m, selectivity)
