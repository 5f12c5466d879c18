"""The reference points in brief, with the recruitment models side by side."""

import numpy as np

from fishdsl.engine import levels
from fishdsl.engine.simulated_search import SimulatedPoint
from fishdsl.phrases import phrase
from fishdsl.report import digits
from fishdsl.report.content.policy_rows import model_group, series_column
from fishdsl.report.content.stock_tables import point_name, reference_points
from fishdsl.report.document import Cell, Column, Table, headed, trimmed
from fishdsl.resolve.management.level_names import compact
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult, Point
from fishdsl.text import listed


def points_table(result: Result) -> Table:
    """An F that is adopted for a computed point, such as `published F35%`, stands in its row."""
    adopted = {n: p for n, p in result.adopted.items() if result.scenario.adopted[n].kind == "f"}
    points: dict[str, tuple[Point, list[str]]] = {
        n: (p, []) for n, p in result.reference_points.items()
    }
    for name, point in adopted.items():
        twins = [
            n
            for n in result.reference_points
            if compact(name) == compact(n) or name.endswith(f" {n}")
        ]
        if twins and point.f is not None:
            points[twins[0]][1].append(headed(digits.rate(point.f), name))
        else:
            points[phrase("{name} (adopted)", name=name)] = (point, [])
    ordered = sorted(
        points.items(), key=lambda each: np.inf if each[1][0].f is None else each[1][0].f
    )
    rows: list[list[Cell]] = [
        [point_name(name), point.f, listed(beside) or "", point.spr, point.ypr]
        for name, (point, beside) in ordered
    ]
    whole = reference_points(result)
    columns = [*whole.columns[:2], Column(phrase("Adopted F")), *whole.columns[2:4]]
    if not any(row[2] for row in rows):
        rows = [[*row[:2], None, *row[3:]] for row in rows]
    return trimmed(Table("points", "", columns, rows, whole.notes))


def _points_of(dynamics: DynamicsResult) -> dict[str, Point | SimulatedPoint]:
    points: dict[str, Point | SimulatedPoint] = {}
    if dynamics.ssb0:
        points[phrase("unfished")] = Point(0.0, ssb=dynamics.ssb0, catch=0.0, landings=0.0)
    points |= {name: dynamics.reference_points[name] for name in levels.OF_DYNAMICS}
    return points | dict(dynamics.simulated_points)


def long_term_table(result: Result) -> Table:
    """Simulated points stand in place of steady ones, as they do for the policies."""
    by_model = {name: _points_of(each) for name, each in result.dynamics.items()}
    names = dict.fromkeys(
        name for own in sorted(by_model.values(), key=len, reverse=True) for name in own
    )
    shown = ["f", "ssb", "catch", *(["landings"] if result.scenario.has_discards else [])]
    columns = [Column(phrase("Long term"))]
    columns += [
        series_column(result, series)._replace(group=model_group(result, model))
        for model in by_model
        for series in shown
    ]
    rows: list[list[Cell]] = [
        [
            point_name(name),
            *(
                getattr(own.get(name), series, None)
                for own in by_model.values()
                for series in shown
            ),
        ]
        for name in names
    ]
    reasons: dict[str, dict[str, None]] = {}
    for own in by_model.values():
        for name, point in own.items():
            if point.f is None:
                reasons.setdefault(point.reason or "", {})[name] = None
    notes: list[str] = [
        phrase("No {names}. {reason}", names=listed(map(point_name, lacking), "or"), reason=reason)
        for reason, lacking in reasons.items()
    ]
    if simulated := dict.fromkeys(
        n for own in result.dynamics.values() for n in own.simulated_points
    ):
        notes.append(
            phrase(
                "Found with the uncertainty simulated: {names}.",
                names=listed(map(point_name, simulated)),
            )
        )
    if replaced := [
        n for n in result.scenario.adopted if compact(n) in map(compact, [*names, levels.SSBMSY])
    ]:
        notes.append(
            phrase(
                "The policies use the adopted {names}, not the one here.", names=listed(replaced)
            )
        )
    return trimmed(Table("long_term", "", columns, rows if by_model else [], notes))
