"""Where the bytes of input files come from, and a record of those that were read."""

import os
import re
import stat
from collections.abc import Callable, Mapping

from fishdsl.limits import MEGABYTE
from fishdsl.problems import Position, fault
from fishdsl.reading.file_names import as_stored, mend_for_missing

_DRIVE = re.compile(r"[A-Za-z]:(?=[/\\])")
_FOLDER = re.compile(r".*[/\\]", re.DOTALL)
_LFS_POINTER = b"version https://git-lfs."


class Unreadable(Exception):
    """Why a file cannot be had (to follow its name), and what to do about it."""

    def __init__(self, reason: str, mend: str = "") -> None:
        super().__init__(reason, mend)
        self.reason, self.mend = reason, mend


class Absent(Unreadable):
    """The path names no file."""


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise Unreadable(
            f"holds {size / MEGABYTE:,.1f} MB, over the limit of {limit // MEGABYTE} MB",
            "Keep only what the scenario needs, or add up the rows into counts.",
        )


def check_not_lfs_pointer(content: bytes) -> None:
    if content.startswith(_LFS_POINTER):
        raise Unreadable(
            "is only a Git LFS pointer, without the content that it stands for",
            "Install Git LFS, and run `git lfs pull` (`git lfs fetch --all` for older revisions).",
        )


def read_from_disk(path: str, limit: int) -> bytes:
    try:
        path = as_stored(path)
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            raise Absent("is not a file", "Name a file, not a folder or a device.")
        check_size(status.st_size, limit)
        with open(path, "rb") as file:
            return file.read()
    except FileNotFoundError:
        raise Absent("does not exist", mend_for_missing(path)) from None
    except (OSError, ValueError) as error:
        raise Unreadable(f"cannot be read ({getattr(error, 'strerror', error)})") from None


def _not_in_snapshot(path: str, limit: int) -> bytes:
    raise Absent("is not among the files that the scenario was loaded with")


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
        try:
            return self._content(path, limit)
        except Unreadable as error:
            raise fault(named_at, f"The file {path} {error.reason}.", error.mend) from None

    def read_if_there(self, path: str, limit: int, named_at: Position) -> bytes | None:
        """A file that is there but cannot be had, such as one too large, is still an error."""
        try:
            return self._content(path, limit)
        except Absent:
            return None
        except Unreadable:
            return self.read(path, limit, named_at)

    def _content(self, path: str, limit: int) -> bytes:
        if path not in self.contents:
            content = self._fetch(path, limit)
            check_not_lfs_pointer(content)
            self.contents[path] = content
        return self.contents[path]


def beside(holder: str, written: str) -> str:
    """The path that `written` means when it stands in the file `holder`.

    It is worked out alike on every system, since a sweep's workers look files up by it.
    """
    written = written.replace("\\", "/")
    if _DRIVE.match(written) or written.startswith("//"):
        return written
    if written.startswith("/"):
        drive = _DRIVE.match(holder)
        return drive[0] + written if drive else written
    folder = _FOLDER.match(holder)
    return (folder[0] if folder else os.path.dirname(holder)) + written
