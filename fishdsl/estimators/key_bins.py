"""Put measured fish and the rows of an age-length key into the same length bins."""

from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.estimators.estimate import EstimationError
from fishdsl.estimators.length_classes import nest_in, written_edges
from fishdsl.estimators.sample import Sample, bin_starts, step_of
from fishdsl.phrases import phrase

_MOST_BINS_UNASKED = 150


class Bins(NamedTuple):
    of_measured: FloatArray  # where the bin of each row starts
    of_key: FloatArray
    width: float  # the least, where they differ


def key_bins(measured: Sample, key: Sample, bin_width: float | None, *, separate: bool) -> Bins:
    """The key's own classes where it has them, and otherwise multiples of the width."""
    has_classes = "class_width" in key and np.isfinite(key["class_width"]).all()
    if has_classes and not (bin_width and nest_in(key["length"], key["class_width"], bin_width)):
        if bin_width:
            measured.notes.append(
                phrase("The key's own classes are used, as `bin_width` cuts them.")
            )
        return _between(measured, key["length"], *written_edges(key))
    step = step_of(key["length"] if separate else measured["length"])
    width = bin_width or step
    if bin_width is None and np.ptp(measured["length"]) / width > _MOST_BINS_UNASKED:
        message = f"The lengths are measured to {width:g}, which is too fine for a key."
        raise EstimationError(message, "Choose a `bin_width`.", key="bin_width")
    if separate and width == step and _is_off_the_grid(measured["length"], key["length"], step):
        lower = np.unique(key["length"])
        measured.warnings.append(
            phrase(
                "The key's lengths are taken as lower edges: {lower:g} stands for {lower:g} up to "
                "{upper:g}. To be sure, write each class with both its ends.",
                lower=lower[0],
                upper=lower[0] + step,
            )
        )
        return _between(measured, key["length"], lower, lower + step)
    starts = bin_starts(measured["length"], width)
    _warn_if_cut(measured, starts, starts + width)
    return Bins(starts, bin_starts(key["length"], width), width)


def _is_off_the_grid(lengths: FloatArray, key_lengths: FloatArray, step: float) -> bool:
    """Whether they are neither the starts nor the midpoints of bins at multiples of the step."""
    offsets = (key_lengths - bin_starts(key_lengths, step)).round(6)
    is_finer = step_of(lengths) < step - 1e-9
    return bool(is_finer and np.ptp(offsets) == 0 and offsets[0] not in (0, round(step / 2, 6)))


def _between(
    measured: Sample, key_lengths: FloatArray, lower: FloatArray, upper: FloatArray
) -> Bins:
    """Fish outside every class get bins of their own, for which the key has nothing."""
    edges = np.union1d(lower.round(6), upper.round(6))
    edges = np.concatenate([[min(measured["length"].min(), edges[0])], edges, [np.inf]])

    def places(lengths: FloatArray) -> IntArray:
        return np.searchsorted(edges, lengths + 1e-9, side="right") - 1

    of_measured = places(measured["length"])
    _warn_if_cut(measured, edges[of_measured], edges[of_measured + 1])
    width = float((upper - lower).min().round(9))
    return Bins(edges[of_measured], edges[places(key_lengths)], width)


def _warn_if_cut(measured: Sample, starts: FloatArray, ends: FloatArray) -> None:
    if "class_width" not in measured:
        return
    length, half = measured["length"], measured["class_width"] / 2
    cut = (length - half < starts - 1e-6) | (length + half > ends + 1e-6)
    if (cut := cut & (measured["count"] > 0)).any():
        lower, upper = (length - half)[cut][0], (length + half)[cut][0]
        measured.warnings.append(
            phrase(
                "Measured classes such as {lower:g}-{upper:g} lie in more than one bin of the key, "
                "and go wholly to that of their midpoint. Give both tables the same classes.",
                lower=lower,
                upper=upper,
            )
        )
