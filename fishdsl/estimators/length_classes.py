"""Lengths as classes without gaps, from single fish, midpoints, or classes with both ends."""

from typing import NamedTuple

import numpy as np

from fishdsl import limits
from fishdsl.arrays import FloatArray
from fishdsl.estimators.estimate import EstimationError
from fishdsl.estimators.sample import Sample, bin_starts, round_width, step_of
from fishdsl.phrases import phrase

_CLASSES_WITHOUT_GROUPING = 80
_TELLING_RUN = 3  # equal wide steps in a row that empty classes would hardly leave by chance
_TELLING_COUNT = 5


class LengthClasses(NamedTuple):
    midpoints: FloatArray
    counts: FloatArray
    widths: FloatArray

    @property
    def edges(self) -> FloatArray:
        return np.append(self.midpoints - self.widths / 2, self.midpoints[-1] + self.widths[-1] / 2)


def length_classes(sample: Sample, bin_width: float | None) -> LengthClasses:
    """Rows get a `class` column. Classes are of one width, unless `class_width` gives others."""
    sample.need("length")
    sample.need_measured("length")
    sample.need_distinct("length", 3)
    if "class_width" not in sample or not np.isfinite(sample["class_width"]).all():
        return _from_lengths_alone(sample, bin_width)
    if bin_width is None:
        return _as_written(sample)
    written = sample["class_width"]
    if nest_in(sample["length"], written, bin_width):
        sample.notes.append(phrase("Lengths are grouped in classes of {width:g}.", width=bin_width))
        midpoints = bin_starts(sample["length"], bin_width) + bin_width / 2
        return _of_one_width(sample, midpoints, bin_width)
    to_a_bin = (bin_width / written).round(6)
    if np.ptp(to_a_bin) > 0 or to_a_bin[0] % 1:
        sample.warnings.append(
            phrase(
                "The classes as written do not fit into bins of {width:g}, so some bins get more "
                "of them than others. Remove `bin_width`.",
                width=bin_width,
            )
        )
    return _from_lengths_alone(sample, bin_width)


def nest_in(midpoints: FloatArray, widths: FloatArray, bin_width: float) -> bool:
    """Whether each class lies within one of the bins that start at multiples of the width."""
    starts = bin_starts(midpoints - widths / 2, bin_width)
    return bool((midpoints + widths / 2 <= starts + bin_width + 1e-6).all())


def written_edges(sample: Sample) -> tuple[FloatArray, FloatArray]:
    """The lower and upper edges of the distinct classes, ascending."""
    half = sample["class_width"] / 2
    lower, upper = (sample["length"] - half).round(6), (sample["length"] + half).round(6)
    pairs = np.unique(lower + 1j * upper)  # as complex numbers, pairs sort far quicker than rows
    if (overlaps := pairs.imag[:-1] > pairs.real[1:] + 1e-6).any():
        one, other = pairs[np.argmax(overlaps) :][:2]
        both = f"{one.real:g}-{one.imag:g} and {other.real:g}-{other.imag:g}"
        message = f"The length classes {both} overlap."
        raise EstimationError(message, "Mend them, or group them with `bin_width`.", key="data")
    return pairs.real, pairs.imag


def _as_written(sample: Sample) -> LengthClasses:
    lower, upper = written_edges(sample)
    widths = upper - lower
    places = (lower - lower[0]) / widths[0]
    if np.allclose(widths, widths[0]) and np.allclose(places, places.round(), rtol=0, atol=0.01):
        return _of_one_width(sample, sample["length"], float(widths[0].round(9)))
    edges = np.union1d(lower, upper)
    _check_number_of(edges.size - 1)
    index = np.searchsorted(edges, sample["length"]) - 1
    midpoints = (edges[:-1] + edges[1:]) / 2
    sample["class"] = midpoints[index]
    sample.notes.append(phrase("The classes differ in width, and each keeps its own."))
    counts = np.bincount(index, sample["count"], midpoints.size).astype(float)
    return LengthClasses(midpoints, counts, np.diff(edges))


def _from_lengths_alone(sample: Sample, bin_width: float | None) -> LengthClasses:
    lengths = sample["length"]
    step = step_of(lengths)
    places = (lengths - lengths.min()) / step
    even = np.allclose(places, places.round(), rtol=0, atol=0.01)
    if bin_width is None and not sample.has_counts:
        if not even or places.max() > _CLASSES_WITHOUT_GROUPING:
            bin_width = round_width(lengths, 40)
    elif bin_width is None and not even:
        message = "The length classes are not evenly spaced."
        mend = "Write each with both its ends, such as 50-55, or group them with `bin_width`."
        raise EstimationError(message, mend, key="data")
    if bin_width is None:
        if sample.has_counts:
            _warn_if_some_are_wider(sample, step)
        return _of_one_width(sample, lengths, step)
    starts = bin_starts(lengths, bin_width)
    # Lengths read to the nearest step fill a bin unevenly: 20, 21, ... 24 centre on 22.
    steps = bin_width / step
    offset = bin_width / 2
    if even and abs(steps - round(steps)) < 1e-6:
        offset += float(((lengths - starts + 1e-9) % step).min()) - step / 2
    sample.notes.append(phrase("Lengths are grouped in classes of {width:g}.", width=bin_width))
    return _of_one_width(sample, starts + offset, bin_width)


def _warn_if_some_are_wider(sample: Sample, step: float) -> None:
    lengths, group = np.unique(sample["length"], return_inverse=True)
    counts, gaps = np.bincount(group, sample["count"]), np.diff(lengths).round(6)
    for start in range(gaps.size - _TELLING_RUN + 1):
        run = slice(start, start + _TELLING_RUN)
        if gaps[run].min() > 1.5 * step and counts[1:][run].min() >= _TELLING_COUNT:
            sample.warnings.append(
                phrase(
                    "From {length:g} on the lengths are further apart, but every class is taken as "
                    "{width:g} wide. If those classes are wider, write each class with both its "
                    "ends, such as 50-55.",
                    length=lengths[start],
                    width=step,
                )
            )
            return


def _of_one_width(sample: Sample, lengths: FloatArray, width: float) -> LengthClasses:
    index = ((lengths - lengths.min()) / width).round()
    _check_number_of(index.max() + 1)
    counts = np.bincount(index.astype(int), sample["count"]).astype(float)
    midpoints = (lengths.min() + width * np.arange(counts.size)).round(6)
    sample["class"] = midpoints[index.astype(int)]
    return LengthClasses(midpoints, counts, np.full(counts.size, width))


def _check_number_of(classes: float) -> None:
    if classes > limits.LENGTH_CLASSES:
        message = f"The lengths pass the limit of {limits.LENGTH_CLASSES:,} classes."
        raise EstimationError(message, "Look for a stray value, or widen `bin_width`.")
