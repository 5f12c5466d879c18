"""Files that keep their numbers, but must not mislead in silence."""

import pytest
import yaml
from helpers import SCENARIOS, SHIPPED, load, made_up, run, warned
from pytest import approx
from stocks import GADOID, PELAGIC, PERCH, beverton_holt, varied
from test_advice import MSY_RULE, opening_with

SSB = [20400, 15500, 11300, 10100, 8700, 7200, 5300, 4500, 3800, 2900, 2100, 1400]
RECRUITS = [6000, 9100, 4600, 7300, 7500, 5300, 4400, 5800, 4300, 2800, 3300, 1500]
FITTED = {"method": "stock_recruit", "model": "beverton_holt", "lag": 1}
FITTED["data"] = {"year": list(range(2000, 2012)), "ssb": SSB, "recruits": RECRUITS}
SLOW_GROWER = {
    "ages": {"first": 1, "last": 10, "plus_group": True},
    "growth": {"model": "von_bertalanffy", "linf": 90, "k": 0.12, "t0": -0.3},
    "weight": {"model": "power", "a": 1e-5, "b": 3},
    "maturity": {"model": "logistic", "age50": 5, "age95": 7},
    "natural_mortality": 0.15,
    "selectivity": {"model": "logistic", "age50": 4, "age95": 6},
}
SCHEDULES = {
    "msy": opening_with(1000559, 2018, MSY_RULE),
    "f": opening_with(1000599, 2018, {"f": 0}),
}
SURE = {"ssb_above": 5000, "always": True, "probability": 0.95}
CASES = {
    "a limit written as a share": (varied(PERCH, adopted__Blim=0.25), "25% SSB0"),
    "a limit in kg": (varied(PERCH, adopted__Blim=100_000), "Blim"),
    "a quota in kg": (varied(GADOID, policies__p={"catch": 1_000_000}), "unit"),
    "r0 in fish": (varied(PERCH, dynamics__d__r0=1_200_000), "r0"),
    "Blimit": (varied(PERCH, adopted__Blimit="20% SSB0"), "`Blim`"),
    "a chance of nothing random": (
        varied(GADOID, policies__p={"f": 0.47}, objectives__safe=SURE),
        "random",
    ),
    "an unused initial catch": (
        varied(PELAGIC, stock__initial__catch=1000559, policies__p=MSY_RULE),
        "interim",
    ),
    "one schedule that opens with a catch": (
        varied(GADOID, policies__p=opening_with(2800, 2026, {"f": 0.3})),
        "interim",
    ),
    "a slip in one opening": (varied(PELAGIC, policies=SCHEDULES), "interim"),
    "a gear that raises the catch of the young": (
        varied(PERCH, policies__p__selectivity={"model": "knife_edge", "length": 10}),
        "size_limit",
    ),
    "a fit at another age": (
        varied(
            GADOID,
            stock__ages={"first": 3, "last": 8, "plus_group": True},
            estimates__fit=FITTED,
            dynamics__d={"from": "fit"},
        ),
        "lag of 1",
    ),
    "Japan's rule on steady-state points": (
        varied(
            GADOID,
            policies__p={"rule": "japan_1a", "beta": 0.8},
            uncertainty={"replicates": 20, "recruitment": {"sigma": 0.5}},
        ),
        "long_term",
    ),
}


@pytest.mark.parametrize(("scenario", "words"), CASES.values(), ids=CASES)
def test_it_warns(scenario, words):
    assert warned(run(scenario), words)


@pytest.mark.parametrize("base", [GADOID, PERCH, PELAGIC], ids=["gadoid", "perch", "pelagic"])
def test_the_stocks_themselves_draw_no_warning(base):
    assert run(varied(base, policies__p={"f": 0.2}))["warnings"] == []


def test_a_plus_group_that_still_grows_gets_the_size_of_its_effect():
    result = run(varied({"stock": SLOW_GROWER}))
    assert result["reference_points"]["F40%"]["f"] == approx(0.140565, rel=1e-5)
    assert warned(result, "0.108")


def test_a_gear_with_another_peak_shows_the_mortality_that_it_inflicts():
    result = run(
        varied(
            GADOID,
            stock__selectivity=[0.04, 0.2, 0.4, 0.4, 0.4, 0.4],
            stock__fbar_ages={"first": 3, "last": 5},
            policies__p={"f": 0.25, "selectivity": {"model": "knife_edge", "age": 3}},
        )
    )
    got = result["dynamics"]["d"]["policies"]["p"]
    assert (got["fbar"][0], got["catch"][0]) == approx((0.625, 2504.536))
    assert warned(result, "2.5 times")


def test_a_rebuilding_f_above_fmsy():
    result = run(
        varied(
            GADOID,
            stock__initial__numbers=[16000, 3000, 1900, 950, 470, 460],
            dynamics__d=beverton_holt(0.6, 5000),
            policies__p={"rebuild": {"ssb": 8000, "year": 2029}},
        )
    )
    assert result["dynamics"]["d"]["policies"]["p"]["rebuild"]["f"] == approx(0.6396355, rel=1e-4)
    assert warned(result, "above Fmsy (0.169) and Fcrash (0.569)")


def test_a_plan_that_a_catch_limit_blocks_names_the_limit():
    plan = {"rebuild": {"ssb": 12000, "year": 2030}, "max_catch_change": 0.1}
    result = run(varied(GADOID, stock__initial__catch=2800, policies__p=plan))
    assert warned(result, "would reach it, but `max_catch_change` keeps the fishery open")
    assert not warned(result, "Even closure")


# The published cases ship to show where their data or methods fall short.
_MEANT = {
    "white_croaker": ("nothing limits growth",),
    "mackerel": ("not normally spread", "reproduces the paper"),
    "horse_mackerel": ("not normally spread", "reproduces the paper", "far beyond the longest"),
    "sardine": ("Estimate from_lengths",),
}


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_a_shipped_scenario_draws_only_the_warnings_that_it_exists_to_show(path):
    meant = _MEANT.get(path.stem.removesuffix("_plus_group"), ())
    said = [warning["message"] for warning in run(path)["warnings"]]
    assert [text for text in said if not any(words in text for words in meant)] == []


def test_a_forecast_by_another_equation_than_its_vpa():
    text = (SCENARIOS / "catch_at_age.yaml").read_text(encoding="utf-8")
    scenario = yaml.safe_load(text.replace("data/", ""))
    files = {path.name: path.read_bytes() for path in (SCENARIOS / "data").glob("simulated_*")}
    del scenario["stock"]["catch_equation"]
    (warning,) = load(scenario, files).warnings
    assert "`catch_equation: pope`" in warning.mend


@pytest.mark.parametrize(("agreed", "warns"), [("rule", False), ("to_blim", True)])
def test_a_catch_option_that_aims_at_next_years_ssb_warns_only_as_the_advice(agreed, warns):
    rules = {"rule": {"f": 0.2}, "to_blim": {"rebuild": {"ssb": 4000, "year": 2027}}}
    result = run(varied(GADOID, policies=rules, advice__policy=agreed, projection__years=1))
    assert warned(result, "above Fmsy") == warns


IN_MM = {
    "units": {"length": "mm", "weight": "g", "biomass": "t", "numbers": "thousands"},
    "stock__growth": {"model": "von_bertalanffy", "linf": 680, "k": 0.18, "t0": -0.8},
    "stock__weight": {"model": "power", "a": 3.5e-6, "b": 3.18},
    "stock__discard_mortality": 0.1,
}


@pytest.mark.parametrize("factor", [1, 10])
@pytest.mark.parametrize(
    "slip",
    [
        lambda n: {
            "stock__maturity": {"model": "logistic", "length50": 32 * n, "length95": 40 * n}
        },
        lambda n: {"stock__selectivity": {"model": "knife_edge", "length": 30 * n}},
        lambda n: {"stock__size_limit": {"min": 38 * n}},
        lambda n: {"stock__size_limit": {"max": 45 * n}},
        lambda n: {"stock__size_limit": {"protect": {"first": 35 * n, "last": 45 * n}}},
    ],
)
def test_centimetres_in_a_file_of_millimetres(slip, factor):
    warnings = load(made_up(**IN_MM, **slip(factor))).warnings
    assert any("tiny beside fish that grow to 680 mm" in w.message for w in warnings) == (
        factor == 1
    )


@pytest.mark.parametrize(("stages", "warns"), [(["ripe"], True), (["ripe", "spent"], False)])
def test_a_stage_of_large_fish_that_is_not_listed_as_mature(stages, warns):
    ranges = {"virgin": range(10, 26), "ripe": range(20, 40), "spent": range(22, 44)}
    table = "length,maturity stage\n" + "".join(
        f"{n},{s}\n" for s, own in ranges.items() for n in own
    )
    data = {"file": "fish.csv", "mature": stages}
    scenario = {
        "fishdsl": 1,
        "estimates": {"m": {"method": "maturity_ogive", "by": "length", "data": data}},
    }
    warnings = load(scenario, {"fish.csv": table}).warnings
    assert any('leaves out "spent"' in warning.message for warning in warnings) == warns


@pytest.mark.parametrize(("catch", "warns"), [("1.250", True), ("0.1", False)])
def test_a_point_between_the_thousands_of_one_fleets_catch(catch, warns):
    text = (SCENARIOS / "fleets.yaml").read_text(encoding="utf-8")
    text = text.replace(
        "{2026: {f: current}}", f"{{2026: {{fleets: {{trawl: {{catch: {catch}}}}}}}}}"
    )
    assert any("tiny" in warning.message for warning in load(text).warnings) == warns
