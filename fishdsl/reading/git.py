"""Read input files as they stood at a git revision."""

import os
from collections import deque
from pathlib import Path

from fishdsl.problems import RequestError
from fishdsl.reading.file_names import as_stored, composed
from fishdsl.reading.files import Absent, Files, Unreadable, read_from_disk
from fishdsl.reading.git_objects import Entry, GitRefused, git
from fishdsl.text import quoted

_MOST_LINKS = 40  # in one path, as on Linux


class Revision:
    """One commit of the repository that holds a scenario.

    The user's words reach git only on its standard input, so they cannot become options.
    """

    def __init__(self, scenario: str, revision: str) -> None:
        self.name = revision
        self.top = _top_of_repository(scenario)
        self.commit = self._commit(revision)
        self.outside: list[str] = []  # files beyond the repository, read as they are today
        self._root = Entry(repository=self.top, path="", kind="folder", id=self.commit)

    def files(self) -> Files:
        return Files(self._fetch)

    def former_path(self, path: str) -> str | None:
        """Where a file was, if git finds that it has been renamed since."""
        try:
            self._find(path)
        except Unreadable:
            today = self._below_top(Path(os.path.realpath(as_stored(path))))
        else:
            return None
        renames = ("diff", "--find-renames", "--diff-filter=R", "--name-status", "-z")
        try:
            fields = os.fsdecode(git(self.top, *renames, self.commit, "--")).split("\0")
        except GitRefused:
            return None
        for old, new in zip(fields[1::3], fields[2::3], strict=True):
            if today and composed(new) == composed("/".join(today)):
                return str(self.top / old)
        return None

    def _commit(self, revision: str) -> str:
        words = []
        if revision.isprintable():
            try:
                question = f"{revision}^{{commit}}"
                words = git(self.top, "cat-file", "--batch-check", question=question).split()
            except GitRefused as refusal:
                message = f"This repository has no revision {quoted(revision)}. git says: {refusal}"
                raise RequestError(message) from None
        if len(words) != 3 or words[1] != b"commit":
            raise RequestError(f"This repository has no revision {quoted(revision)}.")
        return words[0].decode()

    def _fetch(self, path: str, limit: int) -> bytes:
        entry_or_place = self._find(path)
        if isinstance(entry_or_place, Entry):
            return entry_or_place.content(limit)
        self.outside.append(path)
        return read_from_disk(str(entry_or_place), limit)

    def _find(self, path: str) -> Entry | Path:
        """Follow a path name by name, as the system would have in a checkout of the revision.

        So a link is followed before the `..` after it. A path that ends outside gives its place.
        """
        if "\0" in path:
            raise Unreadable("cannot be read (its name holds a null character)")
        # Windows alone drops a `..` before it follows links.
        whole = Path(os.path.abspath(path)) if os.name == "nt" else Path(path).absolute()
        names = deque(whole.parts)
        place = Path()
        inside: list[Entry] = []  # from the top down to `place`; empty while that is outside
        links = 0
        while names:
            name = names.popleft()
            if name == "..":
                place, inside = place.parent, inside[:-1]
            elif not inside or Path(name).anchor:
                place, inside = Path(os.path.realpath(as_stored(str(place / name)))), []
                if (below := self._below_top(place)) is not None:
                    place, inside = self.top, [self._root]
                    names.extendleft(reversed(below))
            elif isinstance(step := self._step(inside[-1], place, name), Entry):
                place, inside = step.place, [*inside, step]
            elif (links := links + 1) > _MOST_LINKS:
                raise Unreadable(f"is behind links that lead in a circle in revision {self.name}")
            else:
                names.extendleft(reversed(step.parts))
        return inside[-1] if inside else place

    def _step(self, folder: Entry, place: Path, name: str) -> Entry | Path:
        """What a folder held under a name, or else where the link of that name leads."""
        today = Path(as_stored(str(place / name)))
        if entry := _committed(folder, name, today):
            return entry.target() if entry.kind == "link" else entry
        if os.path.islink(today):  # one that was never committed, such as to a shared drive
            return Path(os.readlink(today))
        raise Absent(f"is not in revision {self.name}", _why_absent(folder.repository, today))

    def _below_top(self, place: Path) -> tuple[str, ...] | None:
        for folder in (place, *place.parents):
            if _is_same(folder, self.top):
                return place.relative_to(folder).parts
        return None


def _top_of_repository(scenario: str) -> Path:
    folder = Path(os.path.realpath(as_stored(scenario))).parent
    if not folder.is_dir():
        raise RequestError(f"The folder of {scenario} does not exist.")
    try:
        top = git(folder, "rev-parse", "--show-toplevel")
    except GitRefused as refusal:
        if "not a git repository (or any" in str(refusal):
            message = f"{scenario} is not in a git repository, so --rev cannot be used."
        else:
            message = f"git will not read the repository of {scenario}: {refusal}"
        raise RequestError(message) from None
    return Path(os.path.realpath(os.fsdecode(top.rstrip(b"\r\n"))))


def _committed(folder: Entry, name: str, today: Path) -> Entry | None:
    """git keeps one spelling of a name, where Windows and macOS take any letter case."""
    entries = folder.entries
    if name in entries:
        return entries[name]
    equal = [entry for other, entry in entries.items() if composed(other) == composed(name)]
    alike = [
        entry
        for other, entry in entries.items()
        if composed(other).casefold() == composed(name).casefold()
        and not _are_two_files(entry.place, today)
    ]
    candidates = equal or alike
    return candidates[0] if len(candidates) == 1 else None


def _is_same(one: Path, other: Path) -> bool:
    try:
        return os.path.samefile(one, other)
    except OSError:
        return False


def _are_two_files(one: Path, other: Path) -> bool:
    return os.path.exists(one) and os.path.exists(other) and not _is_same(one, other)


def _why_absent(repository: Path, today: Path) -> str:
    if os.path.exists(today / ".git"):
        return f"{today.name} is a repository of its own, which was not a submodule then."
    try:
        git(repository, "check-ignore", "--stdin", question=str(today))
    except GitRefused:
        return "Was it committed by then? If it was renamed, `git add` both names."
    return f"git is set to ignore {today.name}, so it keeps no earlier copy."
