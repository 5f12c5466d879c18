"""Ask git for the folders, links and files that it keeps."""

import os
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

from fishdsl.problems import RequestError
from fishdsl.reading.files import Absent, Unreadable, check_not_lfs_pointer, check_size

Kind = Literal["folder", "submodule", "link", "file"]

_KIND_OF_MODE: dict[str, Kind] = {"040000": "folder", "160000": "submodule", "120000": "link"}


class GitRefused(Exception):
    """Holds what git said, on one line."""


def git(folder: Path, *arguments: str, question: str = "") -> bytes:
    try:
        done = subprocess.run(
            ["git", *arguments],
            cwd=folder,
            input=os.fsencode(question) + b"\n",
            env=os.environ | {"LANGUAGE": "en"},  # its refusals are told apart by their words
            capture_output=True,
            check=False,
        )
    except OSError:
        raise RequestError("--rev needs git, which is not installed here.") from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").removeprefix("fatal: ")
        raise GitRefused(" ".join(said.split()))
    return done.stdout


@dataclass(frozen=True)
class Entry:
    """One name in a commit."""

    repository: Path  # the top of the repository, or of the submodule, that keeps it
    path: str  # from there
    kind: Kind
    id: str

    @property
    def place(self) -> Path:
        return self.repository / self.path

    @cached_property
    def entries(self) -> dict[str, "Entry"]:
        if self.kind == "submodule":
            return self._entries_of_submodule()
        if self.kind != "folder":
            return {}
        entries = {}
        for line in os.fsdecode(self._ask("ls-tree", "--full-tree", "-z")).split("\0")[:-1]:
            about, _, name = line.partition("\t")
            mode, _, id_ = about.split()
            entries[name] = Entry(
                repository=self.repository,
                path=f"{self.path}/{name}" if self.path else name,
                kind=_KIND_OF_MODE.get(mode, "file"),
                id=id_,
            )
        return entries

    def _entries_of_submodule(self) -> dict[str, "Entry"]:
        absent = Unreadable(
            f"is in the submodule {self.path}, whose commit {self.id[:7]} is not here",
            "Fetch it: run `git submodule update --init`, and `git fetch` inside it.",
        )
        if not (self.place / ".git").exists():
            raise absent
        try:
            git(self.place, "cat-file", "-e", self.id)
        except GitRefused as refusal:
            if str(refusal):  # of a commit that it merely lacks, git says nothing
                reason = f"is in the submodule {self.path}, which git will not read"
                raise Unreadable(reason, f"git says: {refusal}") from None
            raise absent from None
        return Entry(repository=self.place, path="", kind="folder", id=self.id).entries

    def target(self) -> Path:
        """Where a link leads."""
        return Path(os.fsdecode(self._ask("cat-file", "blob")))

    def content(self, limit: int) -> bytes:
        """A file as a checkout would write it, so through Git LFS and other filters."""
        if self.kind != "file":
            raise Absent("is not a file", "Name a file, not a folder or a device.")
        check_size(int(self._ask("cat-file", "-s")), limit)
        try:
            content = self._ask("cat-file", "--filters", f"--path={self.path}")
        except Unreadable:
            check_not_lfs_pointer(self._ask("cat-file", "blob"))
            raise
        check_size(len(content), limit)
        return content

    def _ask(self, *arguments: str) -> bytes:
        try:
            return git(self.repository, *arguments, self.id)
        except GitRefused as refusal:
            raise Unreadable("cannot be read from git", f"git says: {refusal}") from None
