"""Long-term points by simulation, and the errors of fitted curves in a projection."""

import math
import tracemalloc
from statistics import NormalDist

import numpy as np
import plain
import pytest
from helpers import load, run
from pytest import approx
from stocks import GADOID, varied

import fishdsl

MODEL = plain.Model(GADOID["stock"] | {"natural_mortality": [0.2] * 6}, GADOID["dynamics"]["d"])
BLIM = 9000


def simulated(sigma, replicates, years=150, last=1, **simulate):
    noise = {"replicates": replicates, "recruitment": {"sigma": sigma}}
    return run(
        varied(
            GADOID,
            adopted__Blim=BLIM,
            policies__p={"rule": "japan_1a", "beta": 0.8},
            projection__years=2,
            long_term__simulate={"years": years, "last": last} | simulate,
            uncertainty=noise,
        )
    )["dynamics"]["d"]


def plain_long_term(f, years, last, sigma, replicates, trigger=None):
    """SSB and catch in the pooled years, on draws of its own that every F shares."""
    random, pooled = np.random.default_rng(7), []
    weight, mature = (np.array(own)[:, None] for own in (MODEL.weight, MODEL.mature_weight))
    numbers = np.array(GADOID["stock"]["initial"]["numbers"], float)[:, None].repeat(replicates, 1)
    for _ in range(years + 1):
        ssb = (numbers * mature).sum(0)
        fishing = np.array(MODEL.selectivity)[:, None] * f * np.minimum(1, ssb / (trigger or 1e-9))
        left = numbers * np.exp(-0.2 - fishing)
        pooled.append((ssb, ((numbers - left) * fishing / (0.2 + fishing) * weight).sum(0)))
        recruits = MODEL.recruits(ssb) * random.lognormal(-(sigma**2) / 2, sigma, replicates)
        numbers = np.vstack([recruits, left[:-2], left[-2] + left[-1]])
    return np.array(pooled[-last:]).transpose(1, 0, 2)


def test_as_the_noise_goes_to_zero_they_are_the_steady_state_points():
    got = simulated(1e-6, 20, years=250)
    points, fmsy = got["simulated_points"], plain.maximise(MODEL.steady_catch, 0.01, 0.6)
    msy = MODEL.steady_catch(fmsy)

    def f_at(share, low, high):
        return plain.bisect(lambda f: MODEL.steady_catch(f) - share * msy, low, high)

    wanted = {
        "Fmsy": fmsy,
        "Fmsy lower": f_at(0.95, 0.01, fmsy),
        "Fmsy upper": f_at(0.95, fmsy, 1),
        "F at 60% MSY": f_at(0.6, fmsy, 1),
        "Fp.05": plain.bisect(lambda f: MODEL.steady_ssb(f) - BLIM, 0, 1),
    }
    assert {name: points[name]["f"] for name in wanted} == approx(wanted, rel=1e-3)
    assert points["Fmsy"]["catch"] == approx(msy, rel=1e-4)
    assert points["unfished"]["ssb"] == approx(MODEL.steady_ssb(0), rel=1e-4)


@pytest.mark.parametrize("average", ["median", "mean"])
def test_they_agree_with_a_plain_simulation(average):
    settings = {"years": 50, "last": 20, "sigma": 0.7, "replicates": 1000}
    got = simulated(**settings, average=average, trigger=14000)
    points = got["simulated_points"]

    def yield_at(f):
        return getattr(np, average)(plain_long_term(f, **settings)[1])

    fs = np.linspace(0.14, 0.28, 8)
    curve = np.polynomial.Polynomial.fit(fs, [yield_at(f) for f in fs], 3)
    fine = np.linspace(0.14, 0.28, 500)
    peak = points["Fmsy"]
    assert peak["f"] == approx(fine[curve(fine).argmax()], abs=0.002 + 4 * peak["f_se"])
    assert peak["catch"] == approx(curve(fine).max(), abs=6 * peak["catch_se"])
    assert 0 < peak["catch_se"] < 0.02 * peak["catch"]
    for name, share in (("Fmsy lower", 0.95), ("Fmsy upper", 0.95), ("F at 60% MSY", 0.6)):
        assert yield_at(points[name]["f"]) / curve(fine).max() == approx(share, abs=0.012)
    for name, trigger in (("Fp.05", None), ("Fp.05 with trigger", 14000)):
        ssb, _ = plain_long_term(points[name]["f"], **settings, trigger=trigger)
        assert (ssb < BLIM).mean() == approx(0.05, abs=0.015)

    limit, ban = (points[f"F at {share} MSY"]["ssb"] for share in ("60%", "10%"))
    ramp = min(1, (got["initial_ssb"] - ban) / (limit - ban))
    assert got["policies"]["p"]["f"][0] == approx(0.8 * peak["f"] * ramp)


def test_memory_does_not_grow_with_the_years_and_progress_is_told():
    def peak_memory(years):
        noise = {"replicates": 100, "recruitment": {"sigma": 0.5}}
        long_term = {"simulate": {"years": years, "last": 2}}
        scenario, told = load(varied(GADOID, long_term=long_term, uncertainty=noise)), {}
        tracemalloc.start()
        fishdsl.run(
            scenario, threads=1, progress=lambda done, whole: told.update({done < whole: whole})
        )
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert told.keys() == {True, False}
        return peak

    assert peak_memory(120) < 1.3 * peak_memory(30)


RANDOM = np.random.default_rng(3)
AGES = np.tile(np.arange(1, 7), 12)
FISH = {
    "age": AGES.tolist(),
    "length": (70 * (1 - np.exp(-0.3 * AGES)) + RANDOM.normal(0, 3, AGES.size)).tolist(),
    "mature": (RANDOM.random(AGES.size) < 1 / (1 + np.exp(3 - AGES))).astype(int).tolist(),
}
SSB = np.geomspace(1500, 20000, 30)
PAST = {
    "ssb": SSB.tolist(),
    "recruits": (2 * SSB * np.exp(-SSB / 9000 + RANDOM.normal(0, 0.3, 30))).tolist(),
}
NUMBERS = np.array(GADOID["stock"]["initial"]["numbers"])


class TestErrorsOfFittedCurves:
    """Each spread is set against the delta method, on the covariance of the fit."""

    def spread(self, estimate, series, index, **changes):
        scenario = varied(
            GADOID,
            estimates__fit=estimate,
            policies__p={"f": 0.2},
            projection__years=1,
            uncertainty={"replicates": 20000, "estimates": True},
            **changes,
        )
        result = run(scenario)
        quantiles = result["dynamics"]["d"]["policies"]["p"]["quantiles"][series]
        return result["estimates"]["fit"], quantiles["0.9"][index] / quantiles["0.1"][index]

    def by_delta_method(self, fit, names, value_of):
        best = np.array([fit[name] for name in names])
        slopes = [
            math.log(value_of(*best + step) / value_of(*best)) / 1e-6
            for step in 1e-6 * np.eye(best.size)
        ]
        return math.exp(
            2 * NormalDist().inv_cdf(0.9) * math.sqrt(np.dot(slopes, fit["covariance"]) @ slopes)
        )

    def test_growth_with_its_correlations(self):
        fit, got = self.spread(
            {
                "method": "von_bertalanffy",
                "data": {key: FISH[key] for key in ("age", "length")},
            },
            "biomass",
            0,
            stock__growth={"from": "fit"},
            stock__weight={"model": "power", "a": 1e-5, "b": 3},
        )

        def biomass(linf, k, t0):
            return (linf * (1 - np.exp(-k * (np.arange(1, 7) - t0)))) ** 3 @ NUMBERS

        assert got - 1 == approx(
            self.by_delta_method(fit, ("linf", "k", "t0"), biomass) - 1, rel=0.06
        )

    def test_maturity(self):
        data = {key: FISH[key] for key in ("age", "mature")}
        fit, got = self.spread(
            {"method": "maturity_ogive", "by": "age", "data": data},
            "ssb",
            0,
            stock__maturity={"from": "fit"},
        )

        def ssb(half, most):
            return (
                1
                / (1 + 19 ** ((half - np.arange(1, 7)) / (most - half)))
                @ (NUMBERS * MODEL.weight)
            )

        assert got - 1 == approx(self.by_delta_method(fit, ("age50", "age95"), ssb) - 1, rel=0.06)

    def test_a_stock_recruit_curve(self):
        _, got = self.spread(
            {"method": "stock_recruit", "model": "ricker", "data": PAST},
            "recruits",
            1,
            dynamics__d={"from": "fit", "recruitment": {"sigma": 0}},
        )
        _, covariance = np.polyfit(SSB, np.log(PAST["recruits"] / SSB), 1, cov=True)
        sd = math.sqrt(np.array([6007, 1]) @ covariance @ [6007, 1])
        assert math.log(got) == approx(2 * NormalDist().inv_cdf(0.9) * sd, rel=0.06)
