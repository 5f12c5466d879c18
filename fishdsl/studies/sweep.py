"""Run a scenario over a grid of values."""

import hashlib
import json
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path
from typing import Any, Self

from fishdsl import limits
from fishdsl.engine.threads import available_cores
from fishdsl.problems import KeyPath, Position, ScenarioError
from fishdsl.reading.files import Files, beside
from fishdsl.resolve.loader import Builder
from fishdsl.resolve.scenario import Scenario
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.results.meter import Progress
from fishdsl.studies.axes import Grid, make_grid
from fishdsl.studies.cluster import on_cluster
from fishdsl.studies.outcome import Outcome, check_measure, outcomes_of
from fishdsl.studies.store import CellStore, default_location
from fishdsl.studies.study_years import study_years
from fishdsl.studies.workers import Job, on_local_cores

_BATCH_SECONDS = 0.4  # what an interruption can lose, for each worker
_SECONDS_WORTH_WORKERS = 1.5  # starting them takes about half of this


def plan_sweep(file: ScenarioFile, requests: Sequence[str], measures: Sequence[str]) -> Job:
    for measure in measures:
        check_measure(measure)
    scenario, grid = file.scenario, make_grid(file, requests)
    files = Files()
    files.contents.update(scenario.inputs)
    for axis in grid.axes:
        for value in axis.values:
            _read_files_named(grid, axis.path, value, files)
    return Job(
        grid, dict(files.contents), study_years([scenario], [axis.path for axis in grid.axes])
    )


def _read_files_named(grid: Grid, path: KeyPath, value: Any, files: Files) -> None:
    """Workers touch no disk. A file that cannot be read marks only the cells that need it."""
    position, texts = Position(grid.file), dict(_texts(value, path))
    for key, text in texts.items():
        if key[0] == "estimates" or key[-1] in ("file", "samples"):
            with suppress(ScenarioError):
                files.read(beside(grid.file, text), limits.DATA_BYTES, position)
    if any(key[0] == "estimates" and key[2:] in (("files",), ("files", "file")) for key in texts):
        # An index or a folder leads to more files, which only reading it can tell.
        with suppress(ScenarioError):
            Builder(grid.file, files).build(grid.tree.with_value(path, value, position))


def _texts(value: Any, path: KeyPath) -> Iterator[tuple[KeyPath, str]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _texts(item, (*path, key))
    elif isinstance(value, str):
        yield path, value


class Sweep:
    """The cells of one job. Without a checkpoint of the caller's, they are kept in the cache
    until the `with` block ends well."""

    def __init__(
        self, scenario: Scenario, job: Job, checkpoint: Path | None, notify: Callable[[str], None]
    ) -> None:
        self.scenario, self.job, self.grid = scenario, job, job.grid
        axes = ascii([(axis.path, axis.values) for axis in self.grid.axes])
        hashes = [hashlib.sha256(content).hexdigest() for content in job.contents.values()]
        fingerprint = hashlib.sha256(f"{axes}{hashes}".encode()).hexdigest()
        location = checkpoint or default_location(os.path.realpath(scenario.file) + axes)
        self.store, self._is_temporary = CellStore(location, fingerprint), checkpoint is None
        self._finished = self.store.finished(self.grid.size)
        if self.store.set_aside:
            notify(
                "The saved cells are from another version of fishdsl, whose numbers may differ, "
                f"so the sweep starts afresh. They are kept in {self.store.set_aside}."
            )
        elif self.store.held_another:
            notify("The inputs have changed since this sweep last ran, so it starts afresh.")
        elif done := sum(self._finished):
            notify(f"Resuming: {done:,} of {self.grid.size:,} cells were already done.")
        started = time.perf_counter()
        (self.base,) = outcomes_of([scenario], 1)  # of the scenario as it is written
        self._cell_seconds = time.perf_counter() - started

    @property
    def advice_year(self) -> int | None:
        """None where it varies."""
        return self.job.years.advice_year if self.job.years else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *details: object) -> None:
        unused = not any(self._finished)
        self.store.close(discard=self._is_temporary and (error is None or unused))

    def finish(self, workers: int | None, scheduler: str | None, progress: Progress) -> None:
        total, left = self.grid.size, self._finished.count(0)
        waiting = (cell for cell in range(total) if not self._finished[cell])
        largest, size = max(left // 16, 1), _BATCH_SECONDS / self._cell_seconds
        batches = iter(lambda: list(islice(waiting, max(1, min(int(size), largest)))), [])
        if workers is None:
            workers = available_cores() if left * self._cell_seconds > _SECONDS_WORTH_WORKERS else 1
        if scheduler is None:
            running = on_local_cores(self.job, batches, max(min(workers, left), 1))
        else:
            running = on_cluster(self.job, batches, scheduler)
        with closing(running):
            for cells, seconds in running:
                size = _BATCH_SECONDS * len(cells) / seconds  # cells are quicker in company
                self.store.save(cells)
                for cell, _ in cells:
                    self._finished[cell] = 1
                left -= len(cells)
                progress(total - left, total)

    def cells(self) -> Iterator[tuple[list[Any], Outcome]]:
        """The values and the outcome of each cell, read from the disk one by one."""
        return ((self.grid.values(cell), json.loads(text)) for cell, text in self.store.cells())
