"""The advice in words: the catch, its policy and its risk, and what the next best would trade."""

from collections.abc import Iterator

from fishdsl.judging.objectives import shortfall
from fishdsl.phrases import phrase, sentences
from fishdsl.problems import Problem
from fishdsl.report import digits
from fishdsl.report.content.comparison import Comparison, Option
from fishdsl.report.content.last_year import baselines
from fishdsl.report.content.policy_words import PolicyWords
from fishdsl.report.content.risk_words import risk_words
from fishdsl.report.document import Finding, headed
from fishdsl.results.types import UndefinedPolicy
from fishdsl.text import listed, quoted


def finding(comparison: Comparison) -> Finding:
    chosen = comparison.chosen
    if chosen is None:
        lead = phrase("No policy can be advised for {year}.", year=comparison.year)
        if comparison.options and not (comparison.is_agreed or comparison.scenario.objectives):
            lead = phrase("No policy is chosen for {year}.", year=comparison.year)
            if lone := comparison.lone:
                lead = phrase(
                    "The one policy, {name}, gives a catch of {catch} in {year}.",
                    name=quoted(lone.name),
                    catch=_catch(comparison, lone.own.catch_option.catch),
                    year=comparison.year,
                )
        return Finding(lead, sentences(*_why_none(comparison)))
    name, rule = quoted(chosen.name), PolicyWords(comparison.result, chosen).whole()
    if comparison.is_agreed:
        basis = phrase("It follows the agreed rule, {name}.", name=name)
    else:
        basis = phrase("It follows the policy {name}.", name=name)
    detail = [basis, rule, *_parts_of_catch(comparison, chosen), *risk_words(comparison, chosen)]
    detail += comparison.whose_risks([chosen])
    return Finding(_headline(comparison, chosen), sentences(*detail))


def _catch(comparison: Comparison, value: float) -> str:
    return digits.sized_to_set(value, comparison.result.units.biomass)


def _headline(comparison: Comparison, chosen: Option) -> str:
    catch, changes = chosen.own.catch_option.catch, []
    for baseline in (compared := baselines(comparison)):
        change = baseline.change(chosen)
        before = headed(baseline.name, _catch(comparison, baseline.catch))
        share = digits.change(change)[1:]
        if abs(change) < 5e-4:
            changes.append(phrase("the same as {before}", before=baseline.name))
        elif change < 0:
            changes.append(phrase("{share} below {before}", share=share, before=before))
        else:
            changes.append(
                phrase("{share} above {before}", share=digits.share(change), before=before)
            )
    values = {"year": comparison.year, "catch": _catch(comparison, catch)}
    if not changes:
        return phrase("The advised catch for {year} is {catch}.", **values)
    if compared[0].of_landings:
        return phrase(
            "The advised catch for {year} is {catch}. Its landings, {landings}, are {changes}.",
            landings=_catch(comparison, chosen.own.catch_option.landings),
            changes=listed(changes),
            **values,
        )
    return phrase(
        "The advised catch for {year} is {catch}, {changes}.", changes=listed(changes), **values
    )


def _parts_of_catch(comparison: Comparison, chosen: Option) -> Iterator[str]:
    to_set = chosen.own.to_set
    assert to_set  # a run always gives it
    if to_set.short > 0.5:
        yield phrase("The advised catch cannot all be taken, even at the highest F allowed.")
    elif not chosen.own.catch_option.reachable:
        yield phrase("The policy does not reach its rebuilding target.")
    if comparison.result.is_random and comparison.scenario.terms.average == "mean":
        yield phrase("The advised catch is the mean over the simulated futures.")
    if to_set.discards > 5e-4 * to_set.catch:
        yield phrase(
            "Of the advised catch, {landings} are landed, and {discards} are released and die.",
            landings=_catch(comparison, to_set.landings),
            discards=_catch(comparison, to_set.discards),
        )
    if len(chosen.own.fleets) > 1:
        shares = (
            phrase("{fleet} {catch}", fleet=name, catch=_catch(comparison, catch))
            for name, catch in zip(chosen.own.fleets, to_set.fleets, strict=True)
        )
        yield phrase("By fleet, the advised catch is: {shares}.", shares=listed(shares, most=6))


def _missed(option: Option) -> str:
    names = (
        headed(quoted(name), phrase("undefined") if option.verdict(name).met is None else None)
        for name in option.missed
    )
    return listed(names, most=4)


def _why_none(comparison: Comparison) -> Iterator[str]:
    advice = comparison.advice
    if advice.policy is not None:
        yield phrase("The agreed rule, {name}, cannot be worked out.", name=quoted(advice.policy))
        yield advice.reason or ""
    elif not comparison.scenario.objectives:
        yield phrase("No policy is recommended, since the file sets no objectives.")
    elif nearest := comparison.nearest:
        yield phrase("No policy meets every objective.")
        yield phrase(
            "The nearest is {name}, with a catch of {catch}. It misses {objectives}.",
            name=quoted(nearest.name),
            catch=_catch(comparison, nearest.own.catch_option.catch),
            objectives=_missed(nearest),
        )
    else:
        yield phrase("No policy can be worked out under all that the file assumes.")


def reasons(comparison: Comparison) -> str:
    """Why this policy, what the runner-up trades, and what could change the choice."""
    said = []
    if (chosen := comparison.chosen) and comparison.scenario.objectives:
        said += [*_why(comparison, chosen), *_trade(comparison, chosen)]
    elif other := comparison.runner_up:  # the agreed rule cannot be worked out
        catch = _catch(comparison, other.own.catch_option.catch)
        said += [_best_other(other), _would_take(comparison, catch)]
    if comparison.recommendation.within_error and not comparison.is_agreed:
        said.append(phrase("The choice is close enough that more replicates may change it."))
    if aside := [name for name in comparison.scenario.policies if name not in comparison.options]:
        names = listed(map(quoted, aside), most=4)
        said.append(_left_aside(comparison, names))
    return sentences(*said)


def _left_aside(comparison: Comparison, names: str) -> str:
    if comparison.scenario.objectives or len(comparison.result.dynamics) == 1:
        return phrase("Left aside, since they cannot be worked out: {names}.", names=names)
    return phrase(
        "Left aside, since they cannot be worked out under {model}: {names}.",
        model=quoted(comparison.model),
        names=names,
    )


def _best_other(option: Option) -> str:
    return phrase(
        "The best other policy that meets every objective is {name}.", name=quoted(option.name)
    )


def _would_take(comparison: Comparison, catch: str) -> str:
    return phrase("It would take {catch} in {year}.", catch=catch, year=comparison.year)


def _why(comparison: Comparison, chosen: Option) -> Iterator[str]:
    if untried := [name for name in comparison.result.dynamics if name not in chosen.under]:
        yield phrase("It cannot be judged under {models}.", models=listed(map(quoted, untried)))
    elif comparison.is_agreed and not chosen.missed:
        yield phrase("It meets every objective.")
    if chosen.missed:
        yield phrase("It misses {objectives}.", objectives=_missed(chosen))
    if comparison.is_agreed:
        return
    passing = (option for option in comparison.options.values() if not option.missed)
    is_outdone = any(option.mean_yield > chosen.mean_yield * (1 + 1e-6) for option in passing)
    if comparison.runner_up is None:
        yield phrase("It is the only policy that meets every objective.")
    elif comparison.basis.won_on_risk or (is_outdone and len(comparison.weights) == 1):
        yield phrase(
            "Of the policies that meet every objective, it is the safest of those that yield "
            "about the most."
        )
    elif is_outdone:
        yield phrase(
            "Of the policies that meet every objective, it ranks first when the {measure} under "
            "each recruitment model is taken as a share of the best there.",
            measure=_measure(comparison),
        )
    else:
        yield phrase(
            "Of the policies that meet every objective, it gives the highest {measure}.",
            measure=_measure(comparison),
        )


def _measure(comparison: Comparison) -> str:
    if comparison.scenario.yield_is_landings:
        return phrase("mean landings")
    return phrase("mean catch")


def _trade(comparison: Comparison, chosen: Option) -> Iterator[str]:
    others = [option for option in comparison.options.values() if option.name != chosen.name]
    other = comparison.runner_up
    if other and comparison.is_agreed:
        yield _best_other(other)
    elif other:
        yield phrase("The runner-up is {name}.", name=quoted(other.name))
    elif others:
        other = min(others, key=lambda own: _distance(own, chosen))
        if other.missed:
            yield phrase(
                "The nearest other policy is {name}, which misses {objectives}.",
                name=quoted(other.name),
                objectives=_missed(other),
            )
        else:
            yield phrase("The nearest other policy is {name}.", name=quoted(other.name))
    else:
        return
    catch = other.own.catch_option.catch
    taken = headed(_catch(comparison, catch), _against(catch, chosen.own.catch_option.catch))
    yields, ssb = (
        _against(other.mean_yield, chosen.mean_yield),
        _against(other.final_ssb, chosen.final_ssb),
    )
    if comparison.is_unlimited or not (yields and ssb):
        yield _would_take(comparison, taken)
    else:
        yield phrase(
            "It would take {catch} in {year}, and change the {measure} by {yields} and the SSB "
            "of {last} by {ssb}.",
            catch=taken,
            year=comparison.year,
            measure=_measure(comparison),
            yields=yields,
            last=int(chosen.own.years[-1]),
            ssb=ssb,
        )
    if comparison.result.is_random and other.risk is not None:
        yield phrase("Its risk in the worst year is {risk}.", risk=digits.chance(other.risk))


def _distance(option: Option, chosen: Option) -> tuple[float, float, float]:
    """How far it is from the objectives, and then from the yield of the advice."""
    return *shortfall(map(option.verdict, option.missed)), abs(
        option.mean_yield - chosen.mean_yield
    )


def _against(value: float, base: float) -> str | None:
    return digits.change(value / base - 1) if base else None


def warnings_that_bear(comparison: Comparison) -> list[Problem]:
    """Those on the advised policy first, and none that is only about a policy not in question."""
    named = (comparison.advice.policy, comparison.recommendation.nearest)
    in_question = {*named, comparison.runner_up and comparison.runner_up.name}
    policies = comparison.result.dynamics[comparison.model].policies

    def policy_of(warning: Problem) -> str | None:
        is_named = warning.path[:1] == ("policies",) and len(warning.path) > 1
        return str(warning.path[1]) if is_named and warning.path[1] in policies else None

    bearing = [
        warning
        for warning in comparison.result.warnings
        if (name := policy_of(warning)) is None
        or name in in_question
        or isinstance(policies[name], UndefinedPolicy)
    ]
    return sorted(bearing, key=lambda warning: (policy_of(warning) or "") not in named)
