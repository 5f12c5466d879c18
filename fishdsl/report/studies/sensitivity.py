"""Describe a sensitivity analysis, with the conclusion first."""

from collections.abc import Iterator, Sequence

from fishdsl.phrases import phrase, plural, sentences
from fishdsl.problems import dotted
from fishdsl.report.chart import Chart, Series
from fishdsl.report.document import (
    Bullets,
    Cell,
    Column,
    Document,
    Finding,
    Table,
    headed,
    sections,
)
from fishdsl.report.key_words import key_words
from fishdsl.report.studies.measures import (
    INVALID,
    UNDEFINED,
    followed,
    measure_column,
    moved_by,
    plotted,
    recommendation_word,
    stated,
)
from fishdsl.studies.outcome import Outcome, recommended
from fishdsl.studies.sensitivity import Input, Sensitivity
from fishdsl.text import percent

_BAR = 7  # characters on each side of the tornado's axis
_LEAST_DRAWN = 0.02  # of the longest bar in text
_MOST_BARS = 12


class SensitivityReport:
    def __init__(self, study: Sensitivity) -> None:
        self.study, self.share = study, percent(study.share)
        self.column = measure_column(study.measure, study.scenario, study.scenario.advice_year)
        self.base = self._value(study.base) or 0.0
        ordered = sorted(study.inputs, key=study.swing, reverse=True)
        self.ranked = [moved for moved in ordered if not moved.distorts_curve]
        self.apart = [moved for moved in ordered if moved.distorts_curve]
        self.ways = (
            phrase("Lowered {share}", share=self.share),
            phrase("Raised {share}", share=self.share),
        )

    def document(self, *, pictured: bool) -> Document:
        """Without a picture, the table draws the tornado in text."""
        effects = phrase("Effect of each input: {measure}", measure=self.column.name)
        notes = []
        if any(moved.pairing or self._is_logistic(moved) for moved in self.ranked):
            notes.append(
                phrase(
                    "A whole curve keeps its shape: it is scaled by {share}, or, if logistic, "
                    "moved by {share} along the lengths or ages.",
                    share=self.share,
                )
            )
        caution: str = phrase(
            "Each of these is fitted together with another, and an error in one is largely offset "
            "by the other. Moved alone, it gives a curve that the data may rule out, so they are "
            "not ranked above."
        )
        if any(moved.pairing and moved.pairing.model == "power" for moved in self.apart):
            exponent = phrase("A small change in an exponent changes every value greatly.")
            caution = sentences(caution, exponent)
        return Document(
            phrase("{name}: sensitivity", name=self.study.scenario.name),
            sections(
                {
                    phrase("Conclusion"): [self._conclusion(), Bullets(self._flips(self.ranked))],
                    effects: [self._tornado(), self._table(self.ranked, notes, bars=not pictured)],
                    phrase("Paired parameters, moved alone"): [
                        caution if self.apart else None,
                        self._table(self.apart, self._flips(self.apart), bars=False),
                    ],
                }
            ),
        )

    def _value(self, outcome: Outcome) -> float | None:
        return self.study.focus.value(outcome, self.study.measure)

    def _is_logistic(self, moved: Input) -> bool:
        return isinstance(moved.value, dict) and moved.value.get("model") == "logistic"

    def _name(self, moved: Input) -> str:
        scales = moved.pairing and moved.pairing.scales_curve
        path = moved.path[:-1] if scales else moved.path
        name = key_words(path, self.study.form, self.study.scenario).name
        if scales or self._is_logistic(moved):
            return phrase("{quantity}, whole curve", quantity=name)
        return name

    def _moves(self, inputs: Sequence[Input]) -> Iterator[tuple[str, Outcome]]:
        for moved in inputs:
            words = {"input": self._name(moved), "share": self.share}
            yield phrase("{input} lowered by {share}", **words), moved.lowered
            yield phrase("{input} raised by {share}", **words), moved.raised

    def _conclusion(self) -> Finding:
        words = {
            "measure": self.column.name,
            "share": self.share,
            "base": stated(self.base, self.column),
        }
        text = phrase("{measure} stays {base} when any one input moves by {share}.", **words)
        if self.ranked and self.study.swing(first := self.ranked[0]):
            text = phrase(
                "The input that matters most: {input}. {measure}, now {base}, is {lowered} with "
                "that input {share} lower, and {raised} with it {share} higher.",
                input=self._name(first),
                lowered=stated(self._value(first.lowered), self.column),
                raised=stated(self._value(first.raised), self.column),
                **words,
            )
        return Finding(
            text, sentences(followed(self.study.focus, self.study.base), self._recommendation())
        )

    def _recommendation(self) -> str:
        if not self.study.scenario.objectives:
            return ""
        now = phrase("No policy is recommended.")
        if policy := recommended(self.study.base):
            now = phrase("The recommended policy is {policy}.", policy=policy)
        if flips := self._flips(self.ranked):
            verdict = plural(
                "{count} change would alter that:", "{count} changes would alter that:", len(flips)
            )
        elif self._flips(self.apart):
            verdict = phrase("Only a paired parameter, moved alone, alters that.")
        else:
            verdict = phrase("No change of {share} in one input alters that.", share=self.share)
        return sentences(now, verdict)

    def _flips(self, inputs: Sequence[Input]) -> list[str]:
        return [
            phrase(
                "{move}: the recommendation is {policy}.",
                move=move,
                policy=recommendation_word(outcome),
            )
            for move, outcome in self._moves(inputs)
            if self.study.changes_recommendation(outcome)
        ]

    def _table(self, inputs: Sequence[Input], notes: Sequence[str], *, bars: bool) -> Table:
        columns = [Column(phrase("Input")), *(Column(way, "change") for way in self.ways)]
        if bars:
            columns.append(Column(phrase("v lowered, ^ raised"), "trend"))
        greatest = max((abs(shift) for moved in inputs for shift in self._shifts(moved)), default=0)
        rows: list[list[Cell]] = []
        for moved in inputs:
            name, key = self._name(moved), dotted(moved.path)
            row: list[Cell] = [key if name == key else headed(name, key)]
            row += map(self._change, (moved.lowered, moved.raised))
            if bars:
                row.append(_bar(self._shifts(moved), greatest))
            rows.append(row)
        impossible = [
            phrase("{move} is not possible: {reason}", move=move, reason=outcome["invalid"])
            for move, outcome in self._moves(inputs)
            if "invalid" in outcome
        ]
        return Table("sensitivity", "", columns, rows, [*notes, *impossible])

    def _change(self, outcome: Outcome) -> str:
        if "invalid" in outcome:
            return INVALID
        return moved_by(self.base, self._value(outcome), self.column) or UNDEFINED

    def _shifts(self, moved: Input) -> list[float]:
        """From the base value, when lowered and when raised."""
        values = map(self._value, (moved.lowered, moved.raised))
        has_effect = self.study.swing(moved) > 0
        return [value - self.base if has_effect and value is not None else 0 for value in values]

    def _tornado(self) -> Chart | None:
        inputs = [moved for moved in self.ranked if self.study.swing(moved)][:_MOST_BARS]
        if not inputs:
            return None
        column, factor = plotted(self.column)
        base = factor * self.base
        series = []
        for row, moved in enumerate(inputs):
            ends = zip(self.ways, (1, 0), self._shifts(moved), strict=True)
            # Where both go the same way, the shorter is drawn over the longer.
            for way, look, shift in sorted(ends, key=lambda end: -abs(end[2])):
                series.append(
                    Series("span", None, [row], way, look, low=[base], high=[base + factor * shift])
                )
        now = phrase("As in the file: {value}", value=stated(self.base, self.column))
        return Chart(
            phrase("The inputs that matter most"),
            column.heading,
            "",
            [*series, Series("divide", base, None, now)],
            phrase("Each input is moved alone. The table has them all."),
            y_names=list(map(self._name, inputs)),
        )


def _bar(shifts: list[float], greatest: float) -> str:
    """The tornado in text: v is the input lowered, and ^ raised."""
    sides = [" " * _BAR, " " * _BAR]
    for shift, sign in sorted(zip(shifts, "v^", strict=True), key=lambda pair: -abs(pair[0])):
        if abs(shift) > _LEAST_DRAWN * greatest:
            length = max(round(_BAR * abs(shift) / greatest), 1)
            sides[shift > 0] = sign * length + sides[shift > 0][length:]
    return f"{sides[0][::-1]}|{sides[1]}"
