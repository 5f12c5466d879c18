"""Run a loaded scenario."""

import hashlib
import os
from collections.abc import Callable
from typing import Any

import numpy as np

from fishdsl.engine import levels
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.projection import Outlook
from fishdsl.engine.reference_points import ReferencePoints
from fishdsl.engine.stock import Undefined
from fishdsl.engine.threads import Threads, available_cores
from fishdsl.resolve.scenario import Scenario
from fishdsl.results import points as described
from fishdsl.results.conventions import conventions, result_warnings
from fishdsl.results.policies import project_policies
from fishdsl.results.recommendation import recommend
from fishdsl.results.types import DynamicsResult, Point, Result
from fishdsl.version import __version__

Progress = Callable[[int, int], None]  # called with the work done and the work in all


def run(
    scenario: Scenario, *, threads: int | None = None, progress: Progress | None = None
) -> Result:
    """Work out all that the scenario holds. The numbers do not depend on `threads`."""
    if not isinstance(scenario, Scenario):
        raise TypeError("run takes a scenario: fishdsl.run(fishdsl.load(path))")
    reference_points: dict[str, Point] = {}
    adopted: dict[str, Point] = {}
    dynamics: dict[str, DynamicsResult] = {}
    if stock := scenario.stock:
        names = [levels.CURRENT] * (stock.current_f is not None) + list(scenario.reference_points)
        points = ReferencePoints(stock, scenario.max_f, scenario.start)
        on_year = _counter(scenario, progress)
        # Overflow and 0/0 are expected at the far ends of scans; results are checked instead.
        with np.errstate(all="ignore"), Threads(threads or available_cores()) as pool:
            reference_points = described.describe(points, {name: name for name in names})
            adopted = described.adopted_points(scenario, points)
            for name in scenario.dynamics:
                dynamics[name] = _under(name, scenario, points, names, pool, on_year)
    return Result(
        scenario.name,
        scenario.units,
        (*scenario.warnings, *result_warnings(scenario, dynamics)),
        conventions(scenario, dynamics),
        _provenance(scenario),
        scenario.context.found.estimates,
        stock,
        reference_points,
        adopted,
        dynamics,
        recommend(scenario, dynamics) if scenario.policies else None,
        scenario,
    )


def _under(
    name: str,
    scenario: Scenario,
    stock_points: ReferencePoints,
    usual: list[str],
    threads: Threads,
    on_year: Callable[[], None],
) -> DynamicsResult:
    dynamics, stock = scenario.dynamics[name], stock_points.stock
    renewal, points = dynamics.renewal, stock_points.under(dynamics.renewal)
    ssb0, reason = described.biomass_or_reason(points, levels.ShareOf(levels.SSB0))
    limit = scenario.adopted_biomass("Blim")
    blim = None if limit is None else described.biomass_or_reason(points, limit)[0]
    try:
        today = points.ssb_today()
    except Undefined:
        today = None
    policies, replicates = {}, 1
    if scenario.start and scenario.years and scenario.policies:
        outlook = Outlook(
            points,
            scenario.start,
            dynamics,
            scenario.uncertainty,
            scenario.years[-1],
            scenario.advice_year,
            threads,
            on_year,
        )
        policies, replicates = project_policies(scenario, outlook, blim), outlook.replicates
    return DynamicsResult(
        renewal.name,
        described.parameters(renewal, ssb0),
        replicates,
        described.points_under_dynamics(points, usual),
        ssb0,
        today,
        blim,
        renewal.analyse(stock, stock.current_f or 0.0) if isinstance(renewal, Leslie) else None,
        policies,
        reason,
        points,
    )


def _counter(scenario: Scenario, progress: Progress | None) -> Callable[[], None]:
    total, done = len(scenario.years or ()) * len(scenario.policies) * len(scenario.dynamics), 0

    def on_year() -> None:
        nonlocal done
        done += 1
        if progress:
            progress(done, total)

    return on_year


def _provenance(scenario: Scenario) -> dict[str, Any]:
    folder = os.path.dirname(scenario.file) or "."
    hashes = {
        _relative(path, folder): hashlib.sha256(content).hexdigest()
        for path, content in scenario.context.files.contents.items()
    }
    return {"version": __version__, "seed": scenario.uncertainty.seed, "sha256": hashes}


def _relative(path: str, folder: str) -> str:
    try:
        return os.path.relpath(path, folder).replace(os.sep, "/")
    except ValueError:  # on another Windows drive
        return path
