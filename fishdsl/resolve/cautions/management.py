"""Policies and objectives that will not do what they seem to."""

import re
from collections.abc import Iterator

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine import levels
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath, Problem
from fishdsl.resolve.cautions.places import models_in, policy_entries
from fishdsl.resolve.management.level_names import compact
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.spec import policies as spec
from fishdsl.spec.at_age import Dome, KnifeEdge, Logistic
from fishdsl.spec.values import as_number
from fishdsl.text import listed, quoted

_OTHER_PEAK = 1.1
_RAISED = 0.02  # of the highest selectivity


def cautions(file: ScenarioFile) -> Iterator[Problem]:
    if file.scenario.policies:
        yield from _limit_under_another_name(file)
        yield from _chances_without_chance(file)
        yield from _settled_year_as_advice(file)
        yield from _japan_on_steady_points(file)
        yield from _other_gears(file)


def _limit_under_another_name(file: ScenarioFile) -> Iterator[Problem]:
    scenario = file.scenario
    if scenario.adopted_biomass("Blim") is not None:
        return
    for name in scenario.adopted:
        if re.fullmatch(r"(b|sb|ssb)[_-]?lim(it)?", compact(name)):
            text = phrase("{key} is not named `Blim`, so no risk is measured against it.")
            yield scenario.problem(
                ("adopted", name), text, phrase("Rename it, or add `Blim` beside it.")
            )


def _chances_without_chance(file: ScenarioFile) -> Iterator[Problem]:
    scenario = file.scenario
    setting = scenario.setting
    certain = [
        name for name, own in scenario.dynamics.items() if setting and not setting.is_random(own)
    ]
    if not certain:
        return
    if scenario.is_random:
        text = phrase(
            "{key} asks for a chance, but nothing is random under {models}: the one "
            "future that is run either meets it or does not, however narrowly.",
            models=listed(map(quoted, certain)),
        )
    else:
        text = phrase(
            "{key} asks for a chance, but nothing is random: the one future that is run "
            "either meets it or does not, however narrowly."
        )
    asking = [
        *models_in(file.written.objectives, ("objectives",)),
        *models_in(file.written.policies, ("policies",)),
    ]
    for path, model in asking:
        chance = getattr(model, "probability", 0.5)
        if chance != 0.5 and not isinstance(model, spec.OverfishingRisk):
            yield scenario.problem(
                (*path, "probability"),
                text,
                phrase("Add `uncertainty`, such as `recruitment: {{sigma: 0.5}}`."),
            )


def _settled_year_as_advice(file: ScenarioFile) -> Iterator[Problem]:
    scenario, frame = file.scenario, file.scenario.frame
    is_default = file.written.projection.advice_year is None
    if not (frame and is_default and not frame.interim and frame.advice_year == frame.years.start):
        return
    for name, policy in file.written.policies.items():
        if not isinstance(policy, spec.Schedule):
            continue
        years = {int(as_number(key) or 0): key for key in policy.schedule}
        opening = years[max(year for year in years if year <= frame.advice_year)]
        is_quota = isinstance(policy.schedule[opening], spec.ConstantCatch | spec.ConstantLandings)
        if is_quota and max(years) > frame.advice_year:
            if len(scenario.policies) > 1:
                text = phrase(
                    "The advice is for {year}, since not all policies open alike, but this "
                    "schedule opens with a catch for that year that looks settled already.",
                    year=frame.advice_year,
                )
            else:
                text = phrase(
                    "The advice is for {year}, but this schedule opens with a catch for that "
                    "year that looks settled already.",
                    year=frame.advice_year,
                )
            yield scenario.problem(
                ("policies", name, "schedule", opening),
                text,
                phrase(
                    "If it is, move it to `projection.interim`; if not, set "
                    "`projection.advice_year`."
                ),
            )
            return


def _japan_on_steady_points(file: ScenarioFile) -> Iterator[Problem]:
    scenario = file.scenario
    if scenario.long_term or not any(own.varies_by_year for own in scenario.dynamics.values()):
        return
    is_adopted = scenario.adopted_as(levels.FMSY) is not None
    for path, rule in policy_entries(file.written):
        if isinstance(rule, spec.Japan1A) and not (
            is_adopted and None not in (rule.limit, rule.ban)
        ):
            yield scenario.problem(
                path,
                phrase(
                    "{key} takes Fmsy, the limit or the ban from the steady state, though "
                    "recruits vary. Japan finds them by simulation, which on a variable stock "
                    "can halve the catch."
                ),
                phrase(
                    "Add `long_term: {{simulate: {{last: 1, average: mean}}}}`, or adopt all three."
                ),
            )
            return


def _other_gears(file: ScenarioFile) -> Iterator[Problem]:
    scenario, written = file.scenario, file.written
    for path, entry in policy_entries(written):
        gears = {0: (path, entry.selectivity)} if entry.selectivity is not None else {}
        for name, own in (entry.fleets or {}).items():
            if own.selectivity is not None:
                gears[scenario.fleets.index(name)] = ((*path, "fleets", name), own.selectivity)
        for fleet, (at, gear) in gears.items():
            owner: KeyPath = ("fleets", scenario.fleets[fleet]) if scenario.fleets else ("stock",)
            holder = written.fleets[scenario.fleets[fleet]] if scenario.fleets else written.stock
            usual = holder.selectivity if holder else None
            yield from _other_gear(file, (*at, "selectivity"), gear, (*owner, "selectivity"), usual)


def _other_gear(
    file: ScenarioFile, path: KeyPath, gear: object, usual_path: KeyPath, usual: object
) -> Iterator[Problem]:
    new, old = _as_written(file, path), _as_written(file, usual_path)
    if new is None or old is None or not new.any():
        return
    own_peak, usual_peak = (
        1.0 if isinstance(form, Logistic | KnifeEdge | Dome) else float(values.max())
        for form, values in ((gear, new), (usual, old))
    )
    ratio = own_peak / usual_peak if usual_peak else 1.0
    if not 1 / _OTHER_PEAK < ratio < _OTHER_PEAK:
        yield file.scenario.problem(
            path,
            phrase(
                "{key} peaks at {own:.3g}, and the gear that it replaces at {usual:.3g}. At "
                "the same F it fishes its most exposed ages {ratio:.2g} times as hard.",
                own=own_peak,
                usual=usual_peak,
                ratio=ratio,
            ),
            phrase("Write both on one scale. `fbar` shows the mortality that is really inflicted."),
        )
    elif (
        _is_length_limit(gear)
        and not _is_length_limit(usual)
        and (new - old).max() > _RAISED * usual_peak
    ):
        recipe = file.scenario.recipe
        index = int((new - old).argmax())
        age = recipe.stock.ages[index] if recipe else index
        yield file.scenario.problem(
            path,
            phrase(
                "{key} replaces the gear, so it catches more fish of age {age} than today: "
                "{own:.2f} against {usual:.2f}. No size limit does.",
                age=age,
                own=new[index],
                usual=old[index],
            ),
            phrase("For a minimum size, write `size_limit: {{min: ...}}` in its place."),
        )


def _is_length_limit(gear: object) -> bool:
    return isinstance(gear, KnifeEdge) and gear.length is not None


def _as_written(file: ScenarioFile, path: KeyPath) -> FloatArray | None:
    """The highest value that a key comes to at each age, of any sex or year."""

    def rows(value: object) -> list[object]:
        if isinstance(value, dict):
            return [row for item in value.values() for row in rows(item)]
        return [value]

    table = [
        row
        for at, resolved in file.found.resolved.items()
        if at[: len(path)] == path and "cv" not in at[len(path) :]
        for row in rows(resolved.value)
    ]
    return np.array(table).max(0) if table else None
