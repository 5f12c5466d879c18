"""Tables of reference points and Leslie matrices."""

from collections.abc import Mapping

import numpy as np

from fishdsl.engine import levels
from fishdsl.engine.leslie import MatrixAnalysis
from fishdsl.engine.simulated_search import SimulatedPoint
from fishdsl.phrases import phrase
from fishdsl.report.content.age_tables import age_labels
from fishdsl.report.content.policy_rows import series_column, under_model
from fishdsl.report.document import Cell, Column, Table, headed
from fishdsl.resolve.management.level_names import compact
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult, Point
from fishdsl.text import listed

MODEL_NAMES = {
    "leslie": phrase("Leslie matrix"),
    "beverton_holt": phrase("Beverton-Holt curve"),
    "ricker": phrase("Ricker curve"),
    "hockey_stick": phrase("hockey-stick curve"),
    "shepherd": phrase("Shepherd curve"),
    "by_ssb": phrase("two models, by SSB"),
    "mixture": phrase("a mixture of models"),
    "constant": phrase("constant recruitment"),
    "resample": phrase("recruits drawn from past ones"),
}


def _yield_per_recruit(result: Result) -> str:
    recipe = result.scenario.recipe
    if not (recipe and result.scenario.has_discards):
        return phrase("Yield per recruit")
    if result.scenario.yield_is_landings:
        return phrase("Landings per recruit")
    return phrase("Catch per recruit")


def point_name(name: str) -> str:
    """Most are symbols in any language."""
    words = (
        phrase("current"),
        phrase("unfished"),
        phrase("Fmsy lower"),
        phrase("Fmsy upper"),
        phrase("Fp.05 with trigger"),
    )
    return next((word for word in words if word == name), name)


def _adopted(name: str) -> str:
    return phrase("{name} (adopted)", name=name)


def reference_points(result: Result) -> Table:
    adopted = {n: p for n, p in result.adopted.items() if result.scenario.adopted[n].kind == "f"}
    points = dict(result.reference_points) | {_adopted(name): p for name, p in adopted.items()}
    ordered = sorted(points.items(), key=lambda each: np.inf if each[1].f is None else each[1].f)
    columns = [
        Column(phrase("Point")),
        Column("F", "f"),
        Column(phrase("SSB per recruit, of unfished"), "percent"),
        Column(_yield_per_recruit(result), "amount", result.units.weight),
        Column(phrase("Eggs per recruit"), "amount"),
    ][: 5 if result.stock and result.stock.fecundity is not None else 4]
    rows = [
        [point_name(name), p.f, p.spr, p.ypr, p.eggs_per_recruit][: len(columns)]
        for name, p in ordered
    ]
    notes = [result.scenario.meaning_of_f]
    notes += [
        phrase("{policy} is undefined. {reason}", policy=name, reason=point.reason)
        for name, point in ordered
        if point.f is None
    ]
    return Table("reference_points", "", columns, rows, notes)


def _level_columns(result: Result) -> list[Column]:
    shown = ["f", "ssb", "catch", *(["landings"] if result.scenario.has_discards else [])]
    return [Column(phrase("Point")), *(series_column(result, series) for series in shown)]


def _why_not(points: Mapping[str, Point | SimulatedPoint]) -> list[str]:
    reasons: dict[str, list[str]] = {}
    for key, point in points.items():
        if point.f is None:
            reasons.setdefault(point.reason or "", []).append(key)
    return [
        phrase("No {names}. {reason}", names=listed(keys, "or"), reason=reason)
        for reason, keys in reasons.items()
    ]


def equilibria(result: Result, name: str) -> Table:
    dynamics, adopted = result.dynamics[name], result.scenario.adopted
    points = {key: dynamics.reference_points[key] for key in levels.OF_DYNAMICS}
    shown = {phrase("Unfished (SSB0)"): Point(0.0, ssb=dynamics.ssb0, catch=0.0, landings=0.0)}
    shown = shown if dynamics.ssb0 else {}
    for key, point in points.items():
        shown[key] = point
        for own in (own for own in adopted if compact(own) == compact(key)):
            shown[_adopted(own)] = Point(dynamics.levels.get(own))
    for own, value in dynamics.levels.items():
        if own in adopted and (use := adopted[own].use) in ("ssb", "catch"):
            point = Point(ssb=value) if use == "ssb" else Point(catch=value)
            shown[_adopted(own)] = point
    columns = _level_columns(result)
    rows = [[key, p.f, p.ssb, p.catch, p.landings][: len(columns)] for key, p in shown.items()]
    title = (
        phrase("Steady-state levels") if dynamics.simulated_points else phrase("Long-term levels")
    )
    title = headed(under_model(result, title, name), MODEL_NAMES[dynamics.model])
    return Table(
        "long_term_levels", title, columns, rows, _why_not(points), {phrase("Dynamics"): name}
    )


def simulated_points(result: Result, name: str) -> Table:
    points, columns = result.dynamics[name].simulated_points, _level_columns(result)
    rows = [
        [*[point_name(key), p.f, p.ssb, p.catch, p.landings][: len(columns)], p.f_se, p.ssb_se]
        for key, p in points.items()
    ]
    columns += [
        Column(phrase("Error of F"), "f"),
        Column(phrase("Error of SSB"), "amount", columns[2].unit),
    ]
    notes = [
        phrase(
            "Policies and levels use these, unless a name is adopted. The errors are "
            "those of the simulation; more replicates shrink them."
        ),
        *_why_not(points),
    ]
    title = under_model(result, phrase("Simulated long-term levels"), name)
    return Table("simulated_points", title, columns, rows, notes, {phrase("Dynamics"): name})


def leslie_tables(name: str, dynamics: DynamicsResult, leslie: MatrixAnalysis) -> list[Table]:
    context, ages = {phrase("Dynamics"): name}, leslie.ages.tolist()
    columns = [
        Column(phrase("To age"), "whole"),
        *(Column(phrase("From {age}", age=age), "amount") for age in ages),
    ]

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
        [phrase("Growth rate, lambda"), leslie.growth],
        [phrase("First-year survival"), dynamics.parameters["first_year_survival"]],
        [phrase("Crowding, alpha"), dynamics.parameters["alpha"]],
        [phrase("Net reproductive rate"), leslie.net_reproductive_rate],
        [phrase("Generation time (years)"), leslie.generation_time],
    ]
    by_age = zip(
        age_labels(dynamics.points.per_recruit.season.stock),
        leslie.stable_ages.tolist(),
        leslie.reproductive_value.tolist(),
        strict=True,
    )
    age_columns = [
        Column(phrase("Age"), "whole"),
        Column(phrase("Stable share"), "fine"),
        Column(phrase("Reproductive value"), "fine"),
    ]
    return [
        square(
            "leslie_matrix",
            phrase("The matrix of {model}, at F = {f:.3f}", model=name, f=leslie.f),
            leslie.matrix.tolist(),
        ),
        Table(
            "leslie_rates",
            phrase("Its rates"),
            [Column(phrase("Quantity")), Column(phrase("Value"), "fine")],
            rates,
            (),
            context,
        ),
        Table("leslie_ages", phrase("Its settled ages"), age_columns, list(by_age), (), context),
        square(
            "leslie_elasticity",
            phrase("Elasticity of lambda to each element"),
            leslie.elasticity.tolist(),
        ),
    ]
