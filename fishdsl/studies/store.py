"""Keep a sweep's cells on disk as they finish, so that it can resume and memory stays flat."""

import hashlib
import os
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from fishdsl.problems import RequestError
from fishdsl.reading.access import try_new_file
from fishdsl.version import __version__

_OURS = 0x66697368  # "fish", as SQLite's application id


def default_location(name: str) -> Path:
    """A file in the user's cache for the sweep that `name` identifies."""
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:24]
    cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    folder = Path(cache or os.path.expanduser("~/.cache"), "fishdsl")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try_new_file(folder)
    except OSError:
        folder = Path(tempfile.mkdtemp())
    return folder / f"sweep-{digest}.sqlite"


class CellStore:
    """Cells by number, each as JSON text.

    Those of other inputs are discarded on opening. Those of another version of fishdsl cannot be
    worked out again by this one, so they are first copied to the file `set_aside`.
    """

    def __init__(self, path: Path, fingerprint: str) -> None:
        self.path, self._fingerprint = path, f"{__version__} {fingerprint}"
        self.set_aside: Path | None = None
        try:
            self._database = sqlite3.connect(path, timeout=30)
            self.held_another = self._open(self._fingerprint)
        except (sqlite3.Error, OSError) as error:
            raise RequestError(f"{path} cannot serve as a checkpoint: {error}.") from None

    def _open(self, fingerprint: str) -> bool:
        """Whether it held another sweep."""
        execute = self._database.execute
        is_new = not execute("SELECT 1 FROM sqlite_master").fetchone()
        if not is_new and execute("PRAGMA application_id").fetchone()[0] != _OURS:
            raise sqlite3.Error("it is another program's database")
        execute(f"PRAGMA application_id = {_OURS}")
        # The log survives a killed process without a wait for the disk at each batch.
        execute("PRAGMA journal_mode = WAL")
        execute("PRAGMA synchronous = NORMAL")
        with self._database:
            execute("CREATE TABLE IF NOT EXISTS inputs (fingerprint TEXT)")
            execute("CREATE TABLE IF NOT EXISTS cells (number INTEGER PRIMARY KEY, outcome TEXT)")
        earlier = execute("SELECT fingerprint FROM inputs").fetchone()
        if earlier == (fingerprint,):
            return False
        if earlier and not earlier[0].startswith(f"{__version__} "):
            self.set_aside = self._copy_beside()
        with self._database:
            execute("DELETE FROM cells")
            execute("DELETE FROM inputs")
            execute("INSERT INTO inputs VALUES (?)", (fingerprint,))
        return earlier is not None

    def _copy_beside(self) -> Path:
        names = (self.path.with_stem(f"{self.path.stem}.old{number}") for number in count(1))
        copy = next(name for name in names if not os.path.lexists(name))
        copy.touch(exist_ok=False)
        # A copy of the file alone would lack the cells that a killed sweep left in its log.
        with closing(sqlite3.connect(copy)) as database:
            self._database.backup(database)
        return copy

    def save(self, cells: Iterable[tuple[int, str]]) -> None:
        try:
            with self._database:
                self._database.executemany("INSERT OR IGNORE INTO cells VALUES (?, ?)", cells)
                self._check_still_ours()
        except sqlite3.Error as error:
            raise RequestError(f"{self.path} cannot be written: {error}.") from None

    def _check_still_ours(self) -> None:
        held = self._database.execute("SELECT fingerprint FROM inputs").fetchone()
        if held != (self._fingerprint,):
            raise RequestError(
                f"Another sweep has taken over {self.path}. Give each its own --checkpoint."
            )

    def finished(self, size: int) -> bytearray:
        """A flag for each cell."""
        flags = bytearray(size)
        for (number,) in self._database.execute("SELECT number FROM cells"):
            flags[number] = 1
        return flags

    def cells(self) -> Iterator[tuple[int, str]]:
        return iter(self._database.execute("SELECT number, outcome FROM cells ORDER BY number"))

    def close(self, *, discard: bool) -> None:
        self._database.close()
        if discard:
            with suppress(OSError):  # Windows keeps a file that another program has open
                self.path.unlink()
