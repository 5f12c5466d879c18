"""The deterministic engine, against the plain implementation and closed forms."""

import math

import numpy as np
import plain
import pytest
from helpers import CROAKER, assert_close, made_up, policy, run, warned
from pytest import approx

DYNAMICS = {
    "beverton_holt": {"model": "beverton_holt", "steepness": 0.7, "r0": 1200},
    "ricker": {"model": "ricker", "steepness": 0.9, "r0": 1200},
    "hockey_stick": {"model": "hockey_stick", "plateau": 1100, "breakpoint": 700},
    "constant": {"model": "constant", "recruits": 1000},
    "leslie": {"model": "leslie", "lambda": 0.95},
    "crowded": {"model": "leslie", "lambda": 1.1, "alpha": 2e-4},
}
POLICIES = {
    "f": {"f": 0.3},
    "closed": {"f": 0},
    "catch": {"catch": 120},
    "too_much": {"catch": 600},
    "ices": {"rule": "ices", "f": 0.3, "trigger": 900},
    "lagged": {"rule": "ices", "f": 0.3, "trigger": 900, "lag": 2},
    "steady": {"rule": "ices", "f": 0.4, "trigger": 900, "max_catch_change": 0.1, "max_catch": 170},
    "ramp": {"rule": "ramp", "f": 0.4, "lower": 450, "upper": 900, "floor": 0.05},
    "closing": {
        "rule": "ramp",
        "f": 0.6,
        "lower": 500,
        "upper": 700,
        "min_catch": 60,
        "max_catch_change": 0.3,
    },
    "on_catch": {
        "rule": "ramp",
        "f": 0.4,
        "lower": 300,
        "upper": 900,
        "acts_on": "catch",
        "floor": 20,
    },
    "phased": {
        "schedule": {
            2020: {"catch": 100},
            2022: {"f": 0},
            2025: {"f": 0.3, "max_catch_change": 0.1},
        }
    },
}


def with_first_age(first, **changes):
    return made_up(stock__ages__first=first, stock__ages__last=first + 5, **changes)


@pytest.mark.parametrize("name", DYNAMICS)
@pytest.mark.parametrize(("first", "plus_group"), [(0, True), (1, False), (3, True)])
def test_projections_agree_with_the_plain_implementation(name, first, plus_group):
    policies = POLICIES | (
        {} if "lambda" in DYNAMICS[name] else {"4010": {"rule": "forty_ten", "f": 0.3}}
    )
    scenario = with_first_age(
        first,
        stock__ages__plus_group=plus_group,
        stock__initial__catch=150,
        dynamics__d=DYNAMICS[name],
        policies=policies,
    )
    model, got = plain.Model(scenario["stock"], DYNAMICS[name]), run(scenario)["dynamics"]["d"]
    for key, written in policies.items():
        assert_close(got["policies"][key], model.project(written, 12), 1e-7, key)


def test_past_ssb_feeds_the_first_recruits():
    scenario = with_first_age(3, stock__initial__past_ssb={2018: 100, 2019: 2000})
    wanted = plain.Model(scenario["stock"], DYNAMICS["beverton_holt"]).project({"f": 0.2}, 12)
    assert_close(run(scenario)["dynamics"]["d"]["policies"]["p"], wanted)
    as_list = run(with_first_age(3, stock__initial__past_ssb=[100, 2000]))
    assert_close(as_list["dynamics"]["d"]["policies"]["p"], wanted)
    assert any(
        "stands in for that of 2018 and 2019" in line
        for line in run(with_first_age(3))["conventions"]
    )


@pytest.mark.parametrize("first", [0, 1, 3])
def test_a_change_in_spawning_reaches_recruits_after_their_age(first):
    def recruits(f):
        schedule = {"schedule": {2020: {"f": 0.2}, 2023: {"f": f}}}
        return run(with_first_age(first, policies__p=schedule))["dynamics"]["d"]["policies"]["p"][
            "recruits"
        ]

    differs = ~np.isclose(recruits(0.2), recruits(2), rtol=1e-9)
    # Age 0 comes from SSB as it would be under last year's F, so it too answers a year later.
    assert int(differs.argmax()) == 3 + max(first, 1)


@pytest.mark.parametrize("name", ["beverton_holt", "ricker", "hockey_stick"])
def test_reference_points_agree_with_the_plain_implementation(name):
    scenario = made_up(dynamics__d=DYNAMICS[name], reference_points=["f22.5%"])
    model, result = plain.Model(scenario["stock"], DYNAMICS[name]), run(scenario)
    points, under = result["reference_points"], result["dynamics"]["d"]
    assert points["F22.5%"]["f"] == approx(model.f_at_spr(0.225), rel=1e-9)
    assert points["F0.1"]["f"] == approx(model.f01(), rel=1e-7)
    assert points["Fmax"]["f"] == approx(plain.maximise(model.ypr, 0, 1.5), rel=1e-6)
    assert points["current"]["ypr"] == approx(model.ypr(0.5))
    assert under["ssb0"] == approx(model.steady_ssb(0))
    crash = plain.bisect(lambda f: model.recruits(1e-6) * model.spr(f) - 1e-6, 0, 4)
    assert under["reference_points"]["Fcrash"]["f"] == approx(crash, rel=1e-6)
    fmsy = plain.maximise(model.steady_catch, 0, crash * (1 - 1e-9))
    assert under["reference_points"]["Fmsy"]["f"] == approx(fmsy, rel=1e-6)
    assert under["reference_points"]["Fmsy"]["catch"] == approx(model.steady_catch(fmsy), rel=1e-6)


@pytest.mark.parametrize("name", ["beverton_holt", "ricker", "constant", "crowded"])
@pytest.mark.parametrize("first", [0, 1, 3])
def test_a_long_projection_arrives_at_each_reference_points_equilibrium(name, first):
    names = ["Fmsy", "F35%", "F0.1", "Fequilibrium"]
    scenario = with_first_age(
        first,
        dynamics__d=DYNAMICS[name],
        policies={n: {"f": n} for n in names},
        projection__years=900,
    )
    dynamics = run(scenario)["dynamics"]["d"]
    for key in names:
        point, projected = dynamics["reference_points"][key], dynamics["policies"][key]
        assert (projected["ssb"][-1], projected["catch"][-1]) == approx(
            (point["ssb"], point["catch"]), rel=1e-6
        )


def test_crowded_fequilibrium_counts_young_from_past_spawning():
    crowded = {"model": "leslie", "lambda": 1.0, "alpha": 2e-5}
    changes = {
        "dynamics__d": crowded,
        "policies__p": {"f": "Fequilibrium"},
        "projection__years": 90,
    }
    scenario = with_first_age(3, stock__initial__past_ssb={2019: 3000}, **changes)
    biomass = run(scenario)["dynamics"]["d"]["policies"]["p"]["biomass"]
    assert biomass[-1] == approx(biomass[-2], rel=1e-8)


@pytest.mark.parametrize("first", [0, 1, 3])
def test_crowded_fequilibrium_leaves_no_drift_once_ages_settle(first):
    def drift(multiplier):
        held = {"f": "Fequilibrium", "multiplier": multiplier}
        scenario = with_first_age(
            first,
            dynamics__d={"model": "leslie", "lambda": 1.0, "alpha": 2e-5},
            policies__p=held,
            projection__years=90,
        )
        biomass = run(scenario)["dynamics"]["d"]["policies"]["p"]["biomass"]
        return biomass[-1] / biomass[-2] - 1

    assert abs(drift(1)) < 1e-8
    assert drift(0.99) > 1e-5 > -1e-5 > drift(1.01)


@pytest.mark.parametrize("first", [0, 1, 3])
@pytest.mark.parametrize("growth", [0.9, 1.0, 1.2])
def test_the_matrix_has_the_growth_rate_that_was_observed(first, growth):
    scenario = with_first_age(
        first,
        dynamics__d={"model": "leslie", "lambda": growth},
        policies__p={"f": "current"},
        projection__years=250,
    )
    dynamics = run(scenario)["dynamics"]["d"]
    biomass = dynamics["policies"]["p"]["biomass"]
    assert max(abs(np.linalg.eigvals(dynamics["matrix"]))) == approx(growth)
    assert biomass[-1] / biomass[-2] == approx(growth)
    assert np.sum(dynamics["elasticity"]) == approx(1)
    model = plain.Model(scenario["stock"], scenario["dynamics"]["d"])

    def rate(growth):
        model.dynamics = {"lambda": growth}
        return model.first_year_survival() * model.spawning(model.eggs, model.one_recruit(0.5), 0.5)

    assert dynamics["net_reproductive_rate"] == approx(rate(growth))
    near = growth * (1 + 1e-7)
    assert dynamics["generation_time"] == approx(math.log(rate(near)) / math.log(near), rel=1e-5)


def test_fmax_is_the_first_peak_of_a_curve_that_rises_again():
    scenario = made_up(
        stock__selectivity=[0.004, 0.004, 1, 1, 1, 1],
        stock__weight=[0.5, 0.5, 0.8, 1.6, 2.6, 4],
        projection__max_f=100,
    )
    model = plain.Model(scenario["stock"])
    fmax = run(scenario)["reference_points"]["Fmax"]["f"]
    assert fmax == approx(plain.maximise(model.ypr, 0, 1), rel=1e-6)
    assert model.ypr(100) > model.ypr(20)


def test_a_search_bound_is_never_an_answer():
    result = run(
        made_up(
            stock__weight=1,
            stock__selectivity=[0, 0, 0, 0, 1, 1],
            dynamics__d=DYNAMICS["constant"],
            policies={"p": {"f": "Fmax"}, "q": {"f": 0.1}},
        )
    )
    points = result["reference_points"] | result["dynamics"]["d"]["reference_points"]
    for name in ("Fmax", "F35%", "Fmsy", "Fcrash"):
        assert points[name]["f"] is None
        assert "the highest allowed (4)" in points[name]["reason"]
    policies = result["dynamics"]["d"]["policies"]
    assert policies["p"]["f"] is None
    assert "needs Fmax" in policies["p"]["reason"]
    assert policies["q"]["f"][0] == 0.1


def test_no_f_holds_steady_a_stock_that_falls_unfished():
    for dynamics in ({"model": "leslie", "lambda": 0.55}, {"model": "constant", "recruits": 100}):
        point = run(made_up(dynamics__d=dynamics))["dynamics"]["d"]["reference_points"][
            "Fequilibrium"
        ]
        assert point["f"] is None
        assert "even with no fishing" in point["reason"]


def test_an_fmsy_at_the_brink_of_fcrash_draws_a_warning():
    assert warned(run(made_up(dynamics__d=DYNAMICS["hockey_stick"])), "brink of Fcrash")
    assert not run(made_up())["warnings"]


def test_zero_f_and_zero_catch_break_no_metric():
    for closed in ({"f": 0}, {"catch": 0}):
        metrics = policy(policies__p=closed, adopted={"Blim": 100})["metrics"]
        assert (
            metrics["mean_catch"] == metrics["catch_variability"] == metrics["shortfall_share"] == 0
        )


def test_catch_variability_is_the_sum_of_changes_over_the_sum_of_catches():
    got = policy(
        policies__p={"schedule": {2020: {"catch": 100}, 2021: {"catch": 0}, 2022: {"catch": 50}}},
        projection__years=3,
    )
    assert got["metrics"]["catch_variability"] == approx(150 / 200)


def test_a_catch_that_cannot_be_taken_is_reported_beside_the_one_asked():
    result = run(made_up(policies__p={"catch": 1e6}, projection__years=600))
    got = result["dynamics"]["d"]["policies"]["p"]
    assert set(got["f"]) == {4}
    assert set(got["catch_asked"]) == {1e6}
    assert got["ssb"][-1] == approx(0, abs=1e-100)
    assert got["metrics"]["shortfall_share"] == 1
    assert warned(result, "cannot take its catch in 100% of years")


def test_growth_without_bound_is_a_result_with_a_reason():
    policies = {"p": {"f": 0}, "q": {"catch": 1}, "held": {"f": "Fequilibrium"}}
    result = run(
        made_up(
            dynamics__d={"model": "leslie", "lambda": 1.5},
            policies=policies,
            projection__years=3000,
        )
    )
    got = result["dynamics"]["d"]["policies"]
    assert "grows without bound" in got["p"]["reason"]
    assert "grows without bound" in got["q"]["reason"]
    assert got["held"]["biomass"][-1] == approx(got["held"]["biomass"][100], rel=1e-5)
    assert warned(run(CROAKER), "nothing limits growth")


def test_fbar_scales_a_policys_gear_by_the_stocks_factor():
    gear = [0, 0.2, 0.5, 1, 1, 1]
    policies = {"p": {"f": 0.4, "selectivity": gear}, "f35": {"f": "F35%", "selectivity": gear}}
    scenario = made_up(
        stock__fbar_ages={"first": 2, "last": 3}, stock__current_f=0, policies=policies
    )
    got = run(scenario)["dynamics"]["d"]["policies"]
    model = plain.Model(
        scenario["stock"] | {"selectivity": [s / 0.8 for s in gear]}, DYNAMICS["beverton_holt"]
    )
    assert_close(got["p"], model.project({"f": 0.4}, 12))
    assert got["f35"]["f"][0] == approx(model.f_at_spr(0.35))


@pytest.mark.parametrize("name", ["beverton_holt", "hockey_stick"])
def test_japan_1a_ramps_between_the_ssbs_that_yield_60_and_10_percent_of_msy(name):
    scenario = made_up(dynamics__d=DYNAMICS[name], policies__p={"rule": "japan_1a", "beta": 0.8})
    scenario["stock"]["initial"]["numbers"] = [200, 100, 50, 25, 10, 10]
    dynamics, model = run(scenario)["dynamics"]["d"], plain.Model(scenario["stock"], DYNAMICS[name])
    msy = dynamics["reference_points"]["Fmsy"]

    def catch_at(ssb):
        f = plain.bisect(lambda f: model.spr(f) * model.recruits(ssb) - ssb, 0, 4)
        return model.recruits(ssb) * model.ypr(f)

    lower, upper = (
        plain.bisect(lambda ssb, s=s: catch_at(ssb) - s * msy["catch"], 1, msy["ssb"])
        for s in (0.1, 0.6)
    )
    ramp = {"rule": "ramp", "f": 0.8 * msy["f"], "lower": lower, "upper": upper}
    assert 0 < dynamics["policies"]["p"]["f"][0] < ramp["f"]
    assert_close(dynamics["policies"]["p"], model.project(ramp, 12), 1e-6)


def test_rules_work_under_leslie_wherever_their_points_exist():
    policies = {
        "4010": {"rule": "forty_ten", "f": "Fmsy"},
        "japan": {"rule": "japan_1a", "beta": 1},
    }
    result = run(
        made_up(
            dynamics={n: DYNAMICS[n] for n in ("leslie", "crowded")},
            policies=policies,
            projection__years=400,
        )
    )
    sparse, crowded = result["dynamics"].values()
    assert all("no steady size" in each["reason"] for each in sparse["policies"].values())
    assert crowded["policies"]["japan"]["ssb"][-1] == approx(
        crowded["reference_points"]["Fmsy"]["ssb"]
    )


def test_an_adopted_fmsy_is_used_and_the_computed_one_still_shown():
    result = run(
        made_up(
            adopted={"Fmsy": 0.11},
            policies={"p": {"f": "FMSY"}, "j": {"rule": "japan_1a", "beta": 0.5}},
        )
    )
    dynamics = result["dynamics"]["d"]
    assert dynamics["policies"]["p"]["f"][0] == result["adopted"]["Fmsy"]["f"] == 0.11
    assert dynamics["policies"]["j"]["f"][-1] == approx(0.055)
    assert dynamics["reference_points"]["Fmsy"]["f"] > 0.2


def test_a_catch_option_stands_beside_the_next_years_ssb():
    opening = {2020: {"catch": 100}}
    policies = {
        name: {"schedule": opening | {2021: {"f": f}}} for name, f in (("p", 0.1), ("q", 0.5))
    }
    got = run(made_up(policies=policies))["dynamics"]["d"]["policies"]["q"]
    wanted = {
        "year": 2021,
        "f": 0.5,
        "catch": got["catch"][1],
        "ssb": got["ssb"][1],
        "next_ssb": got["ssb"][2],
    }
    assert {key: got["catch_option"][key] for key in wanted} == wanted


def test_the_steps_from_a_rule_to_its_catch_are_shown():
    rule = {"rule": "ices", "f": 0.4, "trigger": 2000, "max_catch_change": 0.1, "max_catch": 170}
    scenario = made_up(policies__p=rule, stock__initial__catch=200)
    model, numbers = plain.Model(scenario["stock"]), scenario["stock"]["initial"]["numbers"]
    ssb = model.spawning(model.mature_weight, numbers, 0.5)
    f = 0.4 * ssb / 2000
    steps = run(scenario)["dynamics"]["d"]["policies"]["p"]["steps"]
    wanted = [
        0.4,
        ssb,
        ssb / 2000,
        f,
        model.catch(numbers, f),
        180,
        170,
        170,
        model.f_for(numbers, 170),
    ]
    assert [step["value"] for step in steps] == approx(wanted)
