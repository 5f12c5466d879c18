"""Read input files as they stood at a git revision."""

import os
import subprocess

from fishdsl.problems import RequestError
from fishdsl.reading.files import Files, Unreadable, check_size, read_from_disk
from fishdsl.text import quoted


class Revision:
    """One commit of the repository that holds a scenario.

    The user's words reach git only on its standard input, so they cannot become options.
    """

    def __init__(self, scenario: str, revision: str) -> None:
        folder = os.path.dirname(os.path.realpath(scenario))
        if not os.path.isdir(folder):
            raise RequestError(f"The folder of {scenario} does not exist.")
        found = _git(folder, "rev-parse", "--show-toplevel")
        if found is None:
            raise RequestError(f"{scenario} is not in a git repository, so --rev cannot be used.")
        self.top = os.path.realpath(os.fsdecode(found.rstrip(b"\r\n")))
        self.name = revision
        self.outside: list[str] = []  # files beyond the repository, read as they are today
        commit = self._look_up(f"{revision}^{{commit}}", b"commit")
        if commit is None:
            raise RequestError(f"This repository has no revision {quoted(revision)}.")
        self.commit = commit[0]

    def files(self) -> Files:
        return Files(self._fetch)

    def _look_up(self, name: str, kind: bytes) -> tuple[str, int] | None:
        if not name.isprintable():
            return None
        answer = _git(self.top, "cat-file", "--batch-check", "--follow-symlinks", question=name)
        words = (answer or b"").split()
        if len(words) != 3 or words[1] != kind or not words[2].isdigit():
            return None
        return words[0].decode(), int(words[2])

    def _fetch(self, path: str, limit: int) -> bytes:
        inside = self._inside(path)
        if inside is None:
            self.outside.append(path)
            return read_from_disk(path, limit)
        blob = self._look_up(f"{self.commit}:{inside}", b"blob")
        if blob is None:
            raise Unreadable(f"is not in revision {self.name}", "Was it committed by then?")
        check_size(blob[1], limit)
        content = _git(self.top, "cat-file", "blob", blob[0])
        if content is None:
            raise Unreadable(f"cannot be read from revision {self.name}")
        return content

    def _inside(self, path: str) -> str | None:
        """The path from the top of the repository. Links within it are left for git to follow."""
        parts = os.path.abspath(path).split(os.sep)
        for depth in range(1, len(parts)):
            if (
                "\0" not in path
                and os.path.realpath(os.sep.join(parts[:depth]) + os.sep) == self.top
            ):
                return "/".join(parts[depth:])
        return None


def _git(folder: str, *arguments: str, question: str = "") -> bytes | None:
    try:
        done = subprocess.run(
            ["git", *arguments],
            cwd=folder,
            input=os.fsencode(question) + b"\n",
            capture_output=True,
            check=False,
        )
    except OSError:
        raise RequestError("--rev needs git, which is not installed here.") from None
    return done.stdout if done.returncode == 0 else None
