"""Run again whenever an input is saved."""

import os
import sys
import time
from collections.abc import Callable
from typing import NoReturn

from fishdsl.cli import console
from fishdsl.problems import RequestError, ScenarioError
from fishdsl.reading.file_names import as_stored
from fishdsl.reading.files import Files, read_from_disk

_SECONDS_BETWEEN_LOOKS = 0.25


def _stamp(path: str) -> tuple[int, ...] | None:
    try:
        status = os.stat(as_stored(path))
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def keep_running(once: Callable[[Files], object]) -> NoReturn:
    """Looking at a few files is cheap, and works with any editor and on network drives."""
    stamps: dict[str, tuple[int, ...] | None] = {}

    def fetch(path: str, limit: int) -> bytes:
        stamps[path] = _stamp(path)  # before reading, so that a save during the run is noticed
        return read_from_disk(path, limit)

    while True:
        stamps.clear()
        try:
            once(Files(fetch))
        except (ScenarioError, RequestError) as error:
            console.show_error(error)
        sys.stdout.flush()
        console.tell("\nWatching for changes. Press Ctrl-C to stop.")
        while all(_stamp(path) == stamp for path, stamp in stamps.items()):
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        time.sleep(_SECONDS_BETWEEN_LOOKS)  # lets an editor finish writing
