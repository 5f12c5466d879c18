"""Resolve each section in turn, and put the scenario together."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from fishdsl.engine import levels as names
from fishdsl.engine.start import Start
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath, dotted
from fishdsl.resolve.context import Context, needed, sound
from fishdsl.resolve.data.past_values import PastValues
from fishdsl.resolve.management.frame import projected_years, resolve_frame
from fishdsl.resolve.management.gear_words import release_words
from fishdsl.resolve.management.level_names import computed_f
from fishdsl.resolve.management.levels import Levels
from fishdsl.resolve.management.objectives import resolve_objective, resolve_terms
from fishdsl.resolve.management.options import OptionReader
from fishdsl.resolve.management.policies import PolicyReader
from fishdsl.resolve.management.rules import RuleReader
from fishdsl.resolve.past import Past, past_of
from fishdsl.resolve.scenario import Scenario
from fishdsl.resolve.sections import check_sections
from fishdsl.resolve.stock.dynamics import DynamicsReader
from fishdsl.resolve.stock.from_history import served_keys
from fishdsl.resolve.stock.initial import history_behind, resolve_start
from fishdsl.resolve.stock.sizes import at_age_reader
from fishdsl.resolve.stock.stock import first_season, resolve_stock
from fishdsl.resolve.uncertainty import check_size, resolve_long_term, resolve_uncertainty
from fishdsl.resolve.units import unit_word
from fishdsl.seasons.recipe import Recipe
from fishdsl.spec.scenario import Written
from fishdsl.spec.stock import Stock
from fishdsl.text import quoted

T = TypeVar("T")


def assemble(context: Context, file: str) -> Scenario | None:
    """None if anything is faulty. A step whose inputs are faulty is skipped, and gives None."""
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

    step(lambda: check_sections(context))
    max_f = step(lambda: written.projection.max_f) or np.inf
    levels = Levels(context, max_f)
    stock_spec = step(lambda: _served_stock(context))
    reader = step(lambda: at_age_reader(context, needed(stock_spec)))
    stock = step(lambda: resolve_stock(needed(reader), needed(stock_spec), max_f))
    recipe = stock.recipe if stock else None
    if recipe and recipe.stock.split is not None:
        levels.highest_f = max_f / recipe.stock.split.max()

    initial = step(lambda: needed(stock_spec).initial)
    season = first_season(recipe, needed(reader).first_year) if recipe else None
    start = step(lambda: resolve_start(needed(reader), needed(initial), season, levels))
    dynamics = entries(
        "dynamics",
        lambda path, own: DynamicsReader(context, needed(recipe), start).entry(path, own),
    )

    years = step(lambda: projected_years(context, needed(initial).year))
    frame = step(
        lambda: resolve_frame(context, needed(years), needed(recipe).seasons, needed(start))
    )
    options = OptionReader(context, RuleReader(context, levels, years), reader, stock)
    policy_reader = PolicyReader(context, options, frame)
    levels.frame = frame and frame._replace(interim=range(0), open_year=frame.years.start)
    interim = step(policy_reader.interim)
    may_start = initial or context.tree.find(("stock", "initial"))  # even if the stock is faulty
    levels.frame, levels.frame_is_faulty = frame, bool(may_start and not frame)
    policies = entries("policies", lambda path, own: policy_reader.policy(path, own, interim))
    objectives = entries(
        "objectives", lambda path, own: resolve_objective(context, path, own, levels, years)
    )
    terms = step(lambda: resolve_terms(context))
    long_term = step(lambda: resolve_long_term(context, levels))
    asked = step(lambda: _reference_points(context))
    adopted = step(levels.adopted)
    uncertainty = step(lambda: resolve_uncertainty(context, needed(stock), start))
    if context.found.errors:
        return None

    scenario = _without_stock(context, file)
    if recipe is None:
        return scenario
    if written.estimates:
        from fishdsl.resolve.data.estimates import add_fbar_ages, add_fishing_mortality

        add_fishing_mortality(context, needed(season))
        add_fbar_ages(context, recipe.stock)
    points = dict.fromkeys([*names.ALWAYS_REPORTED, *needed(asked), *levels.computed_used])
    scenario = replace(
        scenario,
        meaning_of_f=_meaning_of_f(written),
        errors_drawn=tuple(_errors_drawn(written)),
        estimates_drawn=tuple(sorted({dotted(path) for path in context.found.drawn})),
        recipe=recipe,
        fleets=tuple(written.fleets),
        start=start,
        past=_past(context, recipe, start),
        frame=frame,
        long_term=long_term,
        terms=needed(terms),
        descriptions={
            (section, name): entry.description
            for section in ("dynamics", "policies")
            for name, entry in getattr(written, section).items()
            if entry.description
        },
        gear_words=options.words,
        release_words=release_words(written, context.units.length),
        reference_points=tuple(
            name
            for name in points
            if name not in (*names.OF_DYNAMICS, names.CURRENT, names.INTERIM)
        ),
        adopted=needed(adopted),
        dynamics=dynamics,
        policies=policies,
        objectives=objectives,
        uncertainty=needed(uncertainty),
    )
    if policies or long_term:
        step(lambda: check_size(context, scenario))
    return scenario


def _served_stock(context: Context) -> Stock | None:
    written = context.written
    if written.stock and written.stock.from_ is not None:
        # Until its keys are known, the stock counts as faulty, so that no step misses one of them.
        context.written = written.model_copy()
        del vars(context.written)["stock"]
        context.found.served = served_keys(context, written.stock)
        context.written = context.found.with_served_keys(written)
    return context.written.stock


def _past(context: Context, recipe: Recipe, start: Start | None) -> Past | None:
    initial = needed(context.written.stock).initial
    if not (start and initial and (source := history_behind(context, initial))):
        return None
    history = PastValues(context, ("stock", "initial", "numbers"), source).history
    past = past_of(history, recipe.stock.fbar_ages, before=start.year)
    if recipe.biology.spawners != "both":  # the history's SSB is then another measure
        return past._replace(ssb=np.full(past.years.size, np.nan))
    return past


def _without_stock(context: Context, file: str) -> Scenario:
    written = context.written
    return Scenario(
        file=file,
        name=written.name or os.path.basename(file),
        units=context.units._replace(
            **{key: unit_word(unit) for key, unit in context.found.heading_units.items()}
        ),
        warnings=(),
        locate=context.tree.locate,
        inputs=context.files.contents,
        source=written.source,
        description=written.description,
        language=written.language,
        estimates=context.found.estimates,
        conventions=tuple(context.found.conventions),
        read=context.found.read_as_plain(),
    )


def _meaning_of_f(written: Written) -> str:
    stock = written.stock
    if stock and (span := stock.fbar_ages):
        ages = f"{span.first:g}-{span.last:g}"
        return phrase("F is the mean fishing mortality of ages {ages}, per year.", ages=ages)
    return phrase("F is the fishing mortality, per year, of an age whose selectivity is 1.")


def _errors_drawn(written: Written) -> Iterator[str]:
    subjects = {
        "initial": phrase("the starting numbers"),
        "natural_mortality": phrase("natural mortality"),
        "assessment": phrase("each year's assessment"),
        "implementation": phrase("the taking of what is set"),
    }
    for key, subject in subjects.items():
        if error := getattr(written.uncertainty, key, None):
            if getattr(error, "centre", "mean") == "mean":
                yield phrase("{subject} (CV {cv:g}, mean of 1)", subject=subject, cv=error.cv)
            else:
                yield phrase("{subject} (CV {cv:g}, median of 1)", subject=subject, cv=error.cv)


def _reference_points(context: Context) -> list[str]:
    points = []
    for index, written in enumerate(context.written.reference_points):
        with context.attempt():
            path = ("reference_points", index)
            if (name := computed_f(written)) in (None, names.INTERIM):
                text = f"is {quoted(written)}, which is not a reference point."
                raise context.error(path, text, "Write a percentage of unfished SSB, as in F30%.")
            points.append(name)
            context.record(path, name, "written")
    return points
