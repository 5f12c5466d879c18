"""The result as plain values: the JSON result."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fishdsl.engine.stock import Stock
from fishdsl.results.types import DynamicsResult, Point, PolicyResult, Result, UndefinedPolicy
from fishdsl.version import FORMAT_VERSION

if TYPE_CHECKING:
    from fishdsl.estimators import Estimate

_MOST_ROWS_LISTED = 10_000


def result_as_plain(result: Result) -> dict[str, Any]:
    whole: dict[str, Any] = {
        "fishdsl": FORMAT_VERSION,
        "name": result.name,
        "units": result.units.stated(),
        "warnings": [
            {"message": each.sentence, "file": each.position.file, "line": each.position.line}
            for each in result.warnings
        ],
        "conventions": result.conventions,
        "provenance": result.provenance,
        "estimates": {name: _estimate(each) for name, each in result.estimates.items()},
    }
    if result.stock:
        whole["stock"] = _stock(result.stock)
        whole["reference_points"] = {n: _point(p) for n, p in result.reference_points.items()}
        whole["adopted"] = {name: _adopted(result, name) for name in result.adopted}
        whole["dynamics"] = {name: _dynamics(each) for name, each in result.dynamics.items()}
    if result.recommendation:
        whole["recommendation"] = {"policy": None} | _present(result.recommendation._asdict())
    plain: dict[str, Any] = as_plain(whole)
    return plain


def as_plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if is_dataclass(value) or hasattr(value, "_asdict"):
        named = vars(value) if is_dataclass(value) else value._asdict()
        value = {key: item for key, item in named.items() if key != "reason" or item}
    if isinstance(value, Mapping):
        return {key: as_plain(item) for key, item in value.items()}
    return [as_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _present(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _point(point: Point, *, steady: bool = False) -> dict[str, Any]:
    always = ("f", "spr", "ypr", "ssb", "catch") if steady else ("f", "spr", "ypr")
    return dict.fromkeys(always) | _present(point._asdict())


def _adopted(result: Result, name: str) -> dict[str, Any]:
    point, kind = result.adopted[name], result.scenario.adopted[name].kind
    if kind == "f":
        return _point(point)
    return {kind or "value": point.ssb} | _present({"reason": point.reason})


def _stock(stock: Stock) -> dict[str, Any]:
    names = [field.name for field in fields(stock) if field.name != "biomass_per_weight"]
    return _present({name: getattr(stock, name) for name in names})


def _estimate(estimate: "Estimate") -> dict[str, Any]:
    left_out = [
        {"reason": each.reason, "count": each.rows.size, "rows": each.rows[:_MOST_ROWS_LISTED]}
        for each in estimate.left_out
    ]
    plain = {"method": estimate.method, **estimate.results, "rows_used": estimate.rows_used}
    plain |= {"left_out": left_out, "warnings": estimate.warnings, "notes": estimate.notes}
    return plain | _present({"fitted": estimate.fitted})


def _dynamics(dynamics: DynamicsResult) -> dict[str, Any]:
    plain: dict[str, Any] = {"model": dynamics.model, **dynamics.parameters, "ssb0": dynamics.ssb0}
    plain |= _present(
        {"reason": dynamics.reason, "initial_ssb": dynamics.initial_ssb, "blim": dynamics.blim}
    )
    if dynamics.leslie:
        renamed = {"growth": "lambda", "f": "matrix_f", "ages": "matrix_ages"}
        plain |= {renamed.get(key, key): value for key, value in dynamics.leslie._asdict().items()}
    points = dynamics.reference_points
    return plain | {
        "replicates": dynamics.replicates,
        "reference_points": {name: _point(point, steady=True) for name, point in points.items()},
        "policies": {name: _policy(policy) for name, policy in dynamics.policies.items()},
    }


def _policy(policy: PolicyResult | UndefinedPolicy) -> dict[str, Any]:
    if isinstance(policy, UndefinedPolicy):
        absent = ("years", "f", "biomass", "ssb", "catch", "catch_asked", "recruits", "metrics")
        return dict.fromkeys(absent) | {"reason": policy.reason}
    plain = _present(vars(policy) | {"settled": None, "summary": None})
    plain |= {"mean": policy.mean, "quantiles": policy.quantiles}
    if policy.equilibrium:
        plain["equilibrium"] = _point(policy.equilibrium, steady=True)
    return plain
