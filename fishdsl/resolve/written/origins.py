"""List every value of a scenario with where it came from."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from fishdsl.problems import KeyPath, Position
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.spec.base import Model, fields_by_key


class Origin(NamedTuple):
    path: KeyPath
    value: Any
    how: str  # "written", "default", "curve", "file" or "estimate"
    detail: str
    position: Position | None


def origins(file: ScenarioFile) -> list[Origin]:
    return list(_walk(file, file.found.with_served_keys(file.written), ()))


def _walk(file: ScenarioFile, value: Any, path: KeyPath) -> Iterator[Origin]:
    tree, found = file.tree, file.found
    node = tree.find(path)
    position = tree.locate(path) if node and node.value is not None else None
    if path in found.tables:
        data = found.tables[path]
        size = f"{data.rows.size:,} rows of {', '.join(data.values)}"
        inline = bool(data.table.cell_positions)
        yield Origin(
            path, size, "written" if inline else "file", "" if inline else data.table.file, position
        )
    elif inner_tables := [at for at in found.tables if at[:-1] == path and path[-1] == "files"]:
        for at in inner_tables:
            yield from _walk(file, None, at)
    elif path in found.resolved:
        for inner, resolved in found.resolved.items():
            if inner[: len(path)] == path:
                shown = resolved.value
                if isinstance(shown, tuple):
                    shown = list(shown)
                if isinstance(shown, dict) and "samples" in shown:
                    shown = f"{len(shown['samples']):,} samples"
                source = ("stock", "growth") if inner == ("stock", "length") and not node else inner
                where = None if resolved.how == "default" else tree.locate(source)
                yield Origin(inner, shown, resolved.how, resolved.detail, where)
    elif isinstance(value, Model):
        for key, field in fields_by_key(type(value)).items():
            yield from _walk(file, getattr(value, field), (*path, key))
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _walk(file, item, (*path, key))
    elif value not in (None, "", []):
        yield Origin(path, value, "written" if position else "default", "", position)
