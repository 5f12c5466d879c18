"""Describe reference points, and a dynamics as a whole."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine import curves, levels
from fishdsl.engine.columns import added
from fishdsl.engine.levels import FLevel
from fishdsl.engine.per_recruit import per_recruit
from fishdsl.engine.reference_points import PerRecruitPoints, SteadyPoints
from fishdsl.engine.renewal import Renewal
from fishdsl.engine.simulated_points import SHARES_OF_MSY, UNFISHED
from fishdsl.engine.simulated_search import SimulatedPoint
from fishdsl.engine.stock import Undefined
from fishdsl.phrases import phrase
from fishdsl.resolve.scenario import Scenario
from fishdsl.results.evaluation import Under
from fishdsl.results.types import Point
from fishdsl.seasons.biology import Biology

Key = TypeVar("Key")


def describe(
    points: PerRecruitPoints | SteadyPoints, named: Mapping[Key, FLevel], biology: Biology
) -> dict[Key, Point]:
    """Each F with its sums per recruit and, under a dynamics, the equilibrium that it leads to."""
    described, fs = {}, {}
    for name, level in named.items():
        try:
            fs[name] = points.value(level)
        except Undefined as reason:
            described[name] = Point(reason=str(reason))
    if fs:
        try:
            described |= zip(fs, _at_each_f(points, list(fs.values()), biology), strict=True)
        except Undefined as reason:
            described |= dict.fromkeys(fs, Point(reason=str(reason)))
    return {name: described[name] for name in named}


def _at_each_f(
    points: PerRecruitPoints | SteadyPoints, fs: list[float], biology: Biology
) -> list[Point]:
    alone = points.per_recruit if isinstance(points, SteadyPoints) else points
    life, in_weight = per_recruit(alone.season, np.array(fs)), 1 / biology.biomass_per_weight
    columns: dict[str, FloatArray] = {
        "spr": life.ssb / alone.unfished.ssb,
        "ypr": life.yield_ * in_weight,
        "ssb_per_recruit": life.ssb if biology.spawners == "eggs" else life.ssb * in_weight,
    }
    if biology.fecundity:
        columns["eggs_per_recruit"] = life.eggs
    why = None
    if isinstance(points, SteadyPoints):
        try:
            steady = points.renewal.equilibrium(life)
            columns["ssb"] = steady.ssb
            columns["catch"] = steady.recruits * added(steady.per_recruit.catches.catch)
            columns["landings"] = steady.recruits * added(steady.per_recruit.catches.landings)
        except Undefined as reason:
            why = str(reason)
    lists: dict[str, Any] = {name: values.tolist() for name, values in columns.items()}
    lists |= {"f": fs, "reason": [why] * len(fs)}
    return list(map(Point, *(lists.get(name, [None] * len(fs)) for name in Point._fields)))


def by_own_name(names: Iterable[str]) -> dict[str, FLevel]:
    return {name: name for name in names}


def usual_names(scenario: Scenario) -> list[str]:
    """Of the points that need no dynamics."""
    names = [name for name in scenario.reference_points if levels.is_per_recruit(name)]
    if scenario.recipe and scenario.recipe.stock.current_f is not None:
        return [levels.CURRENT, *names]
    return names


def adopted_points(
    scenario: Scenario, points: PerRecruitPoints, biology: Biology
) -> dict[str, Point]:
    fs = {
        name: adopted.level
        for name, adopted in scenario.adopted.items()
        if adopted.kind == "f" and isinstance(adopted.level, float | str)
    }
    described = describe(points, fs, biology)
    for name, adopted in scenario.adopted.items():
        if name not in described and isinstance(adopted.level, float):
            described[name] = Point(ssb=adopted.level)
    unknown = Point(reason=phrase("It depends on the recruitment model."))
    return {name: described.get(name, unknown) for name in scenario.adopted}


def points_of_dynamics(
    points: SteadyPoints, names: Iterable[str], biology: Biology
) -> dict[str, Point]:
    """These, which must include Fcrash and Fequilibrium."""
    described = describe(points, by_own_name(names), biology)
    crash, held = described[levels.FCRASH], described[levels.FEQUILIBRIUM]
    if crash.ssb is not None:  # rounding would leave a trace of a stock there
        described[levels.FCRASH] = crash._replace(ssb=0.0, catch=0.0, landings=0.0)
        if held.f is not None and held.f == crash.f:
            # On a hockey stick's slope, any SSB is steady at Fcrash.
            life = points.per_recruit.life(held.f)
            recruits = points.today.ssb / life.ssb[0]
            described[levels.FEQUILIBRIUM] = held._replace(
                ssb=points.today.ssb,
                catch=float(recruits * added(life.catches.catch)[0]),
                landings=float(recruits * added(life.catches.landings)[0]),
            )
    return described


def simulated_points(under: Under) -> dict[str, SimulatedPoint]:
    simulated, long_term = under.names.simulated, under.scenario.long_term
    if simulated is None or long_term is None:
        return {}
    names = [UNFISHED, levels.FMSY, levels.FMSY_LOWER, levels.FMSY_UPPER, *SHARES_OF_MSY]
    names += [name for name in under.scenario.reference_points if levels.share_of_msy(name)]
    names += [levels.FP05] if long_term.trigger is None else levels.ONLY_SIMULATED
    return {name: simulated.point(name) for name in names}


def steady_fs(under: Under) -> Iterator[tuple[str, SteadyPoints, float]]:
    """Each policy that is one constant F, with the points of its gear and that F."""
    for name, projected in under.projected.items():
        policy, plans = projected.settled
        open_year = projected.answer.batch.questions.counted.catch.start
        if policy.years[-1] <= open_year and not plans and (f := policy.last.steady_f) is not None:
            yield name, under.outlook.steady_under(policy.last.seasons), float(f)


def describe_each(
    asked: Mapping[Key, tuple[PerRecruitPoints | SteadyPoints, FLevel]], biology: Biology
) -> dict[Key, Point]:
    """As `describe`, for Fs under several gears."""
    by_gear: dict[PerRecruitPoints | SteadyPoints, dict[Key, FLevel]] = {}
    for key, (points, level) in asked.items():
        by_gear.setdefault(points, {})[key] = level
    described: dict[Key, Point] = {}
    for points, named in by_gear.items():
        described |= describe(points, named, biology)
    return described


def parameters(renewal: Renewal, ssb0: float | None) -> dict[str, float]:
    if isinstance(renewal, curves.Resample):
        return parameters(renewal.mean_curve, ssb0)
    if isinstance(renewal, curves.Constant):
        return {"recruits": float(renewal.by_year.last)}
    numbers = {key: value for key, value in vars(renewal).items() if isinstance(value, float)}
    if isinstance(renewal, curves.BevertonHolt | curves.Ricker) and ssb0:
        fifth, r0 = renewal.recruits(np.array([0.2 * ssb0, ssb0])).tolist()
        numbers |= {"steepness": fifth / r0, "r0": r0}
    return numbers
