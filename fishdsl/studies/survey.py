"""What a finished sweep found: today's cell, the best cell and each measure's range.

The cells are read once, one by one, so that a large sweep needs no more memory.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from fishdsl.resolve.written.forms import value_at
from fishdsl.spec.values import as_number, as_percentage
from fishdsl.studies.axes import Axis
from fishdsl.studies.outcome import Focus, Outcome, recommended
from fishdsl.studies.sweep import Sweep

_ROUNDING = 1e-6


class CellValue(NamedTuple):
    cell: int
    value: float


class Extremes:
    """Of cells that tie, the first is kept."""

    def __init__(self) -> None:
        self.lowest: CellValue | None = None
        self.highest: CellValue | None = None

    def add(self, cell: int, value: float | None) -> None:
        if value is None:
            return
        margin = 1e-12 * abs(value)
        if self.lowest is None or value < self.lowest.value - margin:
            self.lowest = CellValue(cell, value)
        if self.highest is None or value > self.highest.value + margin:
            self.highest = CellValue(cell, value)

    @property
    def varies(self) -> bool:
        if self.lowest is None or self.highest is None:
            return False
        return not math.isclose(self.lowest.value, self.highest.value, rel_tol=_ROUNDING)


class Survey:
    """Managers choose the keys of the policy followed. Any other key is an assumption, which
    cannot be "best", so the best cell is sought with the assumptions as the file has them."""

    def __init__(self, sweep: Sweep, form: Any, focus: Focus, measures: Sequence[str]) -> None:
        self.sweep, self.focus = sweep, focus
        axes = sweep.grid.axes
        self.today = [_as_in_file(axis, sweep, form) for axis in axes]
        self.is_chosen = [axis.path[:2] == ("policies", focus.policy) for axis in axes]
        self.judges = any(self.is_chosen) and bool(sweep.scenario.objectives)
        self.today_cell: int | None = None
        self.ranges = {measure: Extremes() for measure in measures}
        self.recommended: Counter[str | None] = Counter()
        self.candidates = 0  # the cells among which the best is sought
        self.yields, self.passing = Extremes(), Extremes()
        for cell, (values, outcome) in enumerate(sweep.cells()):
            if "invalid" not in outcome:
                self._add(cell, values, outcome)

    def _add(self, cell: int, values: list[Any], outcome: Outcome) -> None:
        as_today = list(map(_same, values, self.today))
        if all(as_today) and self.today_cell is None:
            self.today_cell = cell
        for measure, extremes in self.ranges.items():
            extremes.add(cell, self.focus.value(outcome, measure))
        self.recommended[recommended(outcome)] += 1
        axes = zip(self.is_chosen, as_today, strict=True)
        if self.judges and all(is_as_today for is_chosen, is_as_today in axes if not is_chosen):
            self.candidates += 1
            mean_yield = self.focus.value(outcome, "mean_yield")
            self.yields.add(cell, mean_yield)
            if self.meets_objectives(outcome):
                self.passing.add(cell, mean_yield)

    @property
    def best(self) -> CellValue | None:
        """The most yield among the cells that meet every objective."""
        return self.passing.highest if self.yields.varies else None

    def meets_objectives(self, outcome: Outcome) -> bool:
        if self.focus.dynamics is None:
            passing = outcome.get("recommendation", {}).get("meeting_objectives", ())
            return self.focus.policy in passing
        policies = outcome.get("dynamics", {}).get(self.focus.dynamics, {}).get("policies", {})
        met: int | None = policies.get(self.focus.policy, {}).get("objectives_met")
        return met == len(self.sweep.scenario.objectives)

    def is_at_edge(self, cell: int) -> bool:
        """Whether a value that managers choose is the lowest or the highest that was tried."""
        places = zip(
            self.sweep.grid.axes, self.sweep.grid.values(cell), self.is_chosen, strict=True
        )
        return any(
            is_chosen
            and axis.is_numeric
            and len(axis.values) > 1
            and value in (min(axis.values), max(axis.values))
            for axis, value, is_chosen in places
        )


def _as_in_file(axis: Axis, sweep: Sweep, form: Any) -> Any:
    """The key's value, or its default. None where it has neither."""
    node = sweep.grid.tree.find(axis.path)
    value = _with_numbers(node.plain() if node else value_at(form, axis.path))
    if axis.is_numeric and not isinstance(value, float):
        is_current_f = axis.path[0] == "policies" and axis.path[2:] == ("f",) and value == "current"
        if is_current_f or axis.path == ("stock", "current_f"):
            return sweep.base["reference_points"].get("current", {}).get("f", value)
        if isinstance(meant := value_at(form, axis.path), float):
            return meant
    return value


def _with_numbers(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_with_numbers, value))
    if isinstance(value, bool):
        return str(value).lower()
    number = as_number(value)
    if number is None:
        number = as_percentage(value)
    return value if number is None else number


def _same(value: Any, today: Any) -> bool:
    value = _with_numbers(value)
    if isinstance(value, float) and isinstance(today, float):
        return math.isclose(value, today, rel_tol=1e-9)
    return bool(value == today)
