"""Run a loaded scenario."""

import hashlib
from contextlib import suppress
from typing import Any

import numpy as np

from fishdsl.engine import levels
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.start import fishing_at
from fishdsl.engine.stock import Undefined
from fishdsl.engine.threads import Threads, available_cores
from fishdsl.resolve.scenario import Scenario
from fishdsl.results import points
from fishdsl.results.conventions import conventions
from fishdsl.results.evaluation import Evaluation, project
from fishdsl.results.headline import headline
from fishdsl.results.meter import Meter, Progress
from fishdsl.results.policies import other_versions, policy_results
from fishdsl.results.recommendation import recommend
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult
from fishdsl.results.warnings import result_warnings
from fishdsl.results.watched import levels_in_force, rebuilding_target, watched_under
from fishdsl.seasons.biology import Biology
from fishdsl.version import __version__


def run(
    scenario: Scenario, *, threads: int | None = None, progress: Progress | None = None
) -> Result:
    """Work out all that the scenario holds. The numbers do not depend on `threads`."""
    if not isinstance(scenario, Scenario):
        raise TypeError("run takes a scenario: fishdsl.run(fishdsl.load(path))")
    # Overflow and 0/0 are expected at the far ends of scans; results are checked instead.
    with np.errstate(all="ignore"), Threads(threads or available_cores()) as pool:
        meter = Meter(scenario, progress)
        evaluation = Evaluation(scenario, pool, meter.add)
        project([evaluation], lambda under: watched_under(under).bounds, meter.add)
        result = result_of(evaluation)
    meter.finish()
    return result


def result_of(evaluation: Evaluation) -> Result:
    """Of an evaluation that has been projected."""
    scenario, recipe = evaluation.scenario, evaluation.scenario.recipe
    reference_points, adopted, dynamics = {}, {}, {}
    if recipe and scenario.setting:
        alone, biology = scenario.setting.per_recruit(recipe.seasons), recipe.biology
        named = points.by_own_name(points.usual_names(scenario))
        reference_points = points.describe(alone, named, biology)
        adopted = points.adopted_points(scenario, alone, biology)
        dynamics = {name: _dynamics(evaluation, name, biology) for name in evaluation.under}
    recommendation, basis = recommend(evaluation) if scenario.policies else (None, None)
    return Result(
        name=scenario.name,
        units=scenario.units,
        estimates=scenario.estimates,
        stock=scenario.stock,
        reference_points=reference_points,
        adopted=adopted,
        dynamics=dynamics,
        recommendation=recommendation,
        advice=headline(evaluation, recommendation) if recommendation else None,
        basis=basis,
        scenario=scenario,
        warnings=(*scenario.warnings, *result_warnings(evaluation)),
        conventions=conventions(scenario),
        provenance=_provenance(scenario),
    )


def _dynamics(evaluation: Evaluation, name: str, biology: Biology) -> DynamicsResult:
    under = evaluation.under[name]
    scenario, steady = under.scenario, under.outlook.steady
    ssb0 = reason = initial_ssb = matrix = None
    try:
        ssb0 = steady.value(levels.SSB0)
    except Undefined as undefined:
        reason = str(undefined)
    with suppress(Undefined):
        initial_ssb = steady.today.ssb
    if isinstance(steady.renewal, Leslie):
        first_year = scenario.start.year if scenario.start else 0
        season = under.outlook.setting.seasons.central.at(first_year)
        matrix = steady.renewal.analyse(fishing_at(season, season.stock.current_f or 0.0))
    steady_names = [n for n in scenario.reference_points if n not in levels.ONLY_SIMULATED]
    names = [*levels.OF_DYNAMICS, *points.usual_names(scenario), *steady_names]
    return DynamicsResult(
        model=steady.renewal.name,
        replicates=under.outlook.replicates if scenario.policies or scenario.long_term else 1,
        reference_points=points.points_of_dynamics(steady, names, biology),
        blim=under.blim,
        policies=policy_results(under, biology),
        points=steady,
        parameters=points.parameters(steady.renewal, ssb0),
        ssb0=ssb0,
        reason=reason,
        initial_ssb=initial_ssb,
        leslie=matrix,
        simulated_points=points.simulated_points(under),
        levels=levels_in_force(under),
        other_versions=other_versions(evaluation, name),
        rebuilding_target=rebuilding_target(under) if scenario.policies else None,
    )


def _provenance(scenario: Scenario) -> dict[str, Any]:
    hashes = {
        scenario.relative_path(path): hashlib.sha256(content).hexdigest()
        for path, content in scenario.inputs.items()
    }
    return {
        "version": __version__,
        "numpy": np.__version__,
        "seed": scenario.uncertainty.seed,
        "sha256": hashes,
    }
