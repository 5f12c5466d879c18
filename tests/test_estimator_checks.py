"""Estimators check what they are given."""

import numpy as np
from helpers import made_up, refusal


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
