"""Describe a sweep. Its cells are read one by one, so that a large one needs no more memory."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from fishdsl.phrases import Phrase, joined, phrase, plural
from fishdsl.report.content.explanation import as_written
from fishdsl.report.document import (
    Block,
    Bullets,
    Cell,
    Column,
    Document,
    Mark,
    Section,
    Table,
    sections,
)
from fishdsl.report.studies.measures import INVALID, UNDEFINED, recommendation_word
from fishdsl.report.studies.sweep_conclusion import conclusion
from fishdsl.report.studies.sweep_data import axis_cells
from fishdsl.report.studies.sweep_subject import Subject
from fishdsl.studies.outcome import Focus, Outcome
from fishdsl.studies.sweep import Sweep
from fishdsl.text import shortened

_PAGE_ROWS = 500
_MOST_REASONS = 10


class _Reason(Phrase):
    """Why a cell has no figure. It was saved as English, so the cell is run again for its phrase,
    but only if another language asks for it."""

    template = "{reason}"
    worked_out_again: Callable[[], str]

    @cached_property
    def values(self) -> Mapping[str, Any]:  # type: ignore[override]
        return {"reason": self.worked_out_again()}


class SweepReport:
    def __init__(self, sweep: Sweep, form: Any, focus: Focus, measures: Sequence[str]) -> None:
        """`form` is the scenario as plain values."""
        self.sweep, self.scenario = sweep, sweep.scenario
        self.subject = Subject(sweep, form, focus, tuple(measures))
        self.reasons: Counter[str] = Counter()

    def document(self, *more: Section) -> Document:
        return Document(
            phrase("{name}: sweep", name=self.scenario.name),
            [*sections({phrase("Conclusion"): conclusion(self.subject)}), *more],
            plural(
                "{count} case of {keys}",
                "{count} cases of {keys}",
                self.sweep.grid.size,
                keys=" × ".join(axis.name for axis in self.subject.axes),
            ),
        )

    def with_figures(self) -> Document:
        from fishdsl.report.studies.sweep_figures import SweepFigures

        cases: list[Block] = [phrase("They are too many to list; --format csv gives them all.")]
        if self.sweep.grid.size <= _PAGE_ROWS:
            cases = [*self.pages(), self.closing_notes()]
        figures: list[Block] = list(SweepFigures(self.subject).charts()) or [
            phrase("There are none: a figure needs a result that varies over one or two inputs.")
        ]
        return self.document(*sections({phrase("Figures"): figures, phrase("Cases"): cases}))

    def pages(self) -> Iterator[Table]:
        """The cells as tables of a few hundred rows, under each recruitment model in turn."""
        subject = self.subject
        self.reasons.clear()
        for model in subject.models:
            title, notes = "", []
            if len(self.scenario.dynamics) > 1:
                title = phrase("Recruitment model {model}", model=model)
            measures = [name for name in subject.measures if not subject.hides(name, model)]
            if len(measures) < len(subject.measures):
                notes.append(
                    phrase("This model has no limit to growth, so later sizes are left out.")
                )
            columns = self._columns(measures)
            rows = self._rows(Focus(subject.focus.policy, model), measures)
            while page := list(islice(rows, _PAGE_ROWS)):
                yield Table("sweep", title, columns, page, notes, labels=len(subject.axes) + 1)

    def _columns(self, measures: list[str]) -> list[Column]:
        subject = self.subject
        columns = [
            Column(words.name, "whole" if axis.is_numeric else "text", words.unit)
            for axis, words in zip(subject.axes, subject.words, strict=True)
        ]
        columns += [Column(""), *map(subject.column, measures)]
        if subject.survey.judges:
            columns.append(Column(phrase("Meets objectives")))
        elif self.scenario.objectives:
            columns.append(Column(phrase("Recommended policy")))
        return columns

    def _rows(self, focus: Focus, measures: list[str]) -> Iterator[list[Cell]]:
        """The file's own values come first where they are not among those tried."""
        survey, today = self.subject.survey, self.subject.today_word
        marks = [(survey.today_cell, today), *filter(None, [self.subject.marked()])]
        if survey.today_cell is None:
            results = self._results(None, self.sweep.base, focus, measures)
            yield [*map(_briefly, survey.today), today, *results]
        for cell, (values, outcome) in enumerate(self.sweep.cells()):
            words = joined("{first}, {second}", (word for at, word in marks if at == cell))
            yield [*axis_cells(values), words, *self._results(cell, outcome, focus, measures)]

    def _results(
        self, cell: int | None, outcome: Outcome, focus: Focus, measures: list[str]
    ) -> list[Cell]:
        """`cell` is None for the scenario as it is written."""
        figures = [focus.value(outcome, measure) for measure in measures]
        if None in figures:
            self._note(cell, outcome, focus)
        missing = INVALID if "invalid" in outcome else UNDEFINED
        cells: list[Cell] = [missing if figure is None else figure for figure in figures]
        if self.subject.survey.judges:
            meets = self.subject.survey.meets_objectives(outcome)
            cells.append(None if "invalid" in outcome else Mark(meets))
        elif self.scenario.objectives:
            cells.append(recommendation_word(outcome))
        return cells

    def _note(self, cell: int | None, outcome: Outcome, focus: Focus) -> None:
        reason = self._reason(outcome, focus)
        if not reason or (reason not in self.reasons and len(self.reasons) == _MOST_REASONS):
            return
        if cell is not None and "invalid" not in outcome:  # errors are always English
            reason = _Reason(reason)
            reason.worked_out_again = lambda: self._reason(
                self.sweep.job.outcomes([cell])[0], focus
            )
        self.reasons[reason] += 1

    def _reason(self, outcome: Outcome, focus: Focus) -> str:
        under = outcome.get("dynamics", {}).get(focus.dynamics, {})
        points = outcome.get("reference_points", {}) | under.get("reference_points", {})
        subjects = [
            under.get("policies", {}).get(focus.policy, {}),
            *(points.get(measure, {}) for measure in self.subject.measures),
        ]
        reasons = (subject["reason"] for subject in subjects if "reason" in subject)
        return outcome.get("invalid") or next(reasons, "")

    def closing_notes(self) -> Bullets:
        """Why cells have no figures, once the pages have been read."""
        return Bullets(
            [
                plural("{count} row: {reason}", "{count} rows: {reason}", count, reason=reason)
                for reason, count in self.reasons.items()
            ]
        )


def _briefly(value: Any) -> Cell:
    if isinstance(value, float):
        return float(f"{value:.6g}")
    return None if value is None else shortened(as_written(value, 3), 18)
