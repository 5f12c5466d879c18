"""Tell a caller how far a run has come."""

from collections.abc import Callable
from threading import Lock

from fishdsl.engine.simulated_points import USUAL_RUNS
from fishdsl.resolve.scenario import Scenario

Progress = Callable[[int, int], None]  # called with the work done and the work in all


class Meter:
    """Counts projected years. How many a search will take is not known, so the total is a guess."""

    def __init__(self, scenario: Scenario, progress: Progress | None) -> None:
        self._progress, self._lock, self._done = progress, Lock(), 0
        projections = len(scenario.policies) * len(scenario.years or ())
        simulations = USUAL_RUNS * scenario.long_term.years if scenario.long_term else 0
        self._total = (projections + simulations) * len(scenario.dynamics)

    def add(self, years: int) -> None:
        if self._progress:
            with self._lock:
                self._done += years
                self._progress(min(self._done, self._total - 1), self._total)

    def finish(self) -> None:
        if self._progress and self._total:
            self._progress(self._total, self._total)
