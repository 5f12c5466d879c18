"""Work out what a file must say, so that laid over its base it means what is wanted.

Whether a mapping merges or replaces is the language's business, so each form is put to its merge.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from fishdsl.editing.values import REMOVED, node_of, value_at, with_value
from fishdsl.problems import KeyPath, RequestError, dotted
from fishdsl.resolve.context import Findings
from fishdsl.resolve.written.extends import laid_over


def meaning(base: Any, own: Any, path: KeyPath = ()) -> Any:
    return laid_over(node_of(base), node_of(own), path, Findings()).plain()


def own_values(base: Any, own: Any, wanted: Any, path: KeyPath) -> Any:
    """The file's own values, changed as near to the path as gives the wanted meaning."""
    for candidate in _candidates(base, own, wanted, path):
        if meaning(base, candidate) == wanted:
            return candidate
    raise RequestError(f"{dotted(path)} cannot be changed here; change it in the extended file.")


def _candidates(base: Any, own: Any, wanted: Any, path: KeyPath) -> Iterator[Any]:
    yield own
    # A list is never merged, so it is set as a whole.
    while isinstance(path[-1], int) and len(path) > 1:
        path = path[:-1]
    for depth in range(len(path), 0, -1):
        place = path[:depth]
        inherited, value = value_at(base, place), value_at(wanted, place)
        forms = [value, override(inherited, value, place)]
        if value_at(own, place) is REMOVED:
            forms.reverse()  # where nothing is written yet, write the least
        for form in forms:
            with suppress(RequestError):  # a list on the way is not in this file
                yield with_value(own, place, form)


def override(base: Any, wanted: Any, path: KeyPath = ()) -> Any:
    """The least that turns the base into what is wanted."""
    if wanted is REMOVED:
        return None
    if not isinstance(base, dict) or not isinstance(wanted, dict):
        return wanted
    inherited = node_of(base).plain()
    changes = {
        key: override(base.get(key), wanted.get(key, REMOVED), (*path, key))
        for key in inherited | wanted
        if inherited.get(key) != wanted.get(key)
    }
    return changes if meaning(base, changes, path) == wanted else wanted
