"""Load a scenario: read it, check it and resolve it, reporting every problem in one pass."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from fishdsl import limits
from fishdsl.engine import levels as names
from fishdsl.engine.outlook import Setting
from fishdsl.problems import KeyPath, Problem, ScenarioError
from fishdsl.reading.files import Files
from fishdsl.reading.tree import Node
from fishdsl.resolve.context import Context, Findings, needed, sound
from fishdsl.resolve.management import outlook
from fishdsl.resolve.management.levels import Levels, computed_f
from fishdsl.resolve.management.policies import PolicyReader
from fishdsl.resolve.scenario import Scenario
from fishdsl.resolve.stock.dynamics import DynamicsReader
from fishdsl.resolve.stock.initial import resolve_start
from fishdsl.resolve.stock.sizes import at_age_reader
from fishdsl.resolve.stock.stock import first_season, resolve_stock
from fishdsl.resolve.written.extends import read_scenario
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.spec.scenario import NAMED_SECTIONS, Written
from fishdsl.spec.validation import revalidate, validate
from fishdsl.text import quoted

T = TypeVar("T")


def load(path: str | os.PathLike[str]) -> Scenario:
    """Read and check a scenario file, and work out its estimates.

    Raises ScenarioError with every problem that was found.
    """
    return load_from(os.fspath(path), Files()).scenario


def load_from(file: str, files: Files) -> ScenarioFile:
    found = Findings()
    try:
        tree = read_scenario(file, files, found)
    except ScenarioError as error:
        raise ScenarioError(_in_order([*found.errors, *error.problems])) from None
    return Builder(file, files).build(tree, found)


class Builder:
    """Builds scenarios from trees. Variants of one tree share what they have not changed."""

    def __init__(self, file: str, files: Files) -> None:
        self.file, self.files = file, files
        self._validated: tuple[Node, Written] | None = None
        self._estimated: tuple[Node | None, object, Findings] | None = None

    def build(self, tree: Node, found: Findings | None = None) -> ScenarioFile:
        found = found or Findings()
        last = self._validated
        written = revalidate(tree, *last, found.errors) if last else validate(tree, found.errors)
        self._validated = last if found.errors else (tree, written)
        context = Context(tree, written, self.files, found)
        with np.errstate(all="ignore"):  # values are checked for what overflow leaves behind
            with context.attempt():
                _check_entry_counts(context)
                self._estimate(context)
            scenario = _resolve(context, self.file)
        if found.errors or scenario is None:
            raise ScenarioError(_in_order(found.errors))
        scenario = replace(scenario, warnings=tuple(_in_order(found.warnings)))
        return ScenarioFile(scenario, tree, written, found)

    def _estimate(self, context: Context) -> None:
        if not context.written.estimates:
            return
        section, last = context.tree.child("estimates"), self._estimated
        if last is None or last[0] is not section or last[1] != context.units:
            from fishdsl.resolve.data.estimates import run_estimates

            own = replace(context, found=Findings())
            run_estimates(own)
            last = self._estimated = (section, context.units, own.found)
        context.found.take_in(last[2])


def _in_order(problems: list[Problem]) -> list[Problem]:
    files = list(dict.fromkeys(problem.position.file for problem in problems))
    return sorted(
        dict.fromkeys(problems), key=lambda p: (files.index(p.position.file), p.position[1:3])
    )


def _check_entry_counts(context: Context) -> None:
    for section in (*NAMED_SECTIONS, "adopted", "reference_points", "fleets"):
        most = limits.FLEETS if section == "fleets" else limits.NAMED_ENTRIES
        node = context.tree.child(section)
        if node and isinstance(node.value, dict | list) and len(node.value) > most:
            raise context.error((section,), f"passes the limit of {most} entries.")


def _resolve(context: Context, file: str) -> Scenario | None:
    written = context.written

    def step(work: Callable[[], T]) -> T | None:
        with context.attempt():
            return work()
        return None

    def entries(section: str, resolve: Callable[[KeyPath, Any], T]) -> dict[str, T]:
        done = {}
        for name, entry in (step(lambda: getattr(written, section)) or {}).items():
            with context.attempt():
                done[name] = resolve((section, name), sound(entry))
        return done

    step(lambda: _check_sections(context))
    max_f = step(lambda: written.projection.max_f) or np.inf
    levels = Levels(context, max_f)
    stock_spec = step(lambda: written.stock)
    reader = step(lambda: at_age_reader(context, needed(stock_spec)))
    resolved = step(lambda: resolve_stock(needed(reader), needed(stock_spec), max_f))
    recipe = resolved.recipe if resolved else None
    season = first_season(recipe, needed(reader).first_year) if recipe else None
    initial = step(lambda: needed(stock_spec).initial)
    start = step(lambda: resolve_start(needed(reader), needed(initial), season, levels))
    years = step(lambda: outlook.projected_years(context, needed(initial).year))
    dynamics = entries(
        "dynamics",
        lambda path, entry: DynamicsReader(context, needed(recipe), start).entry(path, entry),
    )
    policies = entries("policies", PolicyReader(context, levels, reader, recipe, years).policy)
    objectives = entries(
        "objectives",
        lambda path, entry: outlook.resolve_objective(context, path, entry, levels, years),
    )
    asked = step(lambda: _reference_points(context))
    adopted = step(levels.adopted)
    uncertainty = step(lambda: outlook.resolve_uncertainty(context, needed(resolved), start))
    if context.found.errors:
        return None

    title = written.name or os.path.basename(file)
    units = context.units._replace(**context.found.heading_units)
    scenario = Scenario(
        file=file,
        name=title,
        units=units,
        warnings=(),
        locate=context.tree.locate,
        inputs=context.files.contents,
        source=written.source,
        description=written.description,
        estimates=context.found.estimates,
        conventions=tuple(context.found.conventions),
    )
    if recipe is None or uncertainty is None:
        return scenario
    if written.estimates:
        from fishdsl.resolve.data.estimates import add_fishing_mortality

        add_fishing_mortality(context, needed(season))
    advice_year = None
    if start and years and policies:
        random = any(map(Setting(recipe.seasons, start, uncertainty).is_random, dynamics.values()))
        replicates = uncertainty.replicates if random else 1
        step(lambda: outlook.check_size(context, len(recipe.stock.female), len(years), replicates))
        advice_year = step(lambda: outlook.advice_year(context, years))
    points = [*names.ALWAYS_REPORTED, *(asked or []), *levels.computed_used]
    return replace(
        scenario,
        meaning_of_f=_meaning_of_f(written),
        errors_drawn=tuple(
            f"{key} (CV {error.cv:g})"
            for key in ("initial", "natural_mortality", "assessment", "implementation")
            if (error := getattr(written.uncertainty, key, None))
        ),
        estimates_drawn=tuple(sorted({str(path[-1]) for path in context.found.drawn})),
        recipe=recipe,
        fleets=tuple(written.fleets),
        start=start,
        years=years,
        advice_year=advice_year or 0,
        max_f=max_f,
        reference_points=tuple(
            name
            for name in dict.fromkeys(points)
            if name not in (*names.OF_DYNAMICS, names.CURRENT)
        ),
        adopted=adopted or {},
        dynamics=dynamics,
        policies=policies,
        objectives=objectives,
        uncertainty=uncertainty,
    )


def _meaning_of_f(written: Written) -> str:
    stock = written.stock
    if stock and (span := stock.fbar_ages):
        return f"F is the mean fishing mortality of ages {span.first:g}-{span.last:g}, per year."
    return "F is the fishing mortality, per year, of an age whose selectivity is 1."


def _check_sections(context: Context) -> None:
    """Each section must have those that it builds on."""

    def has(*path: str) -> bool:
        node = context.tree.find(path)
        return node is not None and node.value not in (None, {})

    def report(path: KeyPath, text: str, mend: str) -> None:
        context.found.errors.append(context.problem(path, text, mend))

    written = context.written
    with context.attempt():
        if written.stock and written.units.weight is None:
            mend = "Add `units: {weight: kg}`, with g, kg or lb."
            report(
                ("units",), "The file needs `units.weight`, the unit of one fish's weight.", mend
            )
    with context.attempt():
        leaning = [section for section in ("dynamics", "policies", "fleets") if has(section)]
        if written.stock is None and leaning:
            report((leaning[0],), "needs a `stock` to work on.", "Add a `stock` section.")
        elif written.stock is None and not written.estimates:
            report((), "The file has nothing to run.", "Add `stock` or `estimates`.")
    with context.attempt():
        if has("policies") and written.stock and not written.dynamics:
            mend = "Add `dynamics`, such as {base: {model: constant, recruits: 1000}}."
            report(("policies",), "need at least one entry under `dynamics`.", mend)
    if has("policies") and written.stock and written.stock.initial is None:
        report(("policies",), "need starting numbers.", "Add `initial` to the stock.")
    if has("objectives") and not has("policies"):
        context.warn(("objectives",), "have no `policies` to judge.")


def _reference_points(context: Context) -> list[str]:
    found = []
    for index, written in enumerate(context.written.reference_points):
        with context.attempt():
            path = ("reference_points", index)
            if (name := computed_f(written)) is None:
                text = f"is {quoted(written)}, which is not a reference point."
                raise context.error(path, text, "Write a percentage of unfished SSB, as in F30%.")
            found.append(name)
            context.record(path, name, "written")
    return found
