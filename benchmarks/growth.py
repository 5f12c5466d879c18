"""How CPU time and memory grow when one size of a usual scenario is made ten times larger.

    python benchmarks/growth.py [WORD ...]

prints the table of docs/limits.md, or its rows that hold one of the words. Needs Linux or macOS.
"""

import contextlib
import io
import multiprocessing
import resource
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml

from fishdsl.cli.app import app

FIRST_YEAR = 2030
JSON = ("--format", "json")
REPORT = ("--report", "report.html")


def projection(
    *,
    ages=10,
    years=20,
    replicates=1000,
    fleets=2,
    policies=5,
    dynamics=2,
    objectives=2,
    phases=1,
    changes=1,
    parts=0,
    simulated_years=0,
):
    """Each policy names Fmsy, so each dynamics gives it a version of its own."""
    age = np.linspace(1, 10, ages)
    weight = (1 - np.exp(-0.3 * age)) ** 3
    rule = {"rule": "ices", "f": "Fmsy", "trigger": 600}
    schedule = {FIRST_YEAR + year: rule | {"trigger": 600 + year} for year in range(phases)}
    schedule[FIRST_YEAR] = rule | {"multiplier": np.linspace(0.5, 1, policies).tolist()}
    weights = {FIRST_YEAR + year: (weight * 0.999**year).tolist() for year in range(changes)}
    scenario = {
        "fishdsl": 1,
        "units": {"weight": "kg", "numbers": "thousands"},
        "stock": {
            "ages": {"first": 1, "last": ages, "plus_group": True},
            "weight": {"by_year": weights},
            "maturity": {"model": "logistic", "age50": 3, "age95": 5},
            "natural_mortality": 0.2,
            "initial": {"year": FIRST_YEAR, "equilibrium": {"f": 0.3, "recruits": 1000}},
        },
        "fleets": {
            f"fleet {number}": {
                "current_f": 0.3 / fleets,
                "selectivity": {"model": "logistic", "age50": 2 + number / fleets, "age95": 5},
            }
            for number in range(fleets)
        },
        "dynamics": {
            f"model {number}": recruitment(0.6 + 0.3 * number / dynamics, parts)
            for number in range(dynamics)
        },
        "adopted": {"Blim": 200},
        "policies": {"plan": {"schedule": schedule}},
        "objectives": {
            f"aim {number}": {"ssb_above": 200 + number, "each_year": True, "probability": 0.9}
            for number in range(objectives)
        },
        "uncertainty": {"replicates": replicates, "recruitment": {"sigma": 0.5}},
        "projection": {"years": years},
    }
    if simulated_years:
        scenario["long_term"] = {"simulate": {"years": simulated_years, "last": 10}}
    return scenario


def recruitment(steepness, parts):
    curve = {"model": "beverton_holt", "steepness": steepness, "r0": 1000}
    if not parts:
        return curve
    curves = {f"part {number}": curve | {"r0": 1000 + number} for number in range(parts)}
    return {"model": "mixture", "parts": curves, "probabilities": dict.fromkeys(curves, 1 / parts)}


def vpa(*, years=30, ages=8, indices=3):
    """Tuned with a free F at each age, which is the costliest way, and with five peels."""
    random = np.random.default_rng(1)
    f, natural = 2.4 / ages, 1.6 / ages
    numbers = np.zeros((years, ages))
    numbers[0] = 1000 * np.exp(-(f + natural) * np.arange(ages))
    for year in range(1, years):
        left = numbers[year - 1] * np.exp(-f - natural)
        numbers[year] = [random.lognormal(7, 0.3), *left[:-2], left[-2:].sum()]
    catch = numbers * np.exp(-natural / 2) * (1 - np.exp(-f))
    year, age = np.indices(catch.shape).reshape(2, -1)

    def index(of_age):
        seen = numbers[:, of_age] * random.lognormal(0, 0.1, years)
        return {
            "data": {"year": list(range(1700, 1700 + years)), "index": seen.tolist()},
            "of": "numbers",
            "ages": {"first": of_age, "last": of_age},
        }

    past = {
        "method": "vpa",
        "catch": {
            "year": (1700 + year).tolist(),
            "age": age.tolist(),
            "catch": catch.ravel().tolist(),
        },
        "weight": 1,
        "maturity": 1,
        "natural_mortality": natural,
        "last_f": {"ridge": 0.1},
        "indices": {f"index {number}": index(number % ages) for number in range(indices)},
    }
    return {"fishdsl": 1, "units": {"weight": "kg"}, "estimates": {"past": past}}


class Case(NamedTuple):
    title: str
    size: str
    usual: int
    make: object = projection
    flags: tuple[str, ...] = JSON


ONE_POLICY = partial(projection, policies=1)
CASES = [
    Case("Ages", "ages", 10),
    Case("Years", "years", 20),
    Case("Replicates", "replicates", 1000),
    Case("Fleets", "fleets", 2),
    Case("Policies, from a list", "policies", 5),
    Case("The same, in the terminal", "policies", 5, flags=()),
    Case("The same, with a report", "policies", 5, flags=REPORT),
    Case("Dynamics", "dynamics", 2, ONE_POLICY),
    Case("Objectives", "objectives", 2, ONE_POLICY),
    Case("Phases of a schedule", "phases", 2, ONE_POLICY),
    Case("Entries of `by_year`", "changes", 2, ONE_POLICY),
    Case("Parts of a mixture", "parts", 3, ONE_POLICY),
    Case("Simulated years", "simulated_years", 20, partial(ONE_POLICY, dynamics=1)),
    Case("Years of a VPA", "years", 30, vpa),
    Case("Ages of a VPA", "ages", 8, vpa),
    Case("Indices of a VPA", "indices", 3, vpa),
]


def cpu_seconds(case, size):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        scenario = case.make(**{case.size: size})
        Path("s.yaml").write_text(yaml.safe_dump(scenario), encoding="utf-8")
        said = io.StringIO()
        with (
            open("out.txt", "w", encoding="utf-8") as out,
            contextlib.redirect_stdout(out),
            contextlib.redirect_stderr(said),
        ):
            started = time.process_time()
            try:
                app(["run", "s.yaml", "--threads", "1", *case.flags], prog_name="fishdsl")
            except SystemExit as ended:
                if ended.code:
                    raise RuntimeError(said.getvalue()) from None
            return time.process_time() - started


def peak_megabytes():
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def row(case):
    cpu_seconds(case, case.usual)  # pays for the imports, which would flatter the ratio
    usual, usual_peak = cpu_seconds(case, case.usual), peak_megabytes()
    large, large_peak = cpu_seconds(case, 10 * case.usual), peak_megabytes()
    cells = (
        case.title,
        f"{case.usual:,}",
        f"{usual:.2f} s",
        f"{large / usual:.1f} ×",
        f"{usual_peak:.0f} MB",
        f"{large_peak / usual_peak:.1f} ×",
    )
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    words = [word.lower() for word in sys.argv[1:]]
    chosen = [c for c in CASES if not words or any(word in c.title.lower() for word in words)]
    print("| Size | Usual | CPU time | At ten times | Peak memory | At ten times |")
    print("|---|---|---|---|---|---|")
    # One at a time, and each in a fresh process, since a peak of memory never falls.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for line in pool.imap(row, chosen):
            print(line, flush=True)
