"""The benchmarks that need no other program.

python benchmarks/speed.py [start] [table] [scaling] [sweep] [points]
"""

import json
import random
import sys
import tempfile
from pathlib import Path

from timing import FISHDSL, HERE, side_by_side

CROAKER = HERE.parent / "scenarios" / "white_croaker.yaml"


def run(path):
    return [*FISHDSL, "run", path, "--format", "json"]


def start(folder):
    imports = [sys.executable, "-c", "import numpy, pydantic, yaml, typer, rich.table"]
    bare, croaker = side_by_side(imports, [*FISHDSL, "run", CROAKER], runs=25)
    print(f"imports {bare}; croaker {croaker}; ratio {croaker.seconds / bare.seconds:.2f}")


def table(folder):
    """A growth fit and an age-length key from measured fish, of which a fifth are aged."""
    draws = random.Random(1)
    for rows in (100_000, 1_000_000):
        with open(folder / "fish.csv", "w") as file:
            file.write("id,sex,length,age\n")
            for index in range(rows):
                age = 1 + min(int(draws.expovariate(0.4)), 14)
                length = draws.gauss(1, 0.08) * 60 * (1 - 0.78 ** (age + 0.5))
                file.write(f"{index},{'FM'[index % 2]},{length:.1f},{'' if index % 5 else age}\n")
        (folder / "fish.yaml").write_text(
            "fishdsl: 1\nestimates:\n"
            "  growth: {method: von_bertalanffy, data: fish.csv}\n"
            "  key: {method: age_length_key, data: fish.csv, bin_width: 2}\n"
        )
        print(f"{rows:,} fish: {side_by_side(run(folder / 'fish.yaml'))[0]}")


def scaling(folder):
    ten = ", ".join(f"p{index}: {{catch: {8000 + index}}}" for index in range(9))
    variants = {
        "as it is": "",
        "10 × replicates": "uncertainty: {replicates: 1000000}",
        "10 × years": "projection: {years: 299}",
        "10 × ages": "stock: {ages: {last: 200}, "
        "initial: {numbers: null, equilibrium: {f: 0.2, recruits: 25000}}}",
        "10 × policies": f"policies: {{{ten}}}",
    }
    for name, change in variants.items():
        (folder / "variant.yaml").write_text(f"extends: '{HERE / 'quota.yaml'}'\n{change}\n")
        print(f"quota, {name}: {side_by_side(run(folder / 'variant.yaml'))[0]}")


def sweep(folder):
    for count, runs in ((50, 3), (500, 1)):
        axes = [f"stock.natural_mortality=0.3:0.6:{count}", "stock.current_f=0.5:1.2:50"]
        command = [*FISHDSL, "sweep", CROAKER, *(f"--vary={axis}" for axis in axes)]
        formats = [command, [*command, "--format", "json"]]
        as_table, as_json = side_by_side(*formats, runs=runs)
        print(f"{50 * count:,} cells: as a table {as_table}; as JSON {as_json}")


def points(folder):
    """Every simulated point of a made-up stock the size of North Sea plaice, with all errors."""
    draws, past = random.Random(1), range(2008, 2018)

    def resampled(values):
        years = {year: [v * draws.uniform(0.85, 1) for v in values] for year in past}
        return {"resample": years}

    weight = [0.6 * (1 - 0.75**age) ** 2 for age in range(1, 11)]
    scenario = {
        "fishdsl": 1,
        "units": {"weight": "kg", "numbers": "thousands"},
        "stock": {
            "ages": {"first": 1, "last": 10, "plus_group": True},
            "fbar_ages": {"first": 2, "last": 6},
            **{key: resampled(weight) for key in ("weight", "landed_weight", "discard_weight")},
            "maturity": resampled([0, 0.5, 0.5, *[1] * 7]),
            "natural_mortality": resampled([0.11] * 10),
            "selectivity": resampled([0.5, 0.9, 1, 1, 1, 0.7, 0.5, 0.3, 0.2, 0.2]),
            "retention": resampled([0, 0.1, 0.4, 0.6, 0.8, *[1] * 5]),
            "discard_mortality": 1,
            "initial": {"year": 2018, "equilibrium": {"f": 0.2, "recruits": 1e6}},
        },
        "dynamics": {"segmented": {"model": "hockey_stick", "plateau": 1e6, "breakpoint": 2e5}},
        "adopted": {"Blim": 2e5, "Btrigger": 2.8e5},
        "uncertainty": {
            "replicates": 1000,
            "recruitment": {"sigma": 0.5, "rho": 0.4, "clip": 3, "centre": "median"},
            "implementation": {"cv": 0.237, "rho": 0.423, "acts_on": "f", "centre": "median"},
        },
        "long_term": {"simulate": {"years": 120, "last": 50, "trigger": "Btrigger"}},
    }
    (folder / "points.yaml").write_text(json.dumps(scenario))
    print(f"10 ages, 1,000 replicates, 120 years: {side_by_side(run(folder / 'points.yaml'))[0]}")


if __name__ == "__main__":
    benchmarks = {each.__name__: each for each in (start, table, scaling, sweep, points)}
    for name in sys.argv[1:] or benchmarks:
        with tempfile.TemporaryDirectory() as folder:
            benchmarks[name](Path(folder))
