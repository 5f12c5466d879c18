"""Choose one version of one policy: the most yield among those that meet every objective."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fishdsl.judging.objectives import Z95, Verdict, shortfall
from fishdsl.judging.trial import Answer


class Miss(NamedTuple):
    objective: str
    dynamics: str
    verdict: Verdict


class Candidate(NamedTuple):
    """A policy with the numbers that one dynamics gives it, as it fares under them all."""

    policy: str
    settled_under: str
    answers: Mapping[str, Answer]
    verdicts: Mapping[str, Mapping[str, Verdict]]  # by dynamics, and then by objective

    def all_verdicts(self) -> list[Verdict]:
        return [verdict for verdicts in self.verdicts.values() for verdict in verdicts.values()]

    def misses(self) -> list[Miss]:
        return [
            Miss(objective, dynamics, verdict)
            for dynamics, verdicts in self.verdicts.items()
            for objective, verdict in verdicts.items()
            if not verdict.met
        ]

    def risk(self) -> float:
        """The worst year's under any dynamics; without Blim, that of missing an objective."""
        answers = self.answers.values()
        risks = [answer.risk.highest_yearly or 0.0 for answer in answers if answer.risk]
        return max(risks or [1 - (verdict.probability or 0) for verdict in self.all_verdicts()])

    def shortfall(self) -> tuple[float, float]:
        return shortfall(miss.verdict for miss in self.misses())

    def distance(self) -> tuple[float, float, str]:
        """From meeting the objectives. Names settle a tie."""
        return *self.shortfall(), self.policy


class Ranking(NamedTuple):
    best: Candidate | None  # None where no candidate meets every objective
    runner_up: Candidate | None  # of another policy
    won_on_risk: bool  # whether the runner-up yields more, but within Monte Carlo error
    lead_is_within_error: bool
    passed_over: list[Candidate]  # those that yield more than the best, and miss an objective
    ordered: list[Candidate]  # all of them, the highest yield first

    def best_versions(self) -> dict[str, Candidate]:
        """For each policy, its highest version that passes, or else its nearest."""
        chosen = {self.best.policy: self.best} if self.best else {}
        for candidate in sorted(self.ordered, key=Candidate.shortfall):
            chosen.setdefault(candidate.policy, candidate)
        return chosen


def rank(candidates: Sequence[Candidate], weights: Mapping[str, float]) -> Ranking:
    """By mean yield as a share of the best under each of these dynamics, with their weights."""
    factors = {}
    for name, weight in weights.items():
        most = max(candidate.answers[name].totals.mean_yield for candidate in candidates)
        factors[name] = weight / most if most else 0.0

    def score(candidate: Candidate) -> float:
        shares = (candidate.answers[name].totals.mean_yield * f for name, f in factors.items())
        # Scores that differ only by rounding tie, and names settle it, so order never matters.
        return round(sum(shares) / sum(weights.values()), 9)

    def is_within_error(one: Candidate, other: Candidate) -> bool:
        """Both faced the same draws, so the error is that of their differences."""
        if all(answer.yield_by_group.size == 1 for answer in one.answers.values()):
            return False
        gaps = np.asarray(
            sum(
                (one.answers[name].yield_by_group - other.answers[name].yield_by_group) * factor
                for name, factor in factors.items()
            )
        )
        return bool(gaps.size > 1 and abs(gaps.mean()) < Z95 * gaps.std(ddof=1) / gaps.size**0.5)

    ordered = sorted(candidates, key=lambda one: (-score(one), one.policy, one.settled_under))
    passing = [candidate for candidate in ordered if not candidate.misses()]
    if not passing:
        return Ranking(
            best=None,
            runner_up=None,
            won_on_risk=False,
            lead_is_within_error=False,
            passed_over=ordered,
            ordered=ordered,
        )
    leader = passing[0]
    close = [leader, *(other for other in passing[1:] if is_within_error(leader, other))]
    best = min(close, key=Candidate.risk) if len(close) > 1 else leader
    runner_up = next((other for other in passing if other.policy != best.policy), None)
    return Ranking(
        best=best,
        runner_up=runner_up,
        won_on_risk=best.policy != leader.policy,
        lead_is_within_error=any(other.policy != best.policy for other in close),
        passed_over=[other for other in ordered if score(other) > score(best) and other.misses()],
        ordered=ordered,
    )
