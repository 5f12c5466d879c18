"""Set an import against the answers that Stock Synthesis printed."""

from typing import Any

from fishdsl.importers.draft import Agreement, Draft
from fishdsl.importers.ss3.forecast_file import Target
from fishdsl.importers.ss3.run import Run

_CLOSE = 0.001
_CLOSE_IN_LATER_YEARS = 0.01
_TRACE_OF_OFL = 0.02
# Stock Synthesis adds 0.1 to SSB in its curve, and rounds the corners of its ramp over some tenths.
_SMALL_SSB, _CLOSE_WITH_SMALL_SSB = 20, 0.1


def add_checks(draft: Draft, run: Run) -> None:
    layout = run.layout
    line = layout.answer("SSB_unfished", "SSB_Virgin", "SPB_Virgin").line
    ours = run.unfished_recruits * run.per_recruit(0).spawning_output
    draft.agreements.append(
        Agreement("Unfished SSB", run.unfished_ssb, ours, line.position, _CLOSE)
    )
    if run.forecast.target is Target.NONE:
        return
    if not layout.forecast:
        raise layout.series.header.error("TIME_SERIES has no forecast, but the forecast file has.")
    tolerance: float | None = _CLOSE_IN_LATER_YEARS
    if min(layout.series.row(yr=year).number("SpawnBio") for year in run.years) < _SMALL_SSB:
        tolerance = _CLOSE_WITH_SMALL_SSB
        draft.notes.append(
            "SSB is a small number in this run, so Stock Synthesis's smoothing of its curve and "
            "its ramp shows in later years. The scenario does not smooth them."
        )
    if not _check_first_ofl(draft, run):
        tolerance = None
    draft.compare = lambda result: _worst_years(run, result, tolerance)


def _check_first_ofl(draft: Draft, run: Run) -> bool:
    """Gives whether the scenario's target F is the run's."""
    layout, label = run.layout, f"OFL of {run.first_year}"
    if run.forecast.target is Target.LAST_F and f"oflcatch_{run.first_year}" not in layout.derived:
        return True  # such a run may print none; its catch is checked instead
    theirs, line = layout.answer(f"OFLCatch_{run.first_year}")
    ofl = Agreement(label, theirs, run.first_ofl(run.target_f), line.position, _CLOSE)
    if ofl.difference <= _CLOSE or run.forecast.target is not Target.MSY:
        draft.agreements.append(ofl)
        return True
    # Its search for MSY takes a fixed number of steps, and may stop short of the peak.
    their_f = run.f_at_spr(layout.answer("SPR_MSY").value)
    msy, line = layout.answer("Dead_Catch_MSY", "TotYield_MSY")
    draft.agreements += [
        ofl._replace(label=f"{label} at the run's own Fmsy", ours=run.first_ofl(their_f)),
        Agreement("MSY at that F", msy, run.steady_catch(their_f), line.position, _CLOSE),
    ]
    draft.notes.append(
        f"Stock Synthesis stopped its search for Fmsy at {their_f:.4g}. The scenario uses the true "
        f"peak, {run.target_f:.4g}, so its first OFL differs by {ofl.difference:.1%}."
    )
    return False


def _worst_years(run: Run, result: dict[str, Any], tolerance: float | None) -> list[Agreement]:
    """Of the whole forecast as the scenario runs it, the year that agrees least in each series."""
    layout = run.layout
    (dynamics,) = result["dynamics"].values()
    (policy,) = dynamics["policies"].values()
    if policy.get("ssb") is None:
        raise run.forecast.opening.error(f"The forecast cannot be repeated. {policy['reason']}")
    trace_of_catch = _TRACE_OF_OFL * run.first_ofl(run.target_f)
    series: dict[str, list[Agreement]] = {"SSB": [], "catch": [], "OFL": []}
    for index, year in enumerate(run.years):
        row = layout.series.row(yr=year)
        catch = sum(row.number(f"dead(B):_{fleet.number}") for fleet in layout.fleets)
        pairs = {"SSB": (row.number("SpawnBio"), policy["ssb"][index], row.line)}
        # Stock Synthesis leaves a trace of F at the foot of its ramp, which then is all the catch.
        if year in run.forecast.fixed or max(catch, policy["catch"][index]) >= trace_of_catch:
            pairs["catch"] = (catch, policy["catch"][index], row.line)
        has_ofl = f"oflcatch_{year}" in layout.derived and year not in run.forecast.fixed
        if has_ofl and policy["limit_catch"][index] is not None:
            ofl, line = layout.answer(f"OFLCatch_{year}")
            pairs["OFL"] = (ofl, policy["limit_catch"][index], line)
        for name, (theirs, ours, line) in pairs.items():
            label = f"Forecast {name} in its worst year, {year}"
            series[name].append(Agreement(label, theirs, ours, line.position, tolerance))
    return [
        max(years, key=lambda agreement: agreement.difference) for years in series.values() if years
    ]
