"""Cohort analysis against stocks that are simulated forwards, with known numbers and F."""

import json
from dataclasses import dataclass, replace

import numpy as np
import pytest

from fishdsl.estimators import (
    AgeTable,
    EstimationError,
    FixedSelectivity,
    Index,
    MeanOfYears,
    Ridge,
    SelectivityOfYears,
    vpa,
)
from fishdsl.results.plain import as_plain
from fishdsl.results.plain_estimates import of_estimate

YEARS, AGES = np.arange(2000, 2020), np.arange(1, 6)
SELECTIVITY = np.array([0.2, 0.6, 1.0, 0.9, 0.9])
M = np.array([0.4, 0.3, 0.25, 0.2, 0.2])
WEIGHT = np.array([0.1, 0.4, 0.9, 1.5, 2.2])
MATURITY = np.array([0, 0.3, 0.8, 1, 1])
STEADY, RISING = np.full(20, 0.6), np.linspace(0.3, 0.9, 20)
RECENT, TRUE_PATTERN = MeanOfYears(2016, 2018), FixedSelectivity(SELECTIVITY)


@dataclass
class Stock:
    numbers: np.ndarray  # with a row for the year after the last catch
    f: np.ndarray
    catch: np.ndarray
    equation: str

    def analysed(self, last_f, catch=None, **changes):
        catch = self.catch if catch is None else catch
        settings = {"weight": WEIGHT, "maturity": MATURITY, "natural_mortality": M, "peels": 0}
        return vpa(
            AgeTable(2000 + np.arange(len(catch)), AGES, catch),
            last_f=last_f,
            biomass_per_weight=0.001,
            **settings | {"equation": self.equation} | changes,
        )

    def survey(self, sigma=0.0, seed=0, ages=(1, 5), **settings):
        counted = self.numbers[:-1, ages[0] - 1 : ages[1]].sum(axis=1)
        errors = np.random.default_rng(seed).normal(0, sigma, 20)
        return Index(YEARS, 0.01 * counted * np.exp(errors), of="numbers", ages=ages, **settings)


def simulated(effort, equation="pope", selectivity=SELECTIVITY):
    f = effort[:, None] * selectivity
    numbers = np.zeros((21, 5))
    numbers[0] = [0, 600, 300, 150, 100]
    numbers[:, 0] = np.random.default_rng(7).lognormal(7, 0.5, 21)
    for year in range(20):
        survivors = numbers[year] * np.exp(-f[year] - M)
        numbers[year + 1, 1:] = survivors[:-1]
        numbers[year + 1, -1] += survivors[-1]
    if equation == "pope":
        share = (1 - np.exp(-f)) * np.exp(-M / 2)
    else:
        share = f / (f + M) * (1 - np.exp(-f - M))
    return Stock(numbers, f, numbers[:-1] * share, equation)


def assert_true(found, stock, rtol=1e-5):
    np.testing.assert_allclose(found.history.f, stock.f, rtol=rtol)
    np.testing.assert_allclose(found.history.numbers, stock.numbers[:-1], rtol=rtol)


def said(estimate):
    return " ".join(estimate.warnings)


@pytest.mark.parametrize("equation", ["pope", "baranov"])
def test_an_untuned_vpa_is_exact_where_fishing_is_steady(equation):
    stock = simulated(STEADY, equation)
    found = stock.analysed(RECENT, catch_weight=2 * WEIGHT, peels=5)
    assert_true(found, stock)
    assert found.ssb.tolist() == pytest.approx(stock.numbers[:-1] @ (WEIGHT * MATURITY) / 1000)
    assert found.catch.tolist() == pytest.approx(stock.catch @ WEIGHT / 500)
    assert found.mohns_rho == pytest.approx({"ssb": 0, "recruits": 0, "f": 0}, abs=1e-6)
    assert not found.warnings


def test_the_plus_group_may_be_fished_less_than_the_age_before():
    stock = simulated(STEADY, "baranov", SELECTIVITY * [1, 1, 1, 1, 0.5])
    assert_true(stock.analysed(RECENT, oldest_f_ratio=0.5), stock)


def test_pope_shares_the_plus_group_by_the_catches_and_the_ratio():
    stock = simulated(STEADY)
    past = stock.analysed(RECENT, oldest_f_ratio=0.5).history
    younger, oldest = stock.catch[10, -2:]
    survivors = past.numbers[11, -1] * oldest / (0.5 * younger + oldest)
    assert past.numbers[10, -1] == pytest.approx(survivors * np.exp(0.2) + oldest * np.exp(0.1))
    assert past.f[:, -1] == pytest.approx(0.5 * past.f[:, -2])


@pytest.mark.parametrize("equation", ["pope", "baranov"])
@pytest.mark.parametrize(
    "last_f",
    [
        FixedSelectivity(3 * SELECTIVITY),
        SelectivityOfYears(2015, 2018, "highest"),
        SelectivityOfYears(2015, 2018, "oldest"),
        Ridge(0),
    ],
)
def test_tuning_to_exact_indices_finds_the_truth(equation, last_f):
    stock = simulated(RISING, equation)
    indices = {f"age {age}": stock.survey(ages=(age, age)) for age in range(1, 5)}
    found = stock.analysed(last_f, indices=indices)
    assert_true(found, stock)
    assert found.indices["age 2"]["q"] == pytest.approx(0.01, rel=1e-5)


def test_an_index_may_have_its_own_time_ages_power_and_maturity():
    stock, maturity = simulated(RISING), np.array([0.1, 0.5, 1, 1, 1])
    spawners = (stock.numbers[:-1] * np.exp(-0.2 * stock.f - 0.5 * M)) @ (WEIGHT * maturity) / 1000
    older = (stock.numbers[:-1] * np.exp(-0.5 * (stock.f + M)) * WEIGHT)[:, 2:].sum(axis=1) / 1000
    indices = {
        "eggs": Index(YEARS, 3 * spawners, of="ssb", time=(0.2, 0.5), maturity=maturity),
        "cpue": Index(
            YEARS, 2 * older**0.6, of="biomass", ages=(3, 5), time=0.5, power="estimated"
        ),
    }
    found = stock.analysed(TRUE_PATTERN, indices=indices)
    assert_true(found, stock)
    eggs, cpue = found.indices.values()
    assert (eggs["q"], cpue["q"], cpue["power"]) == pytest.approx((3, 2, 0.6), rel=1e-5)


def test_the_objective_is_the_likelihood_of_groups_with_the_ridge():
    stock = simulated(RISING)
    indices = {
        "young": stock.survey(0.4, 1, (1, 1), group="nets"),
        "middle": stock.survey(0.2, 2, (2, 3), group="nets"),
        "old": stock.survey(0.1, 3, (4, 5)),
    }
    found = stock.analysed(Ridge(0.3), indices=indices, fit="likelihood")
    young, middle, old = found.indices.values()
    assert young["fitted"] == pytest.approx(young["q"] * found.history.recruits)
    assert young["residuals"] == pytest.approx(np.log(indices["young"].values / young["fitted"]))
    shared = np.mean(np.append(young["residuals"], middle["residuals"]) ** 2)
    alone = np.mean(old["residuals"] ** 2)
    assert [each["sigma"] ** 2 for each in (young, middle, old)] == pytest.approx(
        [shared, shared, alone]
    )
    likelihood = 20 * np.log(2 * np.pi * np.e * shared) + 10 * np.log(2 * np.pi * np.e * alone)
    ridge = (found.history.f[-1, :-1] ** 2).sum()
    assert found.objective == pytest.approx(0.7 * likelihood + 0.3 * ridge)


def test_a_last_year_without_catch_tunes_the_survivors_but_not_the_recruits():
    stock, years = simulated(RISING), np.arange(2000, 2021)
    recruits = np.append(stock.numbers[:-1, 0], 1e9)
    indices = {
        "spawners": Index(years, stock.numbers @ (WEIGHT * MATURITY), of="ssb"),
        "recruits": Index(years, recruits, of="numbers", ages=(1, 1)),
    }
    catch = np.vstack([stock.catch, np.zeros(5)])
    found = stock.analysed(TRUE_PATTERN, catch, indices=indices, peels=2)
    assert_true(found, stock)
    assert [each["years"][-1] for each in found.indices.values()] == [2020, 2019]
    assert "left out in 2020" in found.notes[-1]
    assert found.mohns_rho["ssb"] == pytest.approx(0, abs=1e-5)
    plain = json.loads(json.dumps(as_plain(of_estimate(found)), allow_nan=False))
    assert plain["years"] == YEARS.tolist() and list(plain["retrospective"]) == ["2018", "2017"]


def test_mohns_rho_is_the_mean_revision_of_shorter_analyses():
    stock = simulated(RISING)
    drifting = replace(stock.survey(), values=stock.survey().values * 1.08 ** np.arange(20))
    whole = stock.analysed(TRUE_PATTERN, indices={"cpue": drifting}, peels=5, fbar_ages=(2, 4))
    revisions = []
    for size in range(15, 20):
        earlier = replace(drifting, years=YEARS[:size], values=drifting.values[:size])
        then = stock.analysed(TRUE_PATTERN, stock.catch[:size], indices={"cpue": earlier})
        fbar = then.f[-1, 1:4].mean() / whole.f[size - 1, 1:4].mean()
        recruits = then.recruits[-1] / whole.recruits[size - 1]
        revisions.append([then.ssb[-1] / whole.ssb[size - 1], recruits, fbar])
    assert list(whole.mohns_rho.values()) == pytest.approx(np.mean(revisions, axis=0) - 1)
    assert "Mohn's rho is" in said(whole) and "come in runs" in said(whole)


def test_peels_that_cannot_be_run_are_named():
    stock = simulated(STEADY)
    found = stock.analysed(MeanOfYears(2002, 2018), peels=4)
    assert list(found.retrospective) == ["2018", "2017"]
    assert "no run that ends in 2016 or 2015" in said(found)


@pytest.mark.parametrize("fit", ["least_squares", "likelihood"])
def test_the_cv_of_the_last_f_is_its_spread_over_repeated_surveys(fit):
    stock = simulated(RISING)
    fits = [
        stock.analysed(TRUE_PATTERN, indices={"survey": stock.survey(0.15, seed)}, fit=fit)
        for seed in range(200)
    ]
    spread = np.std([np.log(each.f[-1, 2]) for each in fits])
    assert np.mean([each.last_f_cv for each in fits]) == pytest.approx(spread, rel=0.2)
    assert not any("poorly determined" in said(each) for each in fits)


def test_a_last_f_that_the_indices_say_little_about_warns():
    stock = simulated(RISING)
    noisy = stock.analysed(TRUE_PATTERN, indices={"survey": stock.survey(1.0)})
    assert "poorly determined: its CV" in said(noisy)
    # An index of old fish says nothing of the young, so the ridge alone takes their F toward zero.
    blind = stock.analysed(Ridge(0.5), indices={"old": stock.survey(0.1, ages=(4, 5))})
    assert "poorly determined" in said(blind) and "at age 1-3" in said(blind)
    crash = replace(stock.survey(), values=stock.survey().values * 0.3 ** np.arange(20))
    at_bound = stock.analysed(TRUE_PATTERN, indices={"crash": crash})
    assert "at a bound" in said(at_bound) and at_bound.last_f_cv is None


def test_indices_that_disagree_give_two_minima_and_a_warning():
    stock = simulated(RISING)
    survey, noise = stock.survey(), np.exp(0.02 * (-1) ** YEARS)
    # The same catches allow a larger stock too, which a second index follows just as closely.
    rising = replace(survey, values=survey.values * 1.05 ** np.arange(20))
    larger = stock.analysed(TRUE_PATTERN, indices={"rising": rising}).history.numbers.sum(axis=1)
    indices = {
        "true": replace(survey, values=survey.values * noise),
        "hopeful": replace(survey, values=larger * noise),
    }
    found = stock.analysed(TRUE_PATTERN, indices=indices, fit="likelihood")
    assert "is a second minimum" in said(found)


def test_an_untuned_f_of_a_lightly_fished_stock_warns_by_how_much_it_leans_on_its_assumption():
    effort = np.full(20, 0.1)
    found = simulated(effort).analysed(RECENT)
    effort[-1] *= 1.001
    stock = simulated(effort)
    error = np.abs(stock.analysed(RECENT).history.f[-1] / stock.f[-1] - 1).max()
    assert found.last_f_leverage == pytest.approx(error / 0.001, rel=0.05)
    assert "poorly determined" in said(found)


@pytest.mark.parametrize("equation", ["pope", "baranov"])
def test_an_age_that_was_not_fished_has_no_f(equation):
    selectivity = np.tile(SELECTIVITY, (20, 1))
    selectivity[4:7, :2] = 0
    stock = simulated(STEADY, equation, selectivity)
    assert_true(stock.analysed(RECENT), stock)


@pytest.mark.parametrize("equation", ["pope", "baranov"])
def test_a_zero_catch_at_the_oldest_ages_warns(equation):
    stock = simulated(STEADY, equation)
    stock.catch[8, -2] = 0
    warnings = said(stock.analysed(RECENT))
    assert "In 2008, a catch of the last two ages is zero" in warnings
    assert "at age 3 in 2007, which leaves almost no fish" in warnings


@pytest.mark.parametrize(
    ("year", "value", "message"),
    [
        (3, -1, "negative or infinite at age 2 in 2003"),
        (3, np.nan, "missing at age 2 in 2003"),
        (19, 0, "age 2 is zero in the last year, 2019"),
    ],
)
def test_a_catch_that_cannot_be_used_is_refused(year, value, message):
    stock = simulated(STEADY)
    stock.catch[year, 1] = value
    with pytest.raises(EstimationError, match=message) as refusal:
        stock.analysed(RECENT)
    assert refusal.value.mend and refusal.value.key == "catch"


def tuned_to(**changes):
    index = replace(simulated(STEADY).survey(), **changes)
    return {"last_f": TRUE_PATTERN, "indices": {"survey": index}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"catch": np.ones((2, 5))}, "at least 3 years"),
        ({"weight": [1, 2, 3]}, "`weight` has 3 values"),
        ({"weight": AgeTable(YEARS[1:], AGES, np.ones((19, 5)))}, "missing at age 1 in 2000"),
        ({"weight": AgeTable(YEARS, AGES - 1, np.ones((20, 5)))}, "has ages 0-4"),
        ({"maturity": 100 * MATURITY}, "above 1"),
        ({"oldest_f_ratio": 0}, "above zero"),
        ({"last_f": MeanOfYears(2017, 2019)}, "Choose years from 2000 to 2018"),
        ({"last_f": Ridge(0.5)}, "there are none"),
        (tuned_to() | {"last_f": RECENT}, "nothing for the indices"),
        (tuned_to() | {"last_f": Ridge(1)}, "below 1"),
        (tuned_to() | {"last_f": FixedSelectivity([0, 1, 1, 1, 1])}, "above zero for each"),
        (tuned_to(years=[2018, 2019, 2030], values=[1, 2, 3]), "has 2 values that can be used"),
        (tuned_to(years=YEARS[-4:], values=[1, 2, 3, 4]) | {"last_f": Ridge(0.1)}, "too few"),
        (tuned_to(values=[1, 2]), "2 values for 20 years"),
        (tuned_to(values=-np.ones(20)), "negative or infinite in 2000"),
        (tuned_to(ages=(0, 3)), "within 1-5"),
        (tuned_to(time=6), "outside the year"),
        (tuned_to(of="ssb", ages=(1, 1)), "counts no fish"),
    ],
)
def test_settings_that_cannot_be_met_are_refused(changes, message):
    with pytest.raises(EstimationError, match=message):
        simulated(STEADY).analysed(**{"last_f": RECENT} | changes)
