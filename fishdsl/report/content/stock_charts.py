"""Figures of the biology and the reference points."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine import levels
from fishdsl.engine.per_recruit import per_recruit
from fishdsl.phrases import joined, phrase, sentences
from fishdsl.report import digits
from fishdsl.report.chart import Chart, Series
from fishdsl.report.content.policy_charts import is_constant
from fishdsl.report.content.policy_rows import series_column, under_model
from fishdsl.report.content.stock_tables import point_name, reference_points
from fishdsl.report.document import Panels, headed
from fishdsl.results.result import Result
from fishdsl.results.types import Point
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.stock_at_age import StockAtAge

_POINT_LOOKS = (levels.CURRENT, *levels.ALWAYS_REPORTED, *levels.OF_DYNAMICS)


def _marks(points: Mapping[str, Point], quantity: str, scale: float = 1) -> list[Series]:
    looks = list(dict.fromkeys([*_POINT_LOOKS, *points]))
    return [
        Series("mark", [point.f], [scale * value], _named(name, point.f), looks.index(name))
        for name, point in points.items()
        if point.f is not None and (value := getattr(point, quantity)) is not None
    ]


def _named(name: str, f: float) -> str:
    return headed(point_name(name), digits.rate(f))


def _f_grid(result: Result, marks: list[Series]) -> FloatArray:
    highest = max((mark.x[0] for mark in marks), default=0) or result.scenario.max_f
    return np.linspace(0, min(1.3 * highest, result.scenario.max_f), 300)


def per_recruit_charts(result: Result, recipe: Recipe) -> Iterator[Chart]:
    marks = _marks(result.reference_points, "ypr")
    f = _f_grid(result, marks)
    each = per_recruit(recipe.seasons.central.last, f)
    line = Series("line", f, each.yield_ / recipe.biology.biomass_per_weight)
    caption = phrase("The catch that one young fish gives over its life, at each steady F.")
    y_label = reference_points(result).columns[3].heading
    yield Chart(phrase("Yield per recruit"), "F", y_label, [line, *marks], caption)
    series = [
        Series("line", f, 100 * each.ssb / each.ssb[0]),
        *_marks(result.reference_points, "spr", 100),
    ]
    caption = phrase("The spawning that one young fish gives over its life, against that unfished.")
    yield Chart(phrase("Spawners per recruit"), "F", phrase("SSB per recruit (%)"), series, caption)


def equilibrium_yield(result: Result, name: str) -> Iterator[Chart]:
    dynamics = result.dynamics[name]
    if dynamics.ssb0 and (stock := dynamics.points.per_recruit.season.stock).split is not None:
        taken = stock.yield_is if result.scenario.has_discards else "catch"
        shown = (levels.CURRENT, "F35%", *levels.OF_DYNAMICS)
        marks = _marks({k: p for k, p in dynamics.reference_points.items() if k in shown}, taken)
        f = _f_grid(result, marks)
        with np.errstate(all="ignore"):
            line = Series("line", f, dynamics.points.equilibrium(f).yield_)
        caption = phrase("What is taken each year, once the stock has settled at each F.")
        if dynamics.simulated_points:
            caption = sentences(
                caption, phrase("Nothing varies here, so Fmsy differs from the simulated one.")
            )
        yield Chart(
            under_model(result, phrase("Equilibrium yield"), name),
            "F",
            series_column(result, taken).heading,
            [line, *marks],
            caption,
        )


def biology(result: Result, stock: StockAtAge) -> Panels:
    """What is the same at every age is left to the table."""

    def chart(title: str, unit: str | None, lines: Mapping[str, FloatArray]) -> Chart:
        series = [
            Series("line", stock.ages, values, label if len(lines) > 1 else "", look)
            for look, (label, values) in enumerate(lines.items())
        ]
        return Chart(headed(title, unit), headed(phrase("Age"), phrase("years")), "", series)

    def with_males(label: str, values: Mapping[str, Any], key: str) -> dict[str, FloatArray]:
        males = values.get("males") or {}
        if key not in males:
            return {label: values[key]}
        return {
            joined("{first}, {second}", [label, phrase("females")]): values[key],
            joined("{first}, {second}", [label, phrase("males")]): males[key],
        }

    own = vars(stock)
    shares = with_males(phrase("Share mature"), own, "maturity")
    for fleet, values in (stock.fleets or {"": own}).items():
        shares |= with_males(headed(phrase("Selectivity"), fleet), values, "selectivity")
        if (values["retention"] < 1).any():
            shares |= with_males(headed(phrase("Retention"), fleet), values, "retention")
    weights = with_males(phrase("In the stock"), own, "weight")
    if not np.array_equal(stock.weight, stock.catch_weight):
        weights |= with_males(phrase("In the catch"), own, "catch_weight")
    charts = [
        chart(phrase("Maturity and selectivity"), None, shares),
        chart(phrase("Weight"), result.units.weight, weights),
    ]
    for title, unit, key in (
        ("M", phrase("per year"), "natural_mortality"),
        (phrase("Length"), result.units.length, "length"),
        (phrase("Fecundity"), phrase("eggs"), "fecundity"),
    ):
        if own[key] is not None:
            charts.append(chart(title, unit, with_males("", own, key)))
    shown = [each for each in charts if not is_constant(each)]
    across = 2 if len(shown) == 4 else 3
    return Panels(phrase("The stock at each age"), shown, one_legend=False, across=across)
