"""Run the newest draft in the background. An older run gives way to it."""

import os
import threading
import traceback
from contextlib import suppress
from typing import NamedTuple

from fishdsl.engine.threads import Threads, available_cores
from fishdsl.page.calls import our_fault
from fishdsl.page.draft import Draft, Saved
from fishdsl.page.reruns import Reruns
from fishdsl.problems import Position, Problem, ScenarioError
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.results.result import Result


class Good(NamedTuple):
    """A draft that ran."""

    version: int
    loaded: ScenarioFile
    result: Result


class Status(NamedTuple):
    """Where the work on one opened file stands. Each change has the next version."""

    version: int
    draft: Draft
    is_running: bool = True
    progress: float = 0.0
    problems: tuple[Problem, ...] = ()  # of this version
    good: Good | None = None  # the newest, which may be of an earlier version
    baseline: Result | None = None  # of the saved file
    lacks_baseline: bool = True  # false too once the saved file has failed to run

    @property
    def is_busy(self) -> bool:
        return self.is_running or (self.lacks_baseline and not self.problems)


class _Superseded(Exception):
    pass


class Runner:
    def __init__(self) -> None:
        self.status: Status | None = None
        self._changed = threading.Condition()
        self._is_closed = False
        self._reruns: tuple[Saved, Reruns] | None = None
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    def start(self, draft: Draft) -> None:
        with self._changed:
            last = self.status
            self.status = Status(last.version + 1 if last else 1, draft)
            if last and last.draft.saved is draft.saved:
                self.status = self.status._replace(
                    good=last.good, baseline=last.baseline, lacks_baseline=last.lacks_baseline
                )
            self._changed.notify_all()

    def keep_as_saved(self, draft: Draft, good: Good) -> None:
        """Go on from a file that was just written, whose result is known."""
        with self._changed:
            version = good.version + 1
            if self._reruns:
                self._reruns = draft.saved, self._reruns[1]  # its data files are the same
            self.status = Status(
                version,
                draft,
                is_running=False,
                good=good._replace(version=version),
                baseline=good.result,
                lacks_baseline=False,
            )
            self._changed.notify_all()

    def wait(self, seconds: float) -> None:
        """Until the run or the comparison that is under way has ended."""
        with self._changed:
            if self.status and self.status.is_running:
                self._changed.wait_for(
                    lambda: not (self.status and self.status.is_running), seconds
                )
            else:
                self._changed.wait_for(lambda: not (self.status and self.status.is_busy), seconds)

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        self._thread.join(2)

    def _work(self) -> None:
        with Threads(available_cores()) as threads:
            while status := self._next():
                draft = status.draft if status.is_running else status.draft.saved.unchanged
                if self._reruns is None or self._reruns[0] is not draft.saved:
                    self._reruns = draft.saved, Reruns(threads)
                with suppress(_Superseded):
                    good, problems = self._attempt(self._reruns[1], status.version, draft)
                    self._finish(status, draft, good, problems)

    def _next(self) -> Status | None:
        with self._changed:
            self._changed.wait_for(lambda: self._is_closed or (self.status and self.status.is_busy))
            return None if self._is_closed else self.status

    def _attempt(
        self, reruns: Reruns, version: int, draft: Draft
    ) -> tuple[Good | None, tuple[Problem, ...]]:
        def progress(done: int, total: int) -> None:
            with self._changed:
                if self._is_closed or not self.status or self.status.version != version:
                    raise _Superseded
                self.status = self.status._replace(progress=done / total)

        try:
            loaded = reruns.load(draft)
            progress(0, 1)
            return Good(version, loaded, reruns.run(loaded, progress)), ()
        except ScenarioError as error:
            return None, error.problems
        except _Superseded:
            raise
        except Exception as error:  # the page must go on, with the user's changes in it
            if os.environ.get("FISHDSL_DEBUG"):
                traceback.print_exc()
            return None, (Problem(Position(draft.file, 0), our_fault(error)),)

    def _finish(
        self, started: Status, draft: Draft, good: Good | None, problems: tuple[Problem, ...]
    ) -> None:
        with self._changed:
            status = self.status
            if status is None or status.draft.saved is not draft.saved:
                return
            if draft is draft.saved.unchanged:
                baseline = good.result if good else None
                status = status._replace(baseline=baseline, lacks_baseline=False)
            if started.is_running:
                status = status._replace(good=good or status.good)
                if status.version == started.version:
                    status = status._replace(is_running=False, problems=problems)
            self.status = status
            self._changed.notify_all()
