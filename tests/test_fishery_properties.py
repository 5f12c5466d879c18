"""What must hold for any fishery with fleets, discards, size limits, sexes and yearly values."""

import copy

import numpy as np
from helpers import assert_close, load, load_file, numbers_of, run
from hypothesis import given
from hypothesis import strategies as st
from plain_fishery import Fishery
from plain_policies import project
from pytest import approx
from test_properties import NOISE, between, scenarios

import fishdsl
from fishdsl.reading.yaml_file import write_yaml
from fishdsl.report.content.life_table import per_recruit_working
from fishdsl.resolve.written.forms import complete_form

SIZE = 4
LENGTHS = {"females": [20, 31, 42, 53], "males": [19, 28, 36, 41]}
DYNAMICS = [
    {"model": "beverton_holt", "steepness": 0.8, "r0": 1500},
    {"model": "shepherd", "a": 3, "b": 500, "power": 1.5},
    {"model": "constant", "recruits": {"by_year": {2000: 900, 2003: 1400}}},
    {
        "model": "by_ssb",
        "breakpoint": 700,
        "below": {"model": "constant", "recruits": 800},
        "above": {"model": "shepherd", "a": 4, "b": 900, "power": 1},
    },
]
POLICIES = {
    "f": {"f": 0.3},
    "slot": {"f": 0.3, "size_limit": {"min": 25, "max": 45}},
    "protected": {"landings": 20, "size_limit": {"protect": {"first": 30, "last": 40}}},
    "rate": {"harvest_rate": 0.04, "of": "biomass"},
    "buffered": {"rule": "ices", "f": 0.4, "trigger": 2000, "buffer": 0.8},
    "catch_buffered": {"f": 0.4, "buffer": 0.7, "buffer_on": "catch"},
}
FLEET_POLICIES = {
    "quotas": {"fleets": {"a": {"catch": 30}, "b": {"landings": 15}}},
    "one_quota": {"f": 0.3, "fleets": {"b": {"catch": 20}}},
    "one_f": {"catch": 50, "fleets": {"a": {"f": 0.05}}},
    "split": {"landings": 40, "allocation": {"a": 0.25, "b": 0.75}},
    "rule_split": {"f": 0.1, "allocation": {"a": 0.5, "b": 0.5}},
    "one_limit": {"f": 0.3, "size_limit": {"min": 33, "fleets": ["a"]}},
}


@st.composite
def fisheries(draw, with_fleets=None):
    has_sexes, changes = draw(st.booleans()), draw(st.booleans())

    def at_age(low, high):
        values = st.lists(between(low, high), min_size=SIZE, max_size=SIZE)
        if has_sexes:
            values |= st.fixed_dictionaries({"females": values, "males": values})
        if changes:
            by_year = st.fixed_dictionaries({2000: values, 2002: values})
            values |= st.fixed_dictionaries({"by_year": by_year})
        return values

    def gear():
        required = {
            "selectivity": at_age(0.3, 1),
            "discard_mortality": at_age(0.1, 1),
            "current_f": between(0.05, 0.4),
        }
        weights = dict.fromkeys(("catch_weight", "landed_weight", "discard_weight"), at_age(0.5, 3))
        return draw(
            st.fixed_dictionaries(required, optional=weights | {"retention": at_age(0.4, 1)})
        )

    first = draw(st.integers(1, 3))
    times = st.fixed_dictionaries({"fishing": between(0, 1), "natural": between(0, 1)})
    required = {
        "weight": at_age(0.5, 3),
        "maturity": at_age(0.2, 1),
        "fecundity": at_age(0.5, 3),
        "natural_mortality": at_age(0.2, 0.6),
    }
    optional = {
        "spawners": st.sampled_from(["both", "females", "eggs"]),
        "spawning_weight": at_age(0.5, 3),
        "spawning_time": times
        | st.fixed_dictionaries({"by_year": st.fixed_dictionaries({2000: times, 2003: times})}),
        "female_fraction": between(0.3, 0.7),
        "catch_equation": st.just("pope"),
        "recruit_lag": st.integers(1, 3),
        "fbar_ages": st.just({"first": first + 1, "last": first + 2}),
        "size_limit": st.just({"min": 24}),
    }
    stock = draw(st.fixed_dictionaries(required, optional=optional)) | {
        "ages": {"first": first, "last": first + SIZE - 1, "plus_group": draw(st.booleans())},
        "length": LENGTHS if has_sexes else LENGTHS["females"],
        "initial": {"year": 2000, "numbers": [1000, 700, 400, 300]},
    }
    settled = {
        "interim": st.sampled_from([{2000: {"catch": 150}}, {2000: {"f": 0.2}, 2001: {"f": 0}}]),
        "known_recruits": st.sampled_from([{2000: 600}, {2001: 1900, 2003: 500}]),
    }
    scenario = {
        "fishdsl": 1,
        "units": {"length": "cm", "weight": "kg", "numbers": "thousands"},
        "stock": stock,
        "dynamics": {"d": draw(st.sampled_from(DYNAMICS))},
        "policies": POLICIES,
        "projection": {"years": 4} | draw(st.fixed_dictionaries({}, optional=settled)),
    }
    if draw(st.booleans()) if with_fleets is None else with_fleets:
        scenario |= {"fleets": {"a": gear(), "b": gear()}, "policies": POLICIES | FLEET_POLICIES}
    else:
        stock |= gear()
    return copy.deepcopy(scenario)


def what_follows(result):
    """The figures that two ways of writing one fishery must share."""
    dynamics = copy.deepcopy(result["dynamics"]["d"])
    for policy in dynamics["policies"].values():
        policy.pop("fleets", None)
    keys = ("policies", "reference_points", "ssb0", "initial_ssb")
    return {key: dynamics[key] for key in keys} | {"points": result["reference_points"]}


def without_words(value):
    if isinstance(value, dict):
        return {key: without_words(item) for key, item in value.items() if key != "reason"}
    return value


def assert_alike(one, other):
    assert_close(what_follows(run(one)), without_words(what_follows(run(other))), 1e-6)


@given(fisheries())
def test_the_engine_agrees_with_the_plain_implementation(scenario):
    result, fishery = run(scenario), Fishery(scenario)
    for name, written in scenario["policies"].items():
        wanted = project(fishery, written, scenario["dynamics"]["d"])
        assert_close(result["dynamics"]["d"]["policies"][name], wanted, 1e-7, name)
    unfished, _ = fishery.per_recruit(0)
    for name, point in result["reference_points"].items():
        if point["f"] is not None:
            ssb, landings = fishery.per_recruit(point["f"])
            assert (point["spr"], point["ypr"]) == approx((ssb / unfished, landings)), name


@given(fisheries(with_fleets=True))
def test_every_fleets_quota_is_met_at_once_in_every_replicate(scenario):
    scenario["policies"] = {"p": FLEET_POLICIES["quotas"]}
    scenario["uncertainty"] = {
        "replicates": 20,
        "recruitment": {"sigma": 0.5},
        "initial": {"cv": 0.3},
    }
    got = run(scenario)["dynamics"]["d"]["policies"]["p"]
    assert got["fleets"]["a"]["catch"][2:] == approx([30] * 3, rel=1e-9)
    assert got["fleets"]["b"]["landings"][2:] == approx([15] * 3, rel=1e-9)
    assert got["metrics"]["shortfall_share"] == 0


@given(fisheries(with_fleets=False), between(0.1, 0.9), st.booleans())
def test_two_parts_of_a_fleet_are_one(scenario, share, noisy):
    scenario |= {"uncertainty": NOISE | {"recruitment": {"sigma": 0.3}}} if noisy else {}
    parts = copy.deepcopy(scenario)
    f, selectivity = parts["stock"].pop("current_f"), parts["stock"].pop("selectivity")
    parts["fleets"] = {
        "a": {"selectivity": selectivity, "current_f": share * f},
        "b": {"selectivity": selectivity, "current_f": (1 - share) * f},
    }
    assert_alike(parts, scenario)


@given(scenarios(), st.booleans())
def test_two_like_sexes_are_one(scenario, noisy):
    scenario |= {"uncertainty": NOISE} if noisy else {}
    sexes = copy.deepcopy(scenario)
    sexes["stock"]["weight"] = dict.fromkeys(("females", "males"), scenario["stock"]["weight"])
    assert_alike(sexes, scenario)


@given(scenarios(), between(0, 1))
def test_a_retention_of_one_changes_nothing(scenario, dying):
    retained = copy.deepcopy(scenario)
    retained["stock"] |= {"retention": 1, "discard_mortality": dying, "discard_weight": 7}
    assert_alike(retained, scenario)


@given(fisheries(), st.booleans())
def test_the_complete_form_runs_to_the_same_result(scenario, noisy):
    scenario |= {"uncertainty": NOISE} if noisy else {}
    again = run(write_yaml(complete_form(load_file(scenario))))
    assert numbers_of(again) == numbers_of(run(scenario))


@given(fisheries())
def test_the_working_of_one_recruits_life_adds_up_to_its_points(scenario):
    result = fishdsl.run(load(scenario | {"policies": {}}))
    point = result.reference_points["current"]
    table = per_recruit_working(result, result.scenario.recipe, "current", point.f)
    totals = dict(zip((column.name for column in table.columns), table.rows[-1], strict=True))
    assert totals["SSB"] == approx(point.ssb_per_recruit)
    assert totals.get("Yield", totals.get("Landings")) == approx(point.ypr)


@given(fisheries())
def test_a_leslie_stock_grows_at_the_lambda_that_it_was_given(scenario):
    scenario["dynamics"] = {"d": {"model": "leslie", "lambda": 1.05}}
    scenario["policies"] = {"p": {"f": "current"}}
    scenario["projection"] = {"years": 150}
    got = run(first_years_values(scenario))["dynamics"]["d"]
    biomass = np.array(got["policies"]["p"]["biomass"])
    assert got["lambda"] == approx(1.05)
    assert (biomass[-1] / biomass[-13]) ** (1 / 12) == approx(1.05, rel=1e-4)


def first_years_values(value):
    if not isinstance(value, dict):
        return value
    if "by_year" in value:
        return value["by_year"][2000]
    return {key: first_years_values(item) for key, item in value.items()}
