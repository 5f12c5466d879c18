"""Amounts that are far out of scale with the stock, as a slip of units would leave them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from fishdsl.engine import levels
from fishdsl.engine.outlook import Outlook
from fishdsl.engine.start import SteadyStart
from fishdsl.engine.stock import Undefined
from fishdsl.engine.threads import Threads
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath, Problem
from fishdsl.resolve.cautions.places import models_in
from fishdsl.resolve.scenario import Scenario
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.spec.base import fields_by_key, type_of_field
from fishdsl.spec.structure import marker_of
from fishdsl.spec.values import BIOMASS, SPAWNERS, Measure
from fishdsl.text import amount, quoted

_CATCHES = (
    "catch",
    "landings",
    "min_catch",
    "max_catch",
    "last_tac",
    "last_advice",
    "mean_catch_above",
)
_SECTIONS = ("policies", "objectives", "projection", "advice", "long_term")


class _Size(NamedTuple):
    """What the stock starts with, and the most that it has unfished under any dynamics."""

    name: str
    unit: str
    today: float
    most: float


class _Bounds(NamedTuple):
    """For an amount to be likely: times the size today, and times the most."""

    low: float
    high: float


_OF_LEVELS = _Bounds(1 / 250, 40)
_OF_CATCHES = _Bounds(1 / 2_000, 3)
_OF_NEAR_YEARS = _Bounds(1 / 100, 50)  # past SSB, and known recruits
_WITHOUT_LIMIT = 4  # times today's size stands for the most, where no dynamics gives one


def cautions(file: ScenarioFile) -> Iterator[Problem]:
    scenario = file.scenario
    if (sizes := _sizes(scenario)) is None:
        return
    yield from _unfished_against_start(scenario)
    for path, value, quantity, bounds in _amounts(file):
        size = sizes[quantity]
        is_low = 0 < value < bounds.low * size.today
        if size.today and (is_low or value > bounds.high * size.most):
            mend = phrase("Check that it is in {unit}.", unit=size.unit)
            if value <= 1 and quantity == "spawners" and bounds is _OF_LEVELS:
                mend = phrase(
                    "For a share of the unfished SSB, write {percent:g}% SSB0.", percent=100 * value
                )
            values = {
                "value": amount(value),
                "unit": size.unit,
                "name": size.name,
                "today": amount(size.today),
            }
            if is_low:
                text = phrase(
                    "{key} is {value} {unit}, which is tiny beside the stock's {name}, {today}.",
                    **values,
                )
            else:
                text = phrase(
                    "{key} is {value} {unit}, which is huge beside the stock's {name}, {today}.",
                    **values,
                )
            yield scenario.problem(path, text, mend)


def _sizes(scenario: Scenario) -> dict[str, _Size] | None:
    if not (scenario.setting and scenario.start and scenario.dynamics):
        return None
    today, ssb0s = None, []
    for dynamics in scenario.dynamics.values():
        steady = Outlook(scenario.setting, dynamics, Threads(1)).steady
        with suppress(Undefined):
            today = steady.today
        with suppress(Undefined):
            ssb0s.append(steady.value(levels.SSB0))
    if today is None or not today.ssb:
        return None
    growth = max(1, max(ssb0s) / today.ssb) if ssb0s else _WITHOUT_LIMIT
    numbers, units = today.numbers.mean(1), scenario.units
    biomass = float(today.season.biomass[:, 0] @ numbers)
    by_age = today.season.stock.by_sex(numbers[:, None]).sum(0)
    young = float(by_age[1:4].max())  # the first may be known recruits themselves
    return {
        "spawners": _Size("SSB", scenario.ssb_unit, today.ssb, today.ssb * growth),
        "biomass": _Size(phrase("biomass"), units.biomass, biomass, biomass * growth),
        "numbers": _Size(phrase("youngest ages"), units.numbers, young, young * growth),
    }


def _amounts(file: ScenarioFile) -> Iterator[tuple[KeyPath, float, str, _Bounds]]:
    """Each number that is a size or a catch, with its quantity."""
    scenario, written = file.scenario, file.written
    for name, adopted in scenario.adopted.items():
        if isinstance(adopted.level, float) and adopted.use not in (None, "f"):
            bounds = _OF_CATCHES if adopted.use == "catch" else _OF_LEVELS
            quantity = "spawners" if adopted.use == "ssb" else "biomass"
            yield ("adopted", name), adopted.level, quantity, bounds
    for section in _SECTIONS:
        for path, model in models_in(getattr(written, section), (section,)):
            if getattr(model, "multiplier", 1) != 1:
                continue
            for key, field in fields_by_key(type(model)).items():
                measure = marker_of(type_of_field(type(model), field), Measure)
                value = getattr(model, field)
                if "fleets" in path[2:] and not _may_be_thousands(file, (*path, key)):
                    continue  # one fleet's catch may well be tiny
                if measure and measure in (SPAWNERS, BIOMASS) and isinstance(value, float):
                    bounds = _OF_CATCHES if key in _CATCHES else _OF_LEVELS
                    yield (*path, key), value, measure.quantity, bounds
    if (start := scenario.start) is None:
        return
    if start.last_catch:
        yield ("stock", "initial", "catch"), start.last_catch, "biomass", _OF_CATCHES
    if ssb := start.past_ssb.get(min(start.past_ssb, default=0)):
        yield ("stock", "initial", "past_ssb"), ssb, "spawners", _OF_NEAR_YEARS
    for year, recruits in start.known_recruits.items():
        yield ("projection", "known_recruits", str(year)), recruits, "numbers", _OF_NEAR_YEARS


def _may_be_thousands(file: ScenarioFile, path: KeyPath) -> bool:
    """Whether it is written like 1.250, with a point between the thousands."""
    node = file.tree.find(path)
    return bool(node and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", str(node.value)))


def _unfished_against_start(scenario: Scenario) -> Iterator[Problem]:
    """Starting numbers that are listed are held against each dynamics as it is read."""
    start, setting = scenario.start, scenario.setting
    if not (start and setting and isinstance(start.numbers, SteadyStart)):
        return
    for name, dynamics in scenario.dynamics.items():
        with suppress(Undefined):
            life = setting.per_recruit(setting.seasons).unfished
            r0 = float(dynamics.renewal.equilibrium(life).recruits[0])
            if r0 and not 1 / 20 < (ratio := r0 / start.numbers.recruits) < 100:
                yield scenario.problem(
                    ("dynamics", name),
                    phrase(
                        "The unfished recruits (r0) of {model}, {r0}, are {ratio} times the "
                        "starting recruits.",
                        model=quoted(name),
                        r0=amount(r0),
                        ratio=amount(ratio),
                    ),
                    phrase("Check that both are in {unit}.", unit=scenario.units.numbers),
                )
