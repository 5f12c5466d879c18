"""Columns of data on their way into a fit, with a record of each row that is left out."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.arrays import BoolArray, FloatArray
from fishdsl.column_words import column_word
from fishdsl.estimators.estimate import Estimate, EstimationError, Fitted, LeftOut, warning_list
from fishdsl.phrases import phrase, plural

# A tuple (first, last) is a range; a list means just its members.
Selection = tuple[float, float] | Sequence[float] | None


class Sample:
    """`count` is 1 for each row unless it is given. No column may be negative."""

    def __init__(self, **columns: ArrayLike | None) -> None:
        given = {name: column for name, column in columns.items() if column is not None}
        self._columns = {name: np.asarray(column, dtype=float) for name, column in given.items()}
        shapes = {column.shape for column in self._columns.values()}
        if len(shapes) != 1 or len(next(iter(shapes))) != 1:
            raise EstimationError(f"{', '.join(given)} must be lists of one length.")
        self._rows = np.arange(shapes.pop()[0])
        self.has_counts = "count" in given
        self._columns.setdefault("count", np.ones(self._rows.size))
        self.left_out: list[LeftOut] = []
        self.warnings = warning_list()
        self.notes: list[str] = []
        for name, column in self._columns.items():
            self.refuse((column < 0) | np.isinf(column), name, "is negative or infinite")

    def __getitem__(self, name: str) -> FloatArray:
        return self._columns[name]

    def __setitem__(self, name: str, values: FloatArray) -> None:
        self._columns[name] = values

    def __contains__(self, name: str) -> bool:
        return name in self._columns

    def refuse(self, wrong: BoolArray, name: str, fault: str, mend: str = "") -> None:
        if wrong.any():
            index = int(np.argmax(wrong))
            message = f"The {name} {self[name][index]:g} {fault}."
            mend = mend or "Mend it, or leave the cell empty if it is not known."
            raise EstimationError(message, mend, row=int(self._rows[index]), column=name)

    def leave_out(self, unwanted: BoolArray, reason: str, *, warn: bool = False) -> None:
        if not unwanted.any():
            return
        self.left_out.append(LeftOut(reason, self._rows[unwanted]))
        if warn:
            self.warnings.append(
                plural(
                    "{count} row left out: {reason}.",
                    "{count} rows left out: {reason}.",
                    int(unwanted.sum()),
                    reason=reason,
                )
            )
        self._rows = self._rows[~unwanted]
        self._columns = {name: column[~unwanted] for name, column in self._columns.items()}

    def need(self, *names: str) -> None:
        """Leave out rows that lack any of these, or a count."""
        for name in (*names, "count"):
            self.leave_out(
                np.isnan(self[name]), phrase("no {quantity}", quantity=column_word(name))
            )
        if not self["count"].any():
            raise EstimationError("No row is left with all that the method needs.")

    def need_logarithm_of(self, *names: str) -> None:
        for name in names:
            self.leave_out(
                self[name] == 0,
                phrase("{quantity} is zero, which has no logarithm", quantity=column_word(name)),
                warn=True,
            )

    def need_measured(self, name: str) -> None:
        unmeasured = (self[name] == 0) & (self["count"] > 0)
        self.leave_out(
            unmeasured,
            phrase("a {quantity} of zero stands for not measured", quantity=column_word(name)),
            warn=True,
        )
        self.need(name)

    def select(self, name: str, selection: Selection, key: str) -> None:
        if selection is not None:
            self.leave_out(
                ~members(self[name], selection),
                phrase("not among the `{setting}` asked for", setting=key),
            )

    def need_distinct(self, name: str, least: int, key: str = "") -> None:
        distinct = np.unique(self[name][self["count"] > 0]).size
        if distinct < least:
            message = (
                f"The method needs at least {least} different values of {name}; it has {distinct}."
            )
            raise EstimationError(message, f"Check `{key}`." if key else "", key=key)

    def need_unrepeated(self, name: str) -> None:
        repeated = np.ones(self._rows.size, dtype=bool)
        repeated[np.unique(self[name], return_index=True)[1]] = False
        self.refuse(repeated, name, "stands in more than one row", "Pick one series with `where`.")

    def need_neighbouring_years(self, *, warn: bool = False) -> None:
        year = self["year"]
        alone = ~np.isin(year - 1, year) & ~np.isin(year + 1, year)
        self.leave_out(alone, phrase("no year next to it"), warn=warn)

    def in_order(self, *names: str) -> list[FloatArray]:
        """These columns, sorted by the first of them."""
        order = np.argsort(self[names[0]])
        return [self[name][order] for name in names]

    def totals(self, name: str) -> tuple[FloatArray, FloatArray]:
        """The distinct values of a column, ascending, and the count of each."""
        values, group = np.unique(self[name], return_inverse=True)
        if self.has_counts and values.size < group.size:
            self.notes.append(
                phrase(
                    "Counts in rows with the same {quantity} are added together.",
                    quantity=column_word(name),
                )
            )
        return values, np.bincount(group, self["count"]).astype(float)

    def estimate(
        self, method: str, results: Mapping[str, Any], fitted: Fitted | None = None
    ) -> Estimate:
        return Estimate(
            method=method,
            results=results,
            rows_used=self._rows.size,
            left_out=tuple(self.left_out),
            warnings=tuple(self.warnings),
            notes=tuple(dict.fromkeys(self.notes)),
            fitted=fitted,
        )


def members(values: FloatArray, selection: Selection) -> BoolArray:
    if isinstance(selection, tuple):
        return np.asarray((values >= selection[0]) & (values <= selection[1]))
    return np.ones(values.size, bool) if selection is None else np.isin(values, selection)


def step_of(values: FloatArray) -> float:
    """The smallest gap between distinct values: the class width, or the precision of measuring."""
    gaps = np.diff(np.unique(values.round(9)))
    return float(gaps.min().round(9)) if gaps.size else 1.0


def round_width(values: FloatArray, classes: int) -> float:
    """A width of 1, 2 or 5 times a power of ten that gives about this many classes."""
    rough = float(np.ptp(values)) / classes
    power = 10 ** float(np.floor(np.log10(rough)))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= rough)


def bin_starts(lengths: FloatArray, width: float) -> FloatArray:
    """Bins start at multiples of the width; the margin keeps 0.3 / 0.1 from rounding down."""
    return (np.floor(lengths / width + 1e-9) * width).round(9)
