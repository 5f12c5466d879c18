"""F and biomass levels as a policy names them, before a stock gives them a value."""

from typing import NamedTuple

CURRENT, F01, FMAX = "current", "F0.1", "Fmax"
FMSY, FCRASH, FEQUILIBRIUM = "Fmsy", "Fcrash", "Fequilibrium"
SSB0, SSBMSY, MSY = "SSB0", "SSBmsy", "MSY"

ALWAYS_REPORTED = ("F35%", "F40%", F01, FMAX)
OF_DYNAMICS = (FMSY, FCRASH, FEQUILIBRIUM)


class ShareOf(NamedTuple):
    """A share of SSB0, SSBmsy or MSY."""

    name: str
    share: float = 1.0


class SsbYielding(NamedTuple):
    """The lower of the two SSBs whose equilibrium catch is this share of MSY."""

    share: float


FLevel = float | str
BiomassLevel = float | ShareOf | SsbYielding
