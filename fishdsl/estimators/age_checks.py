"""Checks of numbers at age, before they are taken for one sample of single ages."""

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.estimators.inference import regress, t95
from fishdsl.estimators.sample import Sample, step_of
from fishdsl.phrases import phrase
from fishdsl.text import listed

_LEAST_FILLED = 0.85  # the share of steps, such as half years, that a regular series has rows for
_SHORTEST_STEP = 1 / 12 - 1e-6
_TELLING_COUNT = 5


def in_completed_years(sample: Sample) -> None:
    """Group ages such as 3.3 and 3.4, whose empty classes would drop out of a fit unseen."""
    ages = np.unique(sample["age"])
    since = ages - ages[0]
    if np.allclose(since, since.round(), rtol=0, atol=1e-6):
        return
    step = step_of(ages)
    is_regular = step >= _SHORTEST_STEP and ages.size >= _LEAST_FILLED * (since[-1] / step + 1)
    if not is_regular:
        sample["age"] = np.floor(sample["age"] + 1e-9)
        sample.warnings.append(
            phrase("The ages are not whole years, so they are grouped by completed years.")
        )
    elif not np.isclose(12 * step, round(12 * step), atol=0.05):
        sample.warnings.append(
            phrase(
                "The ages are not whole years: each step of {step:g} is taken as a class of its "
                "own.",
                step=step,
            )
        )


class Gaps:
    """The ages of rows that have no count, noted before those rows are left out."""

    def __init__(self, sample: Sample) -> None:
        self._ages = sample["age"][np.isnan(sample["count"])]

    def warn_if_uneven(self, sample: Sample, used: FloatArray) -> None:
        """Summed over years, an age that lacks some of them looks scarcer than it is."""
        lacking = np.array([np.count_nonzero(self._ages == age) for age in used])
        if (short := used[lacking > lacking.min()]).size:
            sample.warnings.append(
                phrase(
                    "Counts are missing at age {ages} where other ages have them, so those sums "
                    "rest on fewer years or samples, and are too low. Write 0 where no fish were "
                    "caught; otherwise keep complete years with `where`, or complete ages with "
                    "`ages`.",
                    ages=listed((f"{age:g}" for age in short), most=8),
                )
            )


def warn_of_unmarked_plus_group(sample: Sample, used: FloatArray, counts: FloatArray) -> None:
    """For `used` ages that end with the table's oldest, which may hold all older fish too."""
    present = counts > 0
    ages, seen = used[present], counts[present]
    if ages.size < 4 or not present[-1] or seen[-1] < _TELLING_COUNT:
        return
    line = regress(np.log(seen[:-1]), ages[:-1])
    if (z := -line.coefficients[1]) <= 0:
        return
    at_last = np.array([1.0, ages[-1]])
    log_expected = at_last @ line.coefficients
    excess = np.log(seen[-1]) - log_expected
    # A plus group is 1 / (1 − e^−Z) times the count that its first age alone would have.
    if excess < max(-0.6 * np.log(-np.expm1(-z)), 0.1):
        return
    scatter = np.sqrt(at_last @ line.covariance @ at_last + line.sigma**2)
    beyond_counting = seen[-1] - np.exp(log_expected) > 3 * np.exp(log_expected / 2)
    turns_up = seen[-1] > seen[-2] + 3 * np.sqrt(seen[-2])
    if beyond_counting and (turns_up or excess > t95(line.freedom) * scatter):
        sample.warnings.append(
            phrase(
                "The oldest age, {age:g}, has {times:.1f} times the count that the others lead to. "
                "If it is a plus group, Z is too low. Say whether it is with `plus_group: true` or "
                "`false` beside `file`, or write it as {age:g}+.",
                age=ages[-1],
                times=np.exp(excess),
            )
        )
