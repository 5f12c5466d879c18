"""Load a scenario: read it, check it and resolve it, reporting every problem in one pass."""

import os
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishdsl.problems import Problem, ScenarioError
from fishdsl.reading.files import Files
from fishdsl.reading.tree import Node
from fishdsl.resolve.assembly import assemble
from fishdsl.resolve.cautions import cautions
from fishdsl.resolve.context import Context, Findings
from fishdsl.resolve.management.lists import with_lists_taken_apart
from fishdsl.resolve.scenario import Scenario
from fishdsl.resolve.sections import check_entry_counts
from fishdsl.resolve.units import Units
from fishdsl.resolve.written.extends import read_scenario
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.spec.scenario import Written
from fishdsl.spec.validation import revalidate, validate


def load(path: str | os.PathLike[str]) -> Scenario:
    """Read and check a scenario file, and work out its estimates.

    Raises ScenarioError with every problem that was found.
    """
    return load_from(os.fspath(path), Files()).scenario


def load_from(file: str, files: Files) -> ScenarioFile:
    found = Findings()
    try:
        tree = read_scenario(file, files, found)
    except ScenarioError as error:
        raise ScenarioError(_in_order([*found.errors, *error.problems])) from None
    return with_cautions(Builder(file, files).build(tree, found))


def with_cautions(loaded: ScenarioFile) -> ScenarioFile:
    warnings = tuple(_in_order([*loaded.scenario.warnings, *cautions(loaded)]))
    return replace(loaded, scenario=replace(loaded.scenario, warnings=warnings))


class _Estimated(NamedTuple):
    section: Node | None
    units: Units
    found: Findings


class Builder:
    """Builds scenarios from trees. Variants of one tree share what they have not changed."""

    def __init__(self, file: str, files: Files) -> None:
        self.file, self.files = file, files
        self._validated: tuple[Node, Written] | None = None
        self._estimated: _Estimated | None = None

    def build(self, tree: Node, found: Findings | None = None) -> ScenarioFile:
        found = found or Findings()
        last, as_written, tree = self._validated, tree, with_lists_taken_apart(tree, found)
        written = revalidate(tree, *last, found.errors) if last else validate(tree, found.errors)
        self._validated = last if found.errors else (tree, written)
        context = Context(tree, written, self.files, found)
        with np.errstate(all="ignore"):  # values are checked for what overflow leaves behind
            with context.attempt():
                check_entry_counts(context)
                self._estimate(context)
            scenario = assemble(context, self.file)
        if found.errors or scenario is None:
            raise ScenarioError(_in_order(found.errors))
        scenario = replace(scenario, warnings=tuple(_in_order(found.warnings)))
        return ScenarioFile(scenario, as_written, tree, written, found)

    def _estimate(self, context: Context) -> None:
        if not context.written.estimates:
            return
        section, last = context.tree.child("estimates"), self._estimated
        if last is None or last.section is not section or last.units != context.units:
            from fishdsl.resolve.data.estimates import run_estimates

            found = Findings()
            run_estimates(replace(context, found=found))
            last = self._estimated = _Estimated(section, context.units, found)
        context.found.take_in(last.found)


def _in_order(problems: list[Problem]) -> list[Problem]:
    files = list(dict.fromkeys(problem.position.file for problem in problems))

    def place(problem: Problem) -> tuple[int, int, int]:
        position = problem.position
        return files.index(position.file), position.line, position.column

    return sorted(dict.fromkeys(problems), key=place)
