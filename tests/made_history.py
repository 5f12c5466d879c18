"""A stock's past that is known exactly, and the files that an agency would hold of it."""

import numpy as np

YEARS, AGES = np.arange(2005, 2021), np.arange(1, 6)
UNITS = {"weight": "kg", "biomass": "t", "numbers": "thousands"}


def _truth():
    random, shape = np.random.default_rng(3), (YEARS.size, AGES.size)
    f = np.outer(np.linspace(0.6, 0.3, YEARS.size), [0.2, 0.6, 1, 1, 1])
    m = np.broadcast_to([0.4, 0.3, 0.2, 0.2, 0.2], shape)
    numbers = np.zeros(shape)
    numbers[0], numbers[:, 0] = [0, 600, 300, 150, 120], random.lognormal(7, 0.3, YEARS.size)
    for year in range(1, YEARS.size):
        left = numbers[year - 1] * np.exp(-f[year - 1] - m[year - 1])
        numbers[year, 1:] = [*left[:-2], left[-2] + left[-1]]
    caught = numbers * f / (f + m) * (1 - np.exp(-f - m))
    weight = [0.1, 0.4, 0.9, 1.4, 2.0] * random.uniform(0.9, 1.1, shape)
    retention = np.minimum([0.3, 0.7, 2, 2, 2] * random.uniform(0.8, 1.2, shape), 1)
    return {
        "numbers": numbers,
        "f": f,
        "natural_mortality": m,
        "maturity": np.broadcast_to([0, 0.4, 0.9, 1, 1], shape),
        "weight": weight,
        "catch_numbers": caught,
        "catch_weight": weight * (1.1 * retention + 0.8 * (1 - retention)),
        "landed_numbers": caught * retention,
        "landed_weight": 1.1 * weight,
        "discarded_numbers": caught * (1 - retention),
        "discard_weight": 0.8 * weight,
        "retention": retention,
        "f_before_spawning": np.full(shape, 0.2),
        "m_before_spawning": np.full(shape, 0.5),
    }


TRUE = _truth()
N, F, M = TRUE["numbers"], TRUE["f"], TRUE["natural_mortality"]
SSB = (N * np.exp(-0.2 * F - 0.5 * M) * TRUE["weight"] * TRUE["maturity"]).sum(1)
CATCH = (TRUE["catch_numbers"] * TRUE["catch_weight"]).sum(1)
_LEFT = N[-1] * np.exp(-F[-1] - M[-1])
SURVIVORS = [*_LEFT[:-2], _LEFT[-2] + _LEFT[-1]]  # of ages 2 and up, in 2021


def _row(*cells, separator=","):
    return separator.join(map(str, cells)) + "\n"


def years_down(values, corner="Year"):
    rows = (_row(year, *row) for year, row in zip(YEARS, values.tolist(), strict=True))
    return _row(corner, *AGES[:-1], "5+") + "".join(rows)


def years_across(rows, labels=AGES):
    lines = (_row(label, *row) for label, row in zip(labels, np.array(rows).tolist(), strict=True))
    return _row("Year", *YEARS) + "".join(lines)


def lowestoft(values, code):
    rows = (_row(*row, separator="\t") for row in values.tolist())
    return f"A title\n1 {code}\n2005 2020\n1 5\n1\n" + "".join(rows)


def flstock(**changed):
    slots = {
        **{"catch.n": "catch_numbers", "catch.wt": "catch_weight", "stock.n": "numbers"},
        **{"discards.n": "discarded_numbers", "discards.wt": "discard_weight"},
        **{"landings.n": "landed_numbers", "landings.wt": "landed_weight", "stock.wt": "weight"},
        **{"m": "natural_mortality", "mat": "maturity", "harvest": "f"},
        **{"harvest.spwn": "f_before_spawning", "m.spwn": "m_before_spawning"},
    }
    rows = [("catch", "all", year, catch) for year, catch in zip(YEARS, CATCH, strict=True)]
    for slot, quantity in slots.items():
        for (year, age), value in np.ndenumerate((TRUE | changed)[quantity]):
            rows.append((slot, AGES[age], YEARS[year], "NA" if np.isnan(value) else value))
    lines = (_row(*row[:3], "unique", "all", "unique", 1, row[3]) for row in rows)
    return {"fl.csv": "slot,age,year,unit,season,area,iter,data\n" + "".join(lines)}


def indexed():
    """The index spells one name in other letters, and lists a file that is no table."""
    codes = {
        **{"landed_numbers": 2, "landed_weight": 3, "weight": 4, "natural_mortality": 5},
        **{"maturity": 6, "f_before_spawning": 7, "m_before_spawning": 8, "f": 12, "numbers": 28},
        **{"discarded_numbers": 22, "discard_weight": 23},
    }
    files = {f"t{code}.txt": lowestoft(TRUE[name], code) for name, code in codes.items()}
    index = "A stock\n1\n" + "\n".join(files).replace("t4.txt", "T4.TXT") + "\ncontrol.txt\n"
    return files | {"index.txt": index, "control.txt": "A title\n3\n2 5\n"}


def sam():
    """Every type code is 2, and lf.dat holds numbers."""
    names = {
        **{"cn": "catch_numbers", "cw": "catch_weight", "lw": "landed_weight", "sw": "weight"},
        **{"dw": "discard_weight", "mo": "maturity", "nm": "natural_mortality"},
        **{"pf": "f_before_spawning", "pm": "m_before_spawning", "lf": "landed_numbers"},
    }
    files = {f"{name}.dat": lowestoft(TRUE[quantity], 2) for name, quantity in names.items()}
    return files | {"ntable.csv": years_down(N, '""'), "faytable.csv": years_down(F, '""')}


def taf():
    names = {
        **{"natage": "numbers", "fatage": "f", "catage": "catch_numbers", "wstock": "weight"},
        **{"wcatch": "catch_weight", "wlandings": "landed_weight", "wdiscards": "discard_weight"},
        **{"maturity": "maturity", "natmort": "natural_mortality", "landfrac": "retention"},
        **{"propf": "f_before_spawning", "propm": "m_before_spawning"},
    }
    return {f"{name}.csv": years_down(TRUE[quantity]) for name, quantity in names.items()}


def of_files(files, **keys):
    past = {"method": "assessment", "files": files, **keys}
    return {"fishdsl": 1, "units": dict(UNITS), "estimates": {"past": past}}


def forecast(stock=None, **sections):
    """From `flstock()`, with all of the stock as the mean of its last three years."""
    usual = {
        "from": "past",
        "mean_of_years": 3,
        "ages": {"first": 1, "last": 5, "plus_group": True},
        "fbar_ages": {"first": 2, "last": 4},
        "initial": {"year": 2021},
    }
    return {
        **of_files("fl.csv"),
        "stock": {key: v for key, v in (usual | (stock or {})).items() if v is not None},
        "dynamics": {"d": {"model": "hockey_stick", "plateau": 2000, "breakpoint": 4000}},
        "policies": {"p": {"f": 0.25}},
        "projection": {"years": 3},
        **sections,
    }
