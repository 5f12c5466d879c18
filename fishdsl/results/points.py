"""Describe reference points, and a dynamics as a whole."""

from typing import Any

import numpy as np

from fishdsl.engine import levels
from fishdsl.engine.levels import BiomassLevel, FLevel
from fishdsl.engine.per_recruit import per_recruit
from fishdsl.engine.reference_points import ReferencePoints
from fishdsl.engine.renewal import BevertonHolt, Renewal, Ricker
from fishdsl.engine.stock import Undefined
from fishdsl.resolve.scenario import Scenario
from fishdsl.results.types import Point


def describe(
    points: ReferencePoints, named: dict[str, FLevel], *, steady: bool = True
) -> dict[str, Point]:
    """Each F with its sums per recruit and, under a dynamics, the equilibrium that it leads to."""
    result, found = {}, {}
    for name, level in named.items():
        try:
            found[name] = points.f(level)
        except Undefined as reason:
            result[name] = Point(reason=str(reason))
    if not found:
        return result
    stock = points.stock
    each = per_recruit(stock, np.array([*found.values(), 0.0]))
    ssb, in_weight = each.ssb, 1 / stock.biomass_per_weight
    columns: list[list[Any]] = [
        [*found.values()],
        *(v.tolist() for v in (ssb / ssb[-1], each.catch * in_weight, ssb * in_weight)),
    ]
    columns.append([None] * ssb.size if stock.fecundity is None else each.eggs.tolist())
    why = None
    try:
        if steady and points.renewal:
            settled = points.renewal.equilibrium(each)
            columns += [settled.ssb.tolist(), settled.catch.tolist()]
    except Undefined as reason:
        why = str(reason)
    for name, *values in zip(found, *columns, strict=False):
        result[name] = Point(*values)._replace(reason=why) if why else Point(*values)
    return {name: result[name] for name in named}


def adopted_points(scenario: Scenario, points: ReferencePoints) -> dict[str, Point]:
    fs = {name: each.level for name, each in scenario.adopted.items() if each.kind == "f"}
    described = describe(points, {n: f for n, f in fs.items() if isinstance(f, float | str)})
    for name, (_, level) in scenario.adopted.items():
        if name not in described:
            known = isinstance(level, float)
            reason = None if known else "It depends on the dynamics."
            described[name] = Point(ssb=level if isinstance(level, float) else None, reason=reason)
    return {name: described[name] for name in scenario.adopted}


def points_under_dynamics(points: ReferencePoints, *, steady: bool) -> dict[str, Point]:
    """Without `steady`, just the Fs that need no equilibrium to be worked out."""
    names = [name for name in levels.OF_DYNAMICS if steady or name != levels.FMSY]
    described = describe(points, {name: name for name in names}, steady=steady)
    crash, held = described[levels.FCRASH], described[levels.FEQUILIBRIUM]
    if crash.ssb is not None:  # rounding would leave a trace of a stock there
        described[levels.FCRASH] = crash._replace(ssb=0.0, catch=0.0)
        if held.f == crash.f and held.ypr and held.ssb_per_recruit:
            ssb = points.ssb_today()  # on a hockey stick's slope, any SSB is steady at Fcrash
            catch = ssb * held.ypr / held.ssb_per_recruit
            described[levels.FEQUILIBRIUM] = held._replace(ssb=ssb, catch=catch)
    return described


def biomass_or_reason(
    points: ReferencePoints, level: BiomassLevel
) -> tuple[float | None, str | None]:
    try:
        return points.biomass(level), None
    except Undefined as reason:
        return None, str(reason)


def parameters(renewal: Renewal, ssb0: float | None) -> dict[str, float]:
    own = {key: value for key, value in vars(renewal).items() if isinstance(value, float)}
    if "mean" in own:
        return {"recruits": own["mean"]}
    if isinstance(renewal, BevertonHolt | Ricker) and ssb0:
        fifth, r0 = renewal.recruits(np.array([0.2 * ssb0, ssb0])).tolist()
        own |= {"steepness": fifth / r0, "r0": r0}
    return own
