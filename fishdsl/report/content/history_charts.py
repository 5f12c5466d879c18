"""Figures of a stock's history, and of the checks on a VPA."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from fishdsl.phrases import phrase, sentences
from fishdsl.report.chart import Chart, Series
from fishdsl.report.content.history_tables import REVISED, mean_f
from fishdsl.report.document import headed
from fishdsl.resolve.units import Units

if TYPE_CHECKING:
    from fishdsl.estimators import HistoryEstimate

_YEARS_OF_RETROSPECTIVE = 15
_YEAR = phrase("Year")


def history_charts(name: str, estimate: "HistoryEstimate", units: Units) -> Iterator[Chart]:
    history, results = estimate.history, estimate.results
    f, meaning_of_f = mean_f(estimate)
    years, in_biomass = history.years, headed(phrase("Weight"), units.biomass)
    axes = {
        "ssb": headed("SSB", units.biomass),
        "recruits": headed(phrase("Recruits"), units.numbers),
        "f": "F",
    }
    masses = {
        phrase("Biomass"): history.biomass,
        "SSB": history.ssb,
        phrase("Catch"): history.catch,
    }
    lines = [
        Series("line", years, values, label, look)
        for look, (label, values) in enumerate(masses.items())
        if np.isfinite(values).any()
    ]
    if lines:
        yield Chart(phrase("{name}: biomass and catch", name=name), _YEAR, in_biomass, lines)
    if (known := np.isfinite(history.recruits)).any():
        bars = [Series("bars", years[known], history.recruits[known], "", 0)]
        yield Chart(phrase("{name}: recruits", name=name), _YEAR, axes["recruits"], bars)
    if np.isfinite(f).any():
        yield Chart(f"{name}: F", _YEAR, "F", [Series("line", years, f, "", 0)], meaning_of_f)
    for index, fit in results.get("indices", {}).items():
        yield from _of_index(phrase("{name}: index {index}", name=name, index=index), fit)
    if not results.get("retrospective"):
        return
    recent = years[-1] - _YEARS_OF_RETROSPECTIVE
    for key, whole in (("ssb", history.ssb), ("recruits", history.recruits), ("f", f)):
        lines = [Series("line", years[years > recent], whole[years > recent], phrase("All years"))]
        for look, (year, peel) in enumerate(results["retrospective"].items()):
            shown = peel["years"] > recent
            lines.append(
                Series(
                    "path",
                    peel["years"][shown],
                    peel[key][shown],
                    phrase("To {year}", year=year),
                    look,
                )
            )
        caption: str = phrase("Each run leaves out the later data, and ends at its marker.")
        if (rho := results["mohns_rho"][key]) is not None:
            caption = sentences(caption, phrase("Mohn's rho is {rho:+.2f}.", rho=rho))
        label = phrase("recruits") if key == "recruits" else REVISED[key]
        yield Chart(
            phrase("{name}: retrospective of {quantity}", name=name, quantity=label),
            _YEAR,
            axes[key],
            lines,
            caption,
        )


def _of_index(title: str, fit: Mapping[str, Any]) -> Iterator[Chart]:
    years = fit["years"]
    series = [
        Series("points", years, fit["observed"], phrase("Observed")),
        Series("line", years, fit["fitted"], phrase("Fitted"), 0),
    ]
    yield Chart(title, _YEAR, phrase("Index"), series)
    residuals = [Series("bars", years, fit["residuals"], "", 0), Series("level", None, 0.0)]
    caption = phrase("Long runs on one side of zero suggest that catchability has changed.")
    yield Chart(
        phrase("{title}, residuals", title=title),
        _YEAR,
        phrase("ln (observed / fitted)"),
        residuals,
        caption,
        from_zero=False,
    )
