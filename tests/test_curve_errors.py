"""The joint errors of fitted curves, and how a growth curve's error reaches Z."""

import json

import numpy as np
import pytest
from helpers import ROOT, run
from pytest import approx
from scipy import optimize

from fishdsl import estimators


def curve(age, linf=40, k=0.3, t0=-0.5):
    return linf * (1 - np.exp(-k * (age - t0)))


def aged_fish(random, size):
    age = random.integers(1, 9, size)
    return age, random.normal(curve(age), 2)


def test_the_covariance_of_growth_against_scipy():
    age, length = aged_fish(np.random.default_rng(1), 200)
    covariance = optimize.curve_fit(curve, age, length, [40, 0.3, 0], xtol=1e-12)[1]
    assert estimators.von_bertalanffy(age, length).covariance == approx(covariance, rel=1e-3)


def test_the_covariance_of_a_walford_fit_against_simulation():
    random, age = np.random.default_rng(2), np.repeat(np.arange(1, 6), 200)
    fits = [
        estimators.von_bertalanffy(age, random.normal(curve(age), 1), fit="walford")
        for _ in range(200)
    ]
    scatter = np.cov([[fit.linf, fit.k, fit.t0] for fit in fits], rowvar=False)
    assert np.mean([fit.covariance for fit in fits], 0) == approx(scatter, rel=0.25)


def test_the_covariance_of_an_ogive_is_the_inverse_of_its_information():
    length, count = np.arange(20.0, 50, 5), np.full(6, 40)
    fit = estimators.maturity_ogive(length, [1, 5, 14, 27, 36, 39], count, by="length")
    half, most = fit.length50, fit.length95
    share = 1 / (1 + 19 ** ((half - length) / (most - half)))
    slopes = np.log(19) * np.array([length - most, half - length]) / (most - half) ** 2
    information = slopes * count * share * (1 - share) @ slopes.T
    assert fit.covariance == approx(np.linalg.inv(information), rel=1e-5)


@pytest.mark.parametrize("method", [estimators.length_weight, estimators.fecundity])
def test_the_covariance_of_a_power_curve_against_numpy(method):
    length = np.arange(20.0, 50)
    weight = 0.01 * length**3 * np.random.default_rng(3).lognormal(0, 0.1, 30)
    of_b_and_log_a = np.polyfit(np.log(length), np.log(weight), 1, cov=True)[1]
    assert method(length, weight).covariance == approx(of_b_and_log_a[::-1, ::-1])


def test_a_fit_that_uses_up_its_data_has_no_covariance():
    for fit in ("least_squares", "walford"):
        results = estimators.von_bertalanffy([1, 2, 3], [14, 21, 26], fit=fit).results
        assert "covariance" not in results


@pytest.mark.parametrize(
    ("method", "options"),
    [
        (estimators.mean_age, {"oldest_age": 12}),
        (estimators.length_converted_catch_curve, {"to_length": 35}),
        (estimators.beverton_holt_z, {}),
    ],
)
def test_intervals_of_z_cover_once_they_include_the_error_of_growth(method, options, monkeypatch):
    monkeypatch.setattr("fishdsl.estimators.z_from_lengths._RESAMPLES", 200)
    random, with_error, without = np.random.default_rng(4), [], []
    for _ in range(100):
        growth = estimators.von_bertalanffy(*aged_fish(random, 80))
        lengths = curve(np.log(2) / 0.3 - 0.5 + random.exponential(1 / 0.8, 10_000))
        given = {"linf": growth.linf, "k": growth.k, "t0": growth.t0, **options}
        for hits, covariance in ((with_error, growth.covariance), (without, None)):
            fit = method(
                lengths, **given, bin_width=1, from_length=20, growth_covariance=covariance
            )
            hits.append(fit.z_interval[0] <= 0.8 <= fit.z_interval[1])
    assert 0.88 <= np.mean(with_error) < 1  # 95%, less three standard errors of the simulation
    assert np.mean(without) < 0.7


def test_a_scenario_passes_on_the_error_of_a_fitted_curve_but_keeps_the_published_interval():
    age, length = aged_fish(np.random.default_rng(5), 40)
    data = {"length": [21, 23, 25, 27, 29], "count": [260, 200, 150, 90, 50]}
    fitted = {"data": data, "growth": {"from": "g"}}
    published = {"method": "mean_age", "interval": {"length_sd": 1.5, "sample_size": 100}}
    estimates = {
        "g": {
            "method": "von_bertalanffy",
            "data": {"age": age.tolist(), "length": length.tolist()},
        },
        "z": {"method": "beverton_holt_z", **fitted},
        "shin": published | fitted,
    }
    growth, fit, shin = run({"fishdsl": 1, "estimates": estimates})["estimates"].values()
    mean = np.average(data["length"], weights=data["count"])
    slopes = np.array([growth["k"], growth["linf"] - mean, 0]) / (mean - 20)
    variance = slopes @ growth["covariance"] @ slopes
    assert fit["z_se"] ** 2 == approx(fit["z_sampling_se"] ** 2 + variance)
    assert "z_growth_se" not in shin


def test_the_error_that_was_released_is_the_sampling_part():
    frozen = ROOT / "tests" / "frozen" / "estimates.yaml"
    released, now = json.loads(frozen.with_suffix(".json").read_text()), run(frozen)
    for name in ("pauly", "mean_length"):
        sampling_se = now["estimates"][name]["z_sampling_se"]
        assert sampling_se == approx(released["estimates"][name]["z_se"], rel=1e-5)
