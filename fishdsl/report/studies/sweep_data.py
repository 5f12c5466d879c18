"""A sweep as JSON, CSV and a workbook, written cell by cell."""

import json
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, TextIO

from fishdsl.phrases import phrase
from fishdsl.report.content.explanation import as_written
from fishdsl.report.document import Cell
from fishdsl.report.key_words import key_words
from fishdsl.report.render.listings import Listings, heading, in_pages
from fishdsl.report.render.tidy import write_csv
from fishdsl.report.studies.measures import measure_column
from fishdsl.studies.outcome import POLICY_FIGURES, Outcome, recommended
from fishdsl.studies.sweep import Sweep

_WORDS = {
    "dynamics": phrase("Recruitment model"),
    "policy": phrase("Policy"),
    "catch_variability": phrase("Yearly change in catch"),
    "spr": phrase("SSB per recruit, as a share of unfished"),
    "objectives_met": phrase("Objectives met"),
    "current_f": phrase("Current F"),
    "recommended": phrase("Recommended policy"),
    "reason": phrase("Reason"),
}


def write_sweep_json(sweep: Sweep, stream: TextIO) -> None:
    names, scenario = [axis.name for axis in sweep.grid.axes], sweep.scenario
    opening = json.dumps({"name": scenario.name, "units": scenario.units.stated()})
    stream.write(opening[:-1] + ', "cells": [\n')
    for cell, outcome in sweep.store.cells():
        values = json.dumps(dict(zip(names, sweep.grid.values(cell), strict=True)))
        comma = "," if cell else ""
        stream.write(f'{comma}{{"values": {values}, {outcome[1:]}\n')
    stream.write("]}\n")


def write_sweep_csv(sweep: Sweep, stream: TextIO) -> None:
    for page in in_pages(_listing(sweep)):
        write_csv(stream, page)


def sweep_for_export(sweep: Sweep, form: Any) -> Listings:
    scenario, rows = sweep.scenario, _listing(sweep)
    words = _WORDS | {
        axis.name: key_words(axis.path, form, scenario).heading for axis in sweep.grid.axes
    }

    def measure_words(key: str) -> str:
        return measure_column(key, scenario, sweep.advice_year).heading

    headings = [heading(key, words.get(key) or measure_words(key)) for key in next(rows)]
    units = scenario.units.stated() | {"ssb": scenario.ssb_unit}
    notes: list[Sequence[Any]] = [
        (heading("key", phrase("Key")), heading("value", phrase("Value"))),
        ("name", scenario.name),
        ("advice_year", sweep.advice_year),
        *((f"units.{quantity}", unit) for quantity, unit in units.items()),
    ]
    return {"sweep": chain([headings], rows), "sweep_notes": notes}


def _listing(sweep: Sweep) -> Iterator[list[Any]]:
    """A row for each cell, dynamics and policy, with a column for each figure."""
    models = sweep.base["dynamics"].values()
    points = (name for dynamics in models for name in dynamics["reference_points"])
    shared = dict.fromkeys([*_cell_figures(sweep.base), *points])
    columns = [*POLICY_FIGURES, *shared, "recommended", "reason"]
    yield [*(axis.name for axis in sweep.grid.axes), "dynamics", "policy", *columns]
    for values, outcome in sweep.cells():
        cell = axis_cells(values)
        common = _cell_figures(outcome) | {
            "recommended": recommended(outcome),
            "reason": outcome.get("invalid"),
        }
        for under, dynamics in (outcome.get("dynamics") or {None: {}}).items():
            figures = common | {
                name: point["f"] for name, point in dynamics.get("reference_points", {}).items()
            }
            for policy, of_policy in (dynamics.get("policies") or {None: {}}).items():
                yield [*cell, under, policy, *map((figures | of_policy).get, columns)]


def axis_cells(values: Sequence[Any]) -> list[Cell]:
    return [value if isinstance(value, float) else as_written(value) for value in values]


def _cell_figures(outcome: Outcome) -> dict[str, Any]:
    """Those that hold for every dynamics and policy."""
    points = outcome.get("reference_points", {})
    figures = {name: point["f"] for name, point in points.items() if name != "current"}
    figures |= {f"current_{key}": value for key, value in points.get("current", {}).items()}
    estimates = outcome.get("estimates", {})
    return figures | {
        f"{name}/{key}": value for name, fit in estimates.items() for key, value in fit.items()
    }
