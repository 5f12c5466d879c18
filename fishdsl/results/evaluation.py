"""Settle and project the policies of scenarios. A run and a study each read what they need."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fishdsl.engine.levels import BiomassLevel, FLevel
from fishdsl.engine.named_rules import ConstantF, NamedPhase, needed
from fishdsl.engine.naming import Naming, Opening
from fishdsl.engine.outlook import Outlook
from fishdsl.engine.settling import Settled, settle
from fishdsl.engine.stock import Undefined
from fishdsl.engine.threads import Threads
from fishdsl.engine.timeline import Timeline
from fishdsl.judging.objectives import Test, Verdict
from fishdsl.judging.questions import Questions
from fishdsl.judging.tally import Bound
from fishdsl.judging.trial import Answer, Trial, run_trials
from fishdsl.lazy import lazy
from fishdsl.resolve.scenario import Scenario

Progress = Callable[[int, int], None]  # called with the work done and the work in all

_OVERFLOW = (
    "The stock grows without bound, past any number that can be computed. "
    "Shorten the projection, or give the dynamics density dependence."
)


class Projected(NamedTuple):
    """A settled policy, and how it fared under one dynamics."""

    settled: Settled
    answer: Answer
    verdicts: dict[str, Verdict]


class Under:
    """A scenario under one of its dynamics."""

    def __init__(self, scenario: Scenario, outlook: Outlook) -> None:
        self.scenario, self.outlook = scenario, outlook
        self.naming = Naming(outlook, _opening(scenario))
        self.names = self.naming.under(outlook.setting.seasons)
        self.undefined: dict[str, str] = {}  # policies, with the reason
        self.projected: dict[str, Projected] = {}
        self._undefined_objectives: dict[str, str] = {}

    def level(self, level: FLevel | BiomassLevel | None) -> float | None:
        """Its value, or None where it has none."""
        try:
            return None if level is None else needed(self.names, level)
        except Undefined:
            return None

    @lazy
    def blim(self) -> float | None:
        return self.level(self.scenario.adopted_biomass("Blim"))

    @lazy
    def settled(self) -> dict[str, Settled]:
        policies, last_year = {}, self.scenario.years[-1] if self.scenario.years else 0
        for name, policy in self.scenario.policies.items():
            try:
                _ = self.outlook.steady.today
                policies[name] = settle(policy, self.outlook, self.naming.under, last_year)
            except Undefined as reason:
                self.undefined[name] = str(reason)
        return policies

    def questions(self, bounds: Sequence[Bound]) -> Questions:
        frame, tests = self.scenario.frame, []
        assert frame is not None  # policies need starting numbers
        counted, year = frame.counted, frame.advice_year
        for name, objective in self.scenario.objectives.items():
            try:
                level = needed(self.names, objective.level)
            except Undefined as reason:
                level, self._undefined_objectives[name] = np.nan, str(reason)
            own = objective.counted_years(counted.of(objective.measure))
            tests.append(
                Test(objective.measure, level, objective.probability, own, objective.each_year)
            )
        return Questions(
            years=frame.years,
            advice_year=year,
            average=self.scenario.terms.average,
            first_ssb_year=year if frame.fishes_before_spawning(year) else year + 1,
            counted=counted,
            tests=tuple(tests),
            blim=self.blim,
            bounds=tuple(bounds),
        )

    def take(self, name: str, answer: Answer) -> None:
        if answer.overflowed:
            self.undefined[name] = _OVERFLOW
            return
        settled, verdicts = self.settled[name], {}
        for (key, objective), verdict in zip(
            self.scenario.objectives.items(), answer.verdicts, strict=True
        ):
            aim = (objective.measure, verdict.level, objective.year, objective.probability)
            if key in self._undefined_objectives:
                verdict = Verdict(objective.probability, reason=self._undefined_objectives[key])
            elif any(plan.aims_at(*aim) for plan in settled.plans):
                # A plan that was solved for this very objective meets it with any draws.
                verdict = verdict._replace(within_error=False)
            verdicts[key] = verdict
        self.projected[name] = Projected(settled, answer, verdicts)


class Evaluation:
    def __init__(self, scenario: Scenario, threads: Threads) -> None:
        self.scenario, setting = scenario, scenario.setting
        self.under = {
            name: Under(scenario, Outlook(setting, dynamics, threads))
            for name, dynamics in scenario.dynamics.items()
            if setting
        }


def _opening(scenario: Scenario) -> Opening | None:
    if not (scenario.frame and scenario.setting):
        return None
    year, policy = scenario.frame.open_year, next(iter(scenario.policies.values()), None)
    phases = {start: phase for start, phase in policy.items() if start < year} if policy else {}
    closure = NamedPhase(scenario.setting.seasons, ConstantF(0.0))
    return Opening(Timeline.of(phases | {year: closure}), year)


def project(
    evaluations: Sequence[Evaluation],
    bounds_under: Callable[[Under], Sequence[Bound]] = lambda under: (),
    progress: Progress | None = None,
) -> None:
    """Project every policy. Several scenarios at once are quicker than one by one.

    `bounds_under` names the levels whose chances are wanted by year.
    """
    trials, owners = [], []
    for under in (under for evaluation in evaluations for under in evaluation.under.values()):
        if under.settled:
            questions = under.questions(bounds_under(under))
            trials += [
                Trial(under.outlook, each.policy, questions) for each in under.settled.values()
            ]
            owners += [(under, name) for name in under.settled]
    total, done = sum(len(trial.questions.years) for trial in trials), 0

    def on_year(count: int) -> None:
        nonlocal done
        done += count
        if progress:
            progress(done, total)

    for (under, name), answer in zip(owners, run_trials(trials, on_year), strict=True):
        under.take(name, answer)
