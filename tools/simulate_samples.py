"""Write the simulated data of scenarios/samples_to_advice.yaml, whose head states the values."""

from pathlib import Path

import numpy as np

DATA = Path(__file__).parent.parent / "scenarios" / "data"
MEASURED, AGED = 3000, 800


def logistic(age, half, most):
    return 1 / (1 + 19 ** ((half - age) / (most - half)))


def fish(random):
    ages = np.arange(1, 31)
    f = 0.35 * logistic(ages, 2, 3)
    z = 0.27 + f
    caught = np.exp(z - z.cumsum()) * f / z * (1 - np.exp(-z))
    age = random.choice(ages, MEASURED, p=caught / caught.sum())
    length = 60 * (1 - np.exp(-0.25 * (age + 0.5))) * random.normal(1, 0.08, MEASURED)
    weight = 1e-5 * length**3.05 * random.lognormal(0, 0.08, MEASURED)
    mature = random.random(MEASURED) < logistic(age, 3, 4.5)
    yield "Simulated fish from a catch; these are not real measurements"
    yield "length (cm),age,weight (kg),mature"
    for index in range(MEASURED):
        rest = f"{age[index]},{weight[index]:.3f},{'yes' if mature[index] else 'no'}"
        yield f"{length[index]:.1f},{rest if index < AGED else ',,'}"


def recruits(random):
    ssb = np.geomspace(14000, 1200, 36) * random.lognormal(0, 0.15, 36)
    young = 9000 * ssb / (2500 + ssb) * random.lognormal(0, 0.35, 36)
    yield "Simulated spawners and their recruits; these are not real measurements"
    yield "year,ssb (t),recruits (thousands)"
    for year, spawners, recruited in zip(range(1989, 2025), ssb, young, strict=True):
        yield f"{year},{spawners:.0f},{recruited:.0f}"


if __name__ == "__main__":
    for name, lines in (("fish", fish), ("recruits", recruits)):
        text = "\n".join(lines(np.random.default_rng(1))) + "\n"
        (DATA / f"simulated_{name}.csv").write_text(text, encoding="utf-8")
