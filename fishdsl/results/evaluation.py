"""Settle and project the policies of scenarios. A run and a study each read what they need."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fishdsl.engine.levels import BiomassLevel, FLevel
from fishdsl.engine.named_rules import Ramp, needed
from fishdsl.engine.naming import Naming
from fishdsl.engine.outlook import Outlook, Setting
from fishdsl.engine.settling import Settled, settle
from fishdsl.engine.stock import Seasons, Undefined
from fishdsl.engine.threads import Threads
from fishdsl.judging.objectives import Test, Verdict
from fishdsl.judging.questions import Counted, Questions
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
        self._namings: dict[Seasons, Naming] = {}
        self.names = self.names_under(outlook.setting.seasons)
        self.undefined: dict[str, str] = {}  # policies, with the reason
        self.projected: dict[str, Projected] = {}
        self._undefined_objectives: dict[str, str] = {}

    def names_under(self, seasons: Seasons) -> Naming:
        if seasons not in self._namings:
            self._namings[seasons] = Naming(self.outlook, seasons)
        return self._namings[seasons]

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
                policies[name] = settle(policy, self.outlook, self.names_under, last_year)
            except Undefined as reason:
                self.undefined[name] = str(reason)
        return policies

    def questions(self, bounds: Sequence[Bound]) -> Questions:
        years = self.scenario.years or range(0)
        counted, tests = Counted(years, years, years), []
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
            years=years,
            advice_year=self.scenario.advice_year,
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
        self.scenario = scenario
        self.setting: Setting | None = None
        self.under: dict[str, Under] = {}
        if scenario.recipe:
            rules = [phase.rule for policy in scenario.policies.values() for phase in policy.values]
            lag = max((rule.lag for rule in rules if isinstance(rule, Ramp)), default=0)
            self.setting = Setting(
                scenario.recipe.seasons, scenario.start, scenario.uncertainty, lag
            )
            self.under = {
                name: Under(scenario, Outlook(self.setting, dynamics, threads))
                for name, dynamics in scenario.dynamics.items()
            }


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
