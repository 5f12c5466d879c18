"""Turn a file's text from one set of values to another, by the smallest steps."""

from collections.abc import Iterator
from typing import Any

from fishdsl.editing.source import Source, Splice
from fishdsl.editing.spans import Span, spans_of
from fishdsl.editing.spelling import inline
from fishdsl.editing.splicing import Splicer
from fishdsl.editing.values import REMOVED, Edit, value_at
from fishdsl.problems import KeyPath


def rewritten(source: Source, before: Any, after: Any) -> Source:
    for step in _steps(before, after, ()):
        source = _with_step(source, step)
    return source


def _steps(old: Any, new: Any, path: KeyPath) -> Iterator[Edit]:
    """Additions come before removals, so that no mapping is left empty on the way."""
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict) and old and new:
        for key in new | old:
            yield from _steps(old.get(key, REMOVED), new.get(key, REMOVED), (*path, key))
    elif isinstance(old, list) and isinstance(new, list) and old and new:
        kept = list(old)
        for index, item in enumerate(new):
            while len(kept) > len(new) and kept[index] != item:
                del kept[index]
                yield Edit((*path, index), REMOVED)
            yield from _steps(value_at(kept, (index,)), item, (*path, index))
        for index in reversed(range(len(new), len(kept))):
            yield Edit((*path, index), REMOVED)
    else:
        yield Edit(path, new)


def _with_step(source: Source, step: Edit) -> Source:
    root = spans_of(source.text)
    trail = _trail(root, step.path)
    is_written = len(trail) > len(step.path)
    if aliases := _aliases_in_the_way(root, trail, is_written=is_written):
        copies = [Splice(alias.start, alias.end, inline(alias.values())) for alias in aliases]
        return _with_step(source.spliced(copies), step)
    if merging := _merge_in_the_way(trail, step):
        return _with_step(_unmerged(source, step.path[: trail.index(merging)]), step)
    splicer = Splicer(source, root)
    if not is_written:
        return source.spliced(splicer.adding(trail[-1], step.path[-1], step.value))
    parent, span = trail[-2:]
    if step.value is REMOVED:
        return source.spliced(splicer.removing(parent, span))
    return source.spliced(splicer.replacing(parent, span, step.value))


def _trail(root: Span, path: KeyPath) -> list[Span]:
    """The values on the way to a path, as far as they are written."""
    trail = [root]
    for key in path:
        if (child := trail[-1].child(key)) is None:
            break
        trail.append(child)
    return trail


def _aliases_in_the_way(root: Span, trail: list[Span], *, is_written: bool) -> list[Span]:
    """Those that must become copies, so that a change here changes no other place."""
    changing = {*trail, *trail[-1].walk()} if is_written else set(trail)
    aliases = [span for span in root.walk() if span.target in changing]
    if trail[-1].kind == "alias" and not is_written:
        aliases.append(trail[-1])
    return aliases


def _merge_in_the_way(trail: list[Span], step: Edit) -> Span | None:
    """The mapping whose `<<` brings a key that the step reaches into, or removes."""
    depth = min(len(trail), len(step.path)) - 1
    mapping, key = trail[depth], step.path[depth]
    overrides = depth == len(step.path) - 1 and step.value is not REMOVED
    return mapping if key in _merged_values(mapping) and not overrides else None


def _merged_values(mapping: Span) -> dict[str, Any]:
    merge = mapping.child("<<")
    return _flattened({"<<": merge.values()}) if merge else {}


def _flattened(values: dict[str, Any]) -> dict[str, Any]:
    sources = values.get("<<", [])
    merged: dict[str, Any] = {}
    for source in sources if isinstance(sources, list) else [sources]:
        merged = _flattened(source) | merged
    return merged | {key: value for key, value in values.items() if key != "<<"}


def _unmerged(source: Source, path: KeyPath) -> Source:
    """With the keys that the mapping's `<<` brings written out in its place."""
    mapping = _trail(spans_of(source.text), path)[-1]
    for key, value in _merged_values(mapping).items():
        if not mapping.child(key):
            source = _with_step(source, Edit((*path, key), value))
    return _with_step(source, Edit((*path, "<<"), REMOVED))
