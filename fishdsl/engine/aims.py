"""What a policy may ask of the fleets in a year."""

from typing import Literal, NamedTuple

from fishdsl.arrays import FloatArray

Measure = Literal["f", "catch", "landings"]


class Aim(NamedTuple):
    """An F, a catch or landings for some fleets together. No fleet is in two aims of a target."""

    measure: Measure
    amount: FloatArray
    split: FloatArray  # each fleet's F for one unit of effort, fleets × columns; zero for others
    fleets: tuple[int, ...]

    def times(self, factor: FloatArray | float) -> "Aim":
        return self._replace(amount=self.amount * factor)
