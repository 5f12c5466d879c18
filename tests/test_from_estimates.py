"""`{from: NAME}`: from data to advice in one file."""

import math

import numpy as np
import pytest
from helpers import (
    SCENARIOS,
    assert_close,
    load,
    load_file,
    made_up,
    numbers_of,
    run,
    warned,
)
from pytest import approx

from fishdsl.reading.yaml_file import write_yaml
from fishdsl.resolve.written.forms import complete_form

Z = {"method": "catch_curve", "data": {"age": [3, 4, 5, 6], "count": [800, 310, 170, 66]}}
SERIES = {"year": [1, 2, 3, 4, 5], "abundance": [1000, 1360, 1700, 2050, 2250]}
SSB = [200, 300, 450, 600, 800, 1000, 1300, 1700]
RECRUITS = {"ssb": SSB, "recruits": [500, 900, 620, 1150, 760, 1300, 850, 1250]}


def test_the_simulated_samples_give_back_the_values_behind_them():
    estimates = run(SCENARIOS / "samples_to_advice.yaml")["estimates"]
    truth = {
        "growth": {"linf": 60, "k": 0.25, "t0": -0.5},
        "weight": {"b": 3.05},
        "maturity": {"age50": 3, "age95": 4.5},
        "z": {"z": 0.62},
        "recruitment": {"a": 9000, "b": 2500},
    }
    for name, values in truth.items():
        for key, value in values.items():
            low, high = estimates[name][f"{key}_interval"]
            assert low < value < high, (name, key)


@pytest.mark.parametrize("method", ["catch_curve", "chapman_robson"])
@pytest.mark.parametrize(
    "selectivity",
    [[0.1, 0.5, 1, 1, 0.9, 0.75, 0.6, 0.45], [0.05, 0.3, 0.6, 0.7, 0.8, 0.9, 0.95, 1]],
    ids=["dome", "rising"],
)
def test_current_f_from_a_stocks_own_steady_catch_is_the_f_that_made_it(method, selectivity):
    alive, counts = 1e6, []
    for share in selectivity:
        z = 0.25 + 0.3 * share
        counts.append(round(alive * 0.3 * share / z * (1 - math.exp(-z))))
        alive *= math.exp(-z)
    data = {"age": list(range(1, 9)), "count": counts}
    stock = {
        "ages": {"first": 1, "last": 8, "plus_group": False},
        "weight": 1,
        "maturity": 1,
        "natural_mortality": 0.25,
        "selectivity": selectivity,
        "current_f": {"z": {"from": "z"}},
    }
    estimates = {"z": {"method": method, "data": data}}
    result = run(
        made_up(estimates=estimates, stock=stock, dynamics=None, policies=None, projection=None)
    )
    assert result["stock"]["current_f"] == approx(0.3, rel=1e-3)


def test_an_estimate_may_use_one_that_is_written_after_it():
    ages = {"method": "direct_ages", "data": Z["data"]}
    result = run(
        {
            "fishdsl": 1,
            "estimates": {
                "z": {"method": "catch_curve", "data": {"from": "ages"}},
                "ages": ages,
                "direct": Z,
            },
        }
    )
    assert list(result["estimates"]) == ["z", "ages", "direct"]
    assert result["estimates"]["z"]["z"] == approx(result["estimates"]["direct"]["z"])


def test_two_distant_members_look_like_a_range():
    assert warned(
        run({"fishdsl": 1, "estimates": {"z": Z | {"ages": [3, 6]}}}), "{first: 3, last: 6}"
    )


def test_paulys_formula_gets_linf_in_centimetres():
    def m(unit, linf):
        estimate = {
            "method": "natural_mortality",
            "formula": "pauly",
            "linf": linf,
            "k": 0.3,
            "temperature": 12,
        }
        return run({"fishdsl": 1, "units": {"length": unit}, "estimates": {"m": estimate}})[
            "estimates"
        ]["m"]["m"]

    assert m("mm", 500) == approx(m("cm", 50))


@pytest.mark.parametrize(("counted", "factor"), [("females", 1), ("both_sexes", 1 / 0.4)])
def test_alpha_is_converted_to_females(counted, factor):
    estimate = {"method": "density_dependence", "data": SERIES, "abundance_of": counted}
    result = run(
        made_up(estimates={"e": estimate}, dynamics__d={"from": "e"}, stock__female_fraction=0.4)
    )
    fit, dynamics = result["estimates"]["e"], result["dynamics"]["d"]
    assert (dynamics["lambda"], dynamics["alpha"]) == approx((fit["lambda"], fit["alpha"] * factor))


@pytest.mark.parametrize("noise", [None, {"sigma": 0.6}])
def test_a_fitted_curve_stays_the_median(noise):
    estimate = {"method": "stock_recruit", "model": "beverton_holt", "data": RECRUITS}
    uncertainty = {"replicates": 40_000} | ({"recruitment": noise} if noise else {})
    result = run(
        made_up(
            estimates={"e": estimate},
            dynamics__d={"from": "e"},
            uncertainty=uncertainty,
            projection__years=1,
        )
    )
    fit, got = result["estimates"]["e"], result["dynamics"]["d"]["policies"]["p"]
    median = fit["a"] * got["ssb"][0] / (fit["b"] + got["ssb"][0])
    assert got["recruits"][1] == approx(median, rel=0.01)
    assert got["mean"]["recruits"][1] == approx(
        median * math.exp((noise or fit)["sigma"] ** 2 / 2), rel=0.01
    )


def test_the_errors_of_estimates_reach_the_advice():
    estimates = {"z": Z, "trend": {"method": "population_growth", "data": SERIES}}
    scenario = made_up(
        estimates=estimates,
        stock__current_f={"z": {"from": "z"}},
        dynamics__d={"model": "leslie", "lambda": {"from": "trend"}},
        policies__p={"f": "current"},
        uncertainty={"replicates": 20_000, "estimates": True},
        projection__years=50,
    )
    result = run(scenario)
    z, trend = result["estimates"].values()
    quantiles = result["dynamics"]["d"]["policies"]["p"]["quantiles"]
    width = quantiles["f"]["0.95"][0] - quantiles["f"]["0.05"][0]
    assert width * np.mean([1, 1, 0.9, 0.8]) == approx(2 * 1.645 * z["z_se"], rel=0.03)
    high = quantiles["biomass"]["0.95"]
    assert math.log(high[-1] / high[-2]) == approx(trend["r"] + 1.645 * trend["r_se"], abs=0.002)


def test_a_catch_composition_is_corrected_for_selectivity():
    stock = made_up()["stock"]
    fishing = 0.5 * np.array(stock["selectivity"])
    z = fishing + stock["natural_mortality"]
    numbers = np.array(stock["initial"]["numbers"])
    catch = numbers * fishing / z * (1 - np.exp(-z))
    estimates = {
        "ages": {
            "method": "direct_ages",
            "data": {"age": [1, 2, 3, 4, 5, 6], "count": catch.tolist()},
        }
    }
    for initial in ({"numbers": {"total": 1860}}, {"biomass": {"total": 794}}):
        ((key, total),) = initial.items()
        start = {"year": 2020, key: {"from": "ages", "sampled_from": "catch", **total}}
        assert load(made_up(estimates=estimates, stock__initial=start)).start.numbers[
            :, 0
        ] == approx(numbers)


def test_periods_stand_for_years():
    from test_estimators import TestKim, fished

    labels = [f"{1965 + index // 2} {('spring', 'autumn')[index % 2]}" for index in range(12)]
    data = {
        "period": labels,
        "effort": list(TestKim.EFFORT),
        "catch": fished([1e6] * 12, TestKim.EFFORT),
    }
    fit = run({"fishdsl": 1, "estimates": {"e": {"method": "cpue_recruitment", "data": data}}})[
        "estimates"
    ]["e"]
    assert fit["m"] == approx(0.35)
    assert "M is per period" in fit["notes"][0]


def test_the_complete_form_of_each_shipped_scenario_stands_alone(shipped):
    original, again = run(shipped), run(write_yaml(complete_form(load_file(shipped))))
    assert_close(numbers_of(again), numbers_of(original))
    for name, estimate in original["estimates"].items():
        figures = {key: value for key, value in estimate.items() if isinstance(value, float)}
        assert_close(again["estimates"][name], figures)
