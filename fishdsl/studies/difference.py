"""What differs between two scenarios, and what each difference did to the advice."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from fishdsl.problems import KeyPath, Position, ScenarioError
from fishdsl.reading.files import Files
from fishdsl.reading.tree import Node, tree_of
from fishdsl.resolve.loader import Builder
from fishdsl.resolve.scenario import Scenario
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.resolve.written.forms import plain_form
from fishdsl.results.meter import Progress
from fishdsl.spec.scenario import NAMED_SECTIONS
from fishdsl.studies.outcome import Outcome, try_variants
from fishdsl.studies.study_years import study_years

_WITHOUT_MEANING = ("name", "source", "description", "language", "fishdsl")
_TAGS = ("model", "method", "rule", "from")
# Keys that tell, just by being there, which kind of policy or of value a mapping is.
_KINDS = {
    *("f", "catch", "landings", "harvest_rate", "rebuild", "p_star", "schedule"),
    *("samples", "age50", "age", "males", "by_year", "mean", "resample", "fishing"),
}
_OF_ONE_KIND = ("initial", "fleets", "allocation", "parts")  # whatever keys they hold


class Change(NamedTuple):
    path: KeyPath
    before: Any  # None where the key is absent
    after: Any
    is_table: bool = False


class BridgeStep(NamedTuple):
    changes: tuple[Change, ...]  # several where they are only valid together
    outcome: Outcome  # with these and all earlier steps applied


@dataclass(frozen=True)
class Difference:
    """All values are in the units of the second scenario."""

    old: Scenario
    new: Scenario
    changes: tuple[Change, ...]
    before: Outcome
    bridge: tuple[BridgeStep, ...]
    form: dict[str, Any]  # the second scenario as plain values

    @property
    def advice_year(self) -> int:
        return max(self.old.advice_year, self.new.advice_year)

    @property
    def after(self) -> Outcome:
        return self.bridge[-1].outcome if self.bridge else self.before


def compare(
    old_file: ScenarioFile, new_file: ScenarioFile, progress: Progress | None = None
) -> Difference:
    old, new = old_file.scenario, new_file.scenario
    # A unit that only the first file states is kept, so that the first stays valid.
    units = new.units._replace(
        length=new.units.length or old.units.length, weight=new.units.weight or old.units.weight
    )
    first, second = (plain_form(file, units) for file in (old_file, new_file))
    for key in _WITHOUT_MEANING:
        first[key] = second[key]
    tables = {*old_file.found.tables, *new_file.found.tables}
    changes = tuple(_changes(first, second, (), tables))
    restated = _only_restated(changes, old_file, new_file)
    changes = tuple(change for change in changes if change not in restated)

    builder, tree = Builder(new.file, Files.holding({})), tree_of(first, Position(new.file))
    tree = _applied(tree, restated)

    def is_valid(tree: Node) -> bool:
        try:
            builder.build(tree)
        except ScenarioError:
            return False
        return True

    years = study_years([old, new])
    (before,) = try_variants(builder, [tree], years)
    bridge, waiting = [], list(changes)
    while waiting:
        step = _next_step(tree, waiting, is_valid)
        tree, waiting = _applied(tree, step), [change for change in waiting if change not in step]
        bridge.append(BridgeStep(tuple(step), try_variants(builder, [tree], years)[0]))
        if progress:
            progress(len(changes) - len(waiting), len(changes))
    return Difference(old, new, changes, before, tuple(bridge), second)


def _applied(tree: Node, changes: list[Change]) -> Node:
    for change in changes:
        tree = tree.with_value(change.path, change.after)
    return tree


def _next_step(tree: Node, waiting: list[Change], is_valid: Callable[[Node], bool]) -> list[Change]:
    """The first change that is valid alone, or else a group that cannot be made smaller."""
    for change in waiting:
        if is_valid(_applied(tree, [change])):
            return [change]
    group, shrank = list(waiting), True
    while shrank:
        shrank = False
        for change in reversed(group):
            rest = [other for other in group if other is not change]
            if rest and is_valid(_applied(tree, rest)):
                group, shrank = rest, True
    return _smallest_part(tree, group, is_valid)


def _smallest_part(
    tree: Node, group: list[Change], is_valid: Callable[[Node], bool]
) -> list[Change]:
    """Two knots of changes may each need all of their own; they are then separate steps."""
    by_section: dict[KeyPath, list[Change]] = {}
    for change in group:
        depth = 2 if change.path[0] in NAMED_SECTIONS else 1
        by_section.setdefault(change.path[:depth], []).append(change)
    return next((part for part in by_section.values() if is_valid(_applied(tree, part))), group)


def _changes(before: Any, after: Any, path: KeyPath, tables: set[KeyPath]) -> Iterator[Change]:
    if path in tables and isinstance(before, dict) and isinstance(after, dict):
        if not _same(*map(_in_any_row_order, (before, after))):
            yield Change(path, before, after, is_table=True)
    elif _same_kind(before, after, path):
        for key in dict.fromkeys([*after, *before]):
            if key != "description" or len(path) < 2:
                yield from _changes(before.get(key), after.get(key), (*path, key), tables)
    elif path == ("reference_points",):
        if set(before) != set(after):
            yield Change(path, before, after)
    elif not _same(before, after):
        yield Change(path, before, after)


def _same_kind(before: Any, after: Any, path: KeyPath) -> bool:
    """Whether two mappings are one kind of thing, so that their keys can be compared."""
    if not (isinstance(before, dict) and isinstance(after, dict)):
        return False
    if len(path) < 2:
        return True
    if path[-1] not in _OF_ONE_KIND and before.keys() & _KINDS != after.keys() & _KINDS:
        return False
    return all(before.get(tag) == after.get(tag) for tag in _TAGS)


def _in_any_row_order(table: dict[str, Any]) -> dict[str, Any]:
    """Rows sorted, unless their order is their time."""
    is_series_without_years = ("ssb" in table or "catch" in table) and "year" not in table
    if is_series_without_years or "period" in table or "from" in table:
        return table
    names = sorted(table)

    def key(row: tuple[Any, ...]) -> list[tuple[int, Any]]:
        return [(0, cell) if isinstance(cell, float) else (1, str(cell)) for cell in row]

    rows = sorted(zip(*(table[name] for name in names), strict=True), key=key)
    return {name: [row[index] for row in rows] for index, name in enumerate(names)}


def _same(before: Any, after: Any) -> bool:
    if isinstance(before, dict) and isinstance(after, dict):
        return before.keys() == after.keys() and all(_same(before[k], after[k]) for k in before)
    if isinstance(before, list) and isinstance(after, list):
        return len(before) == len(after) and (before == after or all(map(_same, before, after)))
    if isinstance(before, float) and isinstance(after, float):
        return math.isclose(before, after, rel_tol=1e-9)  # a change of units rounds
    return bool(before == after)


def _only_restated(
    changes: tuple[Change, ...], old: ScenarioFile, new: ScenarioFile
) -> list[Change]:
    """Changes of form alone, such as a curve written out as its numbers.

    They count as changes once anything that they rest on changes too.
    """
    drawn = old.found.drawn | new.found.drawn | old.found.kept | new.found.kept

    def same_value(change: Change) -> bool:
        one, other = (file.found.resolved.get(change.path) for file in (old, new))
        return bool(one and other and _same(one.value, other.value) and change.path not in drawn)

    restated = [
        change
        for change in changes
        if same_value(change) and old.scenario.units == new.scenario.units
    ]
    sources = (("estimates",), ("stock", "growth"), ("stock", "length"), ("stock", "ages"))
    others = [change.path for change in changes if change not in restated]
    if any(path[: len(source)] == source for path in others for source in sources):
        return []
    return [change for change in restated if change.path[-1] != "current_f" or not others]
