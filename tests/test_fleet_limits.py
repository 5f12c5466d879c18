"""Limits on the whole catch, where a rule asks for nothing and the fleets have their own terms."""

from helpers import run
from pytest import approx
from test_sheet_words import TWO_FLEETS

CLOSED = {"rule": "ramp", "f": 0.4, "lower": 5000, "upper": 6000}


def catches(policy):
    got = run(TWO_FLEETS | {"policies": {"p": policy}})["dynamics"]["d"]["policies"]["p"]
    return [fleet["catch"][0] for fleet in got["fleets"].values()]


def test_a_least_catch_is_split_by_the_allocation():
    policy = {"f": 0, "min_catch": 200, "allocation": {"a": 0.25, "b": 0.75}}
    assert catches(policy) == approx([50, 150])


def test_the_fleets_that_are_not_named_take_the_rest_of_a_least_catch():
    policy = {"f": 0, "min_catch": 200, "fleets": {"a": {"catch": 30}}}
    assert catches(policy) == approx([30, 170])


def test_a_named_fleet_fishes_through_a_closure_with_or_without_a_limit():
    policy = CLOSED | {"fleets": {"a": {"catch": 30}}}
    for limit in ({}, {"max_catch": 1e6}, {"min_catch": 200}):
        assert catches(policy | limit) == approx([30, 0])
