"""Resolve the ages and lengths, which every other value at age may depend on."""

from dataclasses import replace

from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.references import growth_curve
from fishdsl.resolve.stock.at_age import AtAgeReader
from fishdsl.seasons.biology import Sizes
from fishdsl.seasons.lengths import Growth
from fishdsl.seasons.values import Fixed, OnGrowthCurve
from fishdsl.spec import stock as spec
from fishdsl.spec.at_age import EstimatedGrowth, VonBertalanffy


def at_age_reader(context: Context, written: spec.Stock) -> AtAgeReader:
    ages = range(written.ages.first, written.ages.last + 1)
    plus_group = True
    with context.attempt():
        plus_group = written.ages.plus_group
    reader = AtAgeReader(context, Sizes(ages), plus_group, ages[0], length_is_faulty=True)
    with context.attempt():
        return replace(reader, sizes=_with_lengths(reader, written), length_is_faulty=False)
    return reader


def _with_lengths(reader: AtAgeReader, written: spec.Stock) -> Sizes:
    context, sizes, path = reader.context, reader.sizes, ("stock", "growth")
    if written.growth:
        sizes = sizes._replace(growth=(_growth(context, path, written.growth),))
    if written.length is not None:
        return sizes._replace(length=reader.read(("stock", "length"), written.length))
    if not written.growth:
        return sizes
    (growth,) = sizes.growth
    lengths = OnGrowthCurve(growth).mean(reader.whens[0])
    if lengths[0, 0] < 0:
        text = f"A t0 of {growth.t0:g} gives a negative length at age {sizes.ages[0]}."
        raise context.error((*path, "t0"), text, "Lower t0, or start at an older age.")
    equation = f"{growth.linf:g} × (1 − exp(−{growth.k:g} × (age − {growth.t0:g})))"
    context.record(
        ("stock", "length"), lengths[:, 0].tolist(), "curve", equation.replace("− -", "+ ")
    )
    return sizes._replace(length=Fixed(lengths))


def _growth(context: Context, path: KeyPath, written: VonBertalanffy | EstimatedGrowth) -> Growth:
    curve = growth_curve(context, path, written)
    if isinstance(written, EstimatedGrowth):
        plain = {"model": "von_bertalanffy", **curve, "cv": written.cv}
        context.record(path, plain, "estimate", written.from_)
    return Growth(curve["linf"], curve["k"], curve["t0"], written.cv)
