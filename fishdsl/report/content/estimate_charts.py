"""Figures of the estimates: each fit beside its data."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

import numpy as np

from fishdsl.column_words import column_word
from fishdsl.phrases import phrase, sentences
from fishdsl.report.chart import Chart, Series
from fishdsl.report.content.history_charts import history_charts
from fishdsl.report.document import Figure, Panels, headed
from fishdsl.resolve.data.past_values import HISTORIES
from fishdsl.resolve.units import Units
from fishdsl.results.result import Result

if TYPE_CHECKING:
    from fishdsl.estimators import Estimate, HistoryEstimate

_ON_LOG_SCALE = ("catch_curve", "chapman_robson", "cohort", "length_converted_catch_curve")
_MOST_PANELS = 9
_AXES = {
    "age": phrase("Age"),
    "length": phrase("Length"),
    "weight": phrase("Weight"),
    "count": phrase("Count"),
    "recruits": phrase("Recruits"),
    "year": phrase("Year"),
    "count per year": phrase("Count per year"),
    "share mature": phrase("Share mature"),
    "abundance": phrase("Abundance"),
    "abundance a year later": phrase("Abundance a year later"),
    "ssb": "SSB",
    "cpue": "CPUE",
}


def estimate_figures(result: Result) -> Iterator[Figure]:
    """A history's charts go together, and so do all the others."""
    pooled: list[Chart] = []
    for name, estimate in result.estimates.items():
        charts = list(estimate_charts(name, estimate, result.units))
        if estimate.method in HISTORIES:
            yield from _in_panels(phrase("The history in {name}", name=name), charts)
        else:
            pooled += charts
    yield from _in_panels(phrase("The estimates beside their data"), pooled)


def _in_panels(title: str, charts: list[Chart]) -> Iterator[Figure]:
    if len(charts) == 1:
        yield charts[0]
        return
    figures = -(-len(charts) // _MOST_PANELS)
    for places in np.array_split(np.arange(len(charts)), figures) if charts else ():
        own = [charts[place] for place in places]
        said = (
            phrase("{title}. {caption}", title=c.title, caption=c.caption) for c in own if c.caption
        )
        yield Panels(
            title, own, sentences(*said), one_legend=False, across=2 if len(own) < 7 else 3
        )


def _axis(name: str, units: Units) -> str:
    unit = {"age": phrase("years"), "ssb": units.biomass, "recruits": units.numbers}.get(name)
    return headed(_AXES.get(name) or column_word(name), unit or units.of(name))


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
            phrase("{name}: M by each formula", name=name),
            "",
            headed("M", phrase("per year")),
            series,
            phrase("With 95% intervals."),
            x_names=list(formulas),
        )
    if fitted and fitted.y_name != "share":
        binned = fitted.x_name == "length" and fitted.y_name == "count"
        series = [
            Series("bars" if binned else "points", fitted.x, fitted.observed, phrase("Data")),
            Series("line", fitted.curve_x, fitted.curve, phrase("Fit"), 0),
        ]
        log = estimate.method in _ON_LOG_SCALE
        caption = phrase("The line covers the ages used. The scale is logarithmic.") if log else ""
        yield Chart(
            phrase("{name}: the fit", name=name),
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
                phrase("Estimate, with 95% interval"),
                5,
                *results["proportions_interval"].T,
            )
        ]
        if fitted and fitted.y_name == "share" and not np.allclose(fitted.observed, fitted.curve):
            series.append(Series("points", fitted.x, fitted.observed, phrase("Aged fish alone"), 1))
        yield Chart(
            phrase("{name}: age composition", name=name),
            _axis("age", units),
            phrase("Share of fish"),
            series,
        )
    if results.get("recruits") is not None:
        series = [Series("bars", results["years"], results["recruits"], "", 0)]
        yield Chart(
            phrase("{name}: recruits", name=name),
            phrase("Year"),
            phrase("Relative recruits"),
            series,
        )
