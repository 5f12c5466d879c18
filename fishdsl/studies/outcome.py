"""The few numbers of a run that studies compare."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishdsl.engine.levels import FMSY, OF_DYNAMICS, FLevel
from fishdsl.engine.reference_points import PerRecruitPoints
from fishdsl.engine.threads import Threads, available_cores
from fishdsl.problems import RequestError, ScenarioError
from fishdsl.reading.tree import Node
from fishdsl.resolve.loader import Builder
from fishdsl.resolve.scenario import Scenario
from fishdsl.results import points
from fishdsl.results.evaluation import Evaluation, Under, project
from fishdsl.results.recommendation import recommend
from fishdsl.results.types import Point
from fishdsl.studies.study_years import StudyYears
from fishdsl.text import quoted, suggestion

Outcome = dict[str, Any]

POLICY_FIGURES = (
    *("advice_f", "advice_catch"),
    *("mean_catch", "catch_variability", "final_ssb", "lowest_ssb"),
    *("risk", "ypr", "spr", "objectives_met"),
)
POLICY_MEASURES = ("advice_catch", "mean_catch", "final_ssb")
POINT_MEASURES = ("F35%", "F40%", "F0.1", "Fmax", "Fmsy", "Fequilibrium")
MEASURES = (
    *POLICY_MEASURES,
    "mean_yield",
    "lowest_ssb",
    "risk",
    "ypr",
    "current_ypr",
    "current_spr",
    *POINT_MEASURES,
)


def outcomes_of(scenarios: Sequence[Scenario], threads: int | None = None) -> list[Outcome]:
    with np.errstate(all="ignore"), Threads(threads or available_cores()) as pool:
        evaluations = [Evaluation(scenario, pool) for scenario in scenarios]
        project(evaluations)
        return list(map(_outcome, evaluations))


def _outcome(evaluation: Evaluation) -> Outcome:
    """Laid out like the JSON result, without its series."""
    scenario, recipe = evaluation.scenario, evaluation.scenario.recipe
    outcome: Outcome = {
        "estimates": {
            name: {
                key: value
                for key, value in estimate.results.items()
                if f"{key}_se" in estimate.results and isinstance(value, float)
            }
            for name, estimate in scenario.estimates.items()
        },
        "reference_points": {},
        "dynamics": {},
    }
    if not (recipe and scenario.setting):
        return outcome
    alone = scenario.setting.per_recruit(recipe.seasons)
    usual = points.usual_names(scenario)
    asked: dict[str | tuple[str, str], tuple[PerRecruitPoints, FLevel]] = {
        name: (alone, name) for name in usual
    }
    for name, under in evaluation.under.items():
        for policy, steady, f in points.steady_fs(under):
            asked[name, policy] = steady.per_recruit, f
    sums = points.describe_each(asked, recipe.biology)
    outcome["reference_points"] = {name: _point(sums[name], "f", "spr", "ypr") for name in usual}
    for name, under in evaluation.under.items():
        named = points.points_of_dynamics(under.outlook.steady, OF_DYNAMICS, recipe.biology)
        if under.names.simulated:  # it is the one that policies use
            simulated = under.names.simulated.point(FMSY)
            named[FMSY] = Point(
                simulated.f, ssb=simulated.ssb, catch=simulated.catch, reason=simulated.reason
            )
        outcome["dynamics"][name] = {
            "reference_points": {key: _point(named[key], "f", "ssb", "catch") for key in named},
            "policies": {
                key: _policy(under, key, sums.get((name, key))) for key in scenario.policies
            },
        }
    if scenario.policies:
        advice = recommend(evaluation)[0]
        outcome["recommendation"] = {"policy": advice.policy, "reason": advice.reason}
        outcome["recommendation"] |= {"nearest": advice.nearest} if advice.nearest else {}
        if advice.policy:
            outcome["recommendation"]["settled_under"] = advice.settled_under
        if scenario.objectives and not evaluation.has_too_many_versions:
            outcome["recommendation"]["meeting_objectives"] = _meeting_objectives(evaluation)
        outcome["advice"] = {"year": scenario.advice_year, "weights": evaluation.weights}
        if agreed := scenario.terms.policy:
            outcome["advice"] |= {"policy": agreed, "dynamics": scenario.terms.dynamics}
    return outcome


def _meeting_objectives(evaluation: Evaluation) -> list[str]:
    """The policies with one version that meets them all under each dynamics, as the advice asks."""
    passing = (
        version.name
        for version in evaluation.versions_run_under_all
        if all(verdict.met for run in version.under.values() for verdict in run.verdicts.values())
    )
    return list(dict.fromkeys(passing))


def _point(point: Point, *names: str) -> dict[str, Any]:
    if point.f is None:
        return {"f": None, "reason": point.reason}
    return {name: value for name in names if (value := getattr(point, name)) is not None}


def _policy(under: Under, name: str, steady: Point | None) -> dict[str, Any]:
    if name not in under.projected:
        return {"mean_catch": None, "reason": under.undefined[name]}
    _, answer, verdicts = under.projected[name]
    totals = answer.totals
    figures = {
        "advice_f": answer.to_set.f,
        "advice_catch": answer.to_set.catch,
        "mean_catch": totals.mean_catch,
        "mean_yield": totals.mean_yield,
        "catch_variability": totals.catch_variability,
        "final_ssb": totals.final_ssb,
        "lowest_ssb": totals.lowest_ssb,
    }
    if answer.risk and answer.risk.highest_yearly is not None:
        figures["risk"] = answer.risk.highest_yearly
    if steady and steady.ypr is not None and steady.spr is not None:
        figures |= {"ypr": steady.ypr, "spr": steady.spr}
    if verdicts:
        figures["objectives_met"] = sum(bool(verdict.met) for verdict in verdicts.values())
    return figures


def try_variants(
    builder: Builder, trees: Iterable[Node], years: StudyYears | None, threads: int | None = None
) -> list[Outcome]:
    """The outcome of each changed scenario; where one is not valid, just the reason."""
    built: list[Scenario | str] = []
    for tree in trees:
        try:
            scenario = builder.build(tree).scenario
            built.append(years.applied_to(scenario) if years else scenario)
        except ScenarioError as error:
            built.append(error.problems[0].message)
    valid = [variant for variant in built if isinstance(variant, Scenario)]
    outcomes = iter(outcomes_of(valid, threads))
    tried: list[Outcome] = [
        {"invalid": variant} if isinstance(variant, str) else next(outcomes) for variant in built
    ]
    for outcome in tried:
        if years and outcome.get("advice", {}).get("year", years.advice_year) != years.advice_year:
            _forget_advice(outcome)
    return tried


def _forget_advice(outcome: Outcome) -> None:
    """It is of another year than the study's."""
    for dynamics in outcome["dynamics"].values():
        for figures in dynamics["policies"].values():
            if "advice_catch" in figures:
                del figures["advice_f"], figures["advice_catch"]


def recommended(outcome: Outcome) -> str | None:
    policy: str | None = outcome.get("recommendation", {}).get("policy")
    return policy


def leading_policy(outcome: Outcome) -> str | None:
    """The agreed rule, or else the policy recommended, the nearest or the first that can run."""
    if agreed := outcome.get("advice", {}).get("policy"):
        return str(agreed)
    advice = outcome.get("recommendation", {})
    by_model = [dynamics["policies"] for dynamics in outcome.get("dynamics", {}).values()]
    names = list(by_model[0]) if by_model else []
    usable = [name for name in names if all("reason" not in model[name] for model in by_model)]
    leader: str | None = (
        advice.get("policy") or advice.get("nearest") or next(iter(usable or names), None)
    )
    return leader


@dataclass(frozen=True)
class Focus:
    """The policy and dynamics that a study follows.

    With no dynamics named, a risk is the highest of any, an advised catch is the one that would be
    set, and anything else is the mean over the dynamics that rank, by their weights.
    """

    policy: str | None = None
    dynamics: str | None = None

    def check(self, *scenarios: Scenario) -> None:
        for section, name in (("policies", self.policy), ("dynamics", self.dynamics)):
            known = [key for scenario in scenarios for key in getattr(scenario, section)]
            if name is not None and name not in known:
                raise RequestError(
                    f"{quoted(name)} is not among the {section}. {suggestion(name, known)}"
                )

    def value(self, outcome: Outcome, measure: str) -> float | None:
        """A measure of an outcome; `NAME/QUANTITY` is one of an estimate."""
        points = outcome.get("reference_points", {})
        if measure not in MEASURES:
            estimate, _, quantity = measure.rpartition("/")
            return _number(outcome.get("estimates", {}).get(estimate, {}).get(quantity))
        if measure.startswith("current_"):
            return _number(points.get("current", {}).get(measure.removeprefix("current_")))
        if measure in points:
            return _number(points[measure]["f"])
        policy = self.policy or leading_policy(outcome)
        values = {
            name: _number(
                dynamics["reference_points"].get(measure, {}).get("f")
                if measure in POINT_MEASURES
                else dynamics["policies"].get(policy, {}).get(measure)
            )
            for name, dynamics in outcome.get("dynamics", {}).items()
        }
        if self.dynamics is not None:
            return values.get(self.dynamics)
        if measure == "advice_catch" and (settled := _settled_under(outcome, policy)):
            return values[settled]
        weights = outcome.get("advice", {}).get("weights") or dict.fromkeys(values, 1.0)
        known = {name: value for name, value in values.items() if value is not None}
        if not known or (values if measure == "risk" else weights).keys() - known.keys():
            return None
        if measure == "risk":
            return max(known.values())
        return float(sum(known[name] * weights[name] for name in weights) / sum(weights.values()))


def _number(value: Any) -> float | None:
    return None if value is None else float(value)


def _settled_under(outcome: Outcome, policy: str | None) -> str | None:
    """The dynamics that gives the agreed or the recommended policy its one catch."""
    advice, recommendation = outcome.get("advice", {}), outcome.get("recommendation", {})
    if policy == advice.get("policy") and advice.get("dynamics"):
        return str(advice["dynamics"])
    settled: str | None = recommendation.get("settled_under")
    return settled if policy == recommendation.get("policy") else None


def check_measure(measure: str) -> None:
    if measure not in MEASURES:
        raise RequestError(f"{quoted(measure)} is not a measure. {suggestion(measure, MEASURES)}")


def headline_measures(outcome: Outcome) -> tuple[str, ...]:
    """What stands for "the advice", by how far the file goes."""
    if leading_policy(outcome) is not None:
        return POLICY_MEASURES
    if outcome.get("reference_points"):
        return ("F35%", "F0.1", "Fmsy" if outcome["dynamics"] else "Fmax")
    estimates = outcome.get("estimates", {})
    return tuple(f"{name}/{key}" for name, fit in estimates.items() for key in list(fit)[:1])
