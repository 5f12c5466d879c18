"""Settle and project the policies of scenarios. A run and a study each read what they need."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fishdsl import limits
from fishdsl.engine.columns import Layouts
from fishdsl.engine.levels import BiomassLevel, FLevel
from fishdsl.engine.named_rules import ConstantF, NamedPhase, value_of
from fishdsl.engine.naming import Naming, Opening
from fishdsl.engine.outlook import Outlook
from fishdsl.engine.reference_points import search_together
from fishdsl.engine.settling import Settled, settle
from fishdsl.engine.stock import Undefined
from fishdsl.engine.threads import Threads
from fishdsl.engine.timeline import Timeline
from fishdsl.judging.objectives import Test, Verdict
from fishdsl.judging.questions import Questions
from fishdsl.judging.tally import Bound
from fishdsl.judging.trial import Answer, Trial, run_trials
from fishdsl.lazy import lazy
from fishdsl.phrases import phrase
from fishdsl.resolve.scenario import Scenario

_OVERFLOW = phrase(
    "The stock grows without bound, past any number that can be computed. "
    "Shorten the projection, or give the recruitment model density dependence."
)


def _unheard(years: int) -> None:
    """Stands for a caller who does not follow the progress."""


class Projected(NamedTuple):
    """A settled policy, and how it fared under one dynamics."""

    settled: Settled
    answer: Answer
    verdicts: dict[str, Verdict]


class Under:
    """A scenario under one of its dynamics."""

    def __init__(
        self, scenario: Scenario, outlook: Outlook, on_years: Callable[[int], None]
    ) -> None:
        self.scenario, self.outlook = scenario, outlook
        self.naming = Naming(
            outlook,
            _opening(scenario),
            scenario.long_term,
            scenario.adopted_biomass("Blim"),
            on_years,
        )
        self.names = self.naming.under(outlook.setting.seasons)
        self.undefined: dict[str, str] = {}  # policies, with the reason
        self.projected: dict[str, Projected] = {}
        self._undefined_objectives: dict[str, str] = {}

    def level(self, level: FLevel | BiomassLevel | None) -> float | None:
        """Its value, or None where it has none."""
        try:
            return None if level is None else value_of(self.names, level)
        except Undefined:
            return None

    @lazy
    def blim(self) -> float | None:
        return self.level(self.scenario.adopted_biomass("Blim"))

    @property
    def can_start(self) -> bool:
        """A starting equilibrium may name an F that this dynamics lacks."""
        try:
            return self.outlook.steady.today is not None
        except Undefined:
            return False

    @lazy
    def settled(self) -> dict[str, Settled]:
        policies, last_year = {}, self.scenario.years[-1] if self.scenario.years else 0
        for name, policy in self.scenario.policies.items():
            try:
                _ = self.outlook.steady.today  # raises Undefined where it cannot start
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
                level = value_of(self.names, objective.level)
            except Undefined as reason:
                level, self._undefined_objectives[name] = np.nan, str(reason)
            years = objective.counted_years(counted.of(objective.measure))
            tests.append(
                Test(objective.measure, level, objective.probability, years, objective.each_year)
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

    def judged(self, settled: Settled, answer: Answer, *, is_own: bool) -> Projected:
        """`is_own` says whether the policy was settled under this dynamics."""
        objectives = self.scenario.objectives
        verdicts = dict(zip(objectives, answer.verdicts, strict=True))
        for name, reason in self._undefined_objectives.items():
            verdicts[name] = Verdict(objectives[name].probability, reason=reason)
        for plan in settled.plans if is_own else ():
            for name, aim in objectives.items():
                # A plan that was solved for this very objective meets it with any draws.
                if plan.aims_at(aim.measure, verdicts[name].level, aim.year, aim.probability):
                    verdicts[name] = verdicts[name]._replace(within_error=False)
        return Projected(settled, answer, verdicts)


@dataclass(eq=False, repr=False)
class Version:
    """A policy with the numbers that one or more of the dynamics give it."""

    name: str
    settled: Settled
    settled_under: list[str]
    under: dict[str, Projected] = field(default_factory=dict)  # how it fares under each


class Evaluation:
    def __init__(
        self, scenario: Scenario, threads: Threads, on_years: Callable[[int], None] = _unheard
    ) -> None:
        self.scenario, setting = scenario, scenario.setting
        self.under = {
            name: Under(scenario, Outlook(setting, dynamics, threads), on_years)
            for name, dynamics in scenario.dynamics.items()
            if setting
        }

    @lazy
    def versions(self) -> list[Version]:
        versions: dict[str, list[Version]] = {name: [] for name in self.scenario.policies}
        for dynamics, under in self.under.items():
            for name, settled in under.settled.items():
                if same := next((own for own in versions[name] if own.settled == settled), None):
                    same.settled_under.append(dynamics)
                else:
                    versions[name].append(Version(name, settled, [dynamics]))
        return [version for of_policy in versions.values() for version in of_policy]

    @property
    def versions_run_under_all(self) -> list[Version]:
        """Only these can be recommended."""
        return [version for version in self.versions if len(version.under) == len(self.under)]

    @lazy
    def has_too_many_versions(self) -> bool:
        """To try each under every dynamics. Such a file ran in release 1.0.0, so it still runs."""
        scenario = self.scenario
        trials = len(self.versions) * len(self.under) if scenario.objectives else 0
        size = trials * len(scenario.years or ()) * (len(scenario.fleets) or 1)
        return size > limits.VERSIONS_TIMES_YEARS

    @lazy
    def weights(self) -> dict[str, float]:
        """Of the dynamics that rank: those with a limit to growth, unless there is none."""
        dynamics = self.scenario.dynamics
        limited = {
            name: model for name, model in dynamics.items() if not model.renewal.is_unlimited
        }
        for choice in (limited, dynamics):
            if weights := {name: model.weight for name, model in choice.items() if model.weight}:
                return weights
        return dict.fromkeys(dynamics, 1.0)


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
    on_years: Callable[[int], None] = _unheard,
) -> None:
    """Project every policy. Several scenarios at once are quicker than one by one.

    `bounds_under` names the levels whose chances are wanted by year.
    """
    trials, owners, layouts = [], [], Layouts()
    unders = [under for evaluation in evaluations for under in evaluation.under.values()]
    search_together([under.outlook.steady for under in unders], layouts)
    for evaluation in evaluations:
        for name, under in evaluation.under.items():
            # A manager does not know which dynamics is true, so each version is tried under all.
            judged = evaluation.scenario.objectives and not evaluation.has_too_many_versions
            versions = [own for own in evaluation.versions if judged or name in own.settled_under]
            if versions and under.can_start:
                questions = under.questions(bounds_under(under))
                trials += [Trial(under.outlook, own.settled.policy, questions) for own in versions]
                owners += [(name, under, version) for version in versions]
    answers = run_trials(trials, layouts, on_years)
    for (name, under, version), answer in zip(owners, answers, strict=True):
        is_own = name in version.settled_under
        if not answer.overflowed:
            version.under[name] = under.judged(version.settled, answer, is_own=is_own)
        if is_own and answer.overflowed:
            under.undefined[version.name] = _OVERFLOW
        elif is_own:
            under.projected[version.name] = version.under[name]
