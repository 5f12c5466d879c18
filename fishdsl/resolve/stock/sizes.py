"""Resolve the ages, sexes and lengths, which every other value at age may depend on."""

from dataclasses import replace

from fishdsl.problems import KeyPath
from fishdsl.reading.tree import Node
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.references import growth_curve
from fishdsl.resolve.stock.at_age import AtAgeReader
from fishdsl.resolve.stock.fit_errors import growth_error
from fishdsl.seasons.biology import Sizes
from fishdsl.seasons.lengths import Growth
from fishdsl.seasons.values import BySex, OnGrowthCurve
from fishdsl.spec import stock as spec
from fishdsl.spec.at_age import AT_AGE_KEYS, EstimatedGrowth, GrowthBySex, VonBertalanffy

_PATH = ("stock", "growth")
_MAY_BE_BY_SEX = frozenset((*AT_AGE_KEYS, "growth"))


def at_age_reader(context: Context, written: spec.Stock) -> AtAgeReader:
    ages = range(written.ages.first, written.ages.last + 1)
    plus_group, recruit_lag, first_year = True, ages[0], None
    with context.attempt():
        plus_group = written.ages.plus_group
    with context.attempt():
        recruit_lag = ages[0] if written.recruit_lag is None else written.recruit_lag
    with context.attempt():
        first_year = written.initial.year if written.initial else None
    sections = (context.tree.child(key) for key in ("stock", "fleets", "policies", "projection"))
    sexes = 2 if any(_has_males(node, is_at_age=False) for node in sections if node) else 1
    reader = AtAgeReader(
        context=context,
        sizes=Sizes(ages, sexes),
        plus_group=plus_group,
        length_is_faulty=True,
        recruit_lag=recruit_lag,
        first_year=first_year,
    )
    with context.attempt():
        return replace(reader, sizes=_with_lengths(reader, written), length_is_faulty=False)
    return reader


def _has_males(node: Node, is_at_age: bool) -> bool:
    if not isinstance(node.value, dict):
        return False
    if is_at_age and "males" in node.value and node.value["males"].value is not None:
        return True
    return any(
        _has_males(child, is_at_age or key in _MAY_BE_BY_SEX)
        for key, child in node.value.items()
        if isinstance(child.value, dict)
    )


def _with_lengths(reader: AtAgeReader, written: spec.Stock) -> Sizes:
    context, sizes = reader.context, reader.sizes
    curves: dict[KeyPath, VonBertalanffy | EstimatedGrowth] = {}
    if isinstance(written.growth, GrowthBySex):
        curves = {(*_PATH, sex): getattr(written.growth, sex) for sex in ("females", "males")}
    elif written.growth:
        curves = {_PATH: written.growth}
    growths = {path: _growth(context, path, curve) for path, curve in curves.items()}
    of_sexes = tuple(growths.values())
    sizes = sizes._replace(growth=of_sexes * sizes.sexes if len(of_sexes) == 1 else of_sexes)
    if written.length is not None:
        return sizes._replace(length=reader.read(("stock", "length"), written.length))
    if not growths:
        return sizes

    values, shown, equations = [], [], []
    for path, growth in growths.items():
        values.append(OnGrowthCurve(growth))
        shown.append(values[-1].mean(reader.whens[0])[:, 0].tolist())
        if shown[-1][0] < 0:
            text = f"A t0 of {growth.t0:g} gives a negative length at age {sizes.ages[0]}."
            raise context.error((*path, "t0"), text, "Lower t0, or start at an older age.")
        equations.append(f"{growth.linf:g} × (1 − exp(−{growth.k:g} × (age − {growth.t0:g})))")
    plain = shown[0] if len(shown) == 1 else dict(zip(("females", "males"), shown, strict=True))
    context.record(
        ("stock", "length"), plain, "curve", " and ".join(equations).replace("− -", "+ ")
    )
    return sizes._replace(length=values[0] if len(values) == 1 else BySex(*values))


def _growth(context: Context, path: KeyPath, written: VonBertalanffy | EstimatedGrowth) -> Growth:
    curve = growth_curve(context, path, written)
    source = written if isinstance(written, EstimatedGrowth) else written.error
    error = growth_error(context, path, source) if source else None
    if isinstance(written, EstimatedGrowth):
        plain = {"model": "von_bertalanffy", **curve, "cv": written.cv}
        drawn = {"error": {"from": written.from_}} if error else {}
        context.record(path, plain | drawn, "estimate", written.from_)
    if error:
        context.found.kept.add(("stock", "length"))
    return Growth(curve["linf"], curve["k"], curve["t0"], written.cv, error)
