"""Random draws, objectives and the policies that are solved across replicates."""

import math
from statistics import NormalDist

import numpy as np
import plain
import pytest
from helpers import made_up, numbers_of, policy, run, warned
from pytest import approx

CONSTANT = {"model": "constant", "recruits": 1000}
EVERYTHING = {
    "replicates": 26_000,  # more than two blocks
    "recruitment": {"sigma": 0.5, "rho": 0.4},
    "initial": {"cv": 0.2},
    "natural_mortality": {"cv": 0.1},
    "assessment": {"cv": 0.2, "rho": 0.5},
    "implementation": {"cv": 0.1},
}
Z95 = NormalDist().inv_cdf(0.95)


def log_sd(quantiles, index):
    return math.log(quantiles["0.95"][index] / quantiles["0.05"][index]) / (2 * Z95)


def sigma_of(cv):
    return math.sqrt(math.log(1 + cv**2))


@pytest.mark.parametrize("centre", ["mean", "median"])
def test_recruitment_is_stationary_from_the_first_draw_and_centred_as_asked(centre):
    noise = {"sigma": 0.6, "rho": 0.8, "centre": centre}
    got = policy(dynamics__d=CONSTANT, uncertainty={"replicates": 60_000, "recruitment": noise})
    assert got["quantiles"]["recruits"]["0.05"][0] == got["recruits"][0] == 900
    centred = got["mean"]["recruits"] if centre == "mean" else got["recruits"]
    assert centred[1:] == approx([1000] * 12, rel=0.015)
    assert [log_sd(got["quantiles"]["recruits"], year) for year in (1, 12)] == approx(
        [0.6, 0.6], rel=0.02
    )


def two_ages(**changes):
    """A stock whose SSB is its recruits, which makes risks easy to work out."""
    stock = {
        "ages": {"first": 1, "last": 2, "plus_group": False},
        "weight": 1,
        "maturity": [1, 0],
        "natural_mortality": 0.2,
        "selectivity": 1,
        "initial": {"year": 2020, "numbers": [2000, 0]},
    }
    return made_up(stock=stock, dynamics__d=CONSTANT, **changes)


def test_the_three_kinds_of_risk():
    noise = {"sigma": 0.5, "centre": "median"}
    limit = 1000 * math.exp(0.5 * NormalDist().inv_cdf(0.1))
    objectives = {
        "ever": {"ssb_above": "Blim", "always": True},
        "once": {"ssb_above": "Blim", "year": 2025, "probability": 0.9},
    }
    scenario = two_ages(
        adopted={"Blim": limit},
        objectives=objectives,
        uncertainty={"replicates": 40_000, "recruitment": noise},
    )
    result = run(scenario)
    got = result["dynamics"]["d"]["policies"]["p"]
    risk = got["metrics"]["risk"]
    assert risk["mean_yearly"] == approx(0.1, abs=0.002)
    assert risk["highest_yearly"] == approx(0.1, abs=0.006)
    assert risk["ever"] == approx(1 - 0.9**12, abs=0.008)
    assert risk["ever_se"] == approx(math.sqrt(0.9**12 * (1 - 0.9**12) / 40_000), rel=0.02)
    assert risk["mean_yearly_se"] == approx(math.sqrt(12 * 0.09 / 40_000) / 12, rel=0.03)
    assert got["objectives"]["ever"]["probability"] == approx(1 - risk["ever"])
    assert got["objectives"]["once"]["within_error"]
    assert not got["objectives"]["ever"]["within_error"]


def test_rho_is_the_correlation_of_neighbouring_years():
    """Two normal values with correlation r are both above their median with 1/4 + asin(r) / 2π."""
    noise = {"sigma": 0.5, "rho": 0.7, "centre": "median"}
    scenario = two_ages(
        adopted={"Blim": 1000},
        projection__years=2,
        uncertainty={"replicates": 60_000, "recruitment": noise},
    )
    risk = run(scenario)["dynamics"]["d"]["policies"]["p"]["metrics"]["risk"]
    assert 1 - risk["ever"] == approx(0.25 + math.asin(0.7) / (2 * math.pi), abs=0.006)


@pytest.mark.parametrize(
    ("source", "series"),
    [("initial", "biomass"), ("assessment", "catch_asked"), ("implementation", "catch")],
)
def test_each_error_has_its_cv_and_a_mean_of_one(source, series):
    got = policy(uncertainty={"replicates": 50_000, source: {"cv": 0.3}})
    assert log_sd(got["quantiles"][series], 0) == approx(sigma_of(0.3), rel=0.02)
    assert got["mean"][series][0] == approx(policy()[series][0], rel=0.005)
    if source == "implementation":
        assert log_sd(got["quantiles"]["catch_asked"], 0) == 0


def test_m_is_drawn_once_for_each_replicate():
    got = policy(
        uncertainty={"replicates": 50_000, "natural_mortality": {"cv": 0.2}},
        policies__p={"catch": 60},
    )
    high = math.exp(Z95 * sigma_of(0.2) - sigma_of(0.2) ** 2 / 2)
    scenario = made_up()
    stock = scenario["stock"] | {
        "natural_mortality": [m * high for m in scenario["stock"]["natural_mortality"]]
    }
    model, central = (
        plain.Model(stock, scenario["dynamics"]["d"]),
        plain.Model(scenario["stock"], scenario["dynamics"]["d"]),
    )
    model.recruits = central.recruits  # the curve stays that of the central M
    assert got["quantiles"]["ssb"]["0.05"] == approx(
        model.project({"catch": 60}, 12)["ssb"], rel=0.015
    )


def test_a_lone_replicate_uses_its_own_m_under_a_catch_as_under_an_f():
    uncertainty = {"replicates": 1, "natural_mortality": {"cv": 0.5}}
    by_f = policy(uncertainty=uncertainty, projection__years=1)
    by_catch = policy(
        uncertainty=uncertainty, projection__years=1, policies__p={"catch": by_f["catch"][0]}
    )
    assert by_f["biomass"][1] != approx(policy()["biomass"][1], rel=0.001)
    assert (by_catch["f"][0], by_catch["biomass"][1]) == approx((0.2, by_f["biomass"][1]))


def test_a_leslie_stock_keeps_its_observed_growth_whatever_m_is_drawn():
    uncertainty = {"replicates": 200, "natural_mortality": {"cv": 0.2}}
    got = policy(
        dynamics__d={"model": "leslie", "lambda": 0.9},
        policies__p={"f": "current"},
        uncertainty=uncertainty,
        projection__years=80,
    )
    for series in got["quantiles"]["biomass"].values():
        assert series[-1] / series[-2] == approx(0.9)


def test_resample_draws_the_listed_values_or_those_between():
    def recruits(interpolate):
        dynamics = {"model": "resample", "recruits": [400, 100, 1000], "interpolate": interpolate}
        got = policy(
            dynamics__d=dynamics, uncertainty={"replicates": 50_000, "recruitment": {"sigma": 1}}
        )
        return [got["quantiles"]["recruits"][share][5] for share in ("0.1", "0.25", "0.75")]

    assert recruits(False) == [100, 100, 1000]
    assert recruits(True) == approx([160, 250, 700], rel=0.02)


def test_resample_without_an_uncertainty_section_is_still_replicated():
    result = run(made_up(dynamics__d={"model": "resample", "recruits": [400, 1000]}))
    assert result["dynamics"]["d"]["replicates"] == 1000


def test_replicates_take_starting_samples_in_turn():
    rows = "100 0 0 0 0 0\n200 0 0 0 0 0\n600 0 0 0 0 0\n"
    scenario = made_up(stock__initial__numbers={"samples": "n.txt"}, uncertainty={"replicates": 4})
    got = run(scenario, {"n.txt": rows})["dynamics"]["d"]["policies"]["p"]
    assert got["mean"]["recruits"][0] == 250
    shares = [float(share) for share in got["quantiles"]["recruits"]]
    assert [q[0] for q in got["quantiles"]["recruits"].values()] == approx(
        np.quantile([100, 200, 600, 100], shares)
    )


def test_a_seed_gives_the_same_numbers_whatever_the_threads_or_other_policies():
    rule = {"rule": "ices", "f": "Fmsy", "trigger": 800}
    alone = run(
        made_up(uncertainty=EVERYTHING, policies={"p": rule}, projection__years=4), threads=1
    )
    among = run(
        made_up(
            uncertainty=EVERYTHING, policies={"a": {"catch": 90}, "p": rule}, projection__years=4
        ),
        threads=3,
    )
    assert alone["dynamics"]["d"]["policies"]["p"] == among["dynamics"]["d"]["policies"]["p"]
    other = run(
        made_up(uncertainty=EVERYTHING | {"seed": 2}, policies={"p": rule}, projection__years=4)
    )
    assert numbers_of(other) != numbers_of(alone)


def test_all_policies_face_the_same_draws():
    scenario = made_up(
        dynamics__d=CONSTANT,
        uncertainty=EVERYTHING | {"replicates": 500},
        policies={"a": {"f": 0}, "b": {"catch": 200}},
    )
    a, b = run(scenario)["dynamics"]["d"]["policies"].values()
    assert a["quantiles"]["recruits"] == b["quantiles"]["recruits"]


def test_a_deterministic_rebuild_lands_on_its_target():
    scenario = made_up(policies__p={"rebuild": {"ssb": 900, "year": 2028}})
    model = plain.Model(scenario["stock"], scenario["dynamics"]["d"])
    got = run(scenario)["dynamics"]["d"]["policies"]["p"]
    assert got["rebuild"]["f"] == approx(
        plain.bisect(lambda f: model.project({"f": f}, 8)["ssb"][-1] - 900, 0, 4)
    )
    assert got["metrics"]["rebuilt_year"] == 2028


def test_a_rebuild_takes_the_highest_f_that_has_the_chance_asked():
    target = {"ssb": 800, "year": 2028, "probability": 0.75}

    def under(second):
        schedule = {"schedule": {2020: {"catch": 150}, 2021: second}}
        objective = {"ssb_above": 800, "year": 2028, "probability": 0.75}
        return policy(
            policies__p=schedule,
            objectives={"o": objective},
            uncertainty={"replicates": 2000, "recruitment": {"sigma": 0.6}},
        )

    plan = under({"rebuild": target})
    assert plan["objectives"]["o"]["probability"] == 0.75
    assert plan["objectives"]["o"]["met"]
    assert not plan["objectives"]["o"]["within_error"]
    assert not under({"f": plan["rebuild"]["f"] * 1.0001})["objectives"]["o"]["met"]


def test_a_target_that_even_closure_misses_or_that_any_f_meets():
    result = run(
        made_up(
            policies={
                "p": {"rebuild": {"ssb": 9000, "year": 2023}},
                "q": {"rebuild": {"ssb": 1, "year": 2020}},
            }
        )
    )
    missed, met = result["dynamics"]["d"]["policies"].values()
    assert missed["rebuild"]["f"] is None
    assert set(missed["f"]) == {0}
    assert warned(result, "Even closure from 2020 misses")
    assert "sets no F" in met["reason"]


def test_p_star_is_the_catch_with_that_chance_of_passing_the_limit():
    uncertainty = {"replicates": 40_000, "initial": {"cv": 0.3}}
    got = policy(
        policies__p={"p_star": {"probability": 0.25, "f_limit": 0.4}}, uncertainty=uncertainty
    )
    at_limit = policy(policies__p={"f": 0.4})["catch"][0]
    sigma = sigma_of(0.3)
    assert got["catch"][0] == approx(
        at_limit * math.exp(sigma * NormalDist().inv_cdf(0.25) - sigma**2 / 2), rel=0.01
    )
    assert got["quantiles"]["f"]["0.75"][0] == approx(0.4, rel=1e-3)


def test_the_recommendation_meets_every_objective_under_every_dynamics():
    dynamics = {"good": CONSTANT, "poor": CONSTANT | {"recruits": 600}}
    policies = {
        "high": {"f": 0.5},
        "middle": {"f": 0.2},
        "low": {"f": 0.05},
        "undefined": {"f": "Fcrash"},
    }
    scenario = made_up(dynamics=dynamics, policies=policies)
    poor = plain.Model(scenario["stock"], dynamics["poor"])

    def advice(level):
        return run(scenario | {"objectives": {"o": {"ssb_above": level, "year": 2032}}})[
            "recommendation"
        ]

    assert advice(poor.project({"f": 0.2}, 12)["ssb"][-1] - 1)["policy"] == "middle"
    assert advice(poor.project({"f": 0.2}, 12)["ssb"][-1] + 1)["policy"] == "low"
    none = advice(1e5)
    assert (none["policy"], none["nearest"]) == (None, "low")
    assert "No policy meets" in none["reason"]
    assert 'Left aside as undefined: "undefined"' in none["reason"]
    assert run(scenario)["recommendation"]["policy"] is None


def test_catch_and_biomass_objectives():
    objectives = {
        "catch": {"mean_catch_above": 100},
        "more": {"mean_catch_above": 100.1},
        "steady": {"catch_change_below": 0.01},
        "biomass": {"biomass_above": 700, "always": True},
        "open": {"biomass_above": 800, "always": True},  # its start, at 794, does not count
        "all": {"biomass_above": 1000, "always": True},
    }
    verdicts = policy(policies__p={"catch": 100}, objectives=objectives)["objectives"]
    assert [each["met"] for each in verdicts.values()] == [True, False, True, True, True, False]
