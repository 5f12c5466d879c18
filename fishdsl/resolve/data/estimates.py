"""Run a file's estimates, each after those that it uses."""

from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from fishdsl.engine.stock import Season
from fishdsl.estimators import Estimate, EstimationError
from fishdsl.estimators.estimate import LeftOut
from fishdsl.estimators.total_mortality import with_fishing
from fishdsl.problems import KeyPath, dotted, fault
from fishdsl.resolve.context import Context, sound
from fishdsl.resolve.data.methods import Call, fit, gather
from fishdsl.resolve.data.references import AGE_COMPOSITIONS, GIVE_Z, ages_of
from fishdsl.resolve.data.tables import explained
from fishdsl.spec.values import FromEstimate
from fishdsl.text import listed


def run_estimates(context: Context) -> None:
    analyses = context.written.estimates
    uses = {
        name: [value.from_ for value in vars(spec).values() if isinstance(value, FromEstimate)]
        for name, spec in analyses.items()
    }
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


def _run(context: Context, path: KeyPath) -> Estimate:
    call = gather(context, path, sound(context.written.estimates[str(path[1])]))
    try:
        estimate = fit(call)
    except EstimationError as error:
        _warn(context, path, error.warnings)
        message = f"{path[1]}: {error.message}"
        if error.row is not None and call.data and error.row < call.data.rows.size:
            raise call.data.error(error.row, message, error.mend, error.column) from None
        account = context.found.readings.get((*path, "data"))
        mend = f"{error.mend} {account.line()}".strip() if account else error.mend
        raise fault(context.tree.locate((*path, error.key)), message, mend) from None
    _warn(context, path, estimate.warnings)
    return replace(_with_source(estimate, call), read=_how_it_was_read(context, path))


def _warn(context: Context, path: KeyPath, warnings: tuple[str, ...]) -> None:
    for warning in warnings:
        context.warn(path, f"Estimate {path[1]}: {warning}")


def _how_it_was_read(context: Context, path: KeyPath) -> dict[str, Any] | None:
    """The account of its `data`, with those of any other tables under `other_tables`."""
    accounts = {
        dotted(at[len(path) :]): account.as_plain()
        for at, account in context.found.readings.items()
        if at[: len(path)] == path
    }
    read = accounts.pop("data", {})
    return (read | {"other_tables": accounts} if accounts else read) or None


def _with_source(estimate: Estimate, call: Call) -> Estimate:
    """Put the file's own row numbers, and what reading it involved, into the estimate."""
    data = call.data
    if data is None:  # it has no rows of its own, only the ages of another estimate
        ages = [f"{age:g}" for age in call.arguments.get("age", ())]
        notes = tuple(
            f"Left out ({each.reason}): age {listed(ages[row] for row in each.rows)}."
            for each in estimate.left_out
        )
        return replace(estimate, left_out=(), notes=(*notes, *estimate.notes))
    lines = data.table.rows[data.rows]
    cells = "" if data.across is None else "single cells: "
    left_out = (
        LeftOut(cells + each.reason, np.unique(lines[each.rows])) for each in estimate.left_out
    )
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
