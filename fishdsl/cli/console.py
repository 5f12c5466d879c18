"""Problems and progress on standard error, and data on standard output."""

import io
import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TextIO

from fishdsl import limits
from fishdsl.phrases import phrase
from fishdsl.problems import Problem, RequestError, ScenarioError
from fishdsl.text import counted, encodable, printable
from fishdsl.translation import ENGLISH, Language

OBJECTIVES_MISSED, BAD_INPUT, OUR_FAULT, INTERRUPTED, PIPE_CLOSED = 1, 2, 3, 130, 141

_SECONDS_BEFORE_BAR = 0.5
_SECONDS_BETWEEN_LINES = 3
_BAR_WIDTH = 30


def tell(message: str) -> None:
    with suppress(OSError):  # a closed pipe is found by the next write to it
        sys.stdout.flush()  # so that the two streams keep their order
    text = "\n".join(map(printable, message.split("\n")))
    print(encodable(text, sys.stderr.encoding or "utf-8"), file=sys.stderr, flush=True)


def has_one_destination() -> bool:
    """Whether standard output and standard error go to the same screen or file."""
    try:
        if sys.stdout.isatty():
            return sys.stderr.isatty()
        # Windows gives every pipe the number 0.
        out, error = os.fstat(sys.stdout.fileno()), os.fstat(sys.stderr.fileno())
        return bool(out.st_ino) and os.path.samestat(out, error)
    except (OSError, ValueError):
        return False


def show_warnings(warnings: Iterable[Problem], language: Language = ENGLISH) -> None:
    for warning in list(warnings)[: limits.PROBLEMS]:
        said = Problem(warning.position, language.say(warning.message), language.say(warning.mend))
        tell(said.describe(language.say(phrase("warning: "))))


def show_error(error: ScenarioError | RequestError) -> None:
    if isinstance(error, RequestError):
        tell(f"fishdsl: {printable(str(error))}")
        return
    tell("\n\n".join(map(str, error.problems[: limits.PROBLEMS])))
    if len(error.problems) > 1:
        tell(f"\n{counted(len(error.problems), 'problem')} found.")


@contextmanager
def reporting_failures() -> Iterator[None]:
    try:
        yield
    except (ScenarioError, RequestError) as error:
        show_error(error)
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except SystemExit as ending:
        # rich and typer end with 1 when a pipe closes, which would read as objectives missed.
        if isinstance(ending.__context__, BrokenPipeError):
            sys.exit(PIPE_CLOSED)
        raise
    except Exception as error:
        if os.environ.get("FISHDSL_DEBUG"):
            raise
        # Python's own status for this is 1, which here would mean that objectives were missed.
        tell(f"fishdsl: stopped by {type(error).__name__}: {printable(str(error))}")
        tell("This is not a fault in your file. FISHDSL_DEBUG=1 shows the details to report.")
        sys.exit(OUR_FAULT)


def data_stream() -> TextIO:
    """Standard output as UTF-8, whatever the console's code page, for what programs read."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    return sys.stdout


def print_json(value: Any) -> None:
    print(json.dumps(value, allow_nan=False, indent=1))


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Shows nothing for quick work. In a log, an occasional line stands in for the live bar."""
    started = last_line = time.monotonic()
    live: list[Any] = []

    def report(done: int, total: int) -> None:
        nonlocal last_line
        now = time.monotonic()
        if not sys.stderr.isatty():
            if now - last_line > _SECONDS_BETWEEN_LINES:
                last_line, filled = now, "#" * (_BAR_WIDTH * done // total)
                tell(f"{title} [{filled:<{_BAR_WIDTH}}] {done / total:.0%}")
        elif live:
            live[0].update(live[1], completed=done)
        elif now - started > _SECONDS_BEFORE_BAR:
            from rich.console import Console
            from rich.progress import Progress

            bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            live.extend(
                [stack.enter_context(bar), bar.add_task(title, total=total, completed=done)]
            )

    with ExitStack() as stack:
        try:
            yield report
        except KeyboardInterrupt:
            stack.close()
            tell("Stopped.")
            raise
