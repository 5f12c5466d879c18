"""Run a file's estimates, each after those that it uses."""

from collections.abc import Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from fishdsl.engine.stock import Season, Stock
from fishdsl.estimators import Estimate, EstimationError
from fishdsl.estimators.estimate import LeftOut
from fishdsl.estimators.total_mortality import with_fishing
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath, dotted, fault
from fishdsl.resolve.context import Context, sound
from fishdsl.resolve.data.methods import Call, fit, gather
from fishdsl.resolve.data.references import AGE_COMPOSITIONS, GIVE_Z, ages_of
from fishdsl.resolve.data.tables import explained
from fishdsl.spec.base import Model
from fishdsl.spec.histories import Assessment, Vpa
from fishdsl.spec.values import FromEstimate
from fishdsl.text import listed


def run_estimates(context: Context) -> None:
    analyses = context.written.estimates
    uses = {name: list(_names_used(spec)) for name, spec in analyses.items()}
    while True:
        try:
            order = list(TopologicalSorter(uses).static_order())
            break
        except CycleError as cycle:
            names = cycle.args[1][::-1]
            text = f"The estimates use each other in a cycle: {' → '.join(names)}."
            mend = "Give one of them a value of its own."
            context.found.errors.append(context.problem(("estimates", names[0]), text, mend))
            uses = {name: used for name, used in uses.items() if name not in names}
    done = context.found.estimates
    for name in (name for name in order if name in uses):
        with context.attempt(), explained(context):
            done[name] = _run(context, ("estimates", name))
    context.found.estimates = {name: done[name] for name in analyses if name in done}


def _names_used(value: object) -> Iterator[str]:
    if isinstance(value, FromEstimate):
        yield value.from_
    elif isinstance(value, Model | dict):
        for item in (value if isinstance(value, dict) else vars(value)).values():
            yield from _names_used(item)


def _run(context: Context, path: KeyPath) -> Estimate:
    written = sound(context.written.estimates[str(path[1])])
    call = None
    try:
        if isinstance(written, Assessment | Vpa):
            estimate: Estimate = _history(context, path, written)
        else:
            call = gather(context, path, written)
            estimate = _with_source(fit(call), call)
    except EstimationError as error:
        _warn(context, path, error.warnings)
        message, data = f"{path[1]}: {error.message}", call.data if call else None
        if error.row is not None and data and error.row < data.rows.size:
            raise data.error(error.row, message, error.mend, error.column) from None
        account = context.found.readings.get((*path, "data" if call else error.key))
        mend = f"{error.mend} {account.line()}".strip() if account else error.mend
        raise fault(context.tree.locate((*path, error.key)), message, mend) from None
    _warn(context, path, estimate.warnings)
    return replace(estimate, read=_how_it_was_read(context, path))


def _history(context: Context, path: KeyPath, written: Assessment | Vpa) -> Estimate:
    if context.written.units.weight is None:
        text = "The file needs `units.weight`, the unit of one fish's weight."
        raise context.error(("units",), text, "Add `units: {weight: kg}`, with g, kg or lb.")
    if isinstance(written, Assessment):
        from fishdsl.resolve.data.assessment import assessed

        return assessed(context, path, written)
    from fishdsl.resolve.data.vpa import analysed

    return analysed(context, path, written)


def _warn(context: Context, path: KeyPath, warnings: tuple[str, ...]) -> None:
    for warning in warnings:
        context.warn(path, phrase("Estimate {name}: {warning}", name=path[1], warning=warning))


def _how_it_was_read(context: Context, path: KeyPath) -> dict[str, Any] | None:
    """The account of its main table, with those of any other tables under `other_tables`."""
    accounts = {
        dotted(at[len(path) :]): account.as_plain()
        for at, account in context.found.readings.items()
        if at[: len(path)] == path
    }
    main = next((key for key in ("data", "files", "catch") if key in accounts), "")
    read = accounts.pop(main, {})
    return (read | {"other_tables": accounts} if accounts else read) or None


def _with_source(estimate: Estimate, call: Call) -> Estimate:
    """Put the file's own row numbers, and what reading it involved, into the estimate."""
    data = call.data
    if data is None:  # it has no rows of its own, only the ages or years of another estimate
        notes = tuple(_left_out_labels(group, call) for group in estimate.left_out)
        return replace(estimate, left_out=(), notes=(*notes, *estimate.notes))
    lines = data.table.rows[data.rows]
    left_out = [LeftOut(group.reason, np.unique(lines[group.rows])) for group in estimate.left_out]
    if data.across is not None:
        left_out = [
            replace(group, reason=phrase("single cells: {reason}", reason=group.reason))
            for group in left_out
        ]
    results = dict(estimate.results)
    key = call.context.found.tables.get((*call.path, "key"), data)
    if (
        estimate.method in AGE_COMPOSITIONS
        and key.plus_age is not None
        and np.isfinite(key.plus_age)
    ):
        results["plus_age"] = key.plus_age
    notes = (*data.notes, *estimate.notes)
    return replace(estimate, results=results, left_out=tuple(left_out), notes=notes)


def _left_out_labels(left_out: LeftOut, call: Call) -> str:
    axis = "year" if "year" in call.arguments else "age"
    labels = listed(f"{call.arguments[axis][row]:g}" for row in left_out.rows)
    if axis == "year":
        return phrase("Left out ({reason}): year {years}.", reason=left_out.reason, years=labels)
    return phrase("Left out ({reason}): age {ages}.", reason=left_out.reason, ages=labels)


def add_fbar_ages(context: Context, stock: Stock) -> None:
    """An assessment's files do not say which ages its F is the mean of, so the stock's serve."""
    estimates, ages = context.found.estimates, stock.fbar_ages
    for name, estimate in estimates.items():
        if ages and estimate.method == "assessment" and set(ages) <= set(estimate.ages.tolist()):
            span = {"first": ages[0], "last": ages[-1]}
            estimates[name] = replace(estimate, results={**estimate.results, "fbar_ages": span})


def add_fishing_mortality(context: Context, season: Season) -> None:
    """Split each Z that has no M of its own by the stock's."""
    estimates, stock = context.found.estimates, season.stock
    every_age = np.array(stock.ages)
    for name, estimate in estimates.items():
        if estimate.method in GIVE_Z and "m" not in estimate.results:
            ages = every_age[ages_of(estimate, every_age, stock.plus_group)].tolist()
            if ages:
                m = stock.mean_over(ages, season.natural_mortality).item()
                estimates[name] = with_fishing(estimate, m)
