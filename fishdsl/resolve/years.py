"""Mappings whose keys are years."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from fishdsl import limits
from fishdsl.engine.timeline import Timeline
from fishdsl.problems import KeyPath, dotted, fault
from fishdsl.resolve.context import Context
from fishdsl.spec.values import as_number
from fishdsl.text import quoted

Written = TypeVar("Written")
T = TypeVar("T")


def year_keys(context: Context, path: KeyPath, entries: Mapping[str, object]) -> dict[int, str]:
    """Each year with its key as it is written, earliest first."""
    keys: dict[int, str] = {}
    for key in entries:
        year = as_number(key)
        if year is None or year % 1 or not 0 <= year < 1e5 or year in keys:
            message = f"{dotted(path)} needs a different year for each entry, not {quoted(key)}."
            raise fault(context.tree.locate((*path, key), key=True), message)
        keys[int(year)] = key
    return dict(sorted(keys.items()))


def timeline(
    context: Context,
    path: KeyPath,
    by_year: Mapping[str, Written],
    read: Callable[[KeyPath, Written], T],
    needed_from: int | None,
) -> Timeline[T]:
    """The `by_year` under this path, which must give a value for the year `needed_from`."""
    path = (*path, "by_year")
    if len(by_year) > limits.BY_YEAR_ENTRIES:
        text = f"passes the limit of {limits.BY_YEAR_ENTRIES:,} entries."
        raise context.error(path, text, "Keep only the years in which the value changes.")
    keys = year_keys(context, path, by_year)
    if not keys:
        raise context.error(path, "needs at least one year.")
    if needed_from is not None and min(keys) > needed_from:
        text = f"starts in {min(keys)}, but a value is needed from {needed_from}."
        raise context.error(path, text, f"Add an entry for {needed_from}.")
    return Timeline.of({year: read((*path, key), by_year[key]) for year, key in keys.items()})


def number_timeline(
    context: Context, path: KeyPath, written: Any, needed_from: int | None
) -> Timeline[float]:
    """A number, or numbers `by_year`."""
    if isinstance(written, float):
        return Timeline.always(written)
    by_year: Mapping[str, float] = written.by_year
    return timeline(context, path, by_year, lambda path, number: number, needed_from)
