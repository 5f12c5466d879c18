"""Indices of abundance, and how well a reconstructed stock fits them."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.arrays import BoolArray, FloatArray, IntArray
from fishdsl.estimators.age_table import CheckedTable, whole_numbers
from fishdsl.estimators.cohorts.backwards import Cohorts
from fishdsl.estimators.cohorts.catch_at_age import AtAge, CatchAtAge, biology
from fishdsl.estimators.estimate import EstimationError
from fishdsl.estimators.history import aged
from fishdsl.estimators.history_tables import product
from fishdsl.phrases import phrase, plural
from fishdsl.text import counted, runs

Fit = Literal["least_squares", "likelihood"]

LEAST_VARIANCE = 1e-12  # keeps the likelihood of a perfect fit finite


@dataclass(frozen=True, eq=False)
class Index:
    """A series that follows q X^power with lognormal error. NaN marks a year without a value."""

    years: ArrayLike
    values: ArrayLike
    _: KW_ONLY
    of: Literal["numbers", "biomass", "ssb"]
    ages: tuple[int, int] | None = None  # first and last; None is all
    time: float | tuple[float, float] = 0.0  # the share of the year gone, or of (F, M)
    power: Literal[1, "estimated"] = 1
    group: str | None = None  # indices of one group share a sigma
    maturity: AtAge | None = None  # in place of the VPA's


@dataclass(frozen=True, eq=False, kw_only=True)
class Series:
    """The values of an index that can be set against the stock."""

    name: str
    years: IntArray
    observed: FloatArray
    per_fish: FloatArray  # years × ages: what a fish at the start of the year adds to X, unfished
    share_of_f: float
    has_power: bool
    group: tuple[str, str]

    @property
    def parameters(self) -> int:
        return 2 if self.has_power else 1

    def in_years(self, kept: BoolArray) -> "Series":
        return replace(
            self, years=self.years[kept], observed=self.observed[kept], per_fish=self.per_fish[kept]
        )

    def known_by(self, last_catch_year: int) -> "Series":
        """Without the values that would need unknown recruits, or a later year."""
        needs_recruits = self.per_fish[:, 0] > 0
        latest = np.where(needs_recruits, last_catch_year, last_catch_year + 1)
        return self.in_years(self.years <= latest)


@dataclass(frozen=True, eq=False)
class SeriesFit:
    """Each array has a row, or a value, for each candidate."""

    log_q: FloatArray
    power: FloatArray
    residuals: FloatArray


def usable_series(
    name: str, index: Index, data: CatchAtAge, notes: list[str], warnings: list[str]
) -> Series:
    """What is left out of the index is said in `notes` or `warnings`."""
    years, values = _checked_values(name, index)
    share_of_f, share_of_m = index.time if isinstance(index.time, tuple) else (index.time,) * 2
    if not (0 <= share_of_f <= 1 and 0 <= share_of_m <= 1):
        raise _fault(name, "has a `time` outside the year", "Give shares from 0 to 1.")
    if index.power not in (1, "estimated"):
        raise _fault(name, f"has a `power` of {index.power}", "Choose 1 or estimated.")
    last = int(data.years[-1])
    surviving = np.exp(-product(np.array(share_of_m), data.natural_mortality))
    per_fish = product(*_factors(name, index, data), surviving)
    series = Series(
        name=name,
        years=years,
        observed=values,
        per_fish=per_fish[np.clip(years - data.years[0], 0, data.years.size)],
        share_of_f=share_of_f,
        has_power=index.power == "estimated",
        group=("alone", name) if index.group is None else ("group", index.group),
    )

    def leave_out(series: Series, unwanted: BoolArray, reason: str, said: list[str]) -> Series:
        if unwanted.any():
            when = runs(series.years[unwanted].tolist())
            said.append(
                phrase(
                    "Index {name} is left out in {years}: {reason}.",
                    name=name,
                    years=when,
                    reason=reason,
                )
            )
        return series.in_years(~unwanted)

    outside = (years < data.years[0]) | (years > last + 1)
    series = leave_out(series, outside, phrase("the catch does not cover that"), notes)
    series = leave_out(series, series.observed == 0, phrase("zero has no logarithm"), warnings)
    unknown = np.isnan(series.per_fish.sum(axis=1))
    series = leave_out(
        series, unknown, phrase("that year's weight, maturity or M is not given"), warnings
    )
    too_young = ~np.isin(series.years, series.known_by(last).years)
    series = leave_out(series, too_young, phrase("that year's recruits are unknown"), notes)
    if not series.per_fish.any(axis=1).all():
        raise _fault(name, "counts no fish in some year", "Check its `ages`, weight and maturity.")
    if share_of_f and last + 1 in series.years:
        warnings.append(
            phrase(
                "Index {name} comes after some of the fishing, but in {year} there is no catch, so "
                "that value is set against unfished survivors.",
                name=name,
                year=last + 1,
            )
        )
    return series


def _fault(name: str, fault: str, mend: str) -> EstimationError:
    return EstimationError(f"Index {name} {fault}.", mend, key="indices")


def _checked_values(name: str, index: Index) -> tuple[IntArray, FloatArray]:
    """The known values, in order of year."""
    years = whole_numbers(index.years, f"years of {name}", "indices")
    values = np.asarray(index.values, dtype=float)
    if values.shape != years.shape:
        fault = f"has {counted(values.size, 'value')} for {counted(years.size, 'year')}"
        raise _fault(name, fault, "Give one for each year.")
    if (wrong := (values < 0) | np.isinf(values)).any():
        mend = "Mend it, or leave the cell empty if it is not known."
        raise _fault(name, f"is negative or infinite in {years[wrong][0]}", mend)
    order = np.argsort(years)
    order = order[~np.isnan(values[order])]
    return years[order], values[order]


def _factors(name: str, index: Index, data: CatchAtAge) -> list[FloatArray]:
    """What numbers at age are multiplied by, to give the quantity that the index follows."""
    first, last = index.ages or (data.ages[0], data.ages[-1])
    if not data.ages[0] <= first <= last <= data.ages[-1]:
        mend = f"Choose `ages` within {runs(data.ages.tolist())}."
        raise _fault(name, f"is of ages {first} to {last}", mend)
    if index.of not in ("numbers", "biomass", "ssb"):
        raise _fault(name, f"is of {index.of}", "Choose numbers, biomass or ssb.")
    if index.maturity is not None and index.of != "ssb":
        raise _fault(name, f"has a `maturity`, but is of {index.of}", "Leave it out.")
    factors = [((data.ages >= first) & (data.ages <= last)).astype(float)]
    if index.of != "numbers":
        factors.append(data.weight * data.biomass_per_weight)
    if index.maturity is not None:
        catch = CheckedTable("catch", data.years, data.ages, data.catch)
        try:
            factors.append(biology("maturity", index.maturity, catch, is_share=True))
        except EstimationError as error:
            message = f"In index {name}, {error.message}"
            raise EstimationError(message, error.mend, key="indices") from None
    elif index.of == "ssb":
        factors.append(data.maturity)
    return factors


def need_enough_values(indices: Sequence[Series], free_fs: int) -> int:
    """The degrees of freedom that the fit leaves."""
    for series in indices:
        if series.years.size < series.parameters + 2:
            message = plural(
                "Index {name} has {count} value that can be used.",
                "Index {name} has {count} values that can be used.",
                series.years.size,
                name=series.name,
            )
            mend = f"It needs {series.parameters + 2}; or leave it out."
            raise EstimationError(message, mend, key="indices")
    freedom = sum(series.years.size - series.parameters for series in indices) - free_fs
    if freedom < 1:
        message = plural(
            "The indices have too few values to estimate {count} F.",
            "The indices have too few values to estimate {count} Fs.",
            free_fs,
        )
        raise EstimationError(message, "Add values, or tune with a selectivity.", key="indices")
    return freedom


def fits_to(indices: Sequence[Series], data: CatchAtAge, cohorts: Cohorts) -> list[SeriesFit]:
    last_z = cohorts.f[:, -1:] + data.natural_mortality[-2]
    survivors = aged(cohorts.numbers[:, -1:] * np.exp(-last_z), plus_group=True)
    survivors[..., 0] = 0  # no value that is used counts these recruits
    numbers = np.concatenate([cohorts.numbers, survivors], axis=1)
    f = np.concatenate([cohorts.f, np.zeros_like(survivors)], axis=1)
    fits = []
    for series in indices:
        rows = series.years - cohorts.years[0]
        at_age = numbers[:, rows] * np.exp(-series.share_of_f * f[:, rows]) * series.per_fish
        fits.append(_fit(series, np.log(at_age.sum(axis=2))))
    return fits


def _fit(series: Series, log_stock: FloatArray) -> SeriesFit:
    log_index = np.log(series.observed)
    power = np.ones(len(log_stock))
    if series.has_power:
        centred = log_stock - log_stock.mean(axis=1, keepdims=True)
        power = centred @ log_index / (centred**2).sum(axis=1)
    levels = log_index - power[:, None] * log_stock
    log_q = levels.mean(axis=1)
    return SeriesFit(log_q, power, levels - log_q[:, None])


def variances(indices: Sequence[Series], fits: Sequence[SeriesFit]) -> list[FloatArray]:
    """For each index, the mean squared residual of its group."""
    groups: dict[tuple[str, str], list[FloatArray]] = {}
    for series, fit in zip(indices, fits, strict=True):
        groups.setdefault(series.group, []).append(fit.residuals)
    return [np.mean(np.hstack(groups[series.group]) ** 2, axis=1) for series in indices]


def misfit(indices: Sequence[Series], fits: Sequence[SeriesFit], fit: Fit) -> FloatArray:
    """The sum of squared log residuals, or minus the log-likelihood, of each candidate."""
    if fit == "least_squares":
        parts = [(series_fit.residuals**2).sum(axis=1) for series_fit in fits]
    else:
        parts = [
            series.years.size / 2 * (np.log(2 * np.pi * (variance + LEAST_VARIANCE)) + 1)
            for series, variance in zip(indices, variances(indices, fits), strict=True)
        ]
    return np.asarray(np.sum(parts, axis=0))
