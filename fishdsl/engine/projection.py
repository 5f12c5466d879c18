"""The one projection: a policy, year by year, over all its columns.

All columns go through a year together, so memory does not grow with the years.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.figures import Figures
from fishdsl.engine.policy import Phase, Policy
from fishdsl.engine.state import State
from fishdsl.engine.threads import Threads
from fishdsl.engine.year import Year, live_year

T = TypeVar("T")


@dataclass(eq=False, repr=False)
class Projection:
    policy: Policy
    states: list[State]  # of each block, at the start of `year`
    threads: Threads

    @property
    def year(self) -> int:
        return self.states[0].year

    def branch(self, policy: Policy) -> "Projection":
        """One that goes on from here under another policy."""
        return Projection(policy, list(self.states), self.threads)

    def ask(self, question: Callable[[State, Phase], T]) -> list[T]:
        """Of each block as it stands, with the phase that it is about to live under."""
        phase = self.policy.at(self.year)
        return self.threads.map(lambda state: question(state, phase), self.states)

    def advance(self, read: Callable[[Year], T]) -> list[T]:
        """Move on by a year, and give what `read` makes of it in each block."""
        phase = self.policy.at(self.year)

        def live(block: int) -> T:
            year, self.states[block] = live_year(self.states[block], phase)
            return read(year)

        return self.threads.map(live, range(len(self.states)))

    def advance_to(self, year: int) -> None:
        while self.year < year:
            self.advance(lambda year: None)

    def joined(self, blocks: list[FloatArray]) -> FloatArray:
        """A value of each block, as one for every column."""
        widths = [state.numbers.shape[1] for state in self.states]
        if len(blocks) == 1 and blocks[0].shape[-1] == widths[0]:
            return blocks[0]
        whole = [
            np.broadcast_to(values, (*values.shape[:-1], width))
            for values, width in zip(blocks, widths, strict=True)
        ]
        return np.concatenate(whole, axis=-1)

    def joined_figures(self, blocks: list[Figures]) -> Figures:
        """The same for figures. One value that serves all blocks stays one value."""
        if len(blocks) == 1:
            return blocks[0]
        by_arrays: dict[tuple[int, ...], FloatArray] = {}
        figures = {}
        for series in blocks[0]:
            parts = [block[series] for block in blocks]
            if (key := tuple(map(id, parts))) not in by_arrays:
                is_one = all(part.size == 1 and part[0] == parts[0][0] for part in parts)
                by_arrays[key] = parts[0] if is_one else self.joined(parts)
            figures[series] = by_arrays[key]
        return figures
