"""Run batches of sweep cells on a Dask cluster, and say which part of it has failed.

Only the standard library's functions are named in what is sent, so the scheduler needs no fishdsl,
and a worker that lacks it can say so.
"""

import logging
import operator
import pickle
import pkgutil
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from fishdsl.problems import RequestError
from fishdsl.studies.workers import BATCHES_FOR_EACH_WORKER, Batch, Finished, Job, run_batch
from fishdsl.text import quoted, shortened
from fishdsl.version import __version__


class Waits(NamedTuple):
    """In seconds."""

    to_connect: float = 4
    for_first_worker: float = 8
    for_answer: float = 25
    without_workers: float = 30
    between_roll_calls: float = 1
    between_looks: float = 0.02


WAITS = Waits()

_WORKERS_VERSION = "fishdsl.studies.workers:__version__"  # this also tries all that it imports
_RESUME = "The finished cells are kept: run the same command again to resume."


def on_cluster(job: Job, batches: Iterator[Batch], address: str) -> Generator[Finished, None, None]:
    """The scheduler runs a lost worker's batches again; the store keeps each cell once."""
    cluster = _Cluster(address, WAITS)
    try:
        yield from cluster.run(job, batches)
    except RequestError:
        raise
    except Exception as error:  # Dask has many ways to say that the cluster has failed
        raise cluster.failure(error) from None
    finally:
        cluster.close()


def _run_on_worker(job: Job, batch: Batch) -> Finished:
    if job.version == __version__ and job.fault_here:  # it would mark every cell as invalid
        raise RequestError(
            f"A worker cannot read the scenario that this machine can: {job.fault_here} "
            "Check that it has the same packages."
        )
    return run_batch(job, batch)


class _Cluster:
    def __init__(self, address: str, waits: Waits) -> None:
        self.address, self.waits = address, waits
        self.client = _connect(address, waits)
        self.checked: set[str] = set()  # the workers whose version is known to be right
        self.threads = 0
        self.last_roll_call = self.last_had_workers = time.monotonic()

    def run(self, job: Job, batches: Iterator[Batch]) -> Iterator[Finished]:
        self._roll_call()
        while not self.threads:
            time.sleep(self.waits.between_looks)
            self._roll_call()
        # As a task's result the job is sent once, and can be made again if its worker dies.
        work = self._submit(pickle.loads, pickle.dumps(partial(_run_on_worker, job)))
        pending: list[Any] = []
        while True:
            room = BATCHES_FOR_EACH_WORKER * max(self.threads, 1) - len(pending)
            for batch in islice(batches, max(room, 0)):
                pending.append(self._submit(operator.call, work, batch))
            if not pending:
                return
            if done := [task for task in pending if task.done()]:
                pending = [task for task in pending if task not in done]
                yield from self._ask_workers(self.client.gather, done)
            else:
                time.sleep(self.waits.between_looks)
            if time.monotonic() - self.last_roll_call > self.waits.between_roll_calls:
                self._roll_call()

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        with warnings.catch_warnings(action="ignore"):  # of the size of the input files
            return self.client.submit(function, *arguments, pure=False)

    def _ask_workers(self, question: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """They may be slow, or be replaced, so this waits for as long as the scheduler answers."""
        answer = _started(partial(question, *arguments, **options))
        while not wait([answer], self.waits.between_roll_calls).done:
            self._count_workers()
        return answer.result()

    def _roll_call(self) -> None:
        if newcomers := sorted(self._count_workers() - self.checked):
            self._check_versions(newcomers)

    def _count_workers(self) -> set[str]:
        threads: dict[str, int] = _within(self.waits.for_answer, self.client.nthreads)
        self.threads, self.last_roll_call = sum(threads.values()), time.monotonic()
        alone_for = self.last_roll_call - self.last_had_workers
        if self.threads:
            self.last_had_workers = self.last_roll_call
        elif not self.checked and alone_for > self.waits.for_first_worker:
            raise RequestError(f"The scheduler at {self.address} has no workers.")
        elif alone_for > self.waits.without_workers:
            raise RequestError(f"The cluster at {self.address} has lost all its workers. {_RESUME}")
        return set(threads)

    def _check_versions(self, workers: list[str]) -> None:
        answers = self._ask_workers(
            self.client.run,
            pkgutil.resolve_name,
            _WORKERS_VERSION,
            workers=workers,
            on_error="return",
        )
        mend = f"Install fishdsl {__version__} on every worker, and restart them."
        for worker, answer in answers.items():
            if isinstance(answer, OSError):  # it has just left, which the scheduler will notice
                continue
            if isinstance(answer, BaseException):
                said = _first_line(answer)
                raise RequestError(f"The worker at {worker} cannot import fishdsl ({said}). {mend}")
            if answer != __version__:
                raise RequestError(f"The worker at {worker} has fishdsl {answer}. {mend}")
            self.checked.add(worker)

    def failure(self, error: Exception) -> RequestError:
        try:
            _within(self.waits.to_connect, self.client.nthreads)
            is_lost = self.client.status != "running"
        except Exception:
            is_lost = True
        if is_lost:
            return RequestError(
                f"The scheduler at {self.address} was lost: it has stopped, or no longer answers. "
                f"{_RESUME}"
            )
        return RequestError(
            f"The cluster at {self.address} failed ({_first_line(error)}). {_RESUME}"
        )

    def close(self) -> None:
        with suppress(Exception):  # there may be nobody left to take leave of
            _within(self.waits.to_connect, partial(self.client.close, self.waits.to_connect))


def _connect(address: str, waits: Waits) -> Any:
    try:
        import distributed
    except ImportError:
        raise RequestError(
            "--scheduler needs Dask: install fishdsl with its `cluster` extra."
        ) from None
    # Dask, tornado and asyncio each log tracebacks for a failure that gets one message from us.
    for name in ("tornado", "asyncio", *logging.root.manager.loggerDict):
        if name.partition(".")[0] in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    connect = partial(distributed.Client, address, timeout=waits.to_connect, set_as_default=False)
    try:
        with warnings.catch_warnings(action="ignore"):
            return _within(waits.to_connect + waits.for_answer, connect)
    except Exception:
        raise RequestError(f"No Dask scheduler answers at {quoted(address)}.") from None


def _within(seconds: float, call: Callable[[], Any]) -> Any:
    """Raises TimeoutError. Dask itself waits for ever on a scheduler that is frozen."""
    return _started(call).result(seconds)


def _started(call: Callable[[], Any]) -> "Future[Any]":
    """In a thread that cannot hold up the exit, as those of an executor would."""
    answer: Future[Any] = Future()

    def wait_for_answer() -> None:
        try:
            answer.set_result(call())
        except Exception as error:
            answer.set_exception(error)
        except BaseException as error:  # asyncio's cancelling, which must not pass for Ctrl-C
            answer.set_exception(ConnectionError(type(error).__name__))

    threading.Thread(target=wait_for_answer, daemon=True).start()
    return answer


def _first_line(error: BaseException) -> str:
    return shortened(str(error).partition("\n")[0], 120) or type(error).__name__
