"""Where a projection starts."""

from dataclasses import dataclass, field

from fishdsl.arrays import FloatArray
from fishdsl.engine.levels import FLevel


@dataclass(frozen=True)
class SteadyStart:
    f: FLevel
    recruits: float


@dataclass(frozen=True)
class Start:
    year: int
    numbers: FloatArray | SteadyStart  # ages × samples, both sexes
    past_ssb: dict[int, float] = field(default_factory=dict)  # by years before the first
    last_catch: float | None = None
