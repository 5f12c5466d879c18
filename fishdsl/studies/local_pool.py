"""Worker processes on this machine that stop cleanly.

A worker that is killed while it sends a result leaves the pool waiting for ever. So they are
interrupted instead, and only while they compute.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

_MOST_ON_WINDOWS = 61  # ProcessPoolExecutor refuses more there

_worker: dict[str, Any] = {"busy": False, "stopped": False}  # of this process, if it is a worker


def possible_size(wanted: int) -> int:
    return min(wanted, _MOST_ON_WINDOWS) if sys.platform == "win32" else wanted


@contextmanager
def local_pool(work: Callable[[Any], Any], size: int) -> Iterator[Callable[[Any], "Future[Any]"]]:
    """Gives the function that submits one argument for `work`, which is sent once."""
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(size, multiprocessing.get_context("spawn"), _start, (work,))

    def submit(argument: Any) -> "Future[Any]":
        _hold_interrupts(True)  # a worker started here inherits this, until it is ready for them
        try:
            return pool.submit(_compute, argument)
        finally:
            _hold_interrupts(False)

    try:
        yield submit
    finally:
        # On Windows the console itself passes Ctrl-C on to the workers.
        for process in set(multiprocessing.active_children()) - others:
            if os.name == "posix" and process.pid:
                with suppress(ProcessLookupError):
                    os.kill(process.pid, signal.SIGINT)
        pool.shutdown(cancel_futures=True)


def _hold_interrupts(hold: bool) -> None:
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK if hold else signal.SIG_UNBLOCK, {signal.SIGINT})


def _start(work: Callable[[Any], Any]) -> None:
    _worker["work"] = work
    signal.signal(signal.SIGINT, _interrupt)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _hold_interrupts(False)
    gc.freeze()  # what is imported by now is never garbage


def _interrupt(*details: object) -> None:
    was_busy = _worker["busy"]
    _worker.update(stopped=True, busy=False)
    if was_busy:
        raise KeyboardInterrupt


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _compute(argument: Any) -> Any:
    try:
        _worker["busy"] = True
        if _worker["stopped"]:
            raise KeyboardInterrupt
        return _worker["work"](argument)
    finally:
        _worker["busy"] = False
