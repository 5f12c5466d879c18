"""Time fishdsl against AGEPRO on the same two projections.

python benchmarks/against_agepro.py PATH_OF_THE_AGEPRO_PROGRAM
"""

import math
import sys
import tempfile
from pathlib import Path

from timing import FISHDSL, HERE, side_by_side

import fishdsl

HARVESTS = {"fixed_f": (0, 0.2), "quota": (1, 9000)}  # AGEPRO's code for the kind, and the level


def row(values):
    return "  ".join(f"{value:.8g}" for value in values)


def agepro_input(scenario, kind, level):
    stock, years, dynamics = scenario.stock, scenario.years, scenario.dynamics["base"]
    variance, seed = dynamics.noise.sigma**2, 1234

    def at_age(values):
        return ["0  0", row(values), row(0 * values)]

    # AGEPRO's curve is the median of the recruits, and ours their mean.
    curve = [dynamics.renewal.a * math.exp(-variance / 2), dynamics.renewal.b, variance]
    size = [years[0], years[-1], *stock.ages[[0, -1]], scenario.uncertainty.replicates]
    sections = {
        "CASEID": ["benchmark"],
        "GENERAL": [row([*size, 1, 1, 0, seed])],
        "BOOTSTRAP": ["1  1000", "start.BSN"],
        "STOCK_WEIGHT": at_age(stock.weight),
        **{f"{name}_WEIGHT": ["-1  0"] for name in ("SSB", "MEAN", "CATCH")},
        "NATMORT": at_age(stock.natural_mortality),
        "BIOLOGICAL": ["0"] * 3,
        "MATURITY": at_age(stock.maturity),
        "FISHERY": at_age(stock.selectivity),
        "RECRUIT": ["1000  1  50", "5", *["1"] * len(years), row(curve)],
        "HARVEST": [row([kind] * len(years)), row([level] * len(years))],
        "BOUNDS": ["20  1"],
        "OPTIONS": ["0  0  0"],
    }
    lines = (line for name, body in sections.items() for line in (f"[{name}]", *body))
    return "\n".join(["AGEPRO VERSION 4.0", *lines, ""])


def main(agepro):
    for name, harvest in HARVESTS.items():
        path = HERE / f"{name}.yaml"
        scenario = fishdsl.load(path)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "start.BSN").write_text(row(scenario.start.numbers[:, 0]) + "\n")
            Path(folder, "run.INP").write_text(agepro_input(scenario, *harvest))
            ours = [*FISHDSL, "run", path, "--format", "json"]
            peer, own = side_by_side([agepro, "run.INP"], ours, folder=folder)
        print(
            f"{name}: AGEPRO {peer}; fishdsl {own}; {peer.seconds / own.seconds:.1f} times faster"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve()) if len(sys.argv) == 2 else sys.exit(__doc__)
