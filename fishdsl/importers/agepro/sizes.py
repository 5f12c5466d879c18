"""The sizes of an AGEPRO run, and its starting numbers."""

from typing import NamedTuple

import numpy as np

from fishdsl import limits
from fishdsl.arrays import FloatArray
from fishdsl.importers.agepro.blocks import Block, Blocks
from fishdsl.importers.source import Source
from fishdsl.text import counted

_LAST_YEAR = 99_999
_LARGEST_SEED = 2**53 - 1


class General(NamedTuple):
    years: range
    ages: range
    simulations: int  # for each row of starting numbers
    fleets: int
    recruitment_models: int
    has_discards: bool
    seed: int

    @property
    def fleet_names(self) -> list[str]:
        return [f"fleet_{number}" for number in range(1, self.fleets + 1)]

    @property
    def recruit_lag(self) -> int:
        """Recruits enter in the year after spawning, whatever their age, unless it is 0."""
        return min(self.ages[0], 1)


def read_general(block: Block) -> General:
    values = block.values(9, "sizes")
    first_year = block.whole(values[0], "the first year", 0, _LAST_YEAR - limits.YEARS)
    last_year = block.whole(values[1], "the last year", first_year, first_year + limits.YEARS)
    first_age = block.whole(values[2], "the first age", 0, limits.OLDEST_AGE - 1)
    last_age = block.whole(values[3], "the last age", first_age + 1, limits.OLDEST_AGE)
    return General(
        years=range(first_year, last_year + 1),
        ages=range(first_age, last_age + 1),
        simulations=block.whole(values[4], "the number of simulations", 1, limits.REPLICATES),
        fleets=block.whole(values[5], "the number of fleets", 1, limits.FLEETS),
        recruitment_models=block.whole(
            values[6], "the number of recruitment models", 1, limits.NAMED_ENTRIES
        ),
        has_discards=bool(block.whole(values[7], "the flag for discards", 0, 1)),
        seed=block.whole(abs(values[8]), "the seed", 0, _LARGEST_SEED),
    )


def read_starting_numbers(source: Source, blocks: Blocks, general: General) -> FloatArray:
    """Samples × ages, in thousands, with any retrospective factors worked in."""
    block, ages = blocks.need("BOOTSTRAP"), len(general.ages)
    count, multiplier = block.amounts(2, "number of rows and multiplier")
    rows = block.whole(count, "the number of rows", 1, limits.DATA_CELLS // ages)
    if rows * general.simulations > limits.REPLICATES:
        raise block.error(
            f"asks for {rows * general.simulations:,} replicates, rows × simulations, "
            f"which is over the limit of {limits.REPLICATES:,}."
        )
    if not multiplier:
        raise block.error("has a multiplier of 0, which leaves no fish.")
    named = block.next_line("file name")
    file = source.companion("bootstrap", [named.text.strip().strip('"')], named.position)
    if len(file.lines) < rows:
        has = counted(len(file.lines), "row")
        message = f"The bootstrap file has {has}, but [BOOTSTRAP] asks for {rows:,}."
        raise file.last_line.error(message, "Is it cut off, or from another run?")
    numbers = np.empty((rows, ages))
    for row, line in zip(numbers, file.lines, strict=False):
        # A longer row is another model's, whose oldest fish would be dropped unseen.
        if (width := len(line.text.split())) != ages:
            message = (
                f"This bootstrap row has {counted(width, 'value')}, but there are {ages} ages."
            )
            raise line.error(message, "Is the file cut off, or from another run?")
        row[:] = line.values(ages, "The bootstrap file")
        if row.min() < 0:
            raise line.error("This bootstrap row has a negative number of fish.")
    if retrospective := blocks.get("RETROADJUST"):
        numbers *= retrospective.amounts(ages, "factors")
    return numbers * (multiplier / 1000)
