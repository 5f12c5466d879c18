"""The analysis again without its last years, to see whether it keeps revising itself one way."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray
from fishdsl.estimators.cohorts.indices import Fit, Series
from fishdsl.estimators.cohorts.last_f import LastF, moved_back
from fishdsl.estimators.cohorts.solution import Solution, solve
from fishdsl.estimators.estimate import EstimationError
from fishdsl.estimators.history import History
from fishdsl.phrases import phrase
from fishdsl.text import listed

# Hurtado-Ferro et al. (2015), as Rceattle's documentation quotes them.
LONG_LIVED_BOUNDS = (-0.15, 0.20)
SHORT_LIVED_BOUNDS = (-0.22, 0.30)
_LABELS = {"ssb": "SSB", "recruits": phrase("recruits"), "f": "F"}


def retrospective(
    whole: Solution,
    way: LastF,
    indices: tuple[Series, ...],
    fit: Fit,
    *,
    peels: int,
    fbar_ages: BoolArray,
) -> tuple[dict[str, Any], list[str]]:
    """The results `mohns_rho` and `retrospective`, and the warnings."""
    last_year = int(whole.data.years[-1])
    final = _series(whole.history, fbar_ages)
    runs: dict[str, dict[str, Any]] = {}
    revisions: dict[str, list[float]] = {name: [] for name in final}
    faults = {}
    for peel in range(1, peels + 1):
        try:
            data = whole.data.without_last(peel)
            earlier = tuple(_as_it_was(series, last_year, peel) for series in indices)
            history = solve(data, moved_back(way, peel), earlier, fit).history
        except EstimationError as error:
            faults[last_year - peel] = error.message
            continue
        then = _series(history, fbar_ages)
        runs[str(last_year - peel)] = {"years": history.years, **then}
        for name in final:
            revisions[name].append(then[name][-1] / final[name][-1 - peel] - 1)
    rho = {name: _mean(values) for name, values in revisions.items()}
    warnings = _pattern_warnings(rho)
    if faults:
        warnings.append(
            phrase(
                "The retrospective has no run that ends in {years}. In {year}: {reason}",
                years=listed(faults, "or"),
                year=max(faults),
                reason=faults[max(faults)],
            )
        )
    return {"mohns_rho": rho, "retrospective": runs}, warnings


def _series(history: History, fbar_ages: BoolArray) -> dict[str, FloatArray]:
    fbar = history.table("f")[:, fbar_ages].mean(axis=1)
    return {"ssb": history.ssb, "recruits": history.recruits, "f": fbar}


def _as_it_was(series: Series, last_year: int, peel: int) -> Series:
    """An index that runs a year past the catch did so then, too."""
    end = max(last_year, int(series.years[-1])) - peel
    return series.in_years(series.years <= end).known_by(last_year - peel)


def _mean(revisions: list[float]) -> float | None:
    return float(np.mean(revisions)) if revisions and np.isfinite(revisions).all() else None


def _pattern_warnings(rho: Mapping[str, float | None]) -> list[str]:
    low, high = LONG_LIVED_BOUNDS
    short_lived_low, short_lived_high = SHORT_LIVED_BOUNDS
    outside = [
        phrase("{rho:+.2f} for {quantity}", rho=value, quantity=_LABELS[name])
        for name, value in rho.items()
        if value is not None and not low <= value <= high
    ]
    if not outside:
        return []
    return [
        phrase(
            "The retrospective has a pattern: Mohn's rho is {values}. The usual bounds are "
            "{low:+.2f} to {high:+.2f}, or {short_lived_low:+.2f} to {short_lived_high:+.2f} for "
            "short-lived fish. Above zero, the last year's estimate has tended to be too high.",
            values=listed(outside),
            low=low,
            high=high,
            short_lived_low=short_lived_low,
            short_lived_high=short_lived_high,
        )
    ]
