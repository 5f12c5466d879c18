"""Tables of reference points and Leslie matrices."""

from collections.abc import Mapping

import numpy as np

from fishdsl.engine import levels
from fishdsl.engine.leslie import MatrixAnalysis
from fishdsl.engine.simulated_search import SimulatedPoint
from fishdsl.report.content.age_tables import age_labels
from fishdsl.report.content.policy_rows import series_column
from fishdsl.report.document import Cell, Column, Table
from fishdsl.resolve.management.level_names import compact
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult, Point

MODEL_NAMES = {
    "leslie": "Leslie matrix",
    "beverton_holt": "Beverton-Holt curve",
    "ricker": "Ricker curve",
    "hockey_stick": "hockey-stick curve",
    "shepherd": "Shepherd curve",
    "by_ssb": "two dynamics, by SSB",
    "mixture": "a mixture of dynamics",
    "constant": "constant recruitment",
    "resample": "recruits drawn from past ones",
}


def yield_name(result: Result) -> str:
    recipe = result.scenario.recipe
    return (
        recipe.stock.yield_is.capitalize() if recipe and result.scenario.has_discards else "Yield"
    )


def reference_points(result: Result) -> Table:
    adopted = {n: p for n, p in result.adopted.items() if result.scenario.adopted[n].kind == "f"}
    points = dict(result.reference_points) | {f"{name} (adopted)": p for name, p in adopted.items()}
    ordered = sorted(points.items(), key=lambda each: np.inf if each[1].f is None else each[1].f)
    columns = [
        Column("Point"),
        Column("F", "f"),
        Column("SSB per recruit, of unfished", "percent"),
        Column(f"{yield_name(result)} per recruit", "amount", result.units.weight),
        Column("Eggs per recruit", "amount"),
    ][: 5 if result.stock and result.stock.fecundity is not None else 4]
    rows = [[name, p.f, p.spr, p.ypr, p.eggs_per_recruit][: len(columns)] for name, p in ordered]
    notes = [result.scenario.meaning_of_f]
    notes += [f"{name} is undefined. {point.reason}" for name, point in ordered if point.f is None]
    return Table("reference_points", "", columns, rows, notes)


def _level_columns(result: Result) -> list[Column]:
    shown = ["f", "ssb", "catch", *(["landings"] if result.scenario.has_discards else [])]
    return [Column("Point"), *(series_column(result, series) for series in shown)]


def _why_not(points: Mapping[str, Point | SimulatedPoint]) -> list[str]:
    reasons: dict[str, list[str]] = {}
    for key, point in points.items():
        if point.f is None:
            reasons.setdefault(point.reason or "", []).append(key)
    return [f"No {' or '.join(keys)}. {reason}" for reason, keys in reasons.items()]


def equilibria(result: Result, name: str) -> Table:
    dynamics, adopted = result.dynamics[name], result.scenario.adopted
    points = {key: dynamics.reference_points[key] for key in levels.OF_DYNAMICS}
    shown = {"Unfished (SSB0)": Point(0.0, ssb=dynamics.ssb0, catch=0.0, landings=0.0)}
    shown = shown if dynamics.ssb0 else {}
    for key, point in points.items():
        shown[key] = point
        for own in (own for own in adopted if compact(own) == compact(key)):
            shown[f"{own} (adopted)"] = Point(dynamics.levels.get(own))
    for own, value in dynamics.levels.items():
        if own in adopted and (use := adopted[own].use) in ("ssb", "catch"):
            point = Point(ssb=value) if use == "ssb" else Point(catch=value)
            shown[f"{own} (adopted)"] = point
    columns = _level_columns(result)
    rows = [[key, p.f, p.ssb, p.catch, p.landings][: len(columns)] for key, p in shown.items()]
    kind = "Steady-state" if dynamics.simulated_points else "Long-term"
    title = f"{kind} levels under {name} ({MODEL_NAMES[dynamics.model]})"
    return Table("long_term_levels", title, columns, rows, _why_not(points), {"Dynamics": name})


def simulated_points(result: Result, name: str) -> Table:
    points, columns = result.dynamics[name].simulated_points, _level_columns(result)
    rows = [
        [*[key, p.f, p.ssb, p.catch, p.landings][: len(columns)], p.f_se, p.ssb_se]
        for key, p in points.items()
    ]
    columns += [Column("Error of F", "f"), Column("Error of SSB", "amount", columns[2].unit)]
    notes = [
        "Policies and levels use these, unless a name is adopted. The errors are Monte Carlo "
        "standard errors; more replicates shrink them.",
        *_why_not(points),
    ]
    title = f"Simulated long-term levels under {name}"
    return Table("simulated_points", title, columns, rows, notes, {"Dynamics": name})


def leslie_tables(name: str, dynamics: DynamicsResult, leslie: MatrixAnalysis) -> list[Table]:
    context, ages = {"Dynamics": name}, leslie.ages.tolist()
    columns = [Column("To age", "whole"), *(Column(f"From {age}", "amount") for age in ages)]

    def square(key: str, title: str, values: list[list[float]]) -> Table:
        return Table(
            key,
            title,
            columns,
            [[age, *row] for age, row in zip(ages, values, strict=True)],
            (),
            context,
        )

    rates: list[list[Cell]] = [
        ["Growth rate, lambda", leslie.growth],
        ["First-year survival", dynamics.parameters["first_year_survival"]],
        ["Crowding, alpha", dynamics.parameters["alpha"]],
        ["Net reproductive rate", leslie.net_reproductive_rate],
        ["Generation time (years)", leslie.generation_time],
    ]
    by_age = zip(
        age_labels(dynamics.points.per_recruit.season.stock),
        leslie.stable_ages.tolist(),
        leslie.reproductive_value.tolist(),
        strict=True,
    )
    age_columns = [
        Column("Age", "whole"),
        Column("Stable share", "fine"),
        Column("Reproductive value", "fine"),
    ]
    return [
        square(
            "leslie_matrix", f"Matrix under {name}, at F = {leslie.f:.3f}", leslie.matrix.tolist()
        ),
        Table(
            "leslie_rates",
            "Its rates",
            [Column("Quantity"), Column("Value", "fine")],
            rates,
            (),
            context,
        ),
        Table("leslie_ages", "Its settled ages", age_columns, list(by_age), (), context),
        square(
            "leslie_elasticity", "Elasticity of lambda to each element", leslie.elasticity.tolist()
        ),
    ]
