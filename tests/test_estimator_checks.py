"""Estimators check what they are given."""

import math

import numpy as np
import pytest
from data_files import fit, refused, text
from helpers import made_up, refusal
from pytest import approx

from fishdsl import estimators


def test_an_m_per_period_is_not_taken_for_a_yearly_one():
    effort, numbers, catches = [10, 16, 22, 30, 41, 52, 60, 44, 26, 15], 2e6, []
    for f in 0.01 * np.array(effort):
        catches.append(float(numbers * f / (f + 0.35) * (1 - np.exp(-f - 0.35))))
        numbers = numbers * np.exp(-f - 0.35) + 1e6
    data = {"period": list(range(10)), "effort": effort, "catch": catches}
    scenario = made_up(
        estimates={"kim": {"method": "cpue_recruitment", "data": data}},
        stock__natural_mortality={"from": "kim"},
    )
    assert "per period, not per year" in refusal(scenario)


def said(estimate):
    return " ".join(estimate.warnings)


def test_ages_in_tenths_are_grouped_by_completed_years():
    ages = [3.3, 3.4, 3.9, 4.3, 4.6, 5.5, 6.8]
    for method in (estimators.catch_curve, estimators.cohort):
        fit = method(ages, [30, 30, 20, 25, 15, 20, 10])
        assert fit.z == approx(math.log(2))
        assert "not whole years" in said(fit)


@pytest.mark.parametrize("ages", [[1.5, 2.5, 3.5, 4.5], [1, 1.5, 2, 2.5]])
def test_evenly_stepped_ages_stay_as_they_are(ages):
    fit = estimators.catch_curve(ages, 1000 * np.exp(-0.6 * np.array(ages)))
    assert (fit.z, fit.warnings) == (approx(0.6), ())


@pytest.mark.parametrize("z", [0.4, 0.8])
def test_an_unmarked_plus_group(z):
    ages = np.arange(2, 8)
    counts = (7000 * np.exp(-z * (ages - 2))).round()
    assert not estimators.catch_curve(ages, counts).warnings
    counts[-1] = round(counts[-1] / (1 - math.exp(-z)))
    content = text([["age", "count"], *zip(ages, counts, strict=True)])
    assert "If it is a plus group" in fit(content)["said"]
    assert fit(content, plus_group=True)["z"] == approx(z, rel=0.002)
    assert "plus group" not in fit(content, plus_group=False)["said"]


def test_an_oldest_age_that_is_the_peak_explains_the_refusal():
    content = "age,count\n2,700\n3,570\n4,470\n5,380\n6,1740\n"
    assert "If it is a plus group" in refused(content)


def test_sampling_error_alone_seldom_looks_like_a_plus_group():
    random, ages = np.random.default_rng(1), np.arange(7)
    samples = random.poisson(200 * np.exp(-0.5 * ages) * random.lognormal(0, 0.2, (200, 7)))
    fits = (estimators.catch_curve(ages, counts, ages=(0, 6)) for counts in samples)
    assert sum("plus group" in said(fit) for fit in fits) <= 10


@pytest.mark.parametrize("method", ["catch_curve", "chapman_robson", "direct_ages"])
def test_years_pooled_with_gaps(method):
    content = "year,2,3,4,5\n2017,960,480,NA,NA\n2018,960,480,240,NA\n2019,960,480,240,120\n"
    assert "Counts are missing at age 4 and 5" in fit(content, method)["said"]
    assert "missing" not in fit(content, method, where={"year": 2019})["said"]


def test_a_length_of_zero_is_not_a_measurement():
    age = np.array([1, 2, 3, 4, 4.0])
    length = np.append(40 * (1 - np.exp(-0.3 * age[:-1])), 0)
    fit = estimators.von_bertalanffy(age, length)
    assert fit.linf == approx(40)
    assert "not measured" in said(fit)


def keyed(measured, key):
    return fit(measured, "age_length_key", {"key": "k"}, {"k": key})


def test_a_key_keeps_its_own_classes():
    measured = text([["length", "count"], *([length, 10] for length in range(15, 28))])
    found = keyed(measured, "length,1,2,3\n13-17,20,0,0\n18-22,0,20,0\n23-27,0,0,20\n")
    assert (found["proportions"], found["said"]) == (approx([3 / 13, 5 / 13, 5 / 13]), "")
    found = keyed(measured, "length,1,2,3\n13,20,0,0\n18,0,20,0\n23,0,0,20\n")
    assert found["proportions"] == approx([3 / 13, 5 / 13, 5 / 13])
    assert "taken as lower edges" in found["said"]
    found = keyed(measured, "length,1,2\n16-18,20,0\n18-26,0,20\n")
    assert (found["proportions"], found["unassigned"]) == (approx([0.2, 0.8]), 30)


def test_a_key_does_not_lose_fish_in_silence():
    measured = "length,count\n10,120\n15,100\n20,80\n25,80\n"
    key = "length,1,2,3\n10,1,0,0\n15,0.4,0.6,0\n20,{}\n25,0,0.25,0.75\n"
    found = keyed(measured, key.format("0,0,0"))
    assert found["proportions"] == approx(np.divide([160, 80, 60], 300))
    assert found["unassigned"] == 80
    assert "loses 10.5% of the fish" in keyed(measured, key.format("0,0.5,0"))["said"]


def test_impossible_fits_stop():
    length, count = [8, 10, 12, 14, 16, 18], [25, 55, 110, 115, 75, 40]
    with pytest.raises(estimators.EstimationError, match="does not clearly rise"):
        estimators.maturity_ogive(length, [8, 37, 92, 99, 53, 21], count, by="length")
    with pytest.raises(estimators.EstimationError, match="does not rise with length"):
        estimators.length_weight([12, 13, 14, 46369], [20, 25, 31, 19])
