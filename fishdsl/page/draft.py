"""A scenario as it is saved, and with the changes that are being tried."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from fishdsl.editing import REMOVED, Edit, edited
from fishdsl.editing.values import applied
from fishdsl.lazy import lazy
from fishdsl.page.folder import ChangedOnDisk, Folder
from fishdsl.problems import KeyPath, Position, RequestError, ScenarioError
from fishdsl.reading.files import Files
from fishdsl.reading.tree import Node
from fishdsl.resolve.context import Findings
from fishdsl.resolve.written.extends import read_scenario
from fishdsl.spec.values import as_number, as_percentage


class Saved:
    """Each input is read once, so that all that the page shows rests on one version of it."""

    def __init__(self, folder: Folder, file: str, inputs: dict[str, bytes] | None = None) -> None:
        self.folder, self.file = folder, file
        self.inputs = inputs or {file: folder.read(file)}
        self.unchanged = Draft(self, (), self.inputs[file])

    def fetch(self, path: str, limit: int) -> bytes:
        if path not in self.inputs:
            self.inputs.setdefault(path, self.folder.fetch(path, limit))
        return self.inputs[path]

    def changed_on_disk(self) -> list[str]:
        inputs = dict(self.inputs)  # a run may be adding to it
        return [path for path in inputs if not self.folder.still_holds(path, inputs[path])]

    def check_unchanged(self) -> None:
        for path in self.changed_on_disk():
            raise ChangedOnDisk(path)


class Draft:
    """The text that Save would write. Runs load this text, as `fishdsl run` will."""

    def __init__(self, saved: Saved, edits: tuple[Edit, ...], content: bytes) -> None:
        self.saved, self.file, self.edits, self.content = saved, saved.file, edits, content

    def files(self) -> Files:
        files = Files(self.saved.fetch)
        files.contents[self.file] = self.content
        return files

    @lazy
    def tree(self) -> Node:
        """Laid over the files that it extends. It is empty if the text cannot be read."""
        with suppress(ScenarioError):  # the run reports it
            return read_scenario(self.file, self.files(), Findings())
        return Node({}, Position(self.file))

    @lazy
    def values(self) -> dict[str, Any]:
        return dict(self.tree.plain())

    def with_edits(self, edits: Iterable[Edit]) -> "Draft":
        """Only the net change is kept, so a value that is put back leaves its line as it was."""
        wanted, start = self.values, self.saved.unchanged
        for edit in edits:
            if edit.path[:1] == ("extends",):
                raise RequestError("`extends` can be changed only in a text editor.")
            wanted = applied(wanted, edit)
        net = tuple(_differences(start.values, wanted, ()))
        if not net:
            return start
        return Draft(self.saved, net, edited(start.content, self.file, net, start.files()))


def _differences(old: Any, new: Any, path: KeyPath) -> Iterator[Edit]:
    if isinstance(old, dict) and isinstance(new, dict):
        # Additions come first, so that no mapping is empty on the way.
        for key in new | old:
            yield from _differences(old.get(key, REMOVED), new.get(key, REMOVED), (*path, key))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from _differences(*pair, (*path, index))
    elif old != new and not _is_same_number(old, new):
        yield Edit(path, new)


def _is_same_number(old: Any, new: Any) -> bool:
    return any(
        read(old) is not None and read(old) == read(new) for read in (as_number, as_percentage)
    )
