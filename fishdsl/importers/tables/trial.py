"""Read a source's tables as the scenario will, so that blanks cannot hide their faults."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.importers.draft import UNITS
from fishdsl.importers.source import Source
from fishdsl.importers.tables.place import folder_of
from fishdsl.problems import Position, Problem, ScenarioError, fault
from fishdsl.reading.tree import Node, tree_of
from fishdsl.resolve.context import Context, Findings
from fishdsl.resolve.data.by_year_and_age import age_table
from fishdsl.resolve.data.columns import Columns
from fishdsl.resolve.loader import Builder
from fishdsl.spec.validation import validate


class Table(NamedTuple):
    label: str  # how a message names it
    data: Columns
    years: list[int]
    ages: list[int]
    values: FloatArray

    @property
    def file_name(self) -> str:
        return os.path.basename(self.data.table.file)

    def error(self, text: str, mend: str) -> ScenarioError:
        return fault(Position(self.data.table.file), f"{self.label} {text}", mend)


def table_of(data: Columns, quantity: str, *, shares_a_file: bool = False) -> Table:
    table, name = age_table(data, quantity), os.path.basename(data.table.file)
    return Table(
        label=f"`{quantity}` of {name}" if shares_a_file else name,
        data=data,
        years=np.asarray(table.years, dtype=int).tolist(),
        ages=np.asarray(table.ages, dtype=int).tolist(),
        values=np.asarray(table.values, dtype=float),
    )


def context_beside(source: Source) -> Context:
    """For reading single files of the source's folder by their names."""
    tree = _tree(folder_of(source), {})
    return Context(tree, validate(tree, []), source.files, Findings())


def tried(source: Source, sections: Mapping[str, Any]) -> tuple[Findings, list[Problem]]:
    """What loading these sections finds, and its errors. Paths start from the working folder."""
    tree, findings = _tree("", sections), Findings()
    try:
        Builder(source.path, source.files).build(tree, findings)
    except ScenarioError as error:
        return findings, [
            replace(problem, position=Position(source.path))
            if problem.position == tree.position
            else problem
            for problem in error.problems
        ]
    return findings, []


def _tree(folder: str, sections: Mapping[str, Any]) -> Node:
    """The units are stand-ins: nothing that depends on them is kept."""
    position = Position(os.path.join(folder, "scenario"))
    return tree_of({"fishdsl": 1, "units": UNITS, **sections}, position)
