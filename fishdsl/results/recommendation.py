"""Name the policy with the most yield among those that meet every objective, and say why."""

from fishdsl.judging.ranking import Candidate, Ranking, rank
from fishdsl.results.evaluation import Evaluation, Version
from fishdsl.results.types import Basis, Recommendation
from fishdsl.text import amount, listed, percent, quoted


def recommend(evaluation: Evaluation) -> tuple[Recommendation, Basis]:
    scenario, unranked = evaluation.scenario, Basis(evaluation.weights, {})
    if not scenario.objectives:
        reason = "No policy is recommended, since the file sets no objectives."
        return Recommendation(None, reason), unranked
    if evaluation.has_too_many_versions:
        reason = "No policy is recommended: there are too many to try under each recruitment model."
        return Recommendation(None, reason), unranked
    versions = evaluation.versions_run_under_all
    everywhere = " under each recruitment model" if len(evaluation.under) > 1 else ""
    if not versions:
        reason = f"No policy can be run{everywhere}, so none is recommended."
        return Recommendation(None, reason), unranked

    candidates = [_candidate(version, scenario.terms.dynamics) for version in versions]
    ranking = rank(candidates, evaluation.weights)
    doubtful = [
        other.policy
        for other in ranking.passed_over
        if all(miss.verdict.within_error for miss in other.misses())
    ]
    best, nearest = ranking.best, None
    if best:
        sentences = _why(evaluation, ranking, best, everywhere)
        if any(verdict.within_error for verdict in best.all_verdicts()):
            doubtful.insert(0, best.policy)
    else:
        nearest = min(candidates, key=Candidate.distance)
        sentences = [f"No policy meets every objective{everywhere}.", _nearest(evaluation, nearest)]
    if doubtful:
        names = listed(map(quoted, dict.fromkeys(doubtful)), most=4)
        sentences.append(
            f"The verdict on {names} lies within Monte Carlo error; more replicates may change it."
        )
    if aside := sorted(scenario.policies.keys() - {version.name for version in versions}):
        sentences.append(f"Left aside as undefined: {listed(map(quoted, aside), most=4)}.")

    to_set = best.answers[best.settled_under].to_set if best else None
    recommendation = Recommendation(
        policy=best.policy if best else None,
        reason=" ".join(sentences),
        nearest=nearest.policy if nearest else None,
        within_error=bool(doubtful) or ranking.lead_is_within_error,
        settled_under=best.settled_under if best else None,
        catch=to_set.catch if to_set else None,
        f=to_set.f if to_set else None,
        runner_up=ranking.runner_up.policy if ranking.runner_up else None,
    )
    return recommendation, Basis(
        weights=evaluation.weights,
        settled_under={name: own.settled_under for name, own in ranking.best_versions().items()},
        won_on_risk=ranking.won_on_risk,
        lead_is_within_error=ranking.lead_is_within_error,
    )


def _candidate(version: Version, preferred: str | None) -> Candidate:
    """Of the dynamics that share a version: that which the advice names, or else the most wary."""

    def wariness(name: str) -> tuple[bool, float]:
        return name != preferred, version.under[name].answer.to_set.catch

    return Candidate(
        policy=version.name,
        settled_under=min(version.settled_under, key=wariness),
        answers={name: own.answer for name, own in version.under.items()},
        verdicts={name: own.verdicts for name, own in version.under.items()},
    )


def _named(evaluation: Evaluation, candidate: Candidate) -> str:
    """With the dynamics that settles its numbers, where that matters."""
    for version in evaluation.versions:
        if version.name == candidate.policy and len(version.settled_under) < len(evaluation.under):
            return (
                f"{quoted(candidate.policy)}, as settled under {quoted(candidate.settled_under)},"
            )
    return quoted(candidate.policy)


def _why(evaluation: Evaluation, ranking: Ranking, best: Candidate, everywhere: str) -> list[str]:
    scenario, ranked = evaluation.scenario, list(evaluation.weights)
    unit, answer = scenario.units.biomass, best.answers[best.settled_under]
    is_all_landed = all(
        own.answer.totals.mean_yield == own.answer.totals.mean_catch
        for version in evaluation.versions
        for own in version.under.values()
    )
    mean = "mean catch" if is_all_landed else "mean landings"
    size = "weighed over the recruitment models"
    if len(ranked) == 1:
        size = f"{amount(best.answers[ranked[0]].totals.mean_yield)} {unit} a year"
        size += f" under {quoted(ranked[0])}" if everywhere else ""
    lead = f"gives the highest {mean} ({size})"
    if ranking.won_on_risk:
        lead = f"has the lowest risk among the leaders in {mean} ({size})"
    risk = ""
    chances = [own.to_set.risk for own in best.answers.values() if own.to_set.risk is not None]
    if chances and scenario.is_random:
        year = answer.batch.questions.first_ssb_year
        risk = f", with a risk of {percent(max(chances))} that SSB is below Blim in {year}"
    sentences = [
        f"Policy {_named(evaluation, best)} {lead} of those that meet every objective{everywhere}.",
        f"Its catch in {scenario.advice_year} is {amount(answer.to_set.catch)} {unit} "
        f"(F {answer.to_set.f:.3f}){risk}.",
    ]
    if ranking.runner_up:
        close = ", within Monte Carlo error of it" if ranking.lead_is_within_error else ""
        sentences.append(f"The runner-up is {quoted(ranking.runner_up.policy)}{close}.")
    return sentences


def _nearest(evaluation: Evaluation, nearest: Candidate) -> str:
    missed = []
    for objective, dynamics, verdict in nearest.misses():
        under = f" under {quoted(dynamics)}" if len(evaluation.under) > 1 else ""
        missed.append(quoted(objective) + under + (" (undefined)" if verdict.met is None else ""))
    name = _named(evaluation, nearest).removesuffix(",")
    return f"The nearest is {name}, which misses {listed(missed, most=4)}."
