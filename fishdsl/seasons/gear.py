"""What a fleet catches, lands and releases, worked into what one unit of its F does."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.stock import Fleet
from fishdsl.seasons.curves import Window
from fishdsl.seasons.values import AtAge, Value, When


class Gear(NamedTuple):
    selectivity: Value
    landed_weight: Value
    discard_weight: Value
    retention: Value | None = None
    discard_mortality: Value | None = None
    legal: Window | None = None  # the lengths that may be landed

    @property
    def releases(self) -> bool:
        return self.retention is not None or self.legal is not None

    def values(self) -> list[Value]:
        return [value for value in self if isinstance(value, Value)]


def of_all_sexes(by_sex: Sequence[FloatArray]) -> FloatArray:
    """Ages × columns for each sex, as classes × columns."""
    return by_sex[0] if len(by_sex) == 1 else np.concatenate(np.broadcast_arrays(*by_sex))


def fleet_of(gear: Gear, sexes: Sequence[When], biomass_per_weight: float) -> Fleet:
    """With selectivity as it is written."""
    by_sex = [_rates(gear, when) for when in sexes]
    caught, killed, landed, *weights = map(of_all_sexes, zip(*by_sex, strict=True))
    return Fleet(
        selectivity=caught,
        killed=killed,
        landed=landed,
        landed_weight=_times(weights[0], biomass_per_weight),
        discarded_weight=_times(weights[1], biomass_per_weight) if gear.releases else None,
    )


def _times(rate: FloatArray, factor: float) -> FloatArray:
    return rate if factor == 1 else rate * factor


def scaled(fleet: Fleet, factor: FloatArray) -> Fleet:
    return Fleet(*(None if rate is None else rate * factor for rate in fleet))  # type: ignore[arg-type]


def _rates(gear: Gear, when: When) -> list[FloatArray]:
    """Multiplied length by length and only then summed, so landed fish weigh what legal fish do."""
    selectivity, landed_weight = gear.selectivity.of(when), gear.landed_weight.of(when)
    whole = AtAge(np.ones_like(when.ages))
    retention = gear.retention.of(when) if gear.retention else whole
    legal = AtAge(whole.scale, gear.legal)
    dying = gear.discard_mortality.of(when) if gear.discard_mortality else whole
    discard_weight = gear.discard_weight.of(when) if gear.releases else whole

    def at_length(length: FloatArray) -> list[FloatArray]:
        caught = selectivity.at(length)
        if not gear.releases:
            return [caught, caught, caught, caught * landed_weight.at(length)]
        kept = retention.at(length) * legal.at(length)
        landed, dead = caught * kept, caught * (1 - kept) * dying.at(length)
        weights = [landed * landed_weight.at(length), dead * discard_weight.at(length)]
        return [caught, landed + dead, landed, *weights]

    parts = (selectivity, landed_weight, retention, legal, dying, discard_weight)
    curves = list({id(part.curve): part.curve for part in parts if part.curve}.values())
    if when.lengths is None:
        return at_length(when.ages)  # no part reads it
    return when.lengths.means_of(at_length, curves)
