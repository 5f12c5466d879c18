"""How often each 95% interval holds the value that made simulated data. Prints a Markdown table."""

import sys

import numpy as np

from fishdsl import estimators

random = np.random.default_rng(1)
GROWTH = {"linf": 40, "k": 0.3, "t0": -0.5}
EFFORT = np.array([10, 16, 22, 30, 41, 52, 60, 55, 44, 35, 26, 20, 15, 24, 38, 50, 57, 42, 30, 18])
SHARES, MEANS, SDS = (
    np.array([0.5, 0.35, 0.15]),
    np.array([14, 19, 22.5]),
    np.array([1.2, 1.4, 1.5]),
)


def length_at(age):
    return 40 * (1 - np.exp(-0.3 * (age + 0.5)))


def noise(sigma, size):
    return random.lognormal(0, sigma, size)


def trend():
    return estimators.population_growth(range(12), 0.87 ** np.arange(12) * noise(0.2, 12))


def crowding():
    abundance = [2e7]
    for error in noise(0.05, 19):
        abundance.append(1.6 * abundance[-1] / (1 + 4e-9 * abundance[-1]) * error)
    return estimators.density_dependence(range(20), abundance)


def growth(fit="least_squares", cv=None):
    age = random.integers(1, 7, 300)
    spread = cv * length_at(age) if cv else 1.5
    return estimators.von_bertalanffy(age, random.normal(length_at(age), spread), fit=fit)


def from_lengths(method, curve=GROWTH, **options):
    """1,000 fish that are taken from 20 cm on, with Z = 0.8."""
    ages = np.log(2) / 0.3 - 0.5 + random.exponential(1 / 0.8, 1000)
    lengths = length_at(ages[ages < options.get("oldest_age", np.inf)])
    return method(lengths, **curve, bin_width=1, from_length=20, **options)


def from_lengths_and_fit(method, **options):
    """The same, with a growth curve fitted to 100 other fish."""
    age = random.integers(1, 9, 100)
    fit = estimators.von_bertalanffy(age, random.normal(length_at(age), 1.5))
    curve = {name: fit[name] for name in GROWTH}
    return from_lengths(method, curve, growth_covariance=fit.covariance, **options)


def from_ages(method, scatter=0.0):
    expected = 200 * np.exp(-0.6 * np.arange(12)) * noise(scatter, 12)
    last = 11 if method is estimators.chapman_robson else 6
    return method(range(12), random.poisson(expected), ages=(0, last))


def mixed_fish(size):
    age = random.choice(3, size, p=SHARES)
    return age + 1.0, random.normal(MEANS[age], SDS[age])


def mixture():
    known = random.normal(MEANS, SDS, (100, 3))
    options = {"mean": known.mean(0), "sd": known.std(0, ddof=1), "n": [100] * 3}
    return estimators.length_mixture(mixed_fish(1000)[1], ages=[1, 2, 3], bin_width=1, **options)


def key():
    age, length = mixed_fish(1500)
    age[300:] = np.nan
    return estimators.age_length_key(length, age, bin_width=2)


def kim(sigma, fit="exact"):
    numbers, catches = 2e6, []
    for effort, recruits in zip(EFFORT, 1e6 * noise(sigma, EFFORT.size), strict=True):
        z = 0.35 + 0.01 * effort
        catches.append(numbers * 0.01 * effort / z * (1 - np.exp(-z)))
        numbers = numbers * np.exp(-z) + recruits
    return estimators.cpue_recruitment(range(EFFORT.size), catches, EFFORT, fit=fit)


def power():
    length = random.uniform(20, 60, 60)
    return estimators.length_weight(length, 0.01 * length**3 * noise(0.1, 60))


def ogive():
    length = random.uniform(20, 60, 200)
    mature = random.random(200) < 1 / (1 + 19 ** ((38 - length) / 8))
    return estimators.maturity_ogive(length, mature, by="length")


def recruitment(model):
    ssb = random.uniform(50, 1500, 40)
    shapes = {
        "beverton_holt": ssb / (400 + ssb),
        "ricker": ssb * np.exp(-0.002 * ssb),
        "hockey_stick": np.minimum(1, ssb / 400),
    }
    return estimators.stock_recruit(ssb, 20 * shapes[model] * noise(0.4, 40), model=model)


E = estimators
FITTED = "1,000 fish, growth fitted to 100"
CASES = [
    ("12 years, error 0.2", trend, {"lambda": 0.87}),
    ("20 years, error 0.05", crowding, {"lambda": 1.6, "alpha": 4e-9}),
    ("300 fish, SD 1.5 cm", growth, GROWTH),
    ("300 fish, CV 0.08", lambda: growth(cv=0.08), GROWTH),
    ("Walford, 300 fish", lambda: growth("walford"), GROWTH),
    ("1,000 fish", lambda: from_lengths(E.mean_age, oldest_age=9), {"z": 0.8}),
    ("1,000 fish", lambda: from_lengths(E.length_converted_catch_curve), {"z": 0.8}),
    ("1,000 fish", lambda: from_lengths(E.beverton_holt_z), {"z": 0.8}),
    *(
        (f"440 fish, year classes vary by {sd}", lambda m=m, sd=sd: from_ages(m, sd), {"z": 0.6})
        for m in (E.catch_curve, E.chapman_robson, E.cohort)
        for sd in (0, 0.3)
    ),
    ("1,000 fish, 100 known at each age", mixture, {"proportions": SHARES}),
    ("1,500 fish, 300 aged", key, {"proportions": SHARES}),
    ("200 fish", lambda: E.direct_ages(mixed_fish(200)[0]), {"proportions": SHARES}),
    ("20 years, recruits vary by 0.1", lambda: kim(0.1), {"m": 0.35, "catchability": 0.01}),
    ("20 years, recruits vary by 0.3", lambda: kim(0.3), {"m": 0.35, "catchability": 0.01}),
    ("regression, recruits vary by 0.1", lambda: kim(0.1, "regression"), {"m": 0.35}),
    ("60 fish", power, {"a": 0.01, "b": 3}),
    ("200 fish", ogive, {"length50": 38, "length95": 46}),
    ("Beverton-Holt, 40 years", lambda: recruitment("beverton_holt"), {"a": 20, "b": 400}),
    ("Ricker, 40 years", lambda: recruitment("ricker"), {"a": 20, "b": 0.002}),
    ("hockey stick, 40 years", lambda: recruitment("hockey_stick"), {"a": 20, "b": 400}),
    (FITTED, lambda: from_lengths_and_fit(E.mean_age, oldest_age=9), {"z": 0.8}),
    (FITTED, lambda: from_lengths_and_fit(E.length_converted_catch_curve), {"z": 0.8}),
    (FITTED, lambda: from_lengths_and_fit(E.beverton_holt_z), {"z": 0.8}),
]


def main(trials):
    print("| Method | Simulated data | Coverage |\n|---|---|---|")
    for label, simulate, truth in CASES:
        hits, refused = {name: [] for name in truth}, 0
        for _ in range(trials):
            try:
                fit = simulate()
            except estimators.EstimationError:
                refused += 1
                continue
            for name, value in truth.items():
                low, high = np.transpose(fit[f"{name}_interval"])
                hits[name].append(np.mean((low <= value) & (value <= high)))
        shares = ", ".join(f"{name} {np.mean(each):.0%}" for name, each in hits.items())
        note = f" ({refused} fits refused)" * bool(refused)
        print(f"| `{fit.method}` | {label} | {shares}{note} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
