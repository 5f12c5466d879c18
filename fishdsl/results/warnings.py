"""What in the results of a run calls for a warning."""

from collections.abc import Iterator
from contextlib import suppress

from fishdsl import limits
from fishdsl.engine import levels
from fishdsl.engine.named_rules import PStar, value_of
from fishdsl.engine.rules import BufferedLimit
from fishdsl.engine.stock import Undefined
from fishdsl.judging.quantiles import MEAN, MEDIAN
from fishdsl.phrases import phrase
from fishdsl.problems import Problem
from fishdsl.results.evaluation import Evaluation, Projected, Under
from fishdsl.text import amount, listed, percent, quoted

_BRINK = 0.95  # of Fcrash
_UNREAL_GROWTH = 100  # times the starting biomass
_NO_BUFFER = 0.995


def result_warnings(evaluation: Evaluation) -> list[Problem]:
    problems: list[Problem] = []
    if evaluation.has_too_many_versions:
        problems.append(_of_too_many_versions(evaluation))
    for name, under in evaluation.under.items():
        problems += _of_dynamics(name, under)
        problems += _of_interim_years(under)
        for policy in under.scenario.policies:
            problems += [
                under.scenario.problem(("policies", policy), text, mend)
                for text, mend in _of_policy(under, policy, _subject(under, policy, name))
            ]
    return list(dict.fromkeys(problems))


def _of_too_many_versions(evaluation: Evaluation) -> Problem:
    text = phrase(
        "The recruitment models give the policies {count:,} versions. Trying each under every "
        "model would pass the limit of {limit:,} projected years, so no policy is recommended.",
        count=len(evaluation.versions),
        limit=limits.VERSIONS_TIMES_YEARS,
    )
    mend = phrase("Keep fewer recruitment models, policies or years, or write each F as a number.")
    return evaluation.scenario.problem(("dynamics",), text, mend)


def _subject(under: Under, policy: str, model: str) -> str:
    """A lone recruitment model goes without saying."""
    if len(under.scenario.dynamics) == 1:
        return phrase("Policy {policy}", policy=quoted(policy))
    return phrase("Policy {policy} under {model}", policy=quoted(policy), model=quoted(model))


def _of_dynamics(name: str, under: Under) -> Iterator[Problem]:
    scenario, path = under.scenario, ("dynamics", name)
    is_alone = len(scenario.dynamics) == 1
    if not under.outlook.dynamics.renewal.is_unlimited:
        fmsy, crash = under.level(levels.FMSY), under.level(levels.FCRASH)
        if fmsy and crash and fmsy > _BRINK * crash:
            if is_alone:
                text = phrase("Fmsy ({f:.3f}) lies at the brink of Fcrash.", f=fmsy)
            else:
                text = phrase(
                    "Under {model}, Fmsy ({f:.3f}) lies at the brink of Fcrash.",
                    model=quoted(name),
                    f=fmsy,
                )
            yield scenario.problem(
                path, text, phrase("Fished there, the stock cannot recover from a poor year.")
            )
        return
    rises = []
    for projected in under.projected.values():
        batch, column = projected.answer
        biomass = batch.tally.summaries["biomass"][MEDIAN, :, column]
        rises.append(float(biomass[-1] / biomass[0]) if biomass[0] else 0.0)
    if max(rises, default=0) > _UNREAL_GROWTH:
        times = amount(float(f"{max(rises):.2g}"), figures=2)
        if is_alone:
            text = phrase("Nothing limits growth: biomass rises up to {times}-fold.", times=times)
        else:
            text = phrase(
                "Under {model} nothing limits growth: biomass rises up to {times}-fold.",
                model=quoted(name),
                times=times,
            )
        mend = phrase("Trust the direction and the first years, not the later sizes.")
        yield scenario.problem(path, text, mend)


def _mend_for_shortfall(under: Under) -> str:
    return phrase(
        "Lower it and check its unit, or raise `projection.max_f` ({most:g}).",
        most=under.scenario.max_f,
    )


def _of_interim_years(under: Under) -> Iterator[Problem]:
    scenario, projected = under.scenario, next(iter(under.projected.values()), None)
    if not (scenario.frame and projected):
        return
    batch, column = projected.answer
    for index, year in enumerate(scenario.frame.interim):
        if share := batch.tally.summaries["short"][MEAN, index, column]:
            asked, taken = (
                batch.tally.median(series, year)[column] for series in ("catch_asked", "catch")
            )
            unit = scenario.units.biomass
            text = phrase(
                "{key} cannot be taken: the fleets get {taken} of {asked} {unit}.",
                taken=amount(taken),
                asked=amount(asked),
                unit=unit,
            )
            if under.outlook.is_random:
                text = phrase(
                    "{key} cannot be taken in {share} of the futures.", share=percent(float(share))
                )
            yield scenario.problem(
                ("projection", "interim", str(year)), text, _mend_for_shortfall(under)
            )


def _of_policy(under: Under, name: str, subject: str) -> Iterator[tuple[str, str]]:
    """Each text with its mend. `subject` is how they speak of the policy."""
    if name not in under.projected:
        yield (
            phrase("{policy} is undefined. {reason}", policy=subject, reason=under.undefined[name]),
            "",
        )
        return
    projected = under.projected[name]
    is_for_comparison = under.scenario.terms.policy not in (None, name)
    yield from _of_plans(under, projected, subject, is_for_comparison=is_for_comparison)
    (batch, column), frame = projected.answer, under.scenario.frame
    own_years = batch.tally.summaries["short"][MEAN, len(frame.interim) if frame else 0 :, column]
    if share := float(own_years.mean()):
        yield (
            phrase(
                "{policy} cannot take its catch in {share} of years.",
                policy=subject,
                share=percent(share),
            ),
            _mend_for_shortfall(under),
        )
    phases = zip(under.scenario.policies[name].values, projected.settled.policy.values, strict=True)
    for named, settled in phases:
        if isinstance(named.rule, PStar) and isinstance(settled.rule, BufferedLimit):
            is_meant = named.rule.probability >= 0.5 and under.outlook.is_random
            if settled.rule.share > _NO_BUFFER and not is_meant:
                year = settled.rule.first_year
                yield (
                    phrase(
                        "{policy} has no uncertainty in the catch of {year}, so no buffer: "
                        "it takes the catch at f_limit.",
                        policy=subject,
                        year=year,
                    ),
                    phrase("Add `assessment` or `initial` under `uncertainty`."),
                )


def _of_plans(
    under: Under, projected: Projected, subject: str, *, is_for_comparison: bool
) -> Iterator[tuple[str, str]]:
    for plan in projected.settled.plans:
        if plan.f is None:
            yield (
                phrase("{policy} misses its target. {reason}", policy=subject, reason=plan.reason),
                "",
            )
            continue
        if is_for_comparison and plan.year <= under.scenario.advice_year + 1:
            continue  # a row such as "SSB next year = Blim" is no plan that anyone follows
        names = under.naming.under(projected.settled.policy.at(plan.year).seasons)
        passed = []
        for name in (levels.FMSY, levels.FCRASH):
            adopted = under.scenario.adopted_as(name)
            with suppress(Undefined):
                f = value_of(names, adopted.level if adopted else name)
                if plan.f > f * (1 + 1e-6):
                    passed.append(f"{name} ({f:.3f})")
        if passed:
            yield (
                phrase(
                    "{policy} meets its target in {year} at an F of {f:.3f}, above {points}.",
                    policy=subject,
                    year=plan.year,
                    f=plan.f,
                    points=listed(passed),
                ),
                phrase(
                    "Such an F overfishes, and may only fish a strong stock down to the target."
                ),
            )
