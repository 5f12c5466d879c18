"""Where a projection starts."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fishdsl.arrays import FloatArray
from fishdsl.engine.levels import FLevel


class SteadyStart(NamedTuple):
    f: FLevel
    recruits: float


@dataclass(frozen=True)
class Start:
    year: int
    numbers: FloatArray | SteadyStart  # ages × samples, both sexes
    past_ssb: dict[int, float] = field(default_factory=dict)  # by years before the first
    last_catch: float | None = None
