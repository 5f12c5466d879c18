"""Spread numpy work over the cores. numpy lets go of the interpreter lock while it computes."""

import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Self, TypeVar

import numpy as np

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class Threads:
    def __init__(self, count: int) -> None:
        self.count = count
        self._pool: ThreadPoolExecutor | None = None

    def __enter__(self) -> Self:
        # Once glibc has seen a block this large come and go, it keeps freed memory for reuse
        # instead of asking the system for it again, which would double the time of a projection.
        np.empty(30_000_000, dtype=np.uint8)
        return self

    def __exit__(self, *error: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def map(self, work: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
        if self.count == 1 or len(items) == 1:
            return list(map(work, items))
        if self._pool is None:
            from concurrent.futures import ThreadPoolExecutor

            # Each thread has its own error state; the projection checks its results itself.
            self._pool = ThreadPoolExecutor(self.count, initializer=lambda: np.seterr(all="ignore"))
        return list(self._pool.map(work, items))
