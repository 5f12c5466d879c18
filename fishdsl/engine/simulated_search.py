"""Find where a simulated curve crosses a level, and how sure that place is.

Each F costs a whole simulation, so a search looks at a few and interpolates between them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.simulation import Pooled, Simulation

MOST_ROUNDS = 8
_NARROW = 0.025  # a bracket this wide, relative to its F, is taken as straight


class SimulatedPoint(NamedTuple):
    f: float | None = None
    ssb: float | None = None
    catch: float | None = None
    landings: float | None = None
    f_se: float | None = None
    ssb_se: float | None = None
    catch_se: float | None = None
    landings_se: float | None = None
    reason: str | None = None


class Located(NamedTuple):
    """For all replicates, and then for each group, had the point been sought in that alone."""

    f: FloatArray
    pooled: FloatArray

    def point(self) -> SimulatedPoint:
        rows = np.vstack([self.f, self.pooled[: Pooled.LOW_SSB]])
        groups = rows.shape[1] - 1
        errors = rows[:, 1:].std(1, ddof=1) / groups**0.5 if groups > 1 else np.zeros(len(rows))
        f, ssb, catch, landings = np.maximum(rows[:, 0], 0).tolist()
        f_se, ssb_se, catch_se, landings_se = errors.tolist()
        return SimulatedPoint(f, ssb, catch, landings, f_se, ssb_se, catch_se, landings_se)


class Crossing(NamedTuple):
    """Where a row of the pooled figures first falls to a level, along these Fs."""

    row: Pooled
    level: FloatArray | float
    fs: Sequence[float]


def cross(simulation: Simulation, crossings: list[Crossing]) -> list[Located | None]:
    """All close in together, so that their Fs can run side by side."""
    simulation.at([f for crossing in crossings for f in crossing.fs])
    wide = [_bracket(simulation, crossing, crossing.fs) for crossing in crossings]
    narrow = list(wide)
    for _ in range(MOST_ROUNDS):
        tries = {
            index: _closer(simulation, crossings[index], *ends)
            for index, ends in enumerate(narrow)
            if ends and abs(ends[1] - ends[0]) > _NARROW * max(ends)
        }
        simulation.at([f for fs in tries.values() for f in fs])
        for index, fs in tries.items():
            narrow[index] = _bracket(simulation, crossings[index], fs)
    return [
        _located(simulation, crossing, first, last) if first and last else None
        for crossing, first, last in zip(crossings, wide, narrow, strict=True)
    ]


def _excess(simulation: Simulation, crossing: Crossing, fs: Sequence[float]) -> FloatArray:
    excess: FloatArray = simulation.at(fs)[:, crossing.row] - crossing.level
    return excess


def _bracket(
    simulation: Simulation, crossing: Crossing, fs: Sequence[float]
) -> tuple[float, float] | None:
    index = int((_excess(simulation, crossing, fs)[:, 0] <= 0).argmax())
    return (fs[index - 1], fs[index]) if index else None


def _closer(simulation: Simulation, crossing: Crossing, start: float, stop: float) -> list[float]:
    """The ends, a narrow bracket about the likely place, and the middle in case that is far off."""
    before, after = _excess(simulation, crossing, (start, stop))[:, 0]
    likely = start + (stop - start) * before / (before - after)
    tries = (likely * (1 - 0.45 * _NARROW), likely * (1 + 0.45 * _NARROW), (start + stop) / 2)
    inside = {float(f) for f in tries if min(start, stop) < f < max(start, stop)}
    return sorted({start, stop, *inside}, reverse=start > stop)


def _located(
    simulation: Simulation,
    crossing: Crossing,
    wide: tuple[float, float],
    narrow: tuple[float, float],
) -> Located:
    """Slopes are taken over the wide bracket, where roughness does not matter."""
    (before, after), ends = _excess(simulation, crossing, narrow), simulation.at(narrow)
    share = before[0] / (before[0] - after[0])
    slopes = np.diff(simulation.at(wide)[..., 0], axis=0)[0] / (wide[1] - wide[0])
    shifts = -(before + share * (after - before)) / slopes[crossing.row]
    f = narrow[0] + share * (narrow[1] - narrow[0])
    return Located(f + shifts, ends[0] + share * (ends[1] - ends[0]) + np.outer(slopes, shifts))
