"""Several quotas on replicates with their own gears, against each replicate solved by itself."""

import numpy as np
import pytest
from helpers import load, made_up
from scipy.optimize import fsolve

from fishdsl.engine.aims import Aim
from fishdsl.engine.noise import Draws
from fishdsl.engine.solver import meet

REPLICATES, MAX_F = 3000, 4


@pytest.mark.parametrize("quotas", [(40, 15), (0, 90), (260, 200)])
def test_each_replicate_meets_its_quotas_or_stands_at_max_f(quotas):
    gears = {"a": [0.1, 0.6, 1, 1, 1, 1], "b": [1, 1, 0.5, 0.2, 0.1, 0], "c": [0, 0, 0, 1, 1, 1]}
    fleets = {
        name: {"selectivity": {"mean": mean, "cv": 0.3, "drawn": "once"}, "current_f": 0.1}
        for name, mean in gears.items()
    }
    scenario = load(made_up(fleets=fleets, stock__selectivity=None, stock__current_f=None))
    season = scenario.recipe.season(2020, Draws(seed=1, block=0, size=REPLICATES))
    numbers = scenario.start.numbers * np.random.default_rng(2).lognormal(0, 0.4, (6, REPLICATES))
    targets = [("catch", quotas[0]), ("catch", quotas[1]), ("f", 0.2)]
    aims = [
        Aim(measure, np.array([float(amount)]), np.eye(3)[:, [fleet]], (fleet,))
        for fleet, (measure, amount) in enumerate(targets)
    ]
    with np.errstate(all="ignore"):
        solution = meet(aims, season, numbers, replicated=True)

    killed = np.array([fleet.killed for fleet in season.fleets])
    weight = np.array(made_up()["stock"]["weight"])

    def catches(fs, column):
        rates = np.array([*fs, 0.2])[:, None] * killed[:, :, column]
        z = season.natural_mortality[:, 0] + rates.sum(0)
        return rates[:2] @ (weight * numbers[:, column] * (1 - np.exp(-z)) / z)

    fs = solution.fishing.f[:2].T
    taken = np.array([catches(own, column) for column, own in enumerate(fs)])
    is_met = np.isclose(taken, quotas, rtol=2e-10, atol=0)
    assert (is_met | ((fs == MAX_F) & (taken < quotas))).all()
    assert (solution.short == ~is_met.all(1)).all()
    assert solution.short.any() == (quotas[0] > 100)
    column = int(np.argmin(fs.sum(1)))
    alone = fsolve(lambda own: catches(own, column) - quotas, [0.1, 0.1], xtol=1e-12)
    assert fs[column] == pytest.approx(alone, abs=1e-8)
