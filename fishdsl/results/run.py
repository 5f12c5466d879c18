"""Run a loaded scenario."""

import hashlib
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fishdsl.engine import levels
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.projection import Outlook
from fishdsl.engine.reference_points import ReferencePoints
from fishdsl.engine.renewal import Renewal
from fishdsl.engine.stock import Undefined
from fishdsl.engine.threads import Threads, available_cores
from fishdsl.engine.year import Dynamics
from fishdsl.resolve.scenario import Scenario
from fishdsl.results import points as described
from fishdsl.results.conventions import conventions, result_warnings
from fishdsl.results.policies import Results, project_policies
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
    result = _numbers(scenario, threads, progress, brief=False)
    return replace(
        result,
        warnings=(*scenario.warnings, *result_warnings(scenario, result.dynamics)),
        conventions=conventions(scenario, result.dynamics),
        provenance=_provenance(scenario),
    )


def outline(scenario: Scenario, threads: int | None) -> Result:
    """Only what advice rests on, for studies that make thousands of runs.

    It lacks the words, the matrices, SSB0, the year of rebuilding and each policy's equilibrium.
    """
    return _numbers(scenario, threads, None, brief=True)


def _numbers(
    scenario: Scenario, threads: int | None, progress: Progress | None, *, brief: bool
) -> Result:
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
            for name, each in scenario.dynamics.items():
                under = _under(scenario, each, points.under(each.renewal), pool, on_year, brief)
                dynamics[name] = under if brief else _in_full(under, each.renewal, names)
    advice = recommend(scenario, dynamics) if scenario.policies else None
    estimates = scenario.context.found.estimates
    figures = (estimates, stock, reference_points, adopted, dynamics, advice)
    return Result(scenario.name, scenario.units, (), (), {}, *figures, scenario)


def _under(
    scenario: Scenario,
    dynamics: Dynamics,
    points: ReferencePoints,
    threads: Threads,
    on_year: Callable[[], None],
    brief: bool,
) -> DynamicsResult:
    limit = scenario.adopted_biomass("Blim")
    blim = None if limit is None else described.biomass_or_reason(points, limit)[0]
    policies: Results = {}
    replicates = 1
    if scenario.start and scenario.years and scenario.policies:
        frame = (scenario.uncertainty, scenario.years[-1], scenario.advice_year)
        outlook = Outlook(points, scenario.start, dynamics, *frame, threads, on_year)
        policies = project_policies(scenario, outlook, blim, brief=brief)
        replicates = outlook.replicates
    own_points = described.points_under_dynamics(points)
    return DynamicsResult(dynamics.renewal.name, replicates, own_points, blim, policies, points)


def _in_full(result: DynamicsResult, renewal: Renewal, usual: list[str]) -> DynamicsResult:
    points, stock = result.points, result.points.stock
    ssb0, reason = described.biomass_or_reason(points, levels.ShareOf(levels.SSB0))
    try:
        today = points.ssb_today()
    except Undefined:
        today = None
    return replace(
        result,
        reference_points={
            **result.reference_points,
            **described.describe(points, {n: n for n in usual}),
        },
        parameters=described.parameters(renewal, ssb0),
        ssb0=ssb0,
        reason=reason,
        initial_ssb=today,
        leslie=renewal.analyse(stock, stock.current_f or 0)
        if isinstance(renewal, Leslie)
        else None,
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
