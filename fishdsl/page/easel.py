"""Draw figures in a process of their own.

matplotlib is not safe on several threads, and on one of ours it would hold up the next tables.
"""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import ExitStack
from functools import partial
from threading import Lock

from fishdsl.problems import RequestError
from fishdsl.report.document import Document, Figure
from fishdsl.report.render.html import html
from fishdsl.studies.local_pool import local_pool
from fishdsl.translation import Language

_Job = Callable[[], bytes]


class Easel:
    def __init__(self) -> None:
        self._pool, self._lock = ExitStack(), Lock()
        self._submit: Callable[[_Job], Future[bytes]] | None = None
        self._is_closed = False

    def svg(
        self, figure: Figure, language: Language, is_wanted: Callable[[], bool]
    ) -> bytes | None:
        """None for a figure that is no longer wanted when its turn comes."""
        with self._lock:
            return self._draw(partial(_svg, figure, language)) if is_wanted() else None

    def report(self, document: Document, language: Language) -> bytes:
        with self._lock:
            return self._draw(partial(html, document, language))

    def close(self) -> None:
        self._is_closed = True
        self._pool.close()

    def _draw(self, job: _Job) -> bytes:
        if self._is_closed:
            raise RequestError("fishdsl is stopping.")
        if self._submit is None:
            self._submit = self._pool.enter_context(local_pool(_do, 1))
        try:
            return self._submit(job).result()
        except (BrokenExecutor, CancelledError, KeyboardInterrupt):
            self._submit = None
            self._pool.close()
            raise RequestError("The drawing was stopped. Try again.") from None


def _do(job: _Job) -> bytes:
    return job()


def _svg(figure: Figure, language: Language) -> bytes:
    from fishdsl.report.render.drawing import picture

    return picture(figure, "svg", language, titled=False)
