"""Write a loaded scenario out again as plain values, which are valid input in their turn."""

import math
import os
from typing import Any

from fishdsl import limits
from fishdsl.problems import KeyPath
from fishdsl.reading.files import beside
from fishdsl.resolve.data.columns import Columns
from fishdsl.resolve.units import Units, conversion
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.spec import at_age, dynamics, policies
from fishdsl.spec.base import Model, fields_by_key, type_of_field
from fishdsl.spec.structure import marker_of
from fishdsl.spec.uncertainty import RecruitmentNoise
from fishdsl.spec.values import IN_THE_SAME_UNIT, Measure

_WRITTEN_FIRST = ("method", "model", "rule", "from", "f", "catch", "landings")
_QUANTITY_OF_USE: dict[str | None, str] = {
    "ssb": "spawners",
    "biomass": "biomass",
    "catch": "biomass",
}


def plain_form(file: ScenarioFile, units: Units | None = None) -> dict[str, Any]:
    """What the file means: defaults filled in, files read in, and all in the given units.

    Curves and `from` stay as written, so that a change to one part still reaches the others.
    """
    writer = _Writer(file, units or file.scenario.units)
    form: dict[str, Any] = writer.plain(writer.written, (), None)
    form.pop("extends", None)
    form["projection"].pop("until", None)
    form["units"] = writer.units.stated()
    return form


def complete_form(file: ScenarioFile) -> dict[str, Any]:
    """The plain form with numbers for its curves and references, except those drawn at random."""
    form, found = plain_form(file), file.found
    for path, resolved in found.resolved.items():
        if path not in found.drawn | found.kept and resolved.how not in ("written", "file"):
            put(form, path, resolved.value)
    # Large tables would pass the limit on a scenario's size, so they stay in their files.
    sizes = {path: data.rows.size * len(data.values) for path, data in found.tables.items()}
    for path, resolved in found.resolved.items():
        if isinstance(resolved.value, dict) and "samples" in resolved.value:
            sizes[path] = sum(map(len, resolved.value["samples"]))
    if sum(sizes.values()) > limits.SCENARIO_VALUES / 2:
        for path in sizes:
            if _is_file_set(path[:-1]) and not file.tree.find(path):
                path = path[:-1]
            put(form, path, _with_full_path(file, path))
    return {key: value for key, value in form.items() if value not in ("", [], {})}


def value_at(form: Any, path: KeyPath) -> Any:
    """None where the plain form has no such key."""
    for key in path:
        form = form.get(key) if isinstance(form, dict) else None
    return form


def put(form: Any, path: KeyPath, value: Any) -> None:
    for key in path[:-1]:
        form = form[key]
    form[path[-1]] = dict(value) if isinstance(value, dict) else value


def _is_file_set(path: KeyPath) -> bool:
    """Whether it is an assessment's `files`, which are written out as a table for each quantity."""
    return path[:1] == ("estimates",) and path[2:] == ("files",)


def _with_full_path(file: ScenarioFile, path: KeyPath) -> Any:
    tree = file.tree
    written = tree.nearest(path).plain()
    written = {"file": written} if isinstance(written, str) else written
    for key in ("file", "samples"):
        if isinstance(written.get(key), str):
            written[key] = os.path.abspath(beside(tree.locate((*path, key)).file, written[key]))
    return written


class _Writer:
    def __init__(self, file: ScenarioFile, units: Units) -> None:
        self.scenario, self.found = file.scenario, file.found
        self.written = file.found.with_served_keys(file.written)
        self.units = units
        self.factors: dict[str | None, float] = {
            name: conversion(name, old, new)
            for name, old, new in zip(Units._fields, self.scenario.units, units, strict=True)
        }
        by_eggs = self.written.stock and self.written.stock.spawners == "eggs"
        self.factors["spawners"] = self.factors["numbers" if by_eggs else "biomass"]

    def factor(self, quantity: str | None) -> float:
        return self.factors.get(quantity, 1.0)

    def plain(self, value: Any, path: KeyPath, quantity: str | None) -> Any:
        if path in self.found.tables:
            return self.table(self.found.tables[path])
        if _is_file_set(path):
            tables = self.found.tables.items()
            return {at[-1]: self.table(data) for at, data in tables if at[:-1] == path}
        resolved = self.found.resolved.get(path)
        if resolved and (resolved.how in ("written", "file") or isinstance(resolved.value, int)):
            value = resolved.value
            if isinstance(value, list) and len(set(value)) == 1 and "initial" not in path:
                value = value[0]
            return scaled(value, self.factor(quantity))
        if isinstance(value, Model):
            return self.model(value, path, quantity)
        if isinstance(value, dict):
            adopted = self.scenario.adopted if path == ("adopted",) else {}
            return {
                key: self.plain(
                    item,
                    (*path, key),
                    _QUANTITY_OF_USE.get(adopted[key].use) if key in adopted else quantity,
                )
                for key, item in value.items()
            }
        if path == ("reference_points",):
            return [self.plain(item, (*path, index), None) for index, item in enumerate(value)]
        return scaled(value, self.factor(quantity))

    def model(self, model: Model, path: KeyPath, quantity: str | None) -> dict[str, Any]:
        form = {}
        for key, field in fields_by_key(type(model)).items():
            measure = marker_of(type_of_field(type(model), field), Measure)
            inherited = quantity if key in IN_THE_SAME_UNIT else None
            inner = measure.quantity if measure else inherited
            value = self.plain(getattr(model, field), (*path, key), inner)
            if value is not None and (not path or value not in ("", {})):
                form[key] = value
        for key, factor in self.compound_factors(model, quantity).items():
            if key in form and not isinstance(form[key], dict):
                form[key] = scaled(form[key], factor)
        if isinstance(model, RecruitmentNoise) and not self.has_estimated_dynamics():
            form.setdefault("centre", "mean")
        return {key: form[key] for key in form if key in _WRITTEN_FIRST} | form

    def has_estimated_dynamics(self) -> bool:
        resolved = self.found.resolved.items()
        return any(path[0] == "dynamics" and isinstance(r.value, dict) for path, r in resolved)

    def compound_factors(self, model: Model, quantity: str | None) -> dict[str, float]:
        """For keys whose unit depends on the model, or is made of several."""
        length, weight, biomass, numbers = map(self.factor, Units._fields)
        stock, ssb = self.written.stock, self.factor("spawners")
        match model:
            case at_age.Power():
                return {"a": self.factor(quantity) / length**model.b}
            case at_age.Dome(by="length"):
                return dict.fromkeys(("peak", "left_sd", "right_sd"), length)
            case dynamics.BevertonHolt():
                return {"a": numbers, "b": ssb}
            case dynamics.Ricker():
                return {"a": numbers / ssb, "b": 1 / ssb}
            case dynamics.Shepherd():
                return {"a": numbers / ssb}
            case dynamics.Resample():
                return {"recruits_per_ssb": numbers / ssb}
            case dynamics.Leslie():
                eggs = weight if stock and stock.fecundity is None else 1
                return {"alpha": 1 / numbers, "first_year_survival": 1 / eggs}
            case policies.Ramp(acts_on="catch"):
                return {"floor": biomass}
        return {}

    def table(self, data: Columns) -> dict[str, list[Any]]:
        columns: dict[str, list[Any]] = {}
        for name, values in data.values.items():
            in_units = (values * self.factor(data.quantities.get(name))).tolist()
            columns[name] = [value if math.isfinite(value) else None for value in in_units]
        if data.plus_age is not None:
            plus = data.plus_age
            columns["age"] = [f"{age:g}+" if age == plus else age for age in columns["age"]]
        return columns


def scaled(value: Any, factor: float) -> Any:
    if isinstance(value, list):
        return [scaled(item, factor) for item in value]
    if isinstance(value, dict):
        return {key: scaled(item, factor) for key, item in value.items()}
    return value * factor if isinstance(value, float) else value
