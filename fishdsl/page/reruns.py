"""Load and run one draft after another, without doing again what a change leaves alone."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishdsl.engine.threads import Threads
from fishdsl.page.draft import Draft
from fishdsl.page.remembered import Remembered
from fishdsl.reading.tree import Node
from fishdsl.resolve.context import Findings
from fishdsl.resolve.loader import Builder, load_from, with_cautions
from fishdsl.resolve.written.extends import read_scenario
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.results.evaluation import Evaluation
from fishdsl.results.meter import Meter, Progress
from fishdsl.results.result import Result
from fishdsl.results.run import result_of


class Reruns:
    """For the drafts of one saved file, whose data files are therefore the same."""

    def __init__(self, threads: Threads) -> None:
        self._threads = threads
        self._last: ScenarioFile | None = None
        self._builder: Builder | None = None  # that which made it
        self._remembered: Remembered | None = None
        self._meter: Meter | None = None

    def load(self, draft: Draft) -> ScenarioFile:
        """As `load_from`, but estimates that stand as they stood are not fitted again."""
        files, found, last = draft.files(), Findings(), self._last
        if "estimates" not in draft.values:
            return load_from(draft.file, files)
        tree = read_scenario(draft.file, files, found)
        builder = Builder(draft.file, files)
        if last and self._builder and _has_same_data(tree, last.tree):
            # The builder knows the section by its identity, and does not read its files again.
            tree = replace(tree, value=tree.value | {"estimates": last.tree.child("estimates")})
            files.contents |= {**last.scenario.inputs, draft.file: draft.content}
            builder = self._builder
            builder.files = files
        loaded = builder.build(tree, found)
        self._last, self._builder = loaded, builder
        return with_cautions(loaded)

    def run(self, loaded: ScenarioFile, progress: Progress) -> Result:
        """As `results.run`, and with the same numbers."""
        self._meter = Meter(loaded.scenario, progress)
        if not (self._remembered and self._remembered.serves(loaded)):
            self._remembered = Remembered(loaded)
        with np.errstate(all="ignore"):
            evaluation = Evaluation(loaded.scenario, self._threads, self._count)
            self._remembered.project(evaluation, self._count)
            return result_of(evaluation)

    def _count(self, years: int) -> None:
        """A remembered simulation outlives its run, and must report to the one under way."""
        if self._meter:
            self._meter.add(years)


def _has_same_data(tree: Node, other: Node) -> bool:
    """Nodes are equal only in the same place, so the estimates' warnings keep true lines."""
    is_same = tree.child("estimates") == other.child("estimates")
    return is_same and list(_files_named(tree)) == list(_files_named(other))


def _files_named(node: Node) -> Iterator[object]:
    for key, child in node.value.items() if isinstance(node.value, dict) else ():
        if key in ("file", "samples"):
            yield child.plain()
        yield from _files_named(child)
