"""Where the bytes of input files come from, and a record of those that were read."""

import os
import stat
from collections.abc import Callable, Mapping

from fishdsl.limits import MEGABYTE
from fishdsl.problems import Position, fault
from fishdsl.text import suggestion


class Unreadable(Exception):
    """Why a file cannot be had (to follow its name), and what to do about it."""

    def __init__(self, reason: str, mend: str = "") -> None:
        super().__init__(reason, mend)
        self.reason, self.mend = reason, mend


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise Unreadable(
            f"holds {size / MEGABYTE:,.1f} MB, over the limit of {limit // MEGABYTE} MB",
            "Keep only what the scenario needs, or add up the rows into counts.",
        )


def read_from_disk(path: str, limit: int) -> bytes:
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            raise Unreadable("is not a file", "Name a file, not a folder or a device.")
        check_size(status.st_size, limit)
        with open(path, "rb") as file:
            return file.read()
    except FileNotFoundError:
        raise Unreadable("does not exist", _nearest_file(path)) from None
    except (OSError, ValueError) as error:
        raise Unreadable(f"cannot be read ({getattr(error, 'strerror', error)})") from None


def _nearest_file(path: str) -> str:
    folder, name = os.path.split(path)
    try:
        nearest = suggestion(name, os.listdir(folder or "."))
    except OSError:
        return "Its folder does not exist either."
    return nearest if nearest.startswith("Did") else "Check the name and the folder."


def _not_in_snapshot(path: str, limit: int) -> bytes:
    raise Unreadable("is not among the files that the scenario was loaded with")


class Files:
    """Reads each file once, so that a run sees one version of it and can record its hash."""

    def __init__(self, fetch: Callable[[str, int], bytes] = read_from_disk) -> None:
        self._fetch = fetch
        self.contents: dict[str, bytes] = {}

    @classmethod
    def holding(cls, contents: Mapping[str, bytes]) -> "Files":
        """A source that touches no disk, for workers on other machines."""
        files = cls(_not_in_snapshot)
        files.contents.update(contents)
        return files

    def read(self, path: str, limit: int, named_at: Position) -> bytes:
        if path not in self.contents:
            try:
                self.contents[path] = self._fetch(path, limit)
            except Unreadable as error:
                raise fault(named_at, f"The file {path} {error.reason}.", error.mend) from None
        return self.contents[path]


def beside(holder: str, written: str) -> str:
    """The path that `written` means when it stands in the file `holder`."""
    return os.path.join(os.path.dirname(holder), written.replace("\\", "/"))
