"""Tables and sentences about the stock itself and its reference points."""

import numpy as np

from fishdsl.arrays import median
from fishdsl.engine import levels
from fishdsl.engine.leslie import MatrixAnalysis
from fishdsl.engine.per_recruit import per_recruit
from fishdsl.engine.stock import Stock
from fishdsl.report.document import Cell, Column, Table
from fishdsl.resolve.management.level_names import compact
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.stock_at_age import StockAtAge, stock_at_age
from fishdsl.text import amount, percent, quoted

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


def age_labels(stock: Stock | StockAtAge) -> list[Cell]:
    return [
        *map(int, stock.ages[:-1]),
        f"{stock.ages[-1]}+" if stock.plus_group else int(stock.ages[-1]),
    ]


def standing(result: Result) -> str:
    """Where the stock stands, in a few plain sentences."""
    unit, start, sentences = result.units.biomass, result.scenario.start, []
    first = next(iter(result.dynamics.values()), None)
    if start and first and first.initial_ssb is not None:
        biomass = float(median(start.season.biomass[:, 0] @ first.points.today.numbers))
        sentences.append(
            f"In {start.year} the stock weighs {amount(biomass)} {unit}, and its spawning biomass "
            f"(SSB) is {amount(first.initial_ssb)} {unit}."
        )
        if first.blim and len({each.blim for each in result.dynamics.values()}) == 1:
            side = "below" if first.initial_ssb < first.blim else "above"
            sentences.append(f"That is {side} the limit, Blim, of {amount(first.blim)} {unit}.")
    now, target = (result.reference_points.get(name) for name in (levels.CURRENT, "F35%"))
    if now and now.f is not None and now.spr is not None:
        against = f", {now.f / target.f:.1f} times F35%" if target and target.f else ""
        sentences.append(
            f"Fishing mortality (F) is {now.f:.3f}{against}. At that rate a young fish gives "
            f"{percent(round(now.spr, 3))} of the spawning that it would unfished."
        )
    sentences += [
        text for name, each in result.dynamics.items() if (text := _standing_under(name, each))
    ]
    return " ".join(sentences)


def _standing_under(name: str, dynamics: DynamicsResult) -> str:
    clauses = []
    if dynamics.leslie:
        change = dynamics.leslie.growth - 1
        moves = (
            "holds steady"
            if abs(change) < 5e-4
            else f"{'grows' if change > 0 else 'shrinks'} {abs(change):.1%} a year"
        )
        when = "at today's F" if dynamics.leslie.f else "unfished"
        clauses.append(
            f"the stock {moves} {when}" + " before crowding" * bool(dynamics.parameters["alpha"])
        )
    elif dynamics.ssb0 and dynamics.initial_ssb is not None:
        left = percent(round(dynamics.initial_ssb / dynamics.ssb0, 3))
        clauses.append(f"SSB is {left} of its unfished level")
    if (steady := dynamics.reference_points[levels.FEQUILIBRIUM].f) is not None:
        clauses.append(f"an F of {steady:.3f} would hold it steady")
    return f"Under {quoted(name)}, {', and '.join(clauses)}." if clauses else ""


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


def at_age(result: Result, stock: StockAtAge) -> Table:
    units = result.units
    series = [
        (Column("Length", "fine", units.length), stock.length),
        (Column("Weight", "fine", units.weight), stock.weight),
        (Column("Catch weight", "fine", units.weight), stock.catch_weight),
        (Column("Mature", "f"), stock.maturity),
        (Column("Eggs", "fine"), stock.fecundity),
        (Column("M", "f"), stock.natural_mortality),
        (Column("Selectivity", "f"), stock.selectivity),
    ]
    start = result.scenario.start
    if start and isinstance(start.numbers, np.ndarray):
        series.append(
            (Column(f"Numbers {start.year}", "amount", units.numbers), start.numbers.mean(1))
        )
    kept = [(column, values.tolist()) for column, values in series if values is not None]
    rows = list(zip(age_labels(stock), *(values for _, values in kept), strict=True))
    return Table("at_age", "", [Column("Age", "whole"), *(column for column, _ in kept)], rows)


def per_recruit_working(result: Result, recipe: Recipe, name: str, f: float) -> Table:
    """One recruit's life at one F, in columns that each follow from those before."""
    season, stock, unit = recipe.seasons.central.last, stock_at_age(recipe), result.units.weight
    life = per_recruit(season, f)
    alive, fishing = life.alive[:, 0], life.fishing
    spawning = season.at_spawning(life.alive, fishing.effort)[:, 0]
    caught = alive * (fishing.mortality * fishing.exposure)[:, 0]
    catch = caught * stock.catch_weight
    ssb = spawning * stock.maturity * stock.weight
    series = {
        Column("M", "f"): stock.natural_mortality,
        Column("Selectivity", "f"): stock.selectivity,
        Column("F at age", "f"): f * stock.selectivity,
        Column("Z", "f"): stock.natural_mortality + f * stock.selectivity,
        Column("Alive", "fine"): alive,
        Column("Caught", "fine"): caught,
        Column("Catch weight", "fine", unit): stock.catch_weight,
        Column("Yield", "fine", unit): catch,
        Column("Alive at spawning", "fine"): spawning,
        Column("Mature", "f"): stock.maturity,
        Column("Weight", "fine", unit): stock.weight,
        Column("SSB", "fine", unit): ssb,
    }
    rows: list[list[Cell]] = [
        [age, f, *row]
        for age, row in zip(
            age_labels(stock), np.column_stack(list(series.values())).tolist(), strict=True
        )
    ]
    rows.append(
        ["Total", f, *(float(v.sum()) if v is catch or v is ssb else None for v in series.values())]
    )
    notes = [
        "F at age = F × Selectivity, and Z = M + F at age. Alive starts at 1 and falls by exp(−Z) "
        "each year"
        + "; in the plus group it is then divided by 1 − exp(−Z)" * stock.plus_group
        + ".",
        "Caught = Alive × F at age / Z × (1 − exp(−Z)), and Yield = Caught × Catch weight.",
        f"Alive at spawning = Alive × exp(−{stock.spawning_time:g} × Z).",
        "SSB = Alive at spawning × Mature × Weight.",
    ]
    columns = [Column("Age", "whole"), Column("F", "f"), *series]
    return Table(
        "per_recruit_working",
        f"One recruit's life at {name}",
        columns,
        rows,
        notes,
        {"Point": name},
    )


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
