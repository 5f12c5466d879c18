"""Signs that the tables of an assessment do not mean what they were taken to."""

from collections.abc import Mapping

import numpy as np

from fishdsl.arrays import TINY, FloatArray
from fishdsl.estimators.cohorts.backwards import caught_share
from fishdsl.estimators.history import History
from fishdsl.phrases import phrase
from fishdsl.text import amount

_SLIP_OF_UNITS = 2.0  # a model's catch is never this far from the observed one in most cells


def doubts_of_tables(history: History, total_catch: Mapping[int, float]) -> list[str]:
    """`total_catch` is what the files give for each year, if they do."""
    with np.errstate(all="ignore"):
        doubts = [
            _of_units(history, total_catch),
            _of_catch_numbers(history),
            _of_harvest_rates(history),
            _of_spawning_shares(history),
        ]
    return [doubt for doubt in doubts if doubt]


def _usual_ratio(part: FloatArray, whole: FloatArray) -> float | None:
    """The median, where it is far from 1."""
    known = (part > 0) & (whole > 0)
    ratio = float(np.median(part[known] / whole[known])) if known.any() else 1.0
    return None if 1 / _SLIP_OF_UNITS < ratio < _SLIP_OF_UNITS else ratio


def _of_units(history: History, total_catch: Mapping[int, float]) -> str:
    totals = np.array([total_catch.get(year, np.nan) for year in history.years.tolist()])
    if (ratio := _usual_ratio(history.catch, totals)) is None:
        return ""
    return phrase(
        "Catch numbers × weight come to {times} times the total catch in the file. Check `units`: "
        "thousands, kg and t are customary.",
        times=amount(ratio),
    )


def _of_catch_numbers(history: History) -> str:
    f, m = history.table("f"), history.table("natural_mortality")
    expected = history.table("numbers") * caught_share(f, m + TINY, "baranov")
    if (ratio := _usual_ratio(history.table("catch_numbers"), expected)) is None:
        return ""
    return phrase(
        "The catch numbers are {times} times those that its numbers and F would give. Check that "
        "the tables are of one run, and in one unit.",
        times=amount(ratio),
    )


def _of_harvest_rates(history: History) -> str:
    """The fall of each cohort shows whether `f` holds rates of mortality or shares taken."""
    numbers, given = history.table("numbers"), history.table("f")[:-1, :-2]
    fall = np.log(numbers[:-1, :-2] / numbers[1:, 1:-1])
    implied = fall - history.table("natural_mortality")[:-1, :-2]
    known = np.isfinite(implied) & (given > 0)
    if not known.any() or given[known].max() >= 1:
        return ""
    as_f, as_share = (np.abs(implied - f)[known].mean() for f in (given, -np.log1p(-given)))
    if as_share > as_f / 3 or as_f < 1e-4:
        return ""
    return phrase(
        "Its cohorts fall as if `f` held harvest rates, and not F. Taken as F, they are too low. "
        "Give it F = −ln(1 − harvest rate)."
    )


def _of_spawning_shares(history: History) -> str:
    names = ("f_before_spawning", "m_before_spawning")
    for given, lacking in (names, names[::-1]):
        if lacking not in history.tables and (history.table(given) > 0).any():
            return phrase(
                "It has `{given}` but no `{lacking}`, which is taken as 0. Add that table.",
                given=given,
                lacking=lacking,
            )
    return ""
