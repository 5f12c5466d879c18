"""Run batches of sweep cells in this process or on local cores."""

import gc
import json
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from typing import Any, NamedTuple

from fishdsl.problems import RequestError, ScenarioError
from fishdsl.reading.files import Files
from fishdsl.resolve.loader import Builder
from fishdsl.studies.axes import Grid
from fishdsl.studies.local_pool import local_pool, possible_size
from fishdsl.studies.outcome import Outcome, try_variants
from fishdsl.studies.study_years import StudyYears
from fishdsl.version import __version__

Batch = list[int]

BATCHES_FOR_EACH_WORKER = 3  # under way at once: only a few, so that memory does not grow


class Finished(NamedTuple):
    cells: list[tuple[int, str]]  # the number of each, and its outcome as JSON
    seconds: float


@dataclass(frozen=True)
class Job:
    """All that a worker needs, the content of every input file included."""

    grid: Grid
    contents: dict[str, bytes]
    years: StudyYears | None
    version: str = __version__

    @cached_property
    def builder(self) -> Builder:
        return Builder(self.grid.file, Files.holding(self.contents))

    @cached_property
    def fault_here(self) -> str | None:
        """Why this machine cannot build the scenario as written, as the sender could."""
        try:
            self.builder.build(self.grid.tree)
        except ScenarioError as error:
            return error.problems[0].message
        return None

    def outcomes(self, cells: Batch) -> list[Outcome]:
        return try_variants(self.builder, map(self.grid.variant, cells), self.years, threads=1)

    def __reduce__(self) -> tuple[Any, ...]:
        return Job, (self.grid, self.contents, self.years, self.version)


def run_batch(job: Job, batch: Batch) -> Finished:
    if job.version != __version__:
        raise RequestError(f"A worker has fishdsl {__version__}, but this is {job.version}.")
    started = time.perf_counter()
    texts = (json.dumps(outcome, allow_nan=False) for outcome in job.outcomes(batch))
    cells = list(zip(batch, texts, strict=True))
    gc.collect(1)  # a batch's searches lie in cycles, and would otherwise pile up
    return Finished(cells, time.perf_counter() - started)


def _as_they_finish(
    submit: Callable[[Batch], "Future[Finished]"],
    batches: Iterator[Batch],
    workers: int,
) -> Iterator[Finished]:
    pending: set[Future[Finished]] = set()
    while True:
        room = BATCHES_FOR_EACH_WORKER * workers - len(pending)
        pending.update(map(submit, islice(batches, room)))
        if not pending:
            return
        done, pending = wait(pending, timeout=1, return_when=FIRST_COMPLETED)
        for future in done:
            yield future.result()


def on_local_cores(
    job: Job, batches: Iterator[Batch], workers: int
) -> Generator[Finished, None, None]:
    if workers == 1:
        yield from (run_batch(job, batch) for batch in batches)
        return
    workers = possible_size(workers)
    try:
        with local_pool(partial(run_batch, job), workers) as submit:
            yield from _as_they_finish(submit, batches, workers)
    except BrokenExecutor:
        raise RequestError("A worker process died. Run the same command again to resume.") from None
