"""Describe a sweep. Its cells are read one by one, so that a large one needs no more memory."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, TextIO

import numpy as np

from fishdsl.report.chart import Chart, Series, Surface
from fishdsl.report.content.explanation import as_written
from fishdsl.report.document import Block, Bullets, Cell, Column, Document, Section, Table
from fishdsl.report.render.listings import Listings, in_pages
from fishdsl.report.render.tidy import write_csv
from fishdsl.report.studies.measures import measure_column, recommendation_word
from fishdsl.studies.axes import Axis
from fishdsl.studies.outcome import (
    MEASURES,
    POLICY_FIGURES,
    POLICY_MEASURES,
    Focus,
    Outcome,
    headline_measures,
    leading_policy,
    recommended,
)
from fishdsl.studies.sweep import Sweep
from fishdsl.text import counted

_PAGE_ROWS = 500
_MOST_REASONS = 10


class SweepReport:
    def __init__(self, sweep: Sweep, focus: Focus, measures: Sequence[str]) -> None:
        self.sweep, self.axes, self.scenario = sweep, sweep.grid.axes, sweep.scenario
        varied = [
            str(axis.path[1])
            for axis in self.axes
            if axis.path[0] == "policies" and len(axis.path) > 1
        ]
        self.policy = focus.policy or next(iter(varied), None) or leading_policy(sweep.base)
        self.dynamics: list[str | None] = (
            [focus.dynamics] if focus.dynamics else [*self.scenario.dynamics] or [None]
        )
        self.measures = headline_measures(sweep.base)
        if measures:
            self.measures = tuple(measures)
        elif varied and Focus(self.policy).value(sweep.base, "ypr") is not None:
            self.measures = ("ypr", *self.measures)
        elif any(axis.path[:2] == ("stock", "current_f") for axis in self.axes):
            self.measures = ("current_ypr", *self.measures)
        elif self.policy:
            self.measures = ("F35%", *self.measures)
        self.advice_year = sweep.job.years.advice_year if sweep.job.years else None
        self.reasons: Counter[str] = Counter()

    def document(self, *sections: Section) -> Document:
        size = counted(self.sweep.grid.size, "cell")
        whose = f" Catch and SSB are those of {self.policy}." if self.policy else ""
        return Document(f"{self.scenario.name}: sweep", sections, f"{size}.{whose}")

    def pages(self) -> Iterator[Table]:
        """The cells as tables of a few hundred rows, under each dynamics in turn."""
        columns = [Column(axis.name, "whole" if axis.is_numeric else "text") for axis in self.axes]
        columns += [
            measure_column(measure, self.scenario, self.advice_year) for measure in self.measures
        ]
        if self.scenario.objectives:
            columns.append(Column("Recommended"))
        self.reasons.clear()
        for dynamics in self.dynamics:
            rows = self._rows(Focus(self.policy, dynamics))
            while page := list(islice(rows, _PAGE_ROWS)):
                yield Table(
                    "sweep",
                    f"Under {dynamics}" if dynamics else "",
                    columns,
                    page,
                    labels=len(self.axes),
                )

    def _rows(self, focus: Focus) -> Iterator[list[Cell]]:
        for values, outcome in self.sweep.cells():
            row = _axis_cells(values)
            figures = [focus.value(outcome, measure) for measure in self.measures]
            row += [
                "invalid" if "invalid" in outcome else "undefined" if x is None else x
                for x in figures
            ]
            if None in figures:
                self._note(outcome, focus)
            yield row + ([recommendation_word(outcome)] if self.scenario.objectives else [])

    def _note(self, outcome: Outcome, focus: Focus) -> None:
        under = outcome.get("dynamics", {}).get(focus.dynamics, {})
        points = outcome.get("reference_points", {}) | under.get("reference_points", {})
        subjects = [
            under.get("policies", {}).get(self.policy, {}),
            *(points.get(m, {}) for m in self.measures),
        ]
        reason = outcome.get("invalid") or next(
            (each["reason"] for each in subjects if "reason" in each), ""
        )
        if reason and (reason in self.reasons or len(self.reasons) < _MOST_REASONS):
            self.reasons[reason] += 1

    def closing_notes(self) -> Bullets:
        """Why cells are marked, once the pages have been read."""
        return Bullets(
            [f"{counted(count, 'row')}: {reason}" for reason, count in self.reasons.items()]
        )

    def with_figures(self) -> Document:
        cells: list[Block] = ["The cells are too many to list here; --format csv gives them all."]
        if self.sweep.grid.size <= _PAGE_ROWS:
            cells = [*self.pages(), self.closing_notes()]
        figures: list[Block] = list(self._charts()) or [
            "There are none: a figure needs a result that varies over one or two variables."
        ]
        return self.document(Section("Figures", figures), Section("Cells", cells))

    def _charts(self) -> Iterator[Chart]:
        axes = [axis for axis in self.axes if len(axis.values) > 1]
        if len(axes) not in (1, 2):
            return
        shown = (
            [m for m in MEASURES if m not in ("F40%", "lowest_ssb")] if self.scenario.recipe else []
        )
        for measure in dict.fromkeys([*self.measures, *shown]):
            own = measure in (*POLICY_MEASURES, "risk", "Fmsy", "Fequilibrium")
            for dynamics in self.dynamics if own else self.dynamics[:1]:
                focus = Focus(self.policy, dynamics)
                values = np.array(
                    [focus.value(outcome, measure) for _, outcome in self.sweep.cells()], float
                )
                known = values[~np.isnan(values)]
                if known.size > 1 and np.ptp(known) > 1e-6 * np.abs(known).max():
                    column = measure_column(measure, self.scenario, self.advice_year)
                    title = column.name + (
                        f" of {self.policy}" if measure in (*POLICY_MEASURES, "risk", "ypr") else ""
                    )
                    label = column.heading + (" (share)" if column.kind == "percent" else "")
                    yield _chart(title + f" under {dynamics}" * own, label, axes, values)

    def write_json(self, stream: TextIO) -> None:
        names = [axis.name for axis in self.axes]
        units = self.scenario.units.stated()
        stream.write(
            json.dumps({"name": self.scenario.name, "units": units})[:-1] + ', "cells": [\n'
        )
        for cell, outcome in self.sweep.store.cells():
            values = json.dumps(dict(zip(names, self.sweep.grid.values(cell), strict=True)))
            comma = "," if cell else ""
            stream.write(f'{comma}{{"values": {values}, {outcome[1:]}\n')
        stream.write("]}\n")

    def write_csv(self, stream: TextIO) -> None:
        for page in in_pages(self._listing()):
            write_csv(stream, page)

    def for_export(self) -> Listings:
        units = self.scenario.units.stated() | {"ssb": self.scenario.ssb_unit}
        notes: list[Sequence[Any]] = [
            ("key", "value"),
            ("name", self.scenario.name),
            ("advice_year", self.advice_year),
            *((f"units.{quantity}", unit) for quantity, unit in units.items()),
        ]
        return {"sweep": self._listing(), "sweep_notes": notes}

    def _listing(self) -> Iterator[list[Any]]:
        """A row for each cell, dynamics and policy, with a column for each figure."""
        shared = dict.fromkeys([*_cell_figures(self.sweep.base), *self._dynamics_points()])
        columns = [*POLICY_FIGURES, *shared, "recommended", "reason"]
        yield [*(axis.name for axis in self.axes), "dynamics", "policy", *columns]
        for values, outcome in self.sweep.cells():
            cell = _axis_cells(values)
            common = _cell_figures(outcome) | {
                "recommended": recommended(outcome),
                "reason": outcome.get("invalid"),
            }
            for under, dynamics in (outcome.get("dynamics") or {None: {}}).items():
                figures = common | {
                    name: point["f"] for name, point in dynamics.get("reference_points", {}).items()
                }
                for policy, own in (dynamics.get("policies") or {None: {}}).items():
                    yield [*cell, under, policy, *map((figures | own).get, columns)]

    def _dynamics_points(self) -> Iterator[str]:
        return (
            name
            for each in self.sweep.base["dynamics"].values()
            for name in each["reference_points"]
        )


def _axis_cells(values: list[Any]) -> list[Cell]:
    return [value if isinstance(value, float) else as_written(value) for value in values]


def _cell_figures(outcome: Outcome) -> dict[str, Any]:
    """Those that hold for every dynamics and policy."""
    points = outcome.get("reference_points", {})
    figures = {name: point["f"] for name, point in points.items() if name != "current"}
    figures |= {f"current_{key}": value for key, value in points.get("current", {}).items()}
    estimates = outcome.get("estimates", {})
    return figures | {
        f"{name}/{key}": value for name, each in estimates.items() for key, value in each.items()
    }


def _places(axis: Axis) -> tuple[list[float], list[int], list[str]]:
    """An axis's places in rising order, that order, and names for values that are not numbers."""
    order = list(range(len(axis.values)))
    if not axis.is_numeric:
        return list(map(float, order)), order, [as_written(value) for value in axis.values]
    order.sort(key=axis.values.__getitem__)
    return [axis.values[index] for index in order], order, []


def _chart(title: str, label: str, axes: list[Axis], values: Any) -> Chart:
    x, x_order, x_names = _places(axes[0])
    marked = bool(np.isnan(values).any())
    if len(axes) == 1:
        y = values[x_order]
        series = ([Series("line", x, y, "", 0)] if not x_names else []) + (
            [Series("points", x, y, "", 0)] if len(x) < 40 else []
        )
        caption = "Gaps are cells that are invalid or undefined." * marked
        log = bool(np.nanmin(y) > 0 and np.nanmax(y) > 1000 * np.nanmin(y))
        return Chart(title, axes[0].name, label, series, caption, x_names=x_names, log_y=log)
    y, y_order, y_names = _places(axes[1])
    z = values.reshape(len(x), len(y))[x_order][:, y_order].T
    caption = "Crosses are cells that are invalid or undefined." * marked
    surface = Surface(x, y, z, label)
    return Chart(
        title,
        axes[0].name,
        axes[1].name,
        (),
        caption,
        x_names=x_names,
        y_names=y_names,
        surface=surface,
    )
