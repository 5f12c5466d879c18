"""Run batches of sweep cells in this process, on local cores or on a Dask cluster."""

import json
import logging
import time
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from typing import Any, NamedTuple

from fishdsl.problems import RequestError
from fishdsl.reading.files import Files
from fishdsl.resolve.loader import Builder
from fishdsl.studies.axes import Grid
from fishdsl.studies.local_pool import local_pool
from fishdsl.studies.outcome import try_variants
from fishdsl.studies.study_years import StudyYears
from fishdsl.text import quoted, shortened
from fishdsl.version import __version__

Batch = list[int]


class Finished(NamedTuple):
    cells: list[tuple[int, str]]  # the number of each, and its outcome as JSON
    seconds: float


_CONNECT_SECONDS = 4
_SECONDS_WITHOUT_WORKERS = 30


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

    def __reduce__(self) -> tuple[Any, ...]:
        return Job, (self.grid, self.contents, self.years, self.version)


def run_batch(job: Job, batch: Batch) -> Finished:
    if job.version != __version__:
        raise RequestError(f"A worker has fishdsl {__version__}, but this is {job.version}.")
    started = time.perf_counter()
    outcomes = try_variants(job.builder, map(job.grid.variant, batch), job.years, 1)
    cells = [
        (cell, json.dumps(each, allow_nan=False))
        for cell, each in zip(batch, outcomes, strict=True)
    ]
    return Finished(cells, time.perf_counter() - started)


def _as_they_finish(
    submit: Callable[[Batch], "Future[Finished]"],
    batches: Iterator[Batch],
    capacity: Callable[[], int],
) -> Iterator[Finished]:
    """Keep only a few batches under way for each worker, so that memory does not grow."""
    pending: set[Future[Finished]] = set()
    while pending := pending | set(
        map(submit, islice(batches, max(3 * capacity() - len(pending), 0)))
    ):
        done, pending = wait(pending, timeout=1, return_when=FIRST_COMPLETED)
        for future in done:
            yield future.result()


def on_local_cores(
    job: Job, batches: Iterator[Batch], workers: int
) -> Generator[Finished, None, None]:
    if workers == 1:
        yield from (run_batch(job, batch) for batch in batches)
        return
    try:
        with local_pool(partial(run_batch, job), workers) as submit:
            yield from _as_they_finish(submit, batches, lambda: workers)
    except BrokenExecutor:
        raise RequestError("A worker process died. Run the same command again to resume.") from None


def _held(job: Job) -> Job:
    return job


def on_cluster(job: Job, batches: Iterator[Batch], address: str) -> Generator[Finished, None, None]:
    """The scheduler runs a lost worker's batches again; the store keeps each cell once."""
    client = _connect(address)
    last_seen = time.monotonic()

    def capacity() -> int:
        nonlocal last_seen
        if threads := sum(client.nthreads().values()):
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > _SECONDS_WITHOUT_WORKERS:
            raise RequestError(f"The cluster at {address} has lost all its workers.")
        return max(int(threads), 1)

    try:
        # As a task's result the job is sent once, and can be made again if its worker dies.
        shared = client.submit(_held, job, pure=False)
        executor = client.get_executor(pure=False)
        yield from _as_they_finish(
            lambda batch: executor.submit(run_batch, shared, batch), batches, capacity
        )
    except RequestError:
        raise
    except Exception as error:  # Dask has many ways to say that the cluster has failed
        said = shortened(str(error).partition("\n")[0], 120) or type(error).__name__
        raise RequestError(
            f"The cluster at {address} failed ({said}). Check that its workers have fishdsl "
            f"{__version__}, and run the same command again to resume."
        ) from None
    finally:
        client.close(timeout=_CONNECT_SECONDS)


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise RequestError(
            "--scheduler needs Dask: install fishdsl with its `cluster` extra."
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    client_type: Any = distributed.Client
    try:
        with warnings.catch_warnings(action="ignore"):
            client = client_type(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception:
        raise RequestError(f"No Dask scheduler answers at {quoted(address)}.") from None
    try:
        client.wait_for_workers(1, timeout=2 * _CONNECT_SECONDS)
    except TimeoutError:
        client.close()
        raise RequestError(f"The scheduler at {address} has no workers.") from None
    return client
