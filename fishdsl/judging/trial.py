"""Run trials: settled policies under a dynamics, with what is asked of each."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray, median
from fishdsl.engine.columns import Layouts, one_for_each_column, side_by_side
from fishdsl.engine.figures import Figures, figures_of
from fishdsl.engine.first_year import BLOCK
from fishdsl.engine.fishing import Fishing
from fishdsl.engine.outlook import Outlook
from fishdsl.engine.per_recruit import PerRecruit, unfished
from fishdsl.engine.policy import Policy
from fishdsl.engine.projection import Projection
from fishdsl.engine.replicates import Replicates
from fishdsl.engine.rules import Step
from fishdsl.engine.threads import Threads
from fishdsl.engine.year import Year
from fishdsl.judging.catch_option import ToSet, catches_to_set
from fishdsl.judging.objectives import Verdict, follow
from fishdsl.judging.quantiles import MEAN
from fishdsl.judging.questions import Questions
from fishdsl.judging.risk import Risk, risks
from fishdsl.judging.tally import Bound, Tally

_MOST_YEARS_TIMES_TRIALS = 100_000  # side by side, which bounds the memory of their series
_GROUPS = 200  # of replicates, which is enough to judge the error of a difference


class Trial(NamedTuple):
    outlook: Outlook
    policy: Policy
    questions: Questions


class Totals(NamedTuple):
    """Of one trial, over the years that count."""

    mean_catch: float
    catch_variability: float
    final_ssb: float
    lowest_ssb: float
    shortfall_share: float
    mean_yield: float


class Report(NamedTuple):
    """What one block tells of a year."""

    figures: Figures
    steps: list[Step]
    biomass_of_classes: FloatArray  # classes × trials, summed over replicates


class Batch:
    """The answers for some trials that were projected side by side: a list has one for each."""

    def __init__(
        self, projection: Projection, questions: Questions, trials: int, replicates: Replicates
    ) -> None:
        self._projection, self.questions = projection, questions
        self.tally = Tally(questions.years, trials, replicates, projection.threads)
        self.chances = [self.tally.chance(bound) for bound in questions.bounds]
        self.steps: dict[int, list[Step]] = {}  # their medians, in the years that start something
        self.biomass_of_classes: list[FloatArray] = []  # the mean of each year
        self.verdicts: list[list[Verdict]] = []  # for each test
        self.risks: list[Risk] | None = None
        self.totals: list[Totals] = []
        self.to_set: list[ToSet] = []
        self.yield_by_group = np.zeros((trials, 1))  # the mean of each group of replicates

    def run(self, on_year: Callable[[int], None]) -> None:
        questions, tally, counted = self.questions, self.tally, self.questions.counted
        verdicts = [follow(test, tally) for test in questions.tests]
        above_blim = None
        if questions.blim is not None:
            above_blim = tally.chance(Bound("ssb", questions.blim), counted.ssb)
        catch, ssb = tally.sums("catch", counted.catch), tally.worst("ssb", counted.ssb)
        yields = tally.sums(self._projection.policy.last.seasons.stock.yield_is, counted.catch)

        for year in questions.years:
            if year == questions.advice_year:
                self.to_set = catches_to_set(self._projection, questions, tally.trials)
            self._add(year, self._projection.advance(partial(self._report, year)))
            on_year(tally.trials)
            if tally.overflowed.all():
                on_year(tally.trials * (questions.years[-1] - year))
                break
        del self._projection  # its numbers at age are the bulk of a run's memory

        if tally.overflowed.all():
            return
        self.verdicts = [of_test() for of_test in verdicts]
        self.risks = risks(above_blim, tally) if above_blim else None
        shortfalls = tally.summaries["short"][MEAN, counted.catch.start - tally.years.start :]
        self.totals = one_for_each_column(
            Totals,
            mean_catch=catch.mean.mean(1),
            catch_variability=median(catch.variability),
            final_ssb=tally.median("ssb", questions.years[-1]),
            lowest_ssb=median(ssb.values),
            shortfall_share=shortfalls.mean(0),
            mean_yield=yields.mean.mean(1),
        )
        self.yield_by_group = yields.mean
        if tally.replicates.size > 1:
            groups = tally.replicates.groups(_GROUPS)
            self.yield_by_group = (np.bincount(groups, yields.mean[0]) / np.bincount(groups))[None]
        tally.forget_replicates()

    def _report(self, year: int, lived: Year) -> Report:
        fishing, numbers, figures = lived.catches.fishing, lived.catches.numbers, figures_of(lived)
        if any(test.measure == "spr" and year in test.years for test in self.questions.tests):
            season = self._projection.policy.at(year).seasons.central.at(year)
            figures["spr"] = PerRecruit(Fishing(season, fishing.f)).ssb / unfished(season).ssb
        per_fish = fishing.season.biomass
        if self.tally.replicates.size == 1:
            of_classes = per_fish * numbers
        else:
            of_classes = np.einsum("cr,cr->c", per_fish, numbers)[:, None]
        return Report(figures, lived.working.steps, of_classes)

    def _add(self, year: int, reports: list[Report]) -> None:
        projection, tally = self._projection, self.tally
        tally.add(year, projection.joined_figures([report.figures for report in reports]))
        of_classes = sum(report.biomass_of_classes for report in reports)
        self.biomass_of_classes.append(np.divide(of_classes, tally.replicates.size))
        if year in (tally.years.start, self.questions.advice_year, *projection.policy.years):
            self.steps[year] = []
            for blocks in zip(*(report.steps for report in reports), strict=True):
                values = projection.joined([step.values for step in blocks]).reshape(tally.shape)
                self.steps[year].append(blocks[0]._replace(values=median(values)))


class Answer(NamedTuple):
    """One trial's place in its batch."""

    batch: Batch
    column: int

    @property
    def overflowed(self) -> bool:
        return bool(self.batch.tally.overflowed[self.column])

    @property
    def totals(self) -> Totals:
        return self.batch.totals[self.column]

    @property
    def to_set(self) -> ToSet:
        return self.batch.to_set[self.column]

    @property
    def yield_by_group(self) -> FloatArray:
        of_groups: FloatArray = self.batch.yield_by_group[self.column]
        return of_groups

    @property
    def risk(self) -> Risk | None:
        return self.batch.risks[self.column] if self.batch.risks else None

    @property
    def verdicts(self) -> list[Verdict]:
        return [of_test[self.column] for of_test in self.batch.verdicts]


def run_trials(
    trials: Sequence[Trial], layouts: Layouts, on_year: Callable[[int], None]
) -> list[Answer]:
    """Trials with nothing random are one column each, and those of one layout run as one."""
    groups: dict[Hashable, list[int]] = {}
    for index, trial in enumerate(trials):
        layout: Hashable = index
        if not trial.outlook.is_random:
            parts = (trial.outlook.certain_state, trial.policy, trial.questions)
            layout = tuple(map(layouts.of, parts))
        groups.setdefault(layout, []).append(index)

    answers: dict[int, Answer] = {}
    for group in groups.values():
        most = min(BLOCK, _MOST_YEARS_TIMES_TRIALS // len(trials[group[0]].questions.years))
        for first in range(0, len(group), most):
            members = group[first : first + most]
            batch = _batch_of([trials[index] for index in members])
            batch.run(on_year)
            answers |= {index: Answer(batch, column) for column, index in enumerate(members)}
    return [answers[index] for index in range(len(trials))]


def _batch_of(trials: list[Trial]) -> Batch:
    outlook = trials[0].outlook
    policy = side_by_side([trial.policy for trial in trials])
    questions = side_by_side([trial.questions for trial in trials])
    if outlook.is_random:
        return Batch(outlook.projection(policy), questions, 1, outlook.sampling)
    state = side_by_side([trial.outlook.certain_state for trial in trials])
    state = state._replace(numbers=state.numbers + np.zeros(len(trials)))
    return Batch(Projection(policy, [state], Threads(1)), questions, len(trials), Replicates(1))
