"""What a sweep's conclusion, table and figures share: its measures, words and marked cells."""

from typing import Any, NamedTuple

from fishdsl.phrases import phrase
from fishdsl.report.document import Column
from fishdsl.report.key_words import key_words
from fishdsl.report.studies.measures import measure_column
from fishdsl.studies.outcome import Focus, headline_measures, leading_policy
from fishdsl.studies.survey import Survey
from fishdsl.studies.sweep import Sweep

SIZES = ("mean_catch", "mean_yield", "final_ssb", "lowest_ssb")


class Star(NamedTuple):
    cell: int
    word: str


class Subject:
    def __init__(self, sweep: Sweep, form: Any, focus: Focus, asked: tuple[str, ...]) -> None:
        self.sweep, self.form, self.scenario = sweep, form, sweep.scenario
        self.axes = sweep.grid.axes
        varied = [
            str(axis.path[1])
            for axis in self.axes
            if axis.path[0] == "policies" and len(axis.path) > 1
        ]
        policy = focus.policy or next(iter(varied), None) or leading_policy(sweep.base)
        self.focus = Focus(policy, focus.dynamics)
        self.models: list[str | None] = [*self.scenario.dynamics] or [None]
        if focus.dynamics:
            self.models = [focus.dynamics]
        self.asked = asked
        self.measures = asked or self._usual_measures(varies_policy=policy in varied)
        self.survey = Survey(sweep, form, self.focus, self.measures)
        self.lead = next(
            (measure for measure in self.measures if self.survey.ranges[measure].varies), None
        )
        # A policy's own value in the file need not be what is done today.
        self.today_word = phrase("as in the file") if varied else phrase("today")
        self.words = []
        for axis in self.axes:
            words = key_words(axis.path, form, self.scenario)
            self.words.append(words if axis.is_numeric else words._replace(unit=None))

    def _usual_measures(self, *, varies_policy: bool) -> tuple[str, ...]:
        """The first that varies leads the conclusion."""
        base = self.sweep.base
        measures = list(headline_measures(base))
        varies_current_f = any(axis.path[:2] == ("stock", "current_f") for axis in self.axes)
        if not self.focus.policy:
            return ("current_ypr", *measures) if varies_current_f else tuple(measures)
        mean = "mean_yield" if self.scenario.yield_is_landings else "mean_catch"
        measures = [mean, "advice_catch"] if varies_policy else ["advice_catch", mean]
        measures.append("final_ssb")
        if self.scenario.is_random and self.focus.value(base, "risk") is not None:
            measures.append("risk")
        if varies_policy and self.focus.value(base, "ypr") is not None:
            return (*measures, "ypr")
        return (*measures, "current_ypr" if varies_current_f else "F35%")

    def column(self, measure: str) -> Column:
        return measure_column(measure, self.scenario, self.sweep.advice_year)

    def marked(self) -> Star | None:
        """The best cell, or where none can be called so, that with the highest leading measure."""
        if self.survey.best:
            return Star(self.survey.best.cell, phrase("best"))
        if self.lead and (highest := self.survey.ranges[self.lead].highest):
            return Star(highest.cell, phrase("highest"))
        return None

    def hides(self, measure: str, model: str | None) -> bool:
        """Sizes under a model without limit mean little, where there is another to go by."""
        if measure not in SIZES or measure in self.asked:
            return False
        dynamics = self.scenario.dynamics
        unlimited = {name for name in dynamics if dynamics[name].renewal.is_unlimited}
        return model in unlimited and not unlimited.issuperset(self.models)
