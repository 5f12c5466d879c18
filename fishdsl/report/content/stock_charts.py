"""Figures of the biology, the reference points and the estimates."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine import levels
from fishdsl.engine.per_recruit import per_recruit
from fishdsl.report.chart import Chart, Series
from fishdsl.report.content.history_charts import history_charts
from fishdsl.report.content.stock_tables import yield_name
from fishdsl.resolve.data.past_values import HISTORIES
from fishdsl.resolve.units import Units
from fishdsl.results.result import Result
from fishdsl.results.types import Point
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.stock_at_age import StockAtAge

if TYPE_CHECKING:
    from fishdsl.estimators import Estimate, HistoryEstimate

_ON_LOG_SCALE = ("catch_curve", "chapman_robson", "cohort", "length_converted_catch_curve")
_POINT_LOOKS = (levels.CURRENT, *levels.ALWAYS_REPORTED, *levels.OF_DYNAMICS)


def _marks(points: Mapping[str, Point], quantity: str, scale: float = 1) -> list[Series]:
    looks = list(dict.fromkeys([*_POINT_LOOKS, *points]))
    return [
        Series("mark", [point.f], [scale * value], f"{name} ({point.f:.3f})", looks.index(name))
        for name, point in points.items()
        if point.f is not None and (value := getattr(point, quantity)) is not None
    ]


def _f_grid(result: Result, marks: list[Series]) -> FloatArray:
    highest = max((mark.x[0] for mark in marks), default=0) or result.scenario.max_f
    return np.linspace(0, min(1.3 * highest, result.scenario.max_f), 300)


def per_recruit_charts(result: Result, recipe: Recipe) -> Iterator[Chart]:
    marks = _marks(result.reference_points, "ypr")
    f = _f_grid(result, marks)
    each = per_recruit(recipe.seasons.central.last, f)
    line = Series("line", f, each.yield_ / recipe.biology.biomass_per_weight)
    caption = "The catch that one young fish gives over its life, at each steady F."
    yield Chart(
        "Yield per recruit",
        "F",
        f"{yield_name(result)} per recruit ({result.units.weight})",
        [line, *marks],
        caption,
    )
    series = [
        Series("line", f, 100 * each.ssb / each.ssb[0]),
        *_marks(result.reference_points, "spr", 100),
    ]
    caption = "The spawning that one young fish gives over its life, against that unfished."
    yield Chart("Spawners per recruit", "F", "SSB per recruit (%)", series, caption)


def equilibrium_yield(result: Result, name: str) -> Iterator[Chart]:
    dynamics = result.dynamics[name]
    if dynamics.ssb0 and (stock := dynamics.points.per_recruit.season.stock).split is not None:
        taken = stock.yield_is if result.scenario.has_discards else "catch"
        shown = (levels.CURRENT, "F35%", *levels.OF_DYNAMICS)
        marks = _marks({k: p for k, p in dynamics.reference_points.items() if k in shown}, taken)
        f = _f_grid(result, marks)
        with np.errstate(all="ignore"):
            line = Series("line", f, dynamics.points.equilibrium(f).yield_)
        caption = f"The yearly {taken} once the stock has settled at each F."
        yield Chart(
            f"Equilibrium yield under {name}",
            "F",
            f"{taken.capitalize()} ({result.units.biomass})",
            [line, *marks],
            caption,
        )


def biology(result: Result, stock: StockAtAge) -> Iterator[Chart]:
    def chart(title: str, unit: str | None, lines: Mapping[str, FloatArray]) -> Chart:
        series = [
            Series("line", stock.ages, values, label * (len(lines) > 1), look)
            for look, (label, values) in enumerate(lines.items())
        ]
        return Chart(
            f"{title} at age", "Age (years)", f"{title} ({unit})" if unit else title, series
        )

    def with_males(label: str, values: Mapping[str, Any], key: str) -> dict[str, FloatArray]:
        males = values.get("males") or {}
        if key not in males:
            return {label: values[key]}
        return {
            f"{label}, females".strip(", "): values[key],
            f"{label}, males".strip(", "): males[key],
        }

    own = vars(stock)
    shares = with_males("Share mature", own, "maturity")
    gears = {f" of {name}": values for name, values in (stock.fleets or {}).items()} or {"": own}
    for whose, values in gears.items():
        shares |= with_males(f"Selectivity{whose}", values, "selectivity")
        if (values["retention"] < 1).any():
            shares |= with_males(f"Retention{whose}", values, "retention")
    yield chart("Maturity and selectivity", None, shares)
    weights = with_males("In the stock", own, "weight")
    if not np.array_equal(stock.weight, stock.catch_weight):
        weights |= with_males("In the catch", own, "catch_weight")
    yield chart("Weight", result.units.weight, weights)
    for title, unit, key in (
        ("M", "per year", "natural_mortality"),
        ("Length", result.units.length, "length"),
        ("Fecundity", "eggs", "fecundity"),
    ):
        if own[key] is not None:
            yield chart(title, unit, with_males("", own, key))


def _axis(name: str, units: Units) -> str:
    unit = {"age": "years", "ssb": units.biomass, "recruits": units.numbers}.get(name) or units.of(
        name
    )
    label = name.upper() if name in ("ssb", "cpue") else name.capitalize()
    return f"{label} ({unit})" if unit else label


def estimate_charts(name: str, estimate: "Estimate", units: Units) -> Iterator[Chart]:
    if estimate.method in HISTORIES:
        yield from history_charts(name, cast("HistoryEstimate", estimate), units)
        return
    results, fitted = estimate.results, estimate.fitted
    if formulas := results.get("formulas"):
        m, (low, high) = (
            [each["m"] for each in formulas.values()],
            np.array([e["m_interval"] for e in formulas.values()]).T,
        )
        series = [Series("points", range(len(m)), m, "", 0, low, high)]
        yield Chart(
            f"{name}: M by each formula",
            "",
            "M (per year)",
            series,
            "With 95% intervals.",
            x_names=list(formulas),
        )
    if fitted and fitted.y_name != "share":
        binned = fitted.x_name == "length" and fitted.y_name == "count"
        series = [
            Series("bars" if binned else "points", fitted.x, fitted.observed, "Data"),
            Series("line", fitted.curve_x, fitted.curve, "Fit", 0),
        ]
        log = estimate.method in _ON_LOG_SCALE
        caption = "The line covers the ages used. The scale is logarithmic." if log else ""
        yield Chart(
            f"{name}: the fit",
            _axis(fitted.x_name, units),
            _axis(fitted.y_name, units),
            series,
            caption,
            log_y=log,
        )
    if "proportions" in results:
        series = [
            Series(
                "bars",
                results["ages"],
                results["proportions"],
                "Estimate, with 95% interval",
                5,
                *results["proportions_interval"].T,
            )
        ]
        if fitted and fitted.y_name == "share" and not np.allclose(fitted.observed, fitted.curve):
            series.append(Series("points", fitted.x, fitted.observed, "Aged fish alone", 1))
        yield Chart(f"{name}: age composition", "Age (years)", "Share of fish", series)
    if results.get("recruits") is not None:
        series = [Series("bars", results["years"], results["recruits"], "", 0)]
        yield Chart(f"{name}: recruits", "Year", "Relative recruits", series)
