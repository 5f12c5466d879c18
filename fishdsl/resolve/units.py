"""Units, and conversion between them."""

from typing import NamedTuple

from fishdsl.phrases import phrase

_POUND = 0.45359237
_MASS = {"g": 1e-3, "kg": 1.0, "lb": _POUND, "t": 1e3, "kt": 1e6}
SIZES = {
    "length": {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54},
    "weight": _MASS,
    "biomass": _MASS,
    "numbers": {"fish": 1.0, "thousands": 1e3, "millions": 1e6},
    "share": {"": 1.0, "%": 0.01},
}

# Those that other languages do not write as English does.
_IN_WORDS = (phrase("t"), phrase("kt"), phrase("fish"), phrase("thousands"), phrase("millions"))


def unit_word(unit: str) -> str:
    return next((word for word in _IN_WORDS if word == unit), unit)


class Units(NamedTuple):
    length: str | None
    weight: str | None
    biomass: str
    numbers: str

    def of(self, quantity: str) -> str | None:
        return self[self._fields.index(quantity)] if quantity in self._fields else ""

    def stated(self) -> dict[str, str]:
        return {quantity: unit for quantity, unit in self._asdict().items() if unit}

    @property
    def biomass_per_weight(self) -> float:
        return conversion("weight", self.weight, self.biomass) * SIZES["numbers"][self.numbers]


def conversion(quantity: str, source: str | None, target: str | None) -> float:
    """What to multiply by; 1 where either unit is not stated."""
    if source is None or target is None:
        return 1.0
    return SIZES[quantity][source] / SIZES[quantity][target]
