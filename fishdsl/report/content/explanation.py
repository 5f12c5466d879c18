"""Explain a scenario: where each value came from, and the working behind the results."""

from collections.abc import Iterator
from typing import Any

from fishdsl.problems import dotted
from fishdsl.report.content import (
    year_tables,
)
from fishdsl.report.content.life_table import before_spawning, per_recruit_working, share_killed
from fishdsl.report.content.parts import per_policy
from fishdsl.report.document import Block, Bullets, Document, Section
from fishdsl.resolve.scenario import Scenario
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.resolve.written.origins import Origin, origins
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult
from fishdsl.seasons.recipe import Recipe
from fishdsl.text import amount, runs

_HOW = {"curve": "from the curve", "file": "read from", "estimate": "estimated by"}
_CURVES = {
    "beverton_holt": "{a:.6g} × SSB / ({b:.6g} + SSB)",
    "ricker": "{a:.6g} × SSB × exp(−{b:.6g} × SSB)",
    "hockey_stick": "{plateau:.6g} × min(1, SSB / {breakpoint:.6g})",
    "shepherd": "{a:.6g} × SSB / (1 + (SSB / {b:.6g})^{power:.6g})",
    "by_ssb": "those of `below` up to an SSB of {breakpoint:.6g}, and of `above` beyond it",
    "mixture": "those of one of its parts, drawn each year",
    "constant": "{recruits:.6g}",
    "resample": "a draw from the past recruits, whose mean is {recruits:.6g}",
    "leslie": "{first_year_survival:.6g} × eggs",
}
_RESAMPLED = {
    "plateau": "a draw whose mean is {plateau:.6g}, × min(1, SSB / {breakpoint:.6g})",
    "recruits_per_ssb": "SSB × a draw whose mean is {recruits_per_ssb:.6g}",
}


def as_written(value: Any, figures: int = 6) -> str:
    """A plain value much as it would stand in a file."""
    if isinstance(value, dict):
        return (
            "{"
            + ", ".join(f"{key}: {as_written(item, figures)}" for key, item in value.items())
            + "}"
        )
    if isinstance(value, list):
        return "[" + ", ".join(as_written(item, figures) for item in value) + "]"
    if isinstance(value, float):
        return f"{value:.0f}" if 10**figures <= abs(value) < 1e12 else f"{value:.{figures}g}"
    return (
        str(value).lower() if isinstance(value, bool) else "null" if value is None else str(value)
    )


def _place(origin: Origin, scenario: Scenario) -> tuple[str, int] | None:
    return origin.position and (scenario.relative_path(origin.position.file), origin.position.line)


def origins_as_plain(file: ScenarioFile) -> list[dict[str, Any]]:
    return [
        {"key": dotted(each.path), "value": each.value, "origin": each.how, "detail": each.detail}
        | dict(zip(("file", "line"), _place(each, file.scenario) or (), strict=False))
        for each in origins(file)
    ]


def _values(file: ScenarioFile) -> Iterator[Block]:
    groups: dict[str, list[str]] = {}
    for each in origins(file):
        how = (
            "worked out"
            if each.path[-1] == "current_f" and each.how == "curve"
            else _HOW.get(each.how, each.how)
        )
        place = _place(each, file.scenario)
        source = " ".join(filter(None, [how, each.detail])) + (
            f", {place[0]}:{place[1]}" if place else ""
        )
        section = str(each.path[0]) if len(each.path) > 1 else "top level"
        groups.setdefault(section, []).append(
            f"{dotted(each.path)} = {as_written(each.value)} ({source})"
        )
    for section, lines in groups.items():
        yield from (f"{section.capitalize()}:", Bullets(lines))


def _fishing_equations(recipe: Recipe) -> Iterator[str]:
    season, biology = recipe.seasons.central.last, recipe.biology
    releases, has_fleets = any(gear.releases for gear in recipe.gears), len(recipe.gears) > 1
    if ages := recipe.stock.fbar_ages:
        whose = "Each fleet's selectivity" if has_fleets else "Selectivity"
        yield f"{whose} is scaled so that an F of 1 has a mean F at age of 1 over ages {runs(ages)}"
    dying = " × (retention + (1 − retention) × discard mortality)" if releases else ""
    summed = "Σ over the fleets of " if has_fleets else ""
    yield f"F at age = {summed}F × selectivity{dying}"
    yield "Z = M + F at age"
    if releases:
        yield f"Fish killed = numbers × {share_killed(season)}"
        yield "Catch = Σ those landed × landed weight + Σ those discarded × discard weight"
    else:
        yield f"Catch = Σ numbers × catch weight × {share_killed(season)}"
    spawners = "numbers" if biology.spawners == "both" else "females"
    size = "fecundity" if biology.spawners == "eggs" else "weight"
    if size == "weight" and biology.spawning_weight is not biology.weight:
        size = "spawning weight"
    yield f"SSB = Σ {spawners} × {size} × maturity × exp(−{before_spawning(season)})"


def _stock_equations(result: Result, recipe: Recipe) -> Iterator[str]:
    units = result.units
    yield (
        f"Biomass ({units.biomass}) = {recipe.biology.biomass_per_weight:g} × "
        f"Σ numbers ({units.numbers}) × weight ({units.weight})"
    )
    yield from _fishing_equations(recipe)
    unit = "eggs" if recipe.biology.spawners == "eggs" else units.weight
    for name, point in result.reference_points.items():
        if name.endswith("%") and point.ssb_per_recruit and point.spr:
            yield (
                f"{name} = {point.f:.4f}, where SSB per recruit is {name[1:]} × "
                f"{point.ssb_per_recruit / point.spr:.5g} = {point.ssb_per_recruit:.5g} {unit}"
            )


def _renewal_equations(result: Result, name: str, dynamics: DynamicsResult) -> Iterator[str]:
    stock, values = dynamics.points.per_recruit.season.stock, dynamics.parameters
    when = {0: "this year's", 1: "last year's"}.get(
        stock.recruit_lag, f"that of {stock.recruit_lag} years before"
    )
    model = next((key for key in _RESAMPLED if key in values and dynamics.model == "resample"), "")
    yield (
        f"{name}: recruits = {_RESAMPLED.get(model, _CURVES[dynamics.model]).format(**values)}"
        + ("" if "recruits" in values else f", where the spawning is {when}")
    )
    if "steepness" in values and dynamics.ssb0:
        unfished = f"r0 {amount(values['r0'])}, SSB0 {amount(dynamics.ssb0)}"
        yield f"{name}: steepness {values['steepness']:.4g}, {unfished}"
    if growth := result.scenario.dynamics[name].growth:
        survival = values["first_year_survival"]
        yield (
            f"{name}: first-year survival = 1 / Σ eggs × survivors × {growth:.6g}^−age = "
            f"1 / {1 / survival:.6g} = {survival:.6g}, at F = {stock.current_f:.4g}"
        )
    if values.get("alpha"):
        yield f"{name}: next year's numbers are divided by 1 + {values['alpha']:.6g} × all females"


def explanation(file: ScenarioFile, result: Result) -> Document:
    sections = [Section("Every value, and where it came from", list(_values(file)))]
    if (stock := result.stock) and (recipe := result.scenario.recipe):
        equations = list(_stock_equations(result, recipe))
        for name, dynamics in result.dynamics.items():
            equations += _renewal_equations(result, name, dynamics)
        now = ("current", stock.current_f) if stock.current_f is not None else ("no fishing", 0.0)
        sections.append(
            Section(
                "Equations",
                [Bullets(equations), per_recruit_working(result, recipe, *now)],
            )
        )
    if steps := per_policy(result, year_tables.steps):
        note = ["Each value is the median over the replicates."] if result.is_random else []
        sections.append(Section("From each rule to its catch", [*note, *steps]))
    sections.append(Section("Conventions", [Bullets(result.conventions)]))
    return Document(result.name, sections)
