"""Move each input down and up by a share, and rank the inputs by their effect."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from fishdsl.problems import KeyPath, Position, RequestError
from fishdsl.reading.files import Files
from fishdsl.reading.tree import tree_of
from fishdsl.resolve.loader import Builder
from fishdsl.resolve.scenario import Scenario
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.resolve.written.forms import plain_form, put, scaled, value_at
from fishdsl.results.meter import Progress
from fishdsl.spec.at_age import SHARE_KEYS
from fishdsl.spec.from_history import YEAR_KEYS, is_reference
from fishdsl.studies.outcome import (
    Focus,
    Outcome,
    check_measure,
    headline_measures,
    leading_policy,
    recommended,
    try_variants,
)
from fishdsl.studies.pairs import Pairing, pairing
from fishdsl.studies.study_years import study_years

# What is known about the stock, as against what managers choose.
_SECTIONS = ("stock", "fleets", "dynamics", "uncertainty")
_NOT_AMOUNTS = ("ages", "fbar_ages", "discard_fbar_ages", "replicates", "seed", "total", *YEAR_KEYS)
_CHOSEN = ("size_limit", "at_most", "probabilities")
_MOVED_AS_ONE = ("past_ssb", "known_recruits", "resample")
_SAME_QUANTITY = ("females", "males", "by_year", "resample", "mean")


class Input(NamedTuple):
    path: KeyPath
    value: Any
    lowered: Outcome
    raised: Outcome
    pairing: Pairing | None = None

    @property
    def distorts_curve(self) -> bool:
        return self.pairing is not None and self.pairing.distorts_curve


@dataclass(frozen=True)
class Sensitivity:
    scenario: Scenario
    share: float
    focus: Focus
    measure: str
    base: Outcome
    inputs: tuple[Input, ...]  # the greatest effect first
    form: dict[str, Any]  # the scenario as plain values

    def change(self, outcome: Outcome, measure: str | None = None) -> float | None:
        """In a measure, as a share of its base value."""
        measure = measure or self.measure
        before, after = self.focus.value(self.base, measure), self.focus.value(outcome, measure)
        if before is None or after is None or not before:
            return 0.0 if before == after == 0 else None
        return 0.0 if abs(after / before - 1) < 1e-7 else after / before - 1

    def effect(self, moved: Input, measure: str | None = None) -> float:
        """The larger of its two changes. Effects that differ only by rounding tie."""
        changes = (self.change(outcome, measure) for outcome in (moved.lowered, moved.raised))
        return round(max(abs(change or 0) for change in changes), 12)

    def swing(self, moved: Input) -> float:
        """From the lowest to the highest of the measure's three values, in its own unit."""
        outcomes = (self.base, moved.lowered, moved.raised)
        values = (self.focus.value(outcome, self.measure) for outcome in outcomes)
        known = [value for value in values if value is not None]
        return 0.0 if known[0] and not self.effect(moved) else max(known) - min(known)

    def changes_recommendation(self, outcome: Outcome) -> bool:
        return "invalid" not in outcome and recommended(outcome) != recommended(self.base)


def analyse(
    file: ScenarioFile, share: float, focus: Focus, measure: str | None, progress: Progress
) -> Sensitivity:
    scenario = file.scenario
    if scenario.recipe is None:
        raise RequestError("sensitivity needs a file with a `stock`.")
    if measure is not None:
        check_measure(measure)
    focus.check(scenario)
    form = plain_form(file)
    for path, resolved in file.found.resolved.items():
        if resolved.how == "estimate" and isinstance(resolved.value, dict):
            put(form, path, _with_multipliers(resolved.value))  # lays its parameters open
    builder = Builder(scenario.file, Files.holding({}))
    tree = tree_of(form, Position(scenario.file))
    years = study_years([scenario])
    (base,) = try_variants(builder, [tree], years)
    focus = Focus(focus.policy or leading_policy(base), focus.dynamics)
    measure = measure or ("mean_catch" if focus.policy else "F35%")
    as_written = focus.value(base, measure)
    if as_written is None or (as_written == 0 and measure != "risk"):  # a risk moves in points
        raise RequestError(
            f"{measure} is zero or undefined here, so its changes cannot be ranked. "
            "Choose another with --measure or --policy."
        )
    amounts = [amount for key in _SECTIONS for amount in _amounts(form.get(key), (key,))]
    amounts += _amounts(form["projection"].get("known_recruits"), ("projection", "known_recruits"))
    inputs = []
    for done, (path, value) in enumerate(amounts, 1):
        if path[-1] == "multiplier" and _is_share(path[:-1]) and path[:-1] not in file.found.kept:
            # As a list, it can stop at 1.
            path, value = path[:-1], file.found.resolved[path[:-1]].value
        moved = (tree.with_value(path, _moved(value, 1 + way * share, path)) for way in (-1, 1))
        shown = path[:-1] if path[-1] in ("multiplier", "samples") else path
        lowered, raised = try_variants(builder, moved, years)
        inputs.append(Input(shown, value, lowered, raised, pairing(form, path)))
        progress(done, len(amounts))
    for path in _logistic_curves(inputs):
        curve = value_at(form, path)
        moved = (tree.with_value(path, scaled(curve, 1 + way * share)) for way in (-1, 1))
        lowered, raised = try_variants(builder, moved, years)
        inputs.append(Input(path, curve, lowered, raised))
    study = Sensitivity(scenario, share, focus, measure, base, inputs=(), form=form)
    order = (measure, *headline_measures(base))
    inputs.sort(key=lambda moved: [-study.effect(moved, name) for name in order])
    if as_written == 0:
        inputs.sort(key=study.swing, reverse=True)
    return replace(study, inputs=tuple(inputs))


def _logistic_curves(inputs: list[Input]) -> list[KeyPath]:
    """No one parameter moves such a curve as a whole, so both are also moved together."""
    logistic = (moved for moved in inputs if moved.pairing and moved.pairing.model == "logistic")
    return list(dict.fromkeys(moved.path[:-1] for moved in logistic))


def _with_multipliers(entry: dict[str, Any]) -> dict[str, Any]:
    return {
        key: value | {"multiplier": 1.0} if key in ("lambda", "alpha") else value
        for key, value in entry.items()
    }


def _amounts(value: Any, path: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
    """Each number, or list of them, that a share can move."""
    is_name = len(path) == 2 and path[0] in ("dynamics", "fleets")
    if path[-1] in (*_NOT_AMOUNTS, *_CHOSEN) and not is_name:
        return
    if path[0] == "dynamics" and path[2:] == ("weight",):
        return
    if isinstance(value, dict) and (is_name or path[-1] not in _MOVED_AS_ONE):
        for key, item in value.items():
            yield from _amounts(item, (*path, key))
    elif value and isinstance(value, float | list | dict):
        yield path, value


def _moved(value: Any, factor: float, path: KeyPath) -> Any:
    """An estimate moves by its multiplier, and a share stops at 1."""
    if is_reference(value):
        return value | {"multiplier": value["multiplier"] * factor}
    if isinstance(value, dict):
        return {key: _moved(item, factor, path) for key, item in value.items()}
    if isinstance(value, list):
        return [_moved(item, factor, path) for item in value]
    return min(value * factor, 1.0) if _is_share(path) else value * factor


def _is_share(path: KeyPath) -> bool:
    """Whether it holds shares at age, and not the parameters of their curve."""
    keys = [key for key in path if key not in _SAME_QUANTITY and not str(key).isdigit()]
    return keys[-1] in SHARE_KEYS
