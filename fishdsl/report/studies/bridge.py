"""The bridge of a diff: what each change did, as a table and a figure."""

from itertools import pairwise
from typing import NamedTuple

from fishdsl.phrases import phrase, sentences
from fishdsl.problems import KeyPath
from fishdsl.report.chart import Chart, Series
from fishdsl.report.document import Block, Cell, Column, Table
from fishdsl.report.key_words import key_words
from fishdsl.report.studies.difference_tables import AFTER, BEFORE
from fishdsl.report.studies.measures import (
    differ,
    measure_column,
    models_followed,
    moved_by,
)
from fishdsl.studies.difference import Difference
from fishdsl.studies.outcome import Focus, Outcome, headline_measures, leading_policy
from fishdsl.studies.pairs import pairing
from fishdsl.text import listed

_MOST_BARS = 20


class _Stage(NamedTuple):
    label: str
    outcome: Outcome


class _Move(NamedTuple):
    label: str
    start: float
    end: float
    policies: tuple[str | None, ...] = ()  # followed before and after

    @property
    def size(self) -> float:
        return abs(self.end - self.start)


class Bridge:
    def __init__(self, difference: Difference, focus: Focus) -> None:
        self.difference, self.focus = difference, focus
        steps = _whole_curves(difference)
        self.joins_steps = len(steps) < len(difference.bridge)
        self.stages = [_Stage(BEFORE, difference.before)]
        for paths, outcome in steps:
            self.stages.append(_Stage(_label(paths, difference), outcome))
        self.measures = headline_measures(difference.after)
        # Next year's catch may not feel a change that later years do.
        self.lead = next(filter(self._moves, self.measures), next(iter(self.measures), ""))

    def _values(self, measure: str) -> list[float | None]:
        return [self.focus.value(stage.outcome, measure) for stage in self.stages]

    def _column(self, measure: str) -> Column:
        return measure_column(measure, self.difference.new, self.difference.advice_year)

    def _policy(self, stage: _Stage) -> str | None:
        return self.focus.policy or leading_policy(stage.outcome)

    def _moves(self, measure: str) -> list[_Move]:
        steps = zip(pairwise(self.stages), pairwise(self._values(measure)), strict=True)
        return [
            _Move(stage.label, start, end, (self._policy(earlier), self._policy(stage)))
            for (earlier, stage), (start, end) in steps
            if start is not None and end is not None and differ(start, end)
        ]

    def greatest(self) -> str:
        """Nothing is claimed where a step's effect is unknown."""
        moves = self._moves(self.lead)
        if not moves or None in self._values(self.lead):
            return ""
        most, column = max(moves, key=lambda move: move.size), self._column(self.lead)
        which = phrase("It all comes from one change: {input}.", input=most.label)
        if len(moves) > 1:
            change = moved_by(most.start, most.end, column) or column.shown(most.end)
            which = phrase(
                "The change that did most: {input} ({change}).", input=most.label, change=change
            )
        old, new = most.policies
        if old == new:
            return which
        switch = phrase("That includes its switch of policy from {old} to {new}.", old=old, new=new)
        return sentences(which, switch)

    def blocks(self) -> list[Block | None]:
        return [self._figure(), self._table()] if self.measures else []

    def _table(self) -> Table:
        has_policies, lead = bool(self.difference.new.policies), self._column(self.lead)
        others = [measure for measure in self.measures if measure != self.lead]
        if self._moves("risk"):
            others.append("risk")
        values = self._values(self.lead)
        rows = []
        for stage, previous, value in zip(self.stages, [None, *values], values, strict=False):
            row: list[Cell] = [stage.label]
            if has_policies:
                row.append(self._policy(stage))
            row += [value, moved_by(previous, value, lead)]
            rows.append(row + [self.focus.value(stage.outcome, measure) for measure in others])
        columns = [Column(phrase("Step"))]
        if has_policies:
            columns.append(Column(phrase("Policy")))
        columns += [lead, Column(phrase("Moved by"), "change"), *map(self._column, others)]
        return Table("bridge", "", columns, rows, self._notes())

    def _notes(self) -> list[str]:
        notes: list[str] = []
        if len(self.stages) > 2:
            notes.append(
                phrase("Each step keeps those above it, so its effect can depend on the order.")
            )
        if self.joins_steps:
            notes.append(phrase("The parameters of one curve change in one step."))
        if self.difference.new.policies and not self.focus.policy:
            notes.append(
                phrase(
                    "Each step follows the policy that is agreed or recommended there, "
                    "or else the nearest to the objectives."
                )
            )
        if models := models_followed(self.focus, self.difference.after):
            notes.append(models)
        return notes

    def _figure(self) -> Chart | None:
        moves, column = self._moves(self.lead), self._column(self.lead)
        if not moves or None in self._values(self.lead):
            return None
        before, after = _Move(BEFORE, 0, moves[0].start), _Move(AFTER, 0, moves[-1].end)
        if len(moves) > _MOST_BARS:
            rest = _Move(phrase("All later changes"), moves[_MOST_BARS - 1].start, after.end)
            moves = [*moves[: _MOST_BARS - 1], rest]
        bars = [before, *moves, after]
        series = []
        for row, bar in enumerate(bars):
            look, text = None, column.shown(bar.end)
            if 0 < row < len(bars) - 1:
                look, text = int(bar.end < bar.start), moved_by(bar.start, bar.end, column) or text
            series.append(
                Series(
                    "span", None, [row], look=look, low=[bar.start], high=[bar.end], texts=[text]
                )
            )
        return Chart(
            phrase("What each change did"),
            column.heading,
            "",
            series,
            phrase("Inputs with no effect are left out."),
            y_names=[bar.label for bar in bars],
        )


def _label(paths: list[KeyPath], difference: Difference) -> str:
    form, scenario, curve = difference.form, difference.new, paths[0][:-1]
    if len(paths) > 1 and all(path[:-1] == curve and pairing(form, path) for path in paths):
        return key_words(curve, form, scenario).name
    return listed((key_words(path, form, scenario).name for path in paths), most=3)


def _whole_curves(difference: Difference) -> list[tuple[list[KeyPath], Outcome]]:
    """The steps, with those of one curve joined: a new `a` with the old `b` means nothing."""
    steps: list[tuple[list[KeyPath], Outcome]] = []
    for step in difference.bridge:
        paths = [change.path for change in step.changes]
        pair = pairing(difference.form, paths[0])
        partners = {(*paths[0][:-1], key) for key in pair.partners} if pair else set()
        if steps and partners.intersection(steps[-1][0]):
            paths = steps.pop()[0] + paths
        steps.append((paths, step.outcome))
    return steps
