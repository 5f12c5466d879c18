"""Figures of a stock's history, and of the checks on a VPA."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from fishdsl.report.chart import Chart, Series
from fishdsl.report.content.history_tables import REVISED, mean_f
from fishdsl.resolve.units import Units

if TYPE_CHECKING:
    from fishdsl.estimators import HistoryEstimate

_YEARS_OF_RETROSPECTIVE = 15


def history_charts(name: str, estimate: "HistoryEstimate", units: Units) -> Iterator[Chart]:
    history, results = estimate.history, estimate.results
    f, meaning_of_f = mean_f(estimate)
    years, in_biomass = history.years, f"Weight ({units.biomass})"
    axes = {"ssb": f"SSB ({units.biomass})", "recruits": f"Recruits ({units.numbers})", "f": "F"}
    masses = {"Biomass": history.biomass, "SSB": history.ssb, "Catch": history.catch}
    lines = [
        Series("line", years, values, label, look)
        for look, (label, values) in enumerate(masses.items())
        if np.isfinite(values).any()
    ]
    if lines:
        yield Chart(f"{name}: biomass and catch", "Year", in_biomass, lines)
    if (known := np.isfinite(history.recruits)).any():
        bars = [Series("bars", years[known], history.recruits[known], "", 0)]
        yield Chart(f"{name}: recruits", "Year", axes["recruits"], bars)
    if np.isfinite(f).any():
        yield Chart(f"{name}: F", "Year", "F", [Series("line", years, f, "", 0)], meaning_of_f)
    for index, fit in results.get("indices", {}).items():
        yield from _of_index(f"{name}: index {index}", fit)
    if not results.get("retrospective"):
        return
    recent = years[-1] - _YEARS_OF_RETROSPECTIVE
    for key, whole in (("ssb", history.ssb), ("recruits", history.recruits), ("f", f)):
        lines = [Series("line", years[years > recent], whole[years > recent], "All years")]
        for look, (year, peel) in enumerate(results["retrospective"].items()):
            shown = peel["years"] > recent
            lines.append(Series("path", peel["years"][shown], peel[key][shown], f"To {year}", look))
        caption = "Each run leaves out the later data, and ends at its marker."
        if (rho := results["mohns_rho"][key]) is not None:
            caption += f" Mohn's rho is {rho:+.2f}."
        label = REVISED[key].replace("Recruits", "recruits")
        yield Chart(f"{name}: retrospective of {label}", "Year", axes[key], lines, caption)


def _of_index(title: str, fit: Mapping[str, Any]) -> Iterator[Chart]:
    years = fit["years"]
    series = [
        Series("points", years, fit["observed"], "Observed"),
        Series("line", years, fit["fitted"], "Fitted", 0),
    ]
    yield Chart(title, "Year", "Index", series)
    residuals = [Series("bars", years, fit["residuals"], "", 0), Series("level", None, 0.0)]
    caption = "Long runs on one side of zero suggest that catchability has changed."
    yield Chart(
        f"{title}, residuals", "Year", "ln (observed / fitted)", residuals, caption, from_zero=False
    )
