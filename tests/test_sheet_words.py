"""Sentences of the advice sheet that would mislead if they were said in the wrong case."""

import math

import pytest
from test_sheet import ONE_AGE, baranov, defined, first, sheet

from fishdsl.report.document import Finding, Mark, Table

GEAR = {"selectivity": 1, "current_f": 0.4}
TWO_FLEETS = ONE_AGE | {
    "stock": {key: value for key, value in ONE_AGE["stock"].items() if key not in GEAR},
    "fleets": {"a": GEAR, "b": GEAR},
}
TWO_MODELS = {
    "rich": {"model": "constant", "recruits": 1000},
    "poor": {"model": "constant", "recruits": 900},
}
PLAN = {"rebuild": {"ssb": 1500, "year": 2035}}


def agreed(policy, base=ONE_AGE, **more):
    scenario = base | {"policies": {"p": policy}, "advice": {"policy": "p"}} | more
    return sheet({key: value for key, value in scenario.items() if value})


def test_the_years_of_a_risk_leave_out_an_ssb_that_is_below_the_limit_today():
    stock = ONE_AGE["stock"] | {"initial": {"year": 2030, "numbers": [1000, 100]}}
    blocks = agreed({"f": 0.2}, stock=stock, adopted={"Blim": 1200})
    assert "above the limit, Blim (1,200 t), throughout 2031" in first(blocks, Finding).detail


def test_a_quota_that_cannot_be_taken_is_not_called_the_nearest_catch():
    finding = first(agreed({"catch": 5000}), Finding)
    assert "is 5,000 t" in finding.text
    assert "cannot all be taken" in finding.detail


def test_a_plan_that_a_limit_keeps_open_is_not_called_a_closure():
    detail = first(
        agreed({"rebuild": {"ssb": 1800, "year": 2035}, "min_catch": 200}), Finding
    ).detail
    assert "Fish as little as its limits allow" in detail
    assert "does not reach its rebuilding target" in detail


def test_the_fleets_parts_are_those_of_the_catch_to_set_and_not_of_the_catch_taken():
    policy = {"catch": 400, "allocation": {"a": 0.25, "b": 0.75}}
    errors = {"replicates": 50, "implementation": {"cv": 1}}
    assert (
        "a 100 t and b 300 t"
        in first(agreed(policy, TWO_FLEETS, uncertainty=errors), Finding).detail
    )


def test_beside_an_agreed_rule_the_recommendation_keeps_its_own_catch():
    """The plan passes only with the F of the poor model: 900 (1 + exp(−F − M)) = 1,500."""
    blocks = sheet(
        ONE_AGE
        | {
            "dynamics": TWO_MODELS,
            "policies": {"heavy": {"f": 2}, "plan": PLAN},
            "advice": {"policy": "heavy", "dynamics": "rich"},
        }
    )
    catch = baranov(math.log(900 / 600) - 0.2)
    assert f'objective is "plan". It would take {catch:.0f} t' in first(blocks, str)
    assert first(blocks, Table, "options").rows[1][-1] == Mark(True)


def test_an_agreed_rule_that_is_undefined_leaves_the_recommendation_named():
    policies = ONE_AGE["policies"] | {"idle": {"rebuild": {"ssb": 10, "year": 2035}}}
    blocks = sheet(ONE_AGE | {"policies": policies, "advice": {"policy": "idle"}})
    assert f'objective is "firm". It would take {baranov(0.3):.0f} t' in first(blocks, str)


def test_a_risk_that_was_measured_under_one_model_says_so():
    advice = {"policy": "p", "dynamics": "rich"}
    blocks = agreed(PLAN, dynamics=TWO_MODELS, objectives={}, adopted={"Blim": 1400}, advice=advice)
    said = 'The risk of "p" is measured under "rich" alone.'
    assert said in first(blocks, Finding).detail
    assert said in first(blocks, Table, "options").notes[0]


def test_the_first_in_rank_is_not_said_to_yield_most_when_the_table_shows_another():
    """F takes far more than the quota from the rich stock, and far less from the poor one."""
    blocks = sheet(
        ONE_AGE
        | {
            "stock": ONE_AGE["stock"] | {"initial": {"year": 2030, "numbers": [100, 100]}},
            "dynamics": {
                "rich": {"model": "constant", "recruits": 10_000},
                "poor": {"model": "constant", "recruits": 100, "weight": 3},
            },
            "policies": {"rate": {"f": 0.1}, "quota": {"catch": 60}},
            "objectives": {"safe": {"ssb_above": 1, "year": 2035}},
        }
    )
    table = first(blocks, Table, "options")
    assert table.chosen == 1
    assert table.rows[0][-2] > table.rows[1][-2]
    assert "it ranks first when" in first(blocks, str)


def test_a_change_is_from_the_interim_catch_of_the_model_that_gives_the_advice():
    dynamics = TWO_MODELS | {"poor": TWO_MODELS["poor"] | {"weight": 0}}
    projection = {"years": 5, "interim": {2030: {"f": 0}, 2031: {"f": 0.3}}}
    advice = {"policy": "p", "dynamics": "poor"}
    blocks = agreed({"f": 0.2}, dynamics=dynamics, projection=projection, advice=advice)
    catch = baranov(0.3) * (900 + 1000 * math.exp(-0.2)) / 2000
    assert f"the catch of 2031 ({catch:.0f} t)" in first(blocks, Finding).text


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ({"f": 0, "min_catch": 50}, "Fish as little as its limits allow."),
        (
            {"f": 0.4, "buffer": {"by_year": {2030: 0.9, 2033: 0.7}}},
            "Then take 90% of that F, as a buffer. From 2033 that share is 70%.",
        ),
        (
            {"rule": "ramp", "f": 0.4, "upper": 1800, "lower": 900, "min_catch": 50},
            "Where the rule closes the fishery, no such limit keeps it open.",
        ),
    ],
)
def test_a_policy_in_words(policy, words):
    assert words in defined(agreed(policy))["p"]


def test_a_stock_just_under_its_limit_is_not_rounded_up_to_it():
    table = first(sheet(ONE_AGE | {"adopted": {"Blim": 2001}}), Table, "status")
    assert table.rows[0][3:] == ["0.99", Mark(False, "below")]
