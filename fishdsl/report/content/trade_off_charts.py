"""Figures that set the policies against each other. A policy keeps one look in all of them."""

from collections.abc import Iterator

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine import levels
from fishdsl.engine.rules import Ramp
from fishdsl.engine.stock import Undefined
from fishdsl.phrases import phrase, sentences
from fishdsl.report.chart import Chart, Series
from fishdsl.report.content.comparison import Comparison
from fishdsl.report.content.policy_charts import looks
from fishdsl.report.content.policy_rows import mean_yield_column, series_column, under_model
from fishdsl.resolve.management.level_names import compact
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult, PolicyResult


def _projected(result: Result, name: str) -> list[tuple[int, str, PolicyResult]]:
    look = looks(result)
    return [(look[key], key, each) for key, each in result.dynamics[name].projected.items()]


def catch_against_risk(comparison: Comparison) -> Iterator[Chart]:
    """Where there is no spread of risk, the last SSB stands in for it."""
    result, options = comparison.result, comparison.options.values()
    if len(options) < 2 or comparison.is_unlimited or not result.scenario.years:
        return
    has_risk = result.is_random and len({round(option.risk or 0, 2) for option in options}) > 1
    marks = [
        Series(
            "mark",
            [100 * (option.risk or 0) if has_risk else option.final_ssb],
            [option.mean_yield],
            option.name,
            looks(result)[option.name],
        )
        for option in options
    ]
    if has_risk:
        title, x_label = (
            phrase("Catch against risk"),
            phrase("Chance of SSB below Blim in the worst year (%)"),
        )
        caption = phrase("Higher is more catch, and further left is safer.")
    else:
        title = phrase("Catch against SSB")
        x_label = series_column(result, "ssb", result.scenario.years[-1]).heading
        caption = phrase("Higher is more catch, and further right is safer.")
    yield Chart(title, x_label, mean_yield_column(result).heading, marks, caption, from_zero=False)


def _msy_levels(result: Result, dynamics: DynamicsResult) -> tuple[float | None, float | None, str]:
    """The Fmsy and the SSBmsy in force, and what must be said of them."""
    f, ssb = dynamics.level(levels.FMSY), dynamics.level(levels.SSBMSY)
    adopted = set(map(compact, result.scenario.adopted))
    if not f or compact(levels.FMSY) not in adopted:
        return f, ssb, ""
    if compact(levels.SSBMSY) in adopted:
        return f, ssb, phrase("Fmsy is the adopted {f:.3g}, and SSBmsy is adopted too.", f=f)
    # The computed SSBmsy goes with another F, and could make an overfished stock look healthy.
    try:
        ssb = float(dynamics.points.equilibrium(np.array([f])).ssb[0])
    except Undefined:
        return f, None, ""
    return (
        f,
        ssb,
        phrase("Fmsy is the adopted {f:.3g}, and SSBmsy is the steady SSB at that F.", f=f),
    )


def kobe(result: Result, name: str) -> Iterator[Chart]:
    dynamics = result.dynamics[name]
    fmsy, ssbmsy, said = _msy_levels(result, dynamics)
    paths = []
    for look, policy, each in _projected(result, name):
        own_gear = any(
            phase.seasons.central.last is not dynamics.points.per_recruit.season
            for phase in each.settled.values
        )
        if fmsy and ssbmsy and not own_gear:
            paths.append(Series("path", each.ssb / ssbmsy, each.fbar / fmsy, policy, look))
    if paths:
        caption = sentences(
            phrase("Paths end at their markers. Lower right is healthy; upper left is overfished."),
            said,
        )
        if len(paths) < len(dynamics.projected):
            caption = sentences(
                caption, phrase("Policies with their own gear or size limit are left out.")
            )
        title = under_model(result, phrase("Kobe plot"), name)
        yield Chart(title, "SSB / SSBmsy", "F / Fmsy", paths, caption, quadrants=True)


def rule_shapes(result: Result, name: str) -> Iterator[Chart]:
    ramps = [
        (look, _phase_name(result, policy, each, year), phase.rule)
        for look, policy, each in _projected(result, name)
        for year, phase in each.settled.items()
        if isinstance(phase.rule, Ramp)
    ]
    ssb = np.linspace(
        0, 1.3 * max((float(ramp.upper) for _, _, ramp in ramps), default=0) or 1, 261
    )
    for on_catch, y_label in ((False, "F"), (True, phrase("Share of the target's catch"))):
        lines = [
            Series("line", ssb, _shape(ramp, ssb), label, look)
            for look, label, ramp in ramps
            if ramp.on_catch == on_catch
        ]
        if lines:
            title = (
                phrase("Harvest rules that cut the catch")
                if on_catch
                else phrase("Harvest rules that cut F")
            )
            caption = phrase("What each rule sets, before any limit on the catch.")
            x_label = series_column(result, "ssb").heading
            yield Chart(under_model(result, title, name), x_label, y_label, lines, caption)


def _phase_name(result: Result, name: str, policy: PolicyResult, year: int) -> str:
    frame = result.scenario.frame
    if frame and policy.settled.years[-1] <= frame.interim.stop:
        return name
    return phrase("{policy} from {year}", policy=name, year=year)


def _shape(ramp: Ramp, ssb: FloatArray) -> FloatArray:
    share = ramp.share(ssb)
    return share if ramp.on_catch else ramp.floor + (ramp.target.f - ramp.floor) * share
