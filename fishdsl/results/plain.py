"""The parts of a result as plain values, as they stand in the JSON result."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from fishdsl.results.types import (
    MORE_SERIES,
    SERIES,
    DynamicsResult,
    Point,
    PolicyResult,
    UndefinedPolicy,
)
from fishdsl.seasons.stock_at_age import StockAtAge
from fishdsl.translation import ENGLISH


def as_plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, str):
        return ENGLISH.say(value)
    if is_dataclass(value) or hasattr(value, "_asdict"):
        named = vars(value) if is_dataclass(value) else value._asdict()
        value = {key: item for key, item in named.items() if key != "reason" or item}
    if isinstance(value, Mapping):
        return {key: as_plain(item) for key, item in value.items()}
    return [as_plain(item) for item in value] if isinstance(value, list | tuple) else value


def present(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def of_point(point: Point, *, steady: bool = False) -> dict[str, Any]:
    always = ["f", "spr", "ypr"]
    if steady:
        always += ["ssb", "catch", "landings"]
    if point.f is None:  # a correction can leave a point undefined, and its keys must stay
        always += ["ssb_per_recruit", "eggs_per_recruit"]
    return dict.fromkeys(always) | present(point._asdict())


def of_adopted(point: Point, kind: str | None) -> dict[str, Any]:
    if kind == "f":
        return of_point(point)
    return {kind or "value": point.ssb} | present({"reason": point.reason})


def of_stock(stock: StockAtAge) -> dict[str, Any]:
    names = [field.name for field in fields(stock) if field.name != "biomass_per_weight"]
    return present({name: getattr(stock, name) for name in names})


def of_dynamics(dynamics: DynamicsResult) -> dict[str, Any]:
    plain: dict[str, Any] = {"model": dynamics.model, **dynamics.parameters, "ssb0": dynamics.ssb0}
    plain |= present(
        {"reason": dynamics.reason, "initial_ssb": dynamics.initial_ssb, "blim": dynamics.blim}
    )
    if dynamics.leslie:
        renamed = {"growth": "lambda", "f": "matrix_f", "ages": "matrix_ages"}
        plain |= {renamed.get(key, key): value for key, value in dynamics.leslie._asdict().items()}
    plain["levels"] = dynamics.levels
    if dynamics.simulated_points:
        plain["simulated_points"] = dynamics.simulated_points
    if dynamics.other_versions:
        plain["other_versions"] = {
            name: {
                under: {key: getattr(own, key) for key in ("metrics", "objectives", "catch_option")}
                for under, own in versions.items()
            }
            for name, versions in dynamics.other_versions.items()
        }
    points = dynamics.reference_points
    return plain | {
        "replicates": dynamics.replicates,
        "reference_points": {name: of_point(point, steady=True) for name, point in points.items()},
        "policies": {name: _policy(policy) for name, policy in dynamics.policies.items()},
    }


def _policy(policy: PolicyResult | UndefinedPolicy) -> dict[str, Any]:
    if isinstance(policy, UndefinedPolicy):
        absent = ("years", *SERIES, *MORE_SERIES, "metrics")
        return dict.fromkeys(absent) | {"reason": policy.reason}
    inner = [own.name for own in fields(policy) if not own.repr]
    plain = present(vars(policy) | dict.fromkeys(inner))
    plain |= {"mean": policy.mean, "quantiles": policy.quantiles}
    if policy.rebuild:
        unused = "biomass" if policy.rebuild.biomass is None else "ssb"
        plain["rebuild"] = {k: v for k, v in as_plain(policy.rebuild).items() if k != unused}
    if policy.equilibrium:
        plain["equilibrium"] = of_point(policy.equilibrium, steady=True)
    return plain
