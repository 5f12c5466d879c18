"""A sweep's figures: curves over one input, and maps over two. Nothing constant is drawn."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fishdsl.phrases import phrase
from fishdsl.report.chart import Chart, Series, Surface
from fishdsl.report.content.explanation import as_written
from fishdsl.report.studies.measures import plotted, under_model
from fishdsl.report.studies.sweep_subject import SIZES, Star, Subject
from fishdsl.studies.axes import Axis
from fishdsl.studies.outcome import MEASURES, POLICY_MEASURES, Focus

_OF_POLICY = (*POLICY_MEASURES, "mean_yield", "lowest_ssb", "risk", "ypr")
_BY_MODEL = (*SIZES, "advice_catch", "risk", "Fmsy", "Fequilibrium")
_ONLY_IF_ASKED = ("F40%", "lowest_ssb", "mean_yield")
_MOST_POINTS = 40
_HALF_BAND = 0.4999


class _Ruler:
    """Where an axis's values lie in a figure."""

    def __init__(self, index: int, axis: Axis, label: str) -> None:
        self.index, self.axis, self.label = index, axis, label
        self.order = list(range(len(axis.values)))
        self.names = [] if axis.is_numeric else [as_written(value) for value in axis.values]
        if axis.is_numeric:
            self.order.sort(key=axis.values.__getitem__)
        self.places = [axis.values[i] if axis.is_numeric else float(i) for i in self.order]

    def on_map(self) -> tuple[list[float], list[int]]:
        """Places, and the index of the value at each. Nothing lies between two names, so each
        stands at both edges of a band of its own."""
        if not self.names:
            return self.places, self.order
        edges = [place + side for place in self.places for side in (-_HALF_BAND, _HALF_BAND)]
        return edges, np.repeat(self.order, 2).tolist()

    def place(self, values: list[Any]) -> float | None:
        """None for a value that is off the figure."""
        value = values[self.index]
        if self.names:
            return float(self.axis.values.index(value)) if value in self.axis.values else None
        is_within = isinstance(value, float) and self.places[0] <= value <= self.places[-1]
        return value if is_within else None


class SweepFigures:
    def __init__(self, subject: Subject) -> None:
        self.subject, self.sweep = subject, subject.sweep
        self.rulers = [
            _Ruler(index, axis, subject.words[index].heading)
            for index, axis in enumerate(subject.axes)
            if len(axis.values) > 1
        ]

    def charts(self) -> Iterator[Chart]:
        if len(self.rulers) not in (1, 2):
            return
        subject, missed = self.subject, self._missed()
        usual = [m for m in MEASURES if m not in _ONLY_IF_ASKED] if subject.scenario.recipe else []
        for measure in dict.fromkeys([*subject.measures, *usual]):
            for model in subject.models if measure in _BY_MODEL else subject.models[:1]:
                if subject.hides(measure, model):
                    continue
                focus = Focus(subject.focus.policy, model)
                cells = (focus.value(outcome, measure) for _, outcome in self.sweep.cells())
                values = np.fromiter((np.nan if x is None else x for x in cells), float)
                known = values[~np.isnan(values)]
                if known.size > 1 and np.ptp(known) > 1e-6 * np.abs(known).max():
                    yield self._chart(measure, focus, values, missed)

    def _missed(self) -> Any:
        """Whether each cell misses an objective. None where none does, or none is judged."""
        survey = self.subject.survey
        if not survey.judges:
            return None
        cells = (outcome for _, outcome in self.sweep.cells())
        misses = ("invalid" not in cell and not survey.meets_objectives(cell) for cell in cells)
        missed = np.fromiter(misses, bool)
        return missed if missed.any() else None

    def _chart(self, measure: str, focus: Focus, values: Any, missed: Any) -> Chart:
        subject = self.subject
        column, factor = plotted(subject.column(measure))
        title = column.name
        if measure in _OF_POLICY:
            title = phrase("{quantity} of {owner}", quantity=title, owner=focus.policy)
        if measure in _BY_MODEL:
            title = under_model(title, focus.dynamics, is_alone=len(subject.scenario.dynamics) < 2)
        marked = subject.marked()
        if not subject.survey.best and measure != subject.lead:
            marked = None  # the highest of one measure says nothing of another
        chart = Chart(title, self.rulers[0].label, column.heading)
        if len(self.rulers) == 2:
            return self._map(chart, factor * values, missed, marked)
        today = focus.value(self.sweep.base, measure)
        today = None if today is None else factor * today
        return self._curve(chart, factor * values, missed, marked, today)

    def _today(self) -> list[float | None]:
        survey = self.subject.survey
        values = survey.today
        if survey.today_cell is not None:
            values = self.sweep.grid.values(survey.today_cell)
        return [ruler.place(values) for ruler in self.rulers]

    def _curve(
        self,
        chart: Chart,
        values: Any,
        missed: Any,
        marked: Star | None,
        today: float | None,
    ) -> Chart:
        (ruler,), word = self.rulers, self.subject.today_word
        x, y = np.array(ruler.places), values[ruler.order]
        series = [] if ruler.names else [Series("line", x, y, "", 0)]
        if ruler.names or len(x) < _MOST_POINTS:
            series.append(Series("points", x, y, "", 0))
        if missed is not None:
            at = missed[ruler.order]
            series.append(Series("crosses", x[at], y[at], phrase("misses an objective"), 1))
        if today is not None:
            (place,) = self._today()
            series.append(
                Series("level", None, today, word)
                if place is None
                else Series("ring", [place], [today], word)
            )
        if marked:
            place = ruler.place(self.sweep.grid.values(marked.cell))
            series.append(Series("star", [place], [values[marked.cell]], marked.word))
        gaps = phrase("Gaps are values that are invalid or give no result.")
        return chart._replace(
            series=series,
            caption=gaps if np.isnan(y).any() else "",
            x_names=ruler.names,
            log_y=bool(np.nanmin(y) > 0 and np.nanmax(y) > 1000 * np.nanmin(y)),
        )

    def _map(self, chart: Chart, values: Any, missed: Any, marked: Star | None) -> Chart:
        across, up = self.rulers
        (xs, columns), (ys, rows) = across.on_map(), up.on_map()

        def laid_out(cells: Any) -> Any:
            return cells.reshape(len(across.order), len(up.order))[columns][:, rows].T

        series = []
        if missed is not None:
            words = phrase("misses an objective")
            series.append(Series("hatch", xs, ys, words, low=laid_out(missed)))
        x, y = self._today()
        if x is not None and y is not None:
            series.append(Series("ring", [x], [y], self.subject.today_word))
        if marked:
            x, y = (ruler.place(self.sweep.grid.values(marked.cell)) for ruler in self.rulers)
            series.append(Series("star", [x], [y], marked.word))
        crosses = phrase("Crosses are values that are invalid or give no result.")
        return chart._replace(
            y_label=up.label,
            series=series,
            caption=crosses if np.isnan(values).any() else "",
            x_names=across.names,
            y_names=up.names,
            surface=Surface(xs, ys, laid_out(values), chart.y_label),
        )
