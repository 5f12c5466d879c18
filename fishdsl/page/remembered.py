"""The costly parts of a random run, kept while nothing changes but how the stock is managed.

Each policy meets the same draws, whatever the others are, so its projection can be used again.
"""

from collections.abc import Callable
from typing import Any

from fishdsl.engine.simulated_points import SimulatedPoints
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.results.evaluation import Evaluation, Projected, Version, project
from fishdsl.results.watched import watched_under

_MANAGEMENT = ("policies", "objectives", "advice")


def _background(loaded: ScenarioFile) -> tuple[Any, ...]:
    """All that a projection rests on, besides its policy and what is asked of it."""
    values = {key: each for key, each in loaded.tree.plain().items() if key not in _MANAGEMENT}
    scenario = loaded.scenario
    setting, frame = scenario.setting, scenario.frame
    if not (setting and frame):
        return (values,)
    if frame.open_year > max(frame.interim.stop, frame.years.start):
        values = loaded.tree.plain()  # the policies open alike, and a level may lean on those years
    classes = setting.seasons.central.last.biomass.shape  # a policy's gear may bring a second sex
    return values, classes, frame.open_year, setting.rule_lag, setting.has_drawn_gear


class Remembered:
    def __init__(self, loaded: ScenarioFile) -> None:
        self._background = _background(loaded)
        self._points: dict[str, SimulatedPoints | None] = {}  # by dynamics
        self._asked: object = None
        self._fates: list[tuple[object, dict[str, Projected]]] = []

    def serves(self, loaded: ScenarioFile) -> bool:
        return _background(loaded) == self._background

    def project(self, evaluation: Evaluation, on_years: Callable[[int], None]) -> None:
        """As `project`, which is given only the versions of policies that are new."""
        scenario = evaluation.scenario
        for name, under in evaluation.under.items():  # before any policy asks for a point
            under.names.simulated = self._points.setdefault(name, under.names.simulated)
        if not (scenario.is_random and scenario.policies) or evaluation.has_too_many_versions:
            project([evaluation], lambda under: watched_under(under).bounds, on_years)
            return

        versions, asked = evaluation.versions, _asked(evaluation)
        fates = self._fates if asked == self._asked else []
        for version in versions:
            key = _key(version, evaluation)
            fate = next((fate for known, fate in fates if known == key), {})
            version.under = {
                name: each._replace(settled=version.settled) for name, each in fate.items()
            }
        evaluation.versions = [version for version in versions if not version.under]
        project([evaluation], lambda under: watched_under(under).bounds, on_years)
        evaluation.versions = versions

        for name, under in evaluation.under.items():
            own = (each for each in versions if name in each.settled_under and name in each.under)
            under.projected = {version.name: version.under[name] for version in own}
        self._asked = asked
        self._fates = [
            (_key(version, evaluation), version.under)
            for version in versions
            if all(name in version.under for name in version.settled_under)  # none overflowed
        ]


def _asked(evaluation: Evaluation) -> object:
    questions = [
        under.questions(watched_under(under).bounds) if under.can_start else None
        for under in evaluation.under.values()
    ]
    return questions, list(evaluation.scenario.objectives.items())


def _key(version: Version, evaluation: Evaluation) -> object:
    """Each load makes its gears anew, and only the stock's own is known to be the same."""
    setting, policy = evaluation.scenario.setting, version.settled.policy
    assert setting
    phases = [
        phase._asdict() | {"seasons": None} if phase.seasons is setting.seasons else phase._asdict()
        for phase in policy.values
    ]
    return policy.years, phases, version.settled.plans, version.settled_under
