"""Figures of the projections. A policy keeps one look in all of them."""

from collections.abc import Iterator

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine import levels
from fishdsl.engine.rules import Ramp
from fishdsl.engine.stock import Undefined
from fishdsl.report.chart import Chart, Series
from fishdsl.report.content.age_tables import age_labels
from fishdsl.report.content.policy_rows import SERIES_NAMES, series_column
from fishdsl.report.content.stock_tables import yield_name
from fishdsl.resolve.management.level_names import compact
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult, PolicyResult

_DWARFS = 100  # one series this many times another calls for a log axis
_LOG_NOTE = " The scale is logarithmic, so zero is not drawn."
_MOST_POLICIES_BY_AGE = 12
_MOST_AGE_GROUPS = 8


def _projected(result: Result, name: str) -> list[tuple[int, str, PolicyResult]]:
    looks = {policy: look for look, policy in enumerate(result.scenario.policies)}
    return [
        (looks[policy], policy, each) for policy, each in result.dynamics[name].projected.items()
    ]


def _dwarfed(sizes: list[float]) -> bool:
    positive = [size for size in sizes if size > 0]
    return bool(positive) and max(positive) > _DWARFS * min(positive)


def trajectory(result: Result, name: str, series: str) -> Chart:
    dynamics, policies = result.dynamics[name], _projected(result, name)
    log = series != "f" and _dwarfed(
        [float(getattr(each, series).max()) for _, _, each in policies]
    )
    lines = []
    for look, policy, each in policies:
        values, quantiles = getattr(each, series), each.quantiles[series]
        band = (quantiles["0.05"], quantiles["0.95"]) if dynamics.replicates > 1 else (None, None)
        if log and values[-1] < values[0]:  # a collapse would stretch the axis over empty decades
            values = np.where(values > 1e-4 * values.max(), values, np.nan)
        lines.append(Series("line", each.years, values, policy, look, *band))
    if past := result.scenario.past:
        before = getattr(past, "fbar" if series == "f" else series)
        if np.isfinite(before).any():
            lines.insert(0, Series("line", past.years, before, "History"))
    if series == "ssb":
        marks = {"Blim": dynamics.blim, "SSBmsy": dynamics.level(levels.SSBMSY)}
        lines += [
            Series("level", None, ssb, key, i) for i, (key, ssb) in enumerate(marks.items()) if ssb
        ]
    caption = "Lines are medians; bands hold 90% of the futures." if dynamics.replicates > 1 else ""
    if log:
        caption += _LOG_NOTE
    top = 2.5 * max(float(each.f.max()) for _, _, each in policies) if series == "f" else 0
    if top and past:
        top = max(top, float(np.nanmax(past.fbar, initial=0)))
    cut = bool(top) and any(line.high is not None and line.high.max() > top for line in lines)
    if cut:
        caption += " A band runs off the top."
    heading = series_column(result, series).heading
    return Chart(
        f"{SERIES_NAMES[series]} under {name}",
        "Year",
        heading,
        lines,
        caption,
        log_y=log,
        top=top if cut else None,
    )


def catch_against_risk(result: Result, name: str) -> Chart:
    """Where no policy has any risk, the lowest SSB stands in for it."""
    has_risk = any(each.metrics.risk.mean_yearly for _, _, each in _projected(result, name))
    unit, marks = result.units.biomass, []
    for look, policy, each in _projected(result, name):
        metrics = each.metrics
        x = 100 * (metrics.risk.mean_yearly or 0) if has_risk else metrics.lowest_ssb
        marks.append(Series("mark", [x], [metrics.mean_yield], policy, look))
    log = _dwarfed([mark.y[0] for mark in marks])
    lowest = f"Lowest SSB ({result.scenario.ssb_unit})"
    taken = yield_name(result).lower().replace("yield", "catch")
    return Chart(
        f"Catch against risk under {name}",
        "Chance of SSB below Blim in the average year (%)" if has_risk else lowest,
        f"Mean {taken} ({unit})",
        marks,
        f"Higher is more catch, and further {'left' if has_risk else 'right'} is safer."
        + (_LOG_NOTE if log else ""),
        log_y=log,
        from_zero=False,
        log_x=not has_risk and _dwarfed([mark.x[0] for mark in marks]),
    )


def _msy_levels(result: Result, dynamics: DynamicsResult) -> tuple[float | None, float | None, str]:
    """The Fmsy and the SSBmsy in force, and what must be said of them."""
    f, ssb = dynamics.level(levels.FMSY), dynamics.level(levels.SSBMSY)
    adopted = set(map(compact, result.scenario.adopted))
    if not f or compact(levels.FMSY) not in adopted:
        return f, ssb, ""
    said = f" Fmsy is the adopted {f:.3g}"
    if compact(levels.SSBMSY) in adopted:
        return f, ssb, f"{said}, and SSBmsy is adopted too."
    # The computed SSBmsy goes with another F, and could make an overfished stock look healthy.
    try:
        ssb = float(dynamics.points.equilibrium(np.array([f])).ssb[0])
    except Undefined:
        return f, None, ""
    return f, ssb, f"{said}, and SSBmsy is the steady SSB at that F."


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
        caption = "Paths end at their markers. Lower right is healthy; upper left is overfished."
        caption += said + (
            " Policies with their own gear or size limit are left out."
            if len(paths) < len(dynamics.projected)
            else ""
        )
        yield Chart(
            f"Kobe plot under {name}", "SSB / SSBmsy", "F / Fmsy", paths, caption, quadrants=True
        )


def rule_shapes(result: Result, name: str) -> Iterator[Chart]:
    ramps = [
        (look, policy if len(each.settled.years) == 1 else f"{policy} from {year}", phase.rule)
        for look, policy, each in _projected(result, name)
        for year, phase in each.settled.items()
        if isinstance(phase.rule, Ramp)
    ]
    ssb = np.linspace(
        0, 1.3 * max((float(ramp.upper) for _, _, ramp in ramps), default=0) or 1, 261
    )
    for on_catch, y_label in ((False, "F"), (True, "Share of the target's catch")):
        lines = [
            Series("line", ssb, _shape(ramp, ssb), label, look)
            for look, label, ramp in ramps
            if ramp.on_catch == on_catch
        ]
        if lines:
            title = f"Harvest rules that cut {'the catch' if on_catch else 'F'}, under {name}"
            caption = "What each rule sets, before any limit on the catch."
            yield Chart(title, f"SSB ({result.scenario.ssb_unit})", y_label, lines, caption)


def _shape(ramp: Ramp, ssb: FloatArray) -> FloatArray:
    share = ramp.share(ssb)
    return share if ramp.on_catch else ramp.floor + (ramp.target.f - ramp.floor) * share


def biomass_by_age(result: Result, name: str) -> Iterator[Chart]:
    dynamics = result.dynamics[name]
    ages = age_labels(dynamics.points.per_recruit.season.stock)
    oldest_first = np.array_split(np.arange(len(ages))[::-1], min(len(ages), _MOST_AGE_GROUPS))
    groups = [group[::-1] for group in oldest_first[::-1]]  # the old are pooled before the young
    for _, policy, each in _projected(result, name)[:_MOST_POLICIES_BY_AGE]:
        layers = [
            Series(
                "stack",
                each.years,
                each.biomass_at_age[:, group].sum(1),
                "age " + "-".join(dict.fromkeys(str(ages[index]) for index in group[[0, -1]])),
                look,
            )
            for look, group in enumerate(groups)
        ]
        caption = "The mean of the futures." if dynamics.replicates > 1 else ""
        yield Chart(
            f"Biomass by age: {policy} under {name}",
            "Year",
            f"Biomass ({result.units.biomass})",
            layers,
            caption,
        )
