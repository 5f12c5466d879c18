"""A history against sums worked out by hand."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

from fishdsl.estimators import AgeTable, EstimationError, History, assessment
from fishdsl.results.plain import as_plain
from fishdsl.results.plain_estimates import of_estimate

NAN = np.nan


def table(*rows, since=2000):
    return AgeTable(range(since, since + len(rows)), range(1, len(rows[0]) + 1), rows)


def history(ages=None, **tables):
    return History.from_tables(tables, biomass_per_weight=0.001, ages=ages)


def same(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-12)


STOCK = {
    "numbers": table([1000, 500, 200], [900, 600, 300]),
    "f": table([0.1, 0.4, 0.5]),
    "natural_mortality": table([0.3, 0.2, 0.2], [0.3, 0.2, 0.2]),
    "weight": table([1, 2, 4], [1, 2, 5], [1, 2, 6]),
    "maturity": table([0, 0.5, 1], [0, 0.5, 1]),
    "catch_numbers": table([0, 90, 60], [80, 150, 70], [0, 0, 0], since=1999),
    "catch_weight": table([NAN, 3, 5], [2, 3, 5], since=1999),
}


def test_its_years_are_those_of_any_table():
    past = history(**STOCK)
    assert past.years.tolist() == [1999, 2000, 2001, 2002]
    same(past.recruits, [NAN, 1000, 900, NAN])
    same(past.biomass, [NAN, 2.8, 3.6, NAN])
    same(past.ssb, [NAN, 1.3, 2.1, NAN])
    same(past.catch, [0.57, 0.96, 0, NAN])
    assert past.last_catch_year == 2000


def test_ssb_needs_f_only_where_some_comes_before_spawning():
    half, fifth = table([0.5] * 3, [0.5] * 3), table([0.2] * 3, [0.2] * 3)
    same(history(**STOCK, m_before_spawning=half).ssb[1:3], np.array([1.3, 2.1]) * np.exp(-0.1))
    both = history(**STOCK, m_before_spawning=half, f_before_spawning=fifth)
    same(both.ssb[1:3], [0.5 * np.exp(-0.18) + 0.8 * np.exp(-0.2), NAN])


def test_survivors_age_into_the_plus_group():
    past = history(**STOCK)
    young, middle, old = 1000 * np.exp(-0.4), 500 * np.exp(-0.6), 200 * np.exp(-0.7)
    same(past.survivors(2000, plus_group=True), [NAN, young, middle + old])
    same(past.survivors(2000, plus_group=False), [NAN, young, middle])


def test_what_is_missing_is_an_error_only_where_it_is_used():
    past = history(**STOCK)
    same(past.rows("weight", [2002, 2000]), [[1, 2, 6], [1, 2, 4]])
    with pytest.raises(EstimationError, match=r"no `f` at age 1-3 in 2001.*every age in 2000"):
        past.survivors(2001, plus_group=True)
    with pytest.raises(EstimationError, match="no `weight` at age 1-3 in 2030"):
        past.rows("weight", [2030])
    with pytest.raises(EstimationError, match="no `retention`"):
        past.rows("retention", [2000])


CATCH = {
    "catch_numbers": table([100, 50, 10]),
    "landed_numbers": table([20, 40, 10]),
    "discarded_numbers": table([80, 10, 0]),
    "retention": table([0.2, 0.8, 1]),
}
WEIGHTS = {"landed_weight": table([2, 3, 6]), "discard_weight": table([1, 2, NAN])}


@pytest.mark.parametrize(
    "given",
    [
        ("catch_numbers", "landed_numbers"),
        ("catch_numbers", "discarded_numbers"),
        ("catch_numbers", "retention"),
        ("landed_numbers", "discarded_numbers"),
        ("landed_numbers", "retention"),
    ],
)
def test_two_tables_of_the_catch_give_the_rest_folded_or_not(given):
    tables = {name: CATCH[name] for name in given} | WEIGHTS
    past, folded = history(**tables), history((1, 2), **tables)
    for name, expected in CATCH.items():
        same(past.tables[name], expected.values)
    same(past.catch_weight, [[1.2, 2.8, 6]])
    same(folded.retention, [[0.2, 50 / 60]])
    same(folded.landed_weight, [[2, (40 * 3 + 10 * 6) / 50]])
    same(folded.discard_weight, [[1, 2]])
    same([past.catch, folded.catch], [[0.32], [0.32]])


def test_retention_goes_by_landings_and_discards_where_the_catch_is_not_their_sum():
    tables = {name: CATCH[name] for name in ("landed_numbers", "discarded_numbers")}
    same(history(**tables, catch_numbers=table([120, 60, 12])).retention, [[0.2, 0.8, 1]])


def test_landings_are_the_whole_catch_where_discards_are_wholly_unknown():
    past = history(
        landed_numbers=table([0, 40, 10]),
        landed_weight=table([2, 3, 6]),
        discarded_numbers=table([NAN] * 3),
    )
    same(past.catch, [0.18])
    same(past.retention, [[1, 1, 1]])


def test_folding_averages_by_stock_numbers_or_else_by_the_catch():
    past = history((1, 2), **STOCK)
    same(past.numbers[1:3], [[1000, 700], [900, 900]])
    same(past.f[1], [0.1, (0.4 * 500 + 0.5 * 200) / 700])
    same(past.biomass, history(**STOCK).biomass)
    same(past.catch, history(**STOCK).catch)
    # Numbers that are folded already cannot share out the older ages.
    by_catch = history((1, 2), **STOCK | {"numbers": table([1000, 700])})
    same(by_catch.weight[:, 1], [NAN, (150 * 2 + 70 * 4) / 220, NAN, NAN])
    same(by_catch.natural_mortality[2], [0.3, 0.2])


def test_younger_ages_are_dropped():
    past = history((2, 3), **STOCK)
    assert past.ages.tolist() == [2, 3]
    same(past.recruits, [NAN, 500, 600, NAN])


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"f": table([0.1, 0.4])}, "`f` has ages 1-2, but `numbers` has 1-3"),
        ({"f": table([0.1, -1, 0.2])}, "negative or infinite at age 2 in 2000"),
        ({"maturity": table([0, 50, 100])}, "above 1 at age 2"),
        ({"f": AgeTable([2000, 2000], [1, 2, 3], np.ones((2, 3)))}, "2000 stands twice"),
        ({"f": AgeTable([2000], [1, 2, 4], np.ones((1, 3)))}, "one by one"),
        ({"f": AgeTable([2000], [1, 2, 3], np.ones((3, 1)))}, "shape"),
        ({"f": table([0.1, 0.4, 0.5], since=20000)}, "mistyped year"),
        ({"wieght": table([1, 2, 3])}, 'Did you mean "weight"'),
        ({"ages": (1, 4)}, "Not every age from 1 to 4"),
    ],
)
def test_tables_that_cannot_be_right_are_refused(changes, said):
    with pytest.raises(EstimationError, match=said):
        history(**STOCK | changes)


def test_the_estimate_is_strict_json_and_keeps_its_history():
    estimate = pickle.loads(pickle.dumps(replace(assessment(history(**STOCK)), notes=("kept",))))
    plain = json.loads(json.dumps(as_plain(of_estimate(estimate)), allow_nan=False))
    assert plain["recruits"] == [None, 1000, 900, None]
    assert plain["f"][:2] == [[None] * 3, [0.1, 0.4, 0.5]]
    assert plain["notes"] == ["kept"] and "history" not in plain
    same(estimate.history.weight[3], [1, 2, 6])
    assert not estimate.history.weight.flags.writeable
