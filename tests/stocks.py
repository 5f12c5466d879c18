"""Three made-up stocks. A separate plain calculation gave the values that tests expect of them."""

from helpers import changed

UNITS = {"length": "cm", "weight": "kg", "biomass": "t", "numbers": "thousands"}
GADOID = {
    "stock": {
        "ages": {"first": 1, "last": 6, "plus_group": True},
        "weight": [0.2, 0.6, 1.1, 1.6, 2.1, 2.8],
        "maturity": [0, 0.3, 0.8, 1, 1, 1],
        "natural_mortality": 0.2,
        "selectivity": [0.1, 0.5, 1, 1, 1, 1],
        "current_f": 0.5,
        "initial": {"year": 2026, "numbers": [4000, 3000, 1900, 950, 470, 460]},
    },
    "dynamics": {"d": {"model": "beverton_holt", "steepness": 0.7, "r0": 6000}},
}
PERCH = {
    "units": UNITS | {"weight": "g"},
    "stock": {
        "ages": {"first": 1, "last": 14, "plus_group": True},
        "growth": {"model": "von_bertalanffy", "linf": 36, "k": 0.25, "t0": -0.4},
        "weight": {"model": "power", "a": 0.0095, "b": 3.1},
        "maturity": {"model": "logistic", "age50": 2.4, "age95": 3.6},
        "natural_mortality": 0.35,
        "selectivity": {"model": "logistic", "length50": 17, "length95": 21},
        "current_f": 0.5,
        "initial": {"year": 2026, "equilibrium": {"f": "current", "recruits": 900}},
    },
    "dynamics": {"d": {"model": "beverton_holt", "steepness": 0.7, "r0": 1200}},
    "policies": {"p": {"f": "current"}},
}
_MILLIONS = [4400, 3500, 2600, 900, 2500, 1000, 750, 1050, 750, 420, 300, 180, 200]
PELAGIC = {
    "stock": {
        "ages": {"first": 0, "last": 12, "plus_group": True},
        "weight": [0, 0.061, 0.18, 0.22, 0.26, 0.29, 0.32, 0.34, 0.36, 0.39, 0.41, 0.44, 0.48],
        "catch_weight": [
            0.047,
            0.158,
            0.23,
            0.29,
            0.33,
            0.36,
            0.38,
            0.4,
            0.42,
            0.44,
            0.46,
            0.49,
            0.52,
        ],
        "maturity": [0, 0.1, 0.62, 0.92, *[1] * 9],
        "natural_mortality": 0.15,
        "selectivity": [0.003, 0.02, 0.07, 0.19, 0.3, 0.4, 0.48, *[0.56] * 6],
        "fbar_ages": {"first": 4, "last": 8},
        "spawning_time": 0.25,
        "current_f": 0.46,
        "initial": {"year": 2018, "numbers": [1000 * count for count in _MILLIONS]},
    },
    "dynamics": {"d": {"model": "constant", "recruits": 4_400_000}},
    "adopted": {"Fmsy": 0.21, "Fpa": 0.35, "Blim": 1_940_000, "Btrigger": 2_570_000},
    "projection": {"years": 2},
}


def varied(base, **changes):
    """As `made_up`, on one of these stocks."""
    return changed({"fishdsl": 1, "units": UNITS} | base, changes)


def beverton_holt(steepness, r0=6000):
    return {"model": "beverton_holt", "steepness": steepness, "r0": r0}
