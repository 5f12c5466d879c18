"""Run a loaded scenario."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import Any

import numpy as np

from fishdsl.engine import levels
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.lockstep import run_in_lockstep
from fishdsl.engine.projection import Outlook
from fishdsl.engine.reference_points import ReferencePoints
from fishdsl.engine.renewal import Renewal
from fishdsl.engine.stock import Undefined
from fishdsl.engine.threads import Threads, available_cores
from fishdsl.resolve.context import needed
from fishdsl.resolve.scenario import Scenario
from fishdsl.results import points as described
from fishdsl.results.conventions import conventions, result_warnings
from fishdsl.results.policies import PolicyRuns
from fishdsl.results.recommendation import recommend
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult
from fishdsl.version import __version__

Progress = Callable[[int, int], None]  # called with the work done and the work in all


class Detail(IntEnum):
    """How much to work out. Studies make thousands of runs, and skip what they do not report."""

    SKETCH = 1  # as an outline, without the costly equilibria of Leslie dynamics
    OUTLINE = 2  # no words, matrices, SSB0, year of rebuilding or policy's equilibrium
    FULL = 3


def run(
    scenario: Scenario, *, threads: int | None = None, progress: Progress | None = None
) -> Result:
    """Work out all that the scenario holds. The numbers do not depend on `threads`."""
    if not isinstance(scenario, Scenario):
        raise TypeError("run takes a scenario: fishdsl.run(fishdsl.load(path))")
    (result,) = work_out([scenario], Detail.FULL, threads, progress)
    return replace(
        result,
        warnings=(*scenario.warnings, *result_warnings(scenario, result.dynamics)),
        conventions=conventions(scenario),
        provenance=_provenance(scenario),
    )


def work_out(
    scenarios: Sequence[Scenario],
    detail: Detail,
    threads: int | None,
    progress: Progress | None = None,
) -> list[Result]:
    """The numbers of each scenario. Several at once are quicker than one by one."""
    # Overflow and 0/0 are expected at the far ends of scans; results are checked instead.
    with np.errstate(all="ignore"), Threads(threads or available_cores()) as pool:
        works = [_Work(scenario, pool, _counter(scenario, progress)) for scenario in scenarios]
        if detail is not Detail.FULL:  # lockstep keeps no steps to the catch
            run_in_lockstep(r.together for work in works for r in work.runs.values() if r.together)
        return [work.result(detail) for work in works]


class _Work:
    def __init__(self, scenario: Scenario, threads: Threads, on_year: Callable[[], None]) -> None:
        self.scenario, stock, start = scenario, scenario.stock, scenario.start
        self.points = ReferencePoints(stock, scenario.max_f, start) if stock else None
        self.under: dict[str, ReferencePoints] = {}
        self.runs: dict[str, PolicyRuns] = {}
        for name, dynamics in scenario.dynamics.items():
            points = self.under[name] = needed(self.points).under(dynamics.renewal)
            if start and scenario.years and scenario.policies:
                frame = (scenario.uncertainty, scenario.years[-1], scenario.advice_year)
                outlook = Outlook(points, start, dynamics, *frame, threads, on_year)
                self.runs[name] = PolicyRuns(scenario, outlook)

    def result(self, detail: Detail) -> Result:
        scenario, points = self.scenario, self.points
        has_current = scenario.stock and scenario.stock.current_f is not None
        names = [levels.CURRENT] * bool(has_current) + list(scenario.reference_points)
        dynamics = {name: self._dynamics(name, detail, names) for name in scenario.dynamics}
        return Result(
            scenario.name,
            scenario.units,
            scenario.estimates,
            scenario.stock,
            described.describe(points, {name: name for name in names}) if points else {},
            described.adopted_points(scenario, points) if points else {},
            dynamics,
            recommend(scenario, dynamics) if scenario.policies else None,
            scenario,
        )

    def _dynamics(self, name: str, detail: Detail, usual: list[str]) -> DynamicsResult:
        points, runs = self.under[name], self.runs.get(name)
        renewal, limit = self.scenario.dynamics[name].renewal, self.scenario.adopted_biomass("Blim")
        blim = None if limit is None else described.biomass_or_reason(points, limit)[0]
        sketched = detail is Detail.SKETCH and isinstance(renewal, Leslie)
        result = DynamicsResult(
            renewal.name,
            runs.outlook.replicates if runs else 1,
            described.points_under_dynamics(points, steady=not sketched),
            blim,
            runs.results(blim, brief=detail < Detail.FULL) if runs else {},
            points,
        )
        return _in_full(result, renewal, usual) if detail is Detail.FULL else result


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
    hashes = {
        scenario.relative_path(path): hashlib.sha256(content).hexdigest()
        for path, content in scenario.inputs.items()
    }
    return {"version": __version__, "seed": scenario.uncertainty.seed, "sha256": hashes}
