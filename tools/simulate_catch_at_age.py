"""Write the simulated data of scenarios/catch_at_age.yaml, whose head states the values."""

from pathlib import Path

import numpy as np

DATA = Path(__file__).parent.parent / "scenarios" / "data"
YEARS = np.arange(1996, 2026)
M = 0.4
WEIGHT = np.array([45, 140, 260, 380, 500])
MATURITY = np.array([0, 0.3, 0.9, 1, 1])
SELECTIVITY = np.array([0.3, 0.7, 1, 1, 1])
PLATEAU, BREAKPOINT, SIGMA = 800, 85_000, 0.3
SEED = 1


def tables(random):
    """Rows are ages or indices, and columns are years."""
    full_f = np.interp(YEARS, [1996, 2006, 2014, 2019, 2025], [0.35, 1.05, 1.05, 0.6, 0.55])
    f = np.outer(SELECTIVITY, full_f)
    weight = (WEIGHT[:, None] * random.lognormal(0, 0.04, f.shape)).round()
    numbers = np.zeros(f.shape)
    alive = np.array([0, 480, 250, 120, 100.0])
    for year in range(YEARS.size):
        ssb = alive @ (weight[:, year] * MATURITY)
        alive[0] = PLATEAU * min(1, ssb / BREAKPOINT) * random.lognormal(0, SIGMA)
        numbers[:, year] = alive
        survivors = alive * np.exp(-f[:, year] - M)
        alive = np.array([0, *survivors[:-2], survivors[-2:].sum()])
    catch = numbers * (1 - np.exp(-f)) * np.exp(-M / 2) * random.lognormal(0, 0.05, f.shape)
    followed = np.array([0.01 * numbers[0], 0.001 * MATURITY @ (numbers * weight)])
    indices = followed * random.lognormal(0, 0.15, followed.shape)
    indices[0, YEARS < 2005] = np.nan  # that survey began later
    ages = ["0", "1", "2", "3", "4+"]
    return {
        "catch_at_age": ("catch in millions of fish", "age", ages, catch),
        "weight_at_age": ("weight of one fish in g", "age", ages, weight),
        "indices": ("indices of abundance", "index", ["juveniles", "eggs"], indices),
    }


def lines(what, corner, labels, values):
    yield f"Simulated {what}; these are not real measurements"
    yield ",".join([corner, *map(str, YEARS)])
    for label, row in zip(labels, values, strict=True):
        yield ",".join([label, *("" if np.isnan(value) else f"{value:.4g}" for value in row)])


if __name__ == "__main__":
    for name, table in tables(np.random.default_rng(SEED)).items():
        text = "\n".join(lines(*table)) + "\n"
        (DATA / f"simulated_{name}.csv").write_text(text, encoding="utf-8")
