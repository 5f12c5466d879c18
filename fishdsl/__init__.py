"""Fish stock projections and harvest advice from one YAML file.

    result = fishdsl.run(fishdsl.load("scenarios/white_croaker.yaml"))

The estimators are plain functions in `fishdsl.estimators`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fishdsl.version import __version__

if TYPE_CHECKING:
    from fishdsl import estimators
    from fishdsl.problems import Problem, ScenarioError
    from fishdsl.resolve.loader import load
    from fishdsl.resolve.scenario import Scenario
    from fishdsl.results.result import Result
    from fishdsl.results.run import run
    from fishdsl.results.types import DynamicsResult, Point, PolicyResult, UndefinedPolicy

__all__ = [
    "DynamicsResult",
    "Point",
    "PolicyResult",
    "Problem",
    "Result",
    "Scenario",
    "ScenarioError",
    "UndefinedPolicy",
    "__version__",
    "estimators",
    "load",
    "run",
]

_HOMES = {
    "Problem": "problems",
    "ScenarioError": "problems",
    "Scenario": "resolve.scenario",
    "load": "resolve.loader",
    "Result": "results.result",
    "run": "results.run",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command can set up numpy before it loads."""
    if name == "estimators":
        return import_module("fishdsl.estimators")
    if name not in __all__:
        raise AttributeError(f"module 'fishdsl' has no attribute {name!r}")
    return getattr(import_module(f"fishdsl.{_HOMES.get(name, 'results.types')}"), name)


def __dir__() -> list[str]:
    return __all__
