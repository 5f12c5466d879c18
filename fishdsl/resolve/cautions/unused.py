"""Inputs that no result depends on."""

from collections.abc import Iterator

from fishdsl.engine.named_rules import NamedPhase
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath, Problem
from fishdsl.resolve.cautions.places import models_in, policy_entries
from fishdsl.resolve.scenario import Scenario
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.spec import dynamics as spec
from fishdsl.text import quoted

_OF_DISCARDS = ("discard_mortality", "discard_weight", "discard_fbar_ages")


def cautions(file: ScenarioFile) -> Iterator[Problem]:
    yield from _of_discards(file)
    yield from _of_uncertainty(file)
    if file.scenario.policies:
        yield from _of_last_catch(file)
        yield from _of_past_ssb(file)
        yield from _of_adopted_levels(file.scenario)
        yield from _of_weights(file)


def _of_discards(file: ScenarioFile) -> Iterator[Problem]:
    scenario, recipe = file.scenario, file.scenario.recipe
    has_limit = any(entry.size_limit for _, entry in policy_entries(file.written))
    if recipe is None or has_limit:
        return
    owners: list[tuple[KeyPath, bool]] = [(("stock",), any(gear.releases for gear in recipe.gears))]
    owners += [
        (("fleets", name), gear.releases)
        for name, gear in zip(scenario.fleets, recipe.gears, strict=False)
    ]
    for owner, releases in owners:
        for key in _OF_DISCARDS:
            if not releases and file.tree.has((*map(str, owner), key)):
                mend = phrase("Say which are, with `retention` or a `size_limit`.")
                yield scenario.problem(
                    (*owner, key), phrase("{key} is not used, since no fish are released."), mend
                )


def _of_uncertainty(file: ScenarioFile) -> Iterator[Problem]:
    scenario, written = file.scenario, file.written.uncertainty
    if written is None:
        return
    if not (scenario.policies or scenario.long_term):
        yield scenario.problem(
            ("uncertainty",), phrase("{key} is not used, since there are no `policies` to project.")
        )
        return
    if written.replicates and written.replicates > 1 and not scenario.is_random:
        mend = phrase("Say what is uncertain, such as `recruitment: {{sigma: 0.5}}`.")
        yield scenario.problem(
            ("uncertainty", "replicates"),
            phrase("{key} is not used, since nothing is random."),
            mend,
        )
    if written.recruitment and not any(
        _takes_shared_noise(own) for own in file.written.dynamics.values()
    ):
        text = phrase(
            "{key} is not used, since each recruitment model resamples or has its own "
            "`recruitment`."
        )
        yield scenario.problem(("uncertainty", "recruitment"), text)


def _takes_shared_noise(entry: spec.Entry) -> bool:
    if isinstance(entry, spec.Resample) or getattr(entry, "recruitment", None):
        return False
    parts = [part for path, part in models_in(entry) if isinstance(part, spec.Entry) and path]
    return not parts or any(map(_takes_shared_noise, parts))


def _limits_change(phase: NamedPhase) -> bool:
    return phase.limits is not None and phase.limits.max_change is not None


def _of_last_catch(file: ScenarioFile) -> Iterator[Problem]:
    scenario, start = file.scenario, file.scenario.start
    if start is None:
        return
    is_against_tac = scenario.terms.last_tac is not None and scenario.advice_year == start.year
    limited = [
        name for name, own in scenario.policies.items() if _limits_change(own.at(start.year))
    ]
    if file.tree.has(("stock", "initial", "catch")) and (is_against_tac or not limited):
        yield scenario.problem(
            ("stock", "initial", "catch"),
            phrase(
                "{key} is not used. It is the catch of {year}, the year before, which only "
                "`max_catch_change` reads, and not where there is an `advice.last_tac`.",
                year=start.year - 1,
            ),
            phrase(
                "A catch that is set for {year} goes under `projection.interim`.", year=start.year
            ),
        )
    if limited and start.last_catch is None and not is_against_tac:
        yield scenario.problem(
            ("policies", limited[0]),
            phrase(
                "Policy {policy} limits the change in catch, but has none to start from, so "
                "its catch in {year} is free of that limit.",
                policy=quoted(limited[0]),
                year=start.year,
            ),
            phrase("Give `advice.last_tac`, or `stock.initial.catch`."),
        )


def _of_past_ssb(file: ScenarioFile) -> Iterator[Problem]:
    scenario, start = file.scenario, file.scenario.start
    if start is None:
        return
    reads_past = scenario.setting is not None and scenario.setting.rule_lag > 0
    names_past = any(
        "SSB " in own.value for own in file.found.resolved.values() if isinstance(own.value, str)
    )
    is_compared = scenario.frame and scenario.frame.fishes_before_spawning(start.year)
    is_needed = start.season.stock.recruit_lag > 1 or reads_past or names_past or is_compared
    if file.tree.has(("stock", "initial", "past_ssb")) and not is_needed:
        text = phrase(
            "{key} is not used: no recruits are still to come from those years, and no "
            "rule has a `lag`."
        )
        yield scenario.problem(("stock", "initial", "past_ssb"), text)


def _of_adopted_levels(scenario: Scenario) -> Iterator[Problem]:
    for name, adopted in scenario.adopted.items():
        if adopted.use is None:
            yield scenario.problem(
                ("adopted", name),
                phrase(
                    "{key} is not used, and its name does not say whether it is an F or a biomass."
                ),
                phrase("Use it in a policy or an objective, or start its name with F or SSB."),
            )


def _of_weights(file: ScenarioFile) -> Iterator[Problem]:
    scenario = file.scenario
    has_limited = any(not own.renewal.is_unlimited for own in scenario.dynamics.values())
    for name, entry in file.written.dynamics.items():
        if entry.weight and has_limited and scenario.dynamics[name].renewal.is_unlimited:
            text = phrase(
                "{key} is not used, since a recruitment model that grows without limit does "
                "not rank."
            )
            yield scenario.problem(("dynamics", name, "weight"), text)
