"""F and biomass levels as a policy names them, before a stock gives them a value."""

import re
from typing import NamedTuple

CURRENT, INTERIM, F01, FMAX = "current", "interim", "F0.1", "Fmax"
FMSY, FCRASH, FEQUILIBRIUM = "Fmsy", "Fcrash", "Fequilibrium"
FMSY_LOWER, FMSY_UPPER = "Fmsy lower", "Fmsy upper"
FP05, FP05_WITH_TRIGGER = "Fp.05", "Fp.05 with trigger"
SSB0, SSBMSY, MSY = "SSB0", "SSBmsy", "MSY"

ALWAYS_REPORTED = ("F35%", "F40%", F01, FMAX)
OF_DYNAMICS = (FMSY, FCRASH, FEQUILIBRIUM)
ONLY_SIMULATED = (FP05, FP05_WITH_TRIGGER)
MSY_RANGE_SHARE = 0.95  # of MSY, at each end of the range


class ShareOf(NamedTuple):
    """A share of a named biomass, such as SSB0, `SSB 2024` or `SSB at 60% MSY`."""

    name: str
    share: float = 1.0


FLevel = float | str
BiomassLevel = float | ShareOf


def is_per_recruit(name: str) -> bool:
    """Whether a named F is the same under any dynamics."""
    return name in (CURRENT, F01, FMAX) or name.endswith("%")


def share_of_msy(name: str) -> float | None:
    """The share in `F at 60% MSY` or `SSB at 60% MSY`."""
    found = re.fullmatch(r"(?:F|SSB) at (.+)% MSY", name)
    return float(found[1]) / 100 if found else None


def year_of_ssb(name: str) -> int | None:
    """The year in `SSB 2024`."""
    found = re.fullmatch(r"SSB (\d+)", name)
    return int(found[1]) if found else None
