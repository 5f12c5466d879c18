"""Cohort analysis: its arguments, its results and what it has to say about them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fishdsl import limits
from fishdsl.arrays import BoolArray, IntArray
from fishdsl.estimators.age_table import AgeTable
from fishdsl.estimators.cohorts.backwards import SMALLEST_CATCH, oldest_catches
from fishdsl.estimators.cohorts.catch_at_age import (
    AtAge,
    CatchAtAge,
    Equation,
    biology,
    checked_catch,
)
from fishdsl.estimators.cohorts.determination import leverage, tuned_checks, untuned_warnings
from fishdsl.estimators.cohorts.indices import (
    Fit,
    Index,
    Series,
    fits_to,
    need_enough_values,
    usable_series,
    variances,
)
from fishdsl.estimators.cohorts.last_f import LastF, MeanOfYears, free_fs
from fishdsl.estimators.cohorts.retrospective import retrospective
from fishdsl.estimators.cohorts.solution import Solution, solve
from fishdsl.estimators.cohorts.tuning import Tuning
from fishdsl.estimators.estimate import EstimationError
from fishdsl.estimators.history import HistoryEstimate, history_results
from fishdsl.estimators.inference import lag_one_correlation, runs_in_streaks
from fishdsl.phrases import phrase
from fishdsl.text import amount, runs

_IMPLAUSIBLE_F = 5.0  # under 1% of the fish escape it
_IMPLAUSIBLE_SIGMA = 0.01


def vpa(
    catch: AgeTable,
    *,
    weight: AtAge,
    maturity: AtAge,
    natural_mortality: AtAge,
    biomass_per_weight: float,
    last_f: LastF,
    equation: Equation = "pope",
    oldest_f_ratio: float = 1.0,
    catch_weight: AtAge | None = None,
    indices: Mapping[str, Index] | None = None,
    fit: Fit = "least_squares",
    fbar_ages: tuple[int, int] | None = None,
    peels: int = limits.PEELS,
) -> HistoryEstimate:
    """Numbers and F by year and age, from the catch in numbers. The last age is a plus group.

    The results are those of `assessment`, with `mohns_rho` and the `retrospective` of `peels`
    years, whose F is the mean over `fbar_ages` (default all). An untuned VPA adds
    `last_f_leverage`, and a tuned one `objective`, `last_f_cv` and `indices`. A last year with no
    catch is not part of the history; its indices are set against the survivors.
    """
    _check_choices(last_f, bool(indices), equation, oldest_f_ratio, fit, peels)
    table = checked_catch(catch)
    _check_size(years=table.years.size, ages=table.ages.size, indices=len(indices or ()))
    data = CatchAtAge(
        years=table.years,
        ages=table.ages,
        catch=table.values,
        weight=biology("weight", weight, table),
        maturity=biology("maturity", maturity, table, is_share=True),
        natural_mortality=biology("natural_mortality", natural_mortality, table),
        equation=equation,
        oldest_f_ratio=oldest_f_ratio,
        biomass_per_weight=biomass_per_weight,
    )
    of_catch = data.weight if catch_weight is None else biology("catch_weight", catch_weight, table)
    in_fbar = _ages_within(fbar_ages, data.ages)
    notes: list[str] = []
    warnings: list[str] = []
    if np.size(catch.years) > data.years.size:
        notes.append(
            phrase(
                "The last year has no catch, so the history ends in {year}.", year=data.years[-1]
            )
        )
    series = tuple(
        usable_series(name, index, data, notes, warnings) for name, index in (indices or {}).items()
    )
    with np.errstate(all="ignore"):  # candidates far from the answer overflow, and are set aside
        solution = solve(data, last_f, series, fit)
        history = replace(solution.history, catch_weight=of_catch[:-1])
        results = history_results(history)
        warnings += _doubts_of_the_past(solution)
        if isinstance(last_f, MeanOfYears):
            results["last_f_leverage"] = leverage(last_f, data, history.table("f")[-1])
            warnings += untuned_warnings(results["last_f_leverage"])
            notes.append(
                phrase(
                    "Untuned: F in {year} is assumed to be the mean of {first} to {last}, so a "
                    "change in fishing since then reads as a change in the stock.",
                    year=data.years[-1],
                    first=last_f.first,
                    last=last_f.last,
                )
            )
        else:
            freedom = need_enough_values(series, free_fs(last_f, data))
            cv, doubts = tuned_checks(Tuning(data, last_f, series, fit), solution.minima, freedom)
            results |= {"objective": solution.minima[0].objective, "last_f_cv": cv}
            if cv is None:
                results["reason"] = phrase(
                    "With no clear minimum, the last F has no standard error."
                )
            results["indices"] = _index_results(solution, series)
            warnings += doubts + _doubts_of_indices(results["indices"], fit)
        if peels:
            revised, doubts = retrospective(
                solution, last_f, series, fit, peels=peels, fbar_ages=in_fbar
            )
            results |= revised
            warnings += doubts
    return HistoryEstimate(
        "vpa", results, warnings=tuple(warnings), notes=tuple(notes), history=history
    )


def _check_size(*, years: int, ages: int, indices: int) -> None:
    for key, count, what, most, mend in (
        ("catch", years, "years", limits.VPA_YEARS, "Leave out the earliest years."),
        ("catch", ages, "ages", limits.VPA_AGES, "Add the oldest ages to the plus group."),
        ("indices", indices, "entries", limits.VPA_INDICES, "Keep those that tell most."),
    ):
        if count > most:
            message = f"`{key}` has {count:,} {what}, over the limit of {most:,} for a VPA."
            raise EstimationError(message, mend, key=key)


def _check_choices(
    last_f: LastF, has_indices: bool, equation: str, oldest_f_ratio: float, fit: str, peels: int
) -> None:
    if equation not in ("pope", "baranov"):
        raise EstimationError("`equation` must be pope or baranov.", key="equation")
    if fit not in ("least_squares", "likelihood"):
        raise EstimationError("`fit` must be least_squares or likelihood.", key="fit")
    if not 0 < oldest_f_ratio < np.inf:
        raise EstimationError("`oldest_f_ratio` must be above zero.", key="oldest_f_ratio")
    if not 0 <= peels <= limits.PEELS:
        raise EstimationError(f"`peels` must be from 0 to {limits.PEELS}.", key="peels")
    if isinstance(last_f, MeanOfYears) and has_indices:
        message = "A last F that is the mean of years leaves nothing for the indices to tune."
        mend = "Give a selectivity or a ridge, or leave out `indices`."
        raise EstimationError(message, mend, key="last_f")
    if not isinstance(last_f, MeanOfYears) and not has_indices:
        message = "This last F is tuned to indices, but there are none."
        raise EstimationError(message, "Add `indices`, or use `mean_of_years`.", key="last_f")


def _ages_within(fbar_ages: tuple[int, int] | None, ages: IntArray) -> BoolArray:
    first, last = fbar_ages or (ages[0], ages[-1])
    if not ages[0] <= first <= last <= ages[-1]:
        raise EstimationError(f"`fbar_ages` must be within {runs(ages.tolist())}.", key="fbar_ages")
    return (ages >= first) & (ages <= last)


def _index_results(solution: Solution, indices: tuple[Series, ...]) -> dict[str, dict[str, Any]]:
    fits = fits_to(indices, solution.data, solution.cohorts)
    results = {}
    for series, fit, variance in zip(indices, fits, variances(indices, fits), strict=True):
        q = np.exp(fit.log_q[0])
        if not 0 < q < np.inf:
            message = f"The power of index {series.name} is not determined."
            raise EstimationError(message, "Set its `power` to 1.", key="indices")
        results[series.name] = {
            "q": q,
            "power": fit.power[0],
            "sigma": np.sqrt(variance[0]),
            "years": series.years,
            "observed": series.observed,
            "fitted": series.observed * np.exp(-fit.residuals[0]),
            "residuals": fit.residuals[0],
        }
    return results


def _doubts_of_indices(indices: Mapping[str, Mapping[str, Any]], fit: Fit) -> list[str]:
    warnings: list[str] = []
    for name, index in indices.items():
        if index["power"] <= 0:
            warnings.append(
                phrase(
                    "Index {name} falls as the stock rises (power {power:.2f}), so it is no index "
                    "of it.",
                    name=name,
                    power=index["power"],
                )
            )
        rho = lag_one_correlation(index["years"], index["residuals"])
        if runs_in_streaks(rho, index["sigma"], index["years"].size):
            warnings.append(
                phrase(
                    "The residuals of index {name} come in runs (rho {rho:.2f}), so its q may have "
                    "changed, and the last F is less sure than it seems.",
                    name=name,
                    rho=rho,
                )
            )
        if fit == "likelihood" and len(indices) > 1 and index["sigma"] < _IMPLAUSIBLE_SIGMA:
            warnings.append(
                phrase(
                    "Index {name} is fitted almost exactly, so it outweighs the others. Put it in "
                    "a `group` with them.",
                    name=name,
                )
            )
    return warnings


def _doubts_of_the_past(solution: Solution) -> list[str]:
    data, f = solution.data, solution.cohorts.f[0]
    warnings: list[str] = []
    replaced = (oldest_catches(data) != data.catch[:-1, -2:]).any(axis=1)
    if replaced.any():
        warnings.append(
            phrase(
                "In {years}, a catch of the last two ages is zero or nearly so, and counts as "
                "{smallest}. The cohorts that end there are unreliable. Start the plus group at a "
                "younger age.",
                years=runs(data.years[:-1][replaced].tolist()),
                smallest=SMALLEST_CATCH,
            )
        )
    if f.max() > _IMPLAUSIBLE_F:
        year, age = np.unravel_index(f.argmax(), f.shape)
        warnings.append(
            phrase(
                "F reaches {f} at age {age} in {year}, which leaves almost no fish. Check the "
                "catches of that cohort.",
                f=amount(f.max()),
                age=data.ages[age],
                year=data.years[year],
            )
        )
    return warnings
