"""Size limits, draws, new dynamics and rules against closed forms; and what is refused."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from helpers import changed, load, made_up, policy, problems, run, warned, write
from plain_fishery import Fishery
from plain_policies import project
from pytest import approx
from stocks import GADOID, varied

from fishdsl.studies.outcome import outcomes_of

SELECTIVITY = [0.1, 0.6, 1, 1, 0.9, 0.8]
TWO_FLEETS = made_up(
    stock__selectivity=None,
    stock__current_f=None,
    fleets={
        "trawl": {
            "selectivity": SELECTIVITY,
            "current_f": 0.3,
            "retention": 0.8,
            "discard_mortality": 0.5,
        },
        "seine": {"selectivity": [0, 0, 0.3, 0.8, 1, 1], "current_f": 0.1},
    },
)
MANY = {"replicates": 20000}


def test_with_a_spread_of_lengths_landed_fish_weigh_what_legal_fish_weigh():
    linf, k, cv, least, dying = 60, 0.3, 0.12, 38, 0.2
    got = policy(
        stock__growth={"model": "von_bertalanffy", "linf": linf, "k": k, "t0": 0, "cv": cv},
        stock__weight={"model": "power", "a": 1e-5, "b": 3},
        stock__selectivity={"model": "logistic", "length50": 30, "length95": 36},
        stock__natural_mortality=0.3,
        policies__p={"f": 0.4, "size_limit": {"min": least, "discard_mortality": dying}},
    )
    landings = discards = 0
    for age, alive in enumerate(made_up()["stock"]["initial"]["numbers"], 1):
        mean = linf * (1 - math.exp(-k * age))
        lengths = np.linspace(mean * (1 - 6 * cv), mean * (1 + 6 * cv), 200_001)
        shares = np.exp(-0.5 * ((lengths - mean) / (cv * mean)) ** 2)
        caught = 0.4 * shares / shares.sum() / (1 + 19 ** ((30 - lengths) / 6))
        landed, dead = caught * (lengths >= least), caught * (lengths < least) * dying
        z = 0.3 + landed.sum() + dead.sum()
        exposed = alive * (1 - math.exp(-z)) / z * 1e-5 * lengths**3
        landings, discards = landings + exposed @ landed, discards + exposed @ dead
    assert (got["landings"][0], got["discards"][0]) == approx((landings, discards), rel=1e-4)


def test_a_selectivity_by_length_weighs_its_catch_length_by_length():
    stock = {
        "ages": {"first": 1, "last": 25, "plus_group": True},
        "growth": {"model": "von_bertalanffy", "linf": 68, "k": 0.21, "t0": -0.6, "cv": 0.12},
        "weight": {"model": "power", "a": 1e-5, "b": 3},
        "maturity": {"model": "logistic", "age50": 3, "age95": 5},
        "natural_mortality": 0.25,
        "selectivity": {"model": "knife_edge", "length": 30},
        "current_f": 0.6,
        "initial": {"year": 2026, "equilibrium": {"f": "current", "recruits": 1000}},
    }
    gears = {
        str(n): {"f": 0.6, "selectivity": {"model": "knife_edge", "length": n}}
        for n in (35, 45, 55)
    }
    result = run(varied(GADOID, stock=stock, policies=gears))
    catches = [each["catch"][0] for each in result["dynamics"]["d"]["policies"].values()]
    assert catches == approx([240.9305, 118.9281, 36.421], rel=3e-3)
    assert result["reference_points"]["current"]["ypr"] == approx(0.2965976, rel=3e-3)


class TestRules:
    def test_zero_below_cuts_f_until_next_years_ssb_reaches_the_level(self):
        def first_years(level):
            rule = {"rule": "ices", "f": 0.4, "trigger": 1000, "zero_below": level}
            got = run(varied(GADOID, policies__p=rule))["dynamics"]["d"]["policies"]["p"]
            return got["f"][0], got["ssb"][1]

        assert first_years(3000)[0] == 0.4
        f, ssb = first_years(8000)
        assert 0 < f < 0.4
        assert ssb == approx(8000)
        assert first_years(9100)[0] == 0  # closure gives 9,005

    def test_the_forty_ten_shape_and_a_buffer_by_year(self):
        ramp = {"rule": "ramp", "f": 0.3, "lower": 2000, "upper": 8000, "shape": "forty_ten"}
        rule = ramp | {"buffer": {"by_year": {2026: "90%", 2027: "50%"}}}
        got = run(varied(GADOID, policies__p=rule))["dynamics"]["d"]["policies"]["p"]
        for index, buffer in enumerate((0.9, 0.5)):
            ssb = got["ssb"][index]
            assert got["f"][index] == approx(0.3 * (ssb - 2000) / 6000 * 8000 / ssb * buffer)
        assert got["limit_catch"][0] == approx(1638.592)

    @pytest.mark.parametrize(("of", "size"), [("biomass", 8485), ("ssb", 6007), ("fishable", 6865)])
    def test_a_harvest_rate_is_a_share_of_the_stock_at_the_start_of_the_year(self, of, size):
        rule = {"harvest_rate": "10%", "of": of}
        got = run(varied(GADOID, policies__p=rule))["dynamics"]["d"]["policies"]["p"]
        assert got["catch"][0] == approx(size / 10)

    def test_the_f_interim_is_each_fleets_own(self):
        settled = {2020: {"fleets": {"trawl": {"catch": 60}, "seine": {"catch": 70}}}}
        scenario = changed(
            TWO_FLEETS, {"projection__interim": settled, "policies__p": {"f": "interim"}}
        )
        for fleet in run(scenario)["dynamics"]["d"]["policies"]["p"]["fleets"].values():
            assert fleet["f"] == approx([fleet["f"][0]] * 13)

    def test_a_list_gives_a_policy_for_each_value_as_it_is_written(self):
        lists = {"less": {"catch": "last_tac", "multiplier": [0.8, "90%"]}}
        got = run(made_up(policies=lists, advice__last_tac=100))["dynamics"]["d"]["policies"]
        assert {name: each["catch"][0] for name, each in got.items()} == approx(
            {"less 0.8": 80, "less 90%": 90}
        )


class TestDraws:
    def test_one_resampled_year_serves_all_of_the_biology(self):
        got = policy(
            stock__weight={"resample": {2001: [1] * 6, 2002: [3] * 6}},
            stock__maturity={"resample": {2001: [0.2] * 6, 2002: [0.6] * 6}},
            stock__spawning_time=None,
            uncertainty=MANY,
            projection__years=1,
        )
        assert got["mean"]["ssb"][0] == approx(1860 * (0.2 + 1.8) / 2, rel=0.02)
        ssb = got["quantiles"]["ssb"]
        assert (ssb["0.25"][0], ssb["0.75"][0]) == approx((1860 * 0.2, 1860 * 1.8))

    @pytest.mark.parametrize("drawn", ["once", "yearly"])
    def test_each_age_draws_by_itself_about_its_mean(self, drawn):
        got = policy(
            stock__weight={"mean": 2, "cv": [0.5, 0, 0, 0, 0, 0], "drawn": drawn},
            uncertainty=MANY,
            projection__years=1,
        )
        sigma = math.sqrt(math.log(1.25))
        high = 900 * 2 * math.exp(sigma * NormalDist().inv_cdf(0.9) - sigma**2 / 2) + 960 * 2
        assert got["mean"]["biomass"][0] == approx(1860 * 2, rel=0.006)
        assert got["quantiles"]["biomass"]["0.9"][0] == approx(high, rel=0.012)

    def test_a_mixture_takes_each_part_as_often_as_asked(self):
        parts = {
            name: {"model": "constant", "recruits": n}
            for name, n in (("poor", 500), ("good", 1500))
        }
        mixture = {
            "model": "mixture",
            "parts": parts,
            "probabilities": {"poor": "30%", "good": "70%"},
        }
        got = policy(dynamics__d=mixture, uncertainty=MANY, projection__years=1)
        assert got["mean"]["recruits"][1] == approx(1200, rel=0.01)
        assert [got["quantiles"]["recruits"][q][1] for q in ("0.25", "0.5")] == [500, 1500]

    def test_resampled_recruits_may_follow_the_ssb(self):
        def extremes(**keys):
            got = policy(dynamics__d={"model": "resample"} | keys, projection__years=1)
            return got["ssb"][0], [got["quantiles"]["recruits"][q][1] for q in ("0.05", "0.95")]

        ssb, recruits = extremes(recruits_per_ssb=[2, 3])
        assert recruits == approx([2 * ssb, 3 * ssb])
        ssb, recruits = extremes(recruits=[800, 1200], breakpoint=2000)
        assert recruits == approx([0.4 * ssb, 0.6 * ssb])

    def log_recruits(self, **noise):
        got = policy(
            dynamics__d={"model": "constant", "recruits": 1000},
            uncertainty=MANY | {"recruitment": noise | {"centre": "median"}},
            projection__years=3,
        )
        return {
            q: np.log(np.divide(own, 1000))[1:] for q, own in got["quantiles"]["recruits"].items()
        }

    def test_deviations_may_be_clipped(self):
        assert self.log_recruits(sigma=0.5, clip=1)["0.95"] == approx([0.5] * 3)

    def test_the_series_goes_on_from_the_last_residual(self):
        found = self.log_recruits(sigma=0.4, rho=0.5, last_residual=0.8)
        assert found["0.5"] == approx([0.4, 0.2, 0.1], abs=0.015)
        spread = 0.4 * math.sqrt(1 - 0.5**2) * NormalDist().inv_cdf(0.9)
        assert found["0.9"][0] == approx(0.4 + spread, abs=0.015)

    def test_residuals_are_drawn_from_their_list(self):
        found = self.log_recruits(residuals=[-0.5, 0, 0.3])
        assert [found[q][0] for q in ("0.1", "0.5", "0.9")] == approx([-0.5, 0, 0.3])

    def test_implementation_error_may_act_on_f_about_its_median(self):
        error = {"cv": 0.3, "rho": 0.4, "acts_on": "f", "centre": "median"}
        f = policy(uncertainty=MANY | {"implementation": error}, projection__years=2)["quantiles"][
            "f"
        ]
        high = 0.2 * math.exp(math.sqrt(math.log(1.09)) * NormalDist().inv_cdf(0.9))
        assert f["0.5"] == approx([0.2] * 3, rel=0.01)
        assert f["0.9"] == approx([high] * 3, rel=0.015)


class TestBadInput:
    @pytest.mark.parametrize(
        ("changes", "words", "mend"),
        [
            (
                {"policies__p": {"catch": 50, "allocation": {"trawl": "60%", "seine": "30%"}}},
                "90%",
                "100%",
            ),
            ({"policies__p": {"fleets": {"trwal": {"f": 0.1}}}}, "trwal", "trawl"),
            (
                {"policies__p__size_limit": {"min": 20, "discard_mortality": 0.1}},
                "length",
                "growth",
            ),
            ({"projection__interim": {2020: {"f": 0.1}, 2022: {"f": 0.1}}}, "gap", "2021"),
            ({"fleets__trawl__discard_mortality": None}, "how many die", "discard_mortality"),
            ({"stock__selectivity": SELECTIVITY}, "selectivity", "fleet"),
        ],
    )
    def test_it_is_refused_at_its_line_with_the_mend(self, changes, words, mend):
        (problem,) = problems(changed(TWO_FLEETS, changes))
        assert problem.position.line > 1
        assert words in problem.message
        assert mend in problem.sentence

    @pytest.mark.parametrize(
        "changes",
        [
            {"policies__p": {"fleets": {"seine": {"catch": 900}}}},
            {"projection__interim": {2020: {"catch": 1500}}},
        ],
    )
    def test_a_quota_that_cannot_be_taken_is_said_at_its_line(self, changes):
        result = run(changed(TWO_FLEETS, changes))
        assert warned(result, "max_f")
        assert all(warning["line"] > 1 for warning in result["warnings"])


class TestStudies:
    def test_a_sweeps_cell_is_the_run_of_that_fishery(self, cli, tmp_path):
        rules = {
            "p": {"f": 0.3},
            "split": {"landings": 90, "allocation": {"trawl": 0.7, "seine": 0.3}},
            "one": {"fleets": {"seine": {"catch": 20}}},
        }
        sexes = {"females": 0.3, "males": {"by_year": {2020: 0.4, 2023: 0.5}}}
        changes = {"policies": rules, "stock__natural_mortality": sexes, "projection__years": 5}
        base = changed(TWO_FLEETS, changes | {"projection__interim": {2020: {"catch": 100}}})
        axes = (
            "fleets.trawl.retention=0.5,1",
            "fleets.seine.current_f=0.1,0.3",
            "stock.natural_mortality.females=0.2,0.3",
        )
        arguments = [part for axis in axes for part in ("--vary", axis)]
        path = write(tmp_path / "s.yaml", base)
        for cell in cli("sweep", path, *arguments, "--format", "json").json["cells"]:
            own = changed(base, {key.replace(".", "__"): v for key, v in cell["values"].items()})
            for name, alone in run(own)["dynamics"]["d"]["policies"].items():
                got = cell["dynamics"]["d"]["policies"][name]
                assert got["mean_catch"] == approx(alone["metrics"]["mean_catch"], rel=1e-12)
                wanted = project(Fishery(own), rules[name], base["dynamics"]["d"])
                assert got["advice_catch"] == approx(wanted["catch"][1])

    def test_diff_and_sensitivity_see_a_fleets_keys(self, cli, tmp_path):
        old = write(tmp_path / "old.yaml", TWO_FLEETS)
        new = write(tmp_path / "new.yaml", changed(TWO_FLEETS, {"fleets__trawl__retention": 0.6}))
        assert "fleets.trawl.retention" in cli("diff", old, new).out
        assert "fleets.trawl.discard_mortality" in cli("sensitivity", old, "--format", "json").out

    def test_tables_show_discards_and_fleets_only_where_the_file_has_them(self, cli, tmp_path):
        fleets = " ".join(
            cli("run", write(tmp_path / "a.yaml", TWO_FLEETS), "--details").out.split()
        )
        alone = " ".join(cli("run", write(tmp_path / "b.yaml", made_up()), "--details").out.split())
        for words in ("Landings", "discards", "Fleets", "What fishing kills", "landed"):
            assert words in fleets
            assert words not in alone


def test_stocks_that_search_together_get_the_very_points_that_they_get_alone():
    curve = {"model": "shepherd", "a": 2, "b": 700, "power": 1.4}
    dynamics = {
        "flat": {"model": "constant", "recruits": 900},
        "curve": curve,
        "stick": {"model": "hockey_stick", "plateau": 1200, "breakpoint": 900},
        "switch": {"model": "by_ssb", "breakpoint": 500, "below": curve, "above": curve | {"a": 3}},
        "crowded": {"model": "leslie", "first_year_survival": 4, "alpha": 1e-4},
        "free": {"model": "leslie", "first_year_survival": 4},
        "drawn": {"model": "resample", "recruits": [500, 900, 1500]},
    }
    starts = (
        {"numbers": [900, 500, 260, 110, 50, 40]},
        {"equilibrium": {"f": "Fmsy", "recruits": 900}},
    )
    scenarios = [
        changed(
            TWO_FLEETS,
            {
                "stock__natural_mortality": m,
                "stock__initial": {"year": 2020} | start,
                "dynamics": dynamics
                | {"h": {"model": "beverton_holt", "steepness": h, "r0": 1200}},
                "policies": {name: {"f": name} for name in ("Fmsy lower", "F at 60% MSY")}
                | {"part": {"catch": "50% MSY"}, "rule": {"rule": "japan_1a", "beta": 0.8}},
                "projection__years": 1,
                "uncertainty__replicates": 2,
            },
        )
        for (m, h), start in zip(
            ((0.1, 0.6), (0.3, 1), (0.7, 0.3), (1.5, 0.8)), starts * 2, strict=True
        )
    ]
    together = outcomes_of([load(scenario) for scenario in scenarios])
    assert together == [outcomes_of([load(scenario)])[0] for scenario in scenarios]
    fmsy = [each["dynamics"]["curve"]["reference_points"]["Fmsy"]["f"] for each in together]
    assert fmsy[0] > 0
    assert fmsy[-1] is None
