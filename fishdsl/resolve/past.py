"""The years before a projection, to show beside it."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray, IntArray

if TYPE_CHECKING:
    from fishdsl.estimators import History


class Past(NamedTuple):
    """A value for each year, in the scenario's units. NaN is unknown."""

    years: IntArray
    ssb: FloatArray
    biomass: FloatArray
    recruits: FloatArray
    catch: FloatArray
    landings: FloatArray
    discards: FloatArray
    fbar: FloatArray  # the mean F over `fbar_ages`; without them, that of the age most fished


def past_of(history: "History", fbar_ages: range | None, before: int) -> Past:
    """The series of a history, in its years before a given one."""
    f, kept = history.table("f"), history.years < before
    fbar = f[:, np.isin(history.ages, fbar_ages)].mean(axis=1) if fbar_ages else f.max(axis=1)
    return Past(
        years=history.years[kept],
        ssb=history.ssb[kept],
        biomass=history.biomass[kept],
        recruits=history.recruits[kept],
        catch=history.catch[kept],
        landings=history.landings[kept],
        discards=history.discards[kept],
        fbar=fbar[kept],
    )
