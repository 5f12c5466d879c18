"""Tables of reference points and Leslie matrices."""

import numpy as np

from fishdsl.engine import levels
from fishdsl.engine.leslie import MatrixAnalysis
from fishdsl.report.content.age_tables import age_labels
from fishdsl.report.document import Cell, Column, Table
from fishdsl.resolve.management.level_names import compact
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult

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


def reference_points(result: Result) -> Table:
    adopted = {n: p for n, p in result.adopted.items() if result.scenario.adopted[n].kind == "f"}
    points = dict(result.reference_points) | {f"{name} (adopted)": p for name, p in adopted.items()}
    ordered = sorted(points.items(), key=lambda each: np.inf if each[1].f is None else each[1].f)
    columns = [
        Column("Point"),
        Column("F", "f"),
        Column("SSB per recruit, of unfished", "percent"),
        Column("Yield per recruit", "amount", result.units.weight),
        Column("Eggs per recruit", "amount"),
    ][: 5 if result.stock and result.stock.fecundity is not None else 4]
    rows = [[name, p.f, p.spr, p.ypr, p.eggs_per_recruit][: len(columns)] for name, p in ordered]
    notes = [result.scenario.meaning_of_f]
    notes += [f"{name} is undefined. {point.reason}" for name, point in ordered if point.f is None]
    return Table("reference_points", "", columns, rows, notes)


def equilibria(result: Result, name: str) -> Table:
    dynamics, unit = result.dynamics[name], result.units.biomass
    rows: list[list[Cell]] = [["Unfished (SSB0)", 0.0, dynamics.ssb0, 0.0]] if dynamics.ssb0 else []
    reasons: dict[str, list[str]] = {}
    for key in levels.OF_DYNAMICS:
        point = dynamics.reference_points[key]
        rows.append([key, point.f, point.ssb, point.catch])
        if point.f is None:
            reasons.setdefault(point.reason or "", []).append(key)
        for adopted, level in result.adopted.items():
            if compact(adopted) == compact(key):
                rows.append([f"{adopted} (adopted)", level.f, None, None])
    for adopted, level in result.adopted.items():
        if result.scenario.adopted[adopted].kind == "biomass":
            ssb = dynamics.blim if compact(adopted) == "blim" else level.ssb
            rows += [[f"{adopted} (adopted)", None, ssb, None]] * (ssb is not None)
    columns = [
        Column("Point"),
        Column("F", "f"),
        Column("SSB", "amount", unit),
        Column("Catch", "amount", unit),
    ]
    notes = [f"No {' or '.join(keys)}. {reason}" for reason, keys in reasons.items()]
    title = f"Long-term levels under {name} ({MODEL_NAMES[dynamics.model]})"
    return Table("long_term_levels", title, columns, rows, notes, {"Dynamics": name})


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
