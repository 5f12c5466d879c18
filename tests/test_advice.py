"""The advice: the catch to set, the years that count, and one recommendation."""

import math
from statistics import NormalDist

import numpy as np
import plain
import pytest
from helpers import load, run, warned, write
from pytest import approx
from stocks import GADOID, PELAGIC, PERCH, beverton_holt, varied

import fishdsl
from fishdsl.report.content import trade_off_charts
from fishdsl.report.content.for_terminal import for_terminal
from fishdsl.report.content.standing import standing

MSY_RULE = {"rule": "ices", "f": "Fmsy", "trigger": "Btrigger"}
VARYING = {"recruitment": {"sigma": 0.4}}


def policies_of(scenario, files=None):
    return run(scenario, files)["dynamics"]["d"]["policies"]


def opening_with(catch, year, rule):
    return {"schedule": {year: {"catch": catch}, year + 1: rule}}


class TestTheCatchToSet:
    def test_it_is_free_of_assessment_and_implementation_error(self):
        result = run(
            varied(
                GADOID,
                stock__initial__catch=2400,
                policies={
                    "capped": {"f": 0.2, "max_catch_change": 0.15},
                    "quota": {"catch": 1000},
                    "f": {"f": 0.2},
                },
                objectives={"safe": {"ssb_above": 2000, "year": 2028}},
                uncertainty={"assessment": {"cv": 0.3}, "implementation": {"cv": 0.3}},
                projection__years=2,
            )
        )
        options = {n: p["catch_option"] for n, p in result["dynamics"]["d"]["policies"].items()}
        assert [option["catch"] for option in options.values()] == approx([2040, 1000, 1139.955])
        assert options["f"]["f"] == approx(0.2)
        assert result["recommendation"]["catch"] == approx(2040)

    def test_its_risk_is_that_of_one_catch_on_every_replicate(self):
        got = policies_of(
            varied(
                GADOID,
                adopted__Blim=3400,
                policies__p={"f": 0.5},
                uncertainty={"replicates": 20000, "initial": {"cv": 0.3}},
                projection__years=1,
            )
        )["p"]
        assert got["catch_option"]["risk"] == approx(0.1342, abs=0.015)
        assert got["metrics"]["risk"]["ever"] < 0.05

    def test_the_agreed_rule_is_the_headline_and_changes_go_by_the_last_tac(self):
        result = run(
            varied(
                GADOID,
                policies={"low": {"f": 0.2, "max_catch_change": "20%"}, "high": {"f": 0.4}},
                advice={"policy": "low", "last_tac": 2000, "last_advice": 1280},
                objectives={"any": {"ssb_above": 1, "always": True}},
                projection__years=3,
            )
        )
        headline = result["advice"]
        assert (headline["policy"], result["recommendation"]["policy"]) == ("low", "high")
        changes = [headline[key] for key in ("catch", "tac_change", "advice_change")]
        assert changes == approx([1600, -0.2, 0.25])

    def test_the_mean_of_the_replicates_may_be_asked_for(self):
        def catch(average):
            noise = {"replicates": 20000, "initial": {"cv": 0.5}}
            scenario = varied(
                GADOID, policies__p={"f": 0.2}, uncertainty=noise, projection__years=1
            )
            return policies_of(scenario | {"advice": {"average": average}})["p"]["catch_option"][
                "catch"
            ]

        assert catch("mean") == approx(1139.955, rel=0.012)
        assert catch("median") == approx(1139.955 / math.sqrt(1.25), rel=0.012)


class TestPStar:
    def test_assessment_error_gives_a_buffer(self):
        rules = {str(p): {"p_star": {"probability": p, "f_limit": 0.3}} for p in (0.05, 0.45)}
        noise = {"replicates": 20000, "assessment": {"cv": 0.4}} | VARYING
        got = policies_of(varied(GADOID, policies=rules, uncertainty=noise, projection__years=2))
        sigma = math.sqrt(math.log(1 + 0.4**2))
        for name, policy in got.items():
            wanted = 1638.592 * math.exp(NormalDist().inv_cdf(float(name)) * sigma)
            assert policy["catch_option"]["catch"] == approx(wanted, rel=0.02)

    def test_later_years_follow_each_replicates_stock(self):
        result = run(
            varied(
                GADOID,
                adopted__Blim=4000,
                policies__p={"p_star": {"probability": 0.4, "f_limit": "Fmsy"}},
                uncertainty={"replicates": 2000, "recruitment": {"sigma": 0.6, "rho": 0.4}},
                projection__years=30,
            )
        )
        got = result["dynamics"]["d"]["policies"]["p"]
        assert got["quantiles"]["f"]["0.95"][24] == approx(0.2118666, rel=1e-3)
        assert got["metrics"]["risk"]["ever"] == approx(0.0025, abs=0.01)
        assert warned(result, "no buffer")


class TestYearsThatCount:
    def test_a_start_below_blim_is_no_risk_of_any_policy(self):
        result = run(
            varied(
                GADOID,
                adopted__Blim=6100,
                policies={"closure": {"f": 0}, "low": {"f": 0.2}, "high": {"f": 0.45}},
                objectives={"safe": {"ssb_above": "Blim", "always": True, "probability": 0.95}},
                uncertainty=VARYING,
                projection__years=10,
            )
        )
        got = result["dynamics"]["d"]["policies"]
        assert got["closure"]["metrics"]["risk"]["highest_yearly"] == 0
        assert got["closure"]["metrics"]["lowest_ssb"] == approx(9005.22)
        assert got["low"]["metrics"]["risk"]["ever"] == approx(0, abs=0.005)
        assert result["recommendation"]["policy"] == "low"

    @pytest.mark.parametrize("as_interim", [False, True])
    def test_a_settled_catch_is_not_part_of_the_mean(self, as_interim):
        rules = {"msy": MSY_RULE, "closure": {"f": 0}}
        scenario = varied(PELAGIC, policies=rules, projection__interim={2018: {"catch": 1000559}})
        if not as_interim:
            schedules = {name: opening_with(1000559, 2018, rule) for name, rule in rules.items()}
            scenario = varied(PELAGIC, policies=schedules)
        got = policies_of(scenario)
        assert got["closure"]["metrics"]["mean_catch"] == 0
        assert got["msy"]["metrics"]["mean_catch"] == approx(351491.4)
        assert got["msy"]["catch_option"]["year"] == 2019
        assert got["msy"]["catch_option"]["catch"] == approx(317640.3)

    def test_every_policy_has_one_rebuilding_target_which_must_stay_met(self):
        got = policies_of(
            varied(
                GADOID,
                policies={
                    "mining": {"f": 1.5},
                    "low": {"f": 0.2},
                    "plan": {"rebuild": {"ssb": 12000, "year": 2032, "probability": 0.5}},
                },
                objectives={"keep": {"ssb_above": 5500, "year": 2032, "probability": 0.9}},
                uncertainty={"replicates": 10000} | VARYING,
                projection__until=2036,
            )
        )
        assert {policy["metrics"]["rebuild_target"] for policy in got.values()} == {12000}
        assert [got[name]["metrics"]["rebuilt_year"] for name in ("mining", "low")] == [None, 2032]

    def test_each_year_gives_the_worst_years_chance_and_years_narrows_it(self):
        each_year = {"ssb_above": "Blim", "each_year": True}
        got = policies_of(
            varied(
                GADOID,
                adopted={"Blim": 5600, "Flim": 0.4},
                policies__p={"f": 0.45},
                objectives={
                    "each": each_year,
                    "early": each_year | {"years": {"first": 2027, "last": 2029}},
                    "always": {"ssb_above": "Blim", "always": True},
                    "f": {"f_below": "Flim", "each_year": True},
                    "f_at_the_level": {"f_below": 0.45, "year": 2030},
                },
                uncertainty=VARYING,
                projection__years=8,
            )
        )["p"]
        chances, above = (
            {k: v["probability"] for k, v in got["objectives"].items()},
            got["chance_above"]["Blim"],
        )
        assert (chances["each"], chances["early"]) == (min(above[1:]), min(above[1:4]))
        assert chances["always"] < chances["each"] < chances["early"]
        assert (chances["f"], chances["f_at_the_level"]) == (0, 1)
        assert got["chance_f_above"]["Flim"] == [1] * 9


class TestOneRecommendation:
    def test_a_plan_must_hold_under_dynamics_that_it_was_not_settled_for(self):
        target = {"year": 2036, "probability": 0.75}
        result = run(
            varied(
                GADOID,
                dynamics={"good": beverton_holt(0.85), "poor": beverton_holt(0.6)},
                policies={"plan": {"rebuild": {"ssb": 15000} | target}, "f": {"f": 0.15}},
                objectives={"rebuilt": {"ssb_above": 15000} | target},
                uncertainty={"replicates": 2000} | VARYING,
                projection__until=2036,
            )
        )
        chosen = result["recommendation"]
        assert (chosen["policy"], chosen["settled_under"]) == ("plan", "poor")
        assert (chosen["f"], chosen["catch"]) == approx((0.1262, 742.9), rel=0.05)
        misled = result["dynamics"]["poor"]["other_versions"]["plan"]["good"]
        assert misled["objectives"]["rebuilt"]["probability"] == approx(0.07, abs=0.03)

    def test_a_dynamics_without_limit_does_not_rank(self):
        unlimited = {"model": "leslie", "lambda": 1.0}
        chosen = run(
            varied(
                GADOID,
                dynamics={"crowded": unlimited | {"alpha": 2e-5}, "unlimited": unlimited},
                policies__f={"f": [0.02, 0.05, 0.1, 0.2, 0.3]},
                objectives={"ok": {"ssb_above": 4000, "always": True}},
                projection__years=40,
            )
        )["recommendation"]
        assert (chosen["policy"], chosen["runner_up"]) == ("f 0.2", "f 0.3")
        assert chosen["catch"] == approx(1139.955)

    @pytest.mark.parametrize(("weight", "best"), [(20, "high"), (0.05, "low")])
    def test_weights_of_dynamics_tip_the_ranking(self, weight, best):
        dynamics = {"good": beverton_holt(0.95) | {"weight": weight}, "poor": beverton_holt(0.4)}
        scenario = varied(
            GADOID,
            dynamics=dynamics,
            policies={"low": {"f": 0.12}, "high": {"f": 0.3}},
            objectives={"any": {"ssb_above": 1, "always": True}},
            projection__years=80,
        )
        for name, leader in (("good", "high"), ("poor", "low")):
            model = plain.Model(GADOID["stock"] | {"natural_mortality": [0.2] * 6}, dynamics[name])
            catches = {
                n: sum(model.project(p, 80)["catch"]) for n, p in scenario["policies"].items()
            }
            assert max(catches, key=catches.get) == leader
        assert run(scenario)["recommendation"]["policy"] == best

    def test_the_runner_up_is_named(self):
        chosen = run(
            varied(
                PERCH,
                policies={"now": {"f": "current"}, "less": {"f": 0.33}, "low": {"f": 0.1}},
                objectives={"safe": {"ssb_above": "10% SSB0", "year": 2036}},
            )
        )["recommendation"]
        assert (chosen["policy"], chosen["runner_up"]) == ("now", "less")

    def test_a_starting_sample_counts_once_in_the_monte_carlo_error(self):
        sizes = [0.5] * 3 + [1] * 47
        numbers = GADOID["stock"]["initial"]["numbers"]
        rows = "".join(",".join(str(size * n) for n in numbers) + "\n" for size in sizes)
        scenario = varied(
            GADOID,
            stock__initial__numbers={"samples": "n.csv"},
            policies__p={"f": 0.3},
            objectives={"safe": {"ssb_above": 4400, "year": 2027, "probability": 0.9}},
            projection__years=1,
        )
        verdict = policies_of(scenario, {"n.csv": rows})["p"]["objectives"]["safe"]
        assert (verdict["probability"], verdict["within_error"]) == (approx(0.94), True)
        assert verdict["probability_se"] == approx(math.sqrt(0.94 * 0.06 / 50), abs=0.002)


class TestThePast:
    def test_no_policy_changes_fish_that_are_already_spawned(self):
        stock = {
            "ages": {"first": 3, "last": 8, "plus_group": True},
            "weight": [0.8, 1.2, 1.6, 2.0, 2.4, 3.0],
            "maturity": [0.2, 0.6, 1, 1, 1, 1],
            "natural_mortality": 0.2,
            "selectivity": [0.5, 1, 1, 1, 1, 1],
            "spawning_time": 0.75,
            "current_f": 0.8,
            "initial": {"year": 2026, "equilibrium": {"f": "current", "recruits": 1000}},
        }
        dynamics = {"d": {"model": "hockey_stick", "plateau": 3000, "breakpoint": 2400}}
        scenario = varied(
            {"stock": stock, "dynamics": dynamics}, policies__p={"f": 0}, projection__years=4
        )
        wanted = [1000, 706.1795, 706.1795, 1226.518, 2156.195]
        assert policies_of(scenario)["p"]["recruits"] == approx(wanted)

    def test_last_years_f_is_that_of_the_starting_equilibrium(self):
        got = run(
            varied(
                GADOID,
                stock__current_f=None,
                stock__spawning_time=0.6,
                stock__initial={"year": 2026, "equilibrium": {"f": 0.6, "recruits": 4000}},
                dynamics__d={"model": "constant", "recruits": 4000},
                policies__p={"rule": "ices", "f": 0.4, "trigger": 5000},
            )
        )["dynamics"]["d"]
        assert got["initial_ssb"] == approx(3286.804)
        assert got["reference_points"]["Fequilibrium"]["f"] == approx(0.6)
        assert got["policies"]["p"]["catch"][0] == approx(1290.637)


class TestAdoptedLevelsGovern:
    def test_the_summary(self):
        adopted = {"F35%": 0.12, "Fmsy": 0.11, "Flim": 0.18}
        scenario = varied(GADOID, stock__current_f=0.2, adopted=adopted)
        said = standing(fishdsl.run(load(scenario)))
        for words in ("1.7 times the adopted F35%", "1.8 times the adopted Fmsy", "1.1 times"):
            assert words in said
        assert "0.8 times" not in said

    def test_the_kobe_plot_and_the_chances(self):
        result = fishdsl.run(
            load(varied(PELAGIC, policies={"now": {"f": "current"}, "low": {"f": 0.15}}))
        )
        (chart,) = trade_off_charts.kobe(result, "d")
        now, low = chart.series
        assert (now.y[0], low.y[0]) == approx((0.46 / 0.21, 0.15 / 0.21))
        steady = result.adopted["Fmsy"].ssb_per_recruit * 4_400_000
        assert now.x == approx(result.dynamics["d"].policies["now"].ssb / steady)
        chances = [each.chance_f_above["Fmsy"] for each in result.dynamics["d"].policies.values()]
        assert np.array_equal(chances, [[1] * 3, [0] * 3])


class TestStudies:
    def test_a_sweep_has_one_advice_year(self, cli, tmp_path):
        rules = {name: opening_with(2800, 2026, {"f": f}) for name, f in (("a", 0.2), ("b", 0.3))}
        path = write(tmp_path / "s.yaml", varied(GADOID, policies=rules, projection__until=2030))
        axis = "policies.b.schedule.2027.f=0.1,0.2,0.3"
        cells = cli("sweep", path, "--vary", axis, "--format", "json").json["cells"]
        catches = [cell["dynamics"]["d"]["policies"]["b"]["advice_catch"] for cell in cells]
        assert catches == approx([568, 1088, 1564], abs=0.5)

    def test_a_diff_never_compares_the_catches_of_two_years(self, cli, tmp_path):
        rules = {name: opening_with(2800, 2026, {"f": f}) for name, f in (("a", 0.2), ("b", 0.3))}
        old = write(tmp_path / "old.yaml", varied(GADOID, policies=rules))
        new = write(tmp_path / "new.yaml", varied(GADOID, policies=rules | {"closure": {"f": 0}}))
        ran = cli("diff", old, new)
        assert ran.status == 0
        assert "79%" not in ran.out
        assert "Catch in 2026" not in ran.out

    def test_a_study_takes_the_highest_risk_of_any_dynamics(self, cli, tmp_path):
        scenario = varied(
            GADOID,
            dynamics={"good": beverton_holt(0.85), "poor": beverton_holt(0.55)},
            adopted__Blim=4500,
            policies__p={"f": 0.33},
            uncertainty={"replicates": 500} | VARYING,
            projection__years=10,
        )
        risks = [
            each["policies"]["p"]["metrics"]["risk"]["highest_yearly"]
            for each in run(scenario)["dynamics"].values()
        ]
        assert risks[0] == 0 < risks[1]
        path = write(tmp_path / "s.yaml", scenario)
        found = cli("sensitivity", path, "--measure", "risk", "--format", "json").json
        assert found["base"]["value"] == risks[1]


def test_the_catch_options_name_the_first_ssb_that_the_catch_affects():
    def headings(base, **changes):
        result = fishdsl.run(load(varied(base, policies__p={"f": 0.2}, **changes)))
        blocks = for_terminal(result, details=True).blocks()
        (table,) = (block for block in blocks if getattr(block, "key", "") == "catch_options")
        ssb = result.dynamics["d"].policies["p"].ssb
        return dict(zip((c.name for c in table.columns), table.rows[0], strict=True)), ssb

    cells, ssb = headings(GADOID)
    assert cells["SSB change from 2026"] == approx(ssb[1] / ssb[0] - 1)
    cells, ssb = headings(PELAGIC, projection__interim={2018: {"f": 0.4}})
    assert (cells["SSB 2019"], cells["SSB change from 2018"]) == approx(
        (ssb[1], ssb[1] / ssb[0] - 1)
    )
