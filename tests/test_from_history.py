"""What a forecast takes from a history."""

import made_history as made
import numpy as np
import pytest
from helpers import assert_close, load, load_file, numbers_of, refusal, run, warned, write
from made_history import CATCH, SSB, SURVIVORS, TRUE, YEARS, F, M, N, forecast

import fishdsl
from fishdsl.report.content.for_report import for_report
from fishdsl.resolve.units import Units
from fishdsl.resolve.written.forms import complete_form, plain_form

FILES = made.flstock()
MEANS = {name: values[-3:].mean(0) for name, values in TRUE.items()}
YEARS_2010_TO_2014 = {"first": 2010, "last": 2014}


def projected(scenario, files=FILES):
    return run(scenario, files)["dynamics"]["d"]["policies"]["p"]


def test_from_in_the_stock_serves_each_key_that_is_left_out():
    result = run(forecast({"weight": {"from": "past", "year": 2010, "multiplier": 2}}), FILES)
    stock = result["stock"]
    for key in ("maturity", "natural_mortality", "retention", "landed_weight", "discard_weight"):
        assert stock[key] == pytest.approx(MEANS[key]), key
    assert stock["weight"] == pytest.approx(2 * TRUE["weight"][5])
    assert stock["current_f"] == pytest.approx(F[-3:, 1:4].mean())
    assert stock["selectivity"] == pytest.approx(MEANS["f"] / F[-3:, 1:4].mean())
    assert stock["spawning_time"] == pytest.approx({"fishing": 0.2, "natural": 0.5})
    assert not result["warnings"]


def test_a_count_of_years_ends_with_the_last_catch():
    catches = ("catch_numbers", "landed_numbers", "discarded_numbers")
    ended = {name: np.where(YEARS[:, None] < 2020, TRUE[name], np.nan) for name in catches}
    result = run(forecast(), made.flstock(**ended))
    assert result["stock"]["weight"] == pytest.approx(TRUE["weight"][-4:-1].mean(0))
    assert warned(result, "rests on no catch")


def test_a_year_with_no_catch_of_an_age_leaves_its_retention_to_the_others():
    none = {name: TRUE[name].copy() for name in ("landed_numbers", "discarded_numbers")}
    for values in none.values():
        values[-2, 0] = 0
    retention = run(forecast(), made.flstock(**none))["stock"]["retention"]
    assert retention[0] == pytest.approx(TRUE["retention"][[-3, -1], 0].mean())


def test_survivors_start_with_the_recruits_of_last_years_ssb():
    recruits = 2000 * SSB[-1] / 4000
    first = projected(forecast())
    assert first["recruits"][0] == pytest.approx(recruits)
    assert first["biomass"][0] == pytest.approx(MEANS["weight"] @ [recruits, *SURVIVORS])


def test_a_year_that_the_history_has_starts_from_its_row():
    first = projected(forecast({"initial": {"year": 2015}}))
    assert first["biomass"][0] == pytest.approx(MEANS["weight"] @ N[10])


def test_last_years_f_at_age_ssb_and_catch_come_too():
    def f_of(**rule):
        return projected(
            forecast(policies={"p": {"rule": "ices", "f": 0.3, "trigger": 9000, **rule}})
        )["f"][0]

    per_fish = MEANS["weight"] * MEANS["maturity"] * np.exp(-0.2 * F[-1] - 0.5 * M[-1])
    assert f_of() == pytest.approx(0.3 * (per_fish[1:] @ SURVIVORS) / 9000)
    assert f_of(lag=2) == pytest.approx(0.3 * SSB[-2] / 9000)
    held = projected(forecast(policies={"p": {"f": 0.01, "max_catch_change": 0.1}}))
    assert held["catch"][0] == pytest.approx(0.9 * CATCH[-1])


@pytest.mark.parametrize("known", [{}, {2021: 700}, {2022: 700}])
def test_the_series_of_errors_starts_with_the_first_recruits_that_are_drawn(known):
    noise = {"sigma": 0.2, "rho": 0.8, "centre": "median", "last_residual": 1}
    scenario = forecast(
        dynamics={"d": {"model": "constant", "recruits": 1000}},
        uncertainty={"replicates": 20_000, "recruitment": noise},
        projection={"years": 3, "known_recruits": known},
    )
    policy = projected(scenario)
    steps = np.arange(4) + (2021 not in known)
    medians = [known.get(2021 + i, 1000 * np.exp(0.8**step)) for i, step in enumerate(steps)]
    assert policy["recruits"] == pytest.approx(medians, rel=0.01)
    spread = np.log(policy["quantiles"]["recruits"]["0.95"][0] / policy["recruits"][0])
    assert spread == pytest.approx(0 if 2021 in known else 1.645 * 0.2 * 0.6, rel=0.03)


def test_recruits_come_from_the_years_that_are_named():
    past = N[5:10, 0]
    scenario = forecast(
        dynamics={
            "d": {
                "model": "constant",
                "recruits": {"from": "past", "mean_of_years": YEARS_2010_TO_2014},
            },
            "r": {"model": "resample", "recruits": {"from": "past", "years": YEARS_2010_TO_2014}},
        },
        projection={
            "years": 3,
            "known_recruits": {2022: {"from": "past", "geometric_mean_of_years": 4}},
        },
    )
    dynamics = run(scenario, FILES)["dynamics"]
    constant, drawn = (dynamics[name]["policies"]["p"] for name in "dr")
    assert constant["recruits"][:2] == pytest.approx([past.mean(), N[-4:, 0].prod() ** 0.25])
    ends = [drawn["quantiles"]["recruits"][share][0] for share in ("0.05", "0.95")]
    assert ends == pytest.approx([past.min(), past.max()])


def test_a_curve_pairs_ssb_with_recruits_by_the_first_age():
    curve = {"method": "stock_recruit", "data": {"from": "past"}, "model": "hockey_stick"}
    scenario = made.of_files("fl.csv")
    scenario["estimates"]["curve"] = curve | {"breakpoint": 5000}
    file = load_file(scenario, FILES)
    plateau = 5000 * np.exp(np.log(N[1:, 0] / SSB[:-1]).mean())
    assert file.scenario.estimates["curve"].a == pytest.approx(plateau)
    assert load(complete_form(file)).estimates["curve"].a == pytest.approx(plateau)


RESAMPLED = forecast(
    {"mean_of_years": None, "resample_years": YEARS_2010_TO_2014},
    uncertainty={"replicates": 200, "recruitment": {"sigma": 0.3}},
)


def test_resampled_years_are_those_of_the_history():
    scenario = RESAMPLED | {"projection": {"years": 1, "known_recruits": {2021: 500}}}
    biomass = projected(scenario)["quantiles"]["biomass"]
    by_year = TRUE["weight"][5:10] @ [500, *SURVIVORS]
    assert [biomass[share][0] for share in ("0.05", "0.95")] == pytest.approx(
        [by_year.min(), by_year.max()]
    )


@pytest.mark.parametrize("scenario", [forecast(), RESAMPLED], ids=["means", "resampled"])
def test_the_complete_form_needs_no_files_and_runs_to_the_same_numbers(scenario):
    file = load_file(scenario, FILES)
    assert_close(numbers_of(run(complete_form(file))), numbers_of(run(scenario, FILES)))


def test_the_plain_form_converts_the_historys_units():
    form = plain_form(load_file(forecast(), FILES), Units(None, "g", "kg", "fish"))
    assert projected(form, {})["catch"] == pytest.approx(
        1000 * np.array(projected(forecast())["catch"])
    )


def test_the_history_stands_before_the_projection():
    scenario = load(forecast({"initial": {"year": 2019}}), FILES)
    assert scenario.past.years.tolist() == list(range(2005, 2019))
    assert scenario.past.fbar == pytest.approx(F[:-2, 1:4].mean(1))
    figures = for_report(fishdsl.run(scenario), details=True).charts()
    panels = {own.title: own.charts for own in figures if hasattr(own, "charts")}
    (ssb,) = (chart.series[0] for chart in figures[0].charts if chart.title.startswith("SSB"))
    assert (ssb.label, ssb.y) == ("Past", pytest.approx(SSB[:-2]))
    landings = (TRUE["landed_numbers"] * TRUE["landed_weight"]).sum(1)
    assert panels["Landings under each policy"][0].series[0].y == pytest.approx(landings[:-2])


def test_studies_work_on_a_history(cli, tmp_path):
    known = {
        "years": 3,
        "known_recruits": {2021: {"from": "past", "mean_of_years": YEARS_2010_TO_2014}},
    }
    for folder, files in (("old", FILES), ("new", made.flstock(numbers=N * 1.1))):
        write(tmp_path / folder / "fl.csv", files["fl.csv"])
        write(tmp_path / folder / "s.yaml", forecast(projection=known))
    old, new = (tmp_path / folder / "s.yaml" for folder in ("old", "new"))
    changes = cli("diff", old, new, "--format", "json").json["changes"]
    assert [change["path"] for change in changes] == ["estimates.past.files.numbers"]
    moved = cli("sensitivity", old)
    assert moved.status == 0 and "mean_of_years" not in moved.out
    for key in ("stock.initial.numbers", "stock.natural_mortality", "projection.known_recruits"):
        assert key in moved.out
    swept = cli("sweep", old, "--vary", "stock.mean_of_years=1,5", "--format", "json").json
    assert len(swept["cells"]) == 2


@pytest.mark.parametrize(
    ("stock", "words"),
    [
        ({"mean_of_years": None}, "does not say which years"),
        ({"mean_of_years": 2018}, "For one year, write `year`"),
        ({"from": "pasts"}, 'Did you mean "past"'),
        ({"fbar_ages": None}, "needs the ages that F is the mean of"),
        ({"discard_mortality": 0.5}, "must be 1 here"),
        ({"ages": {"first": 1, "last": 4, "plus_group": True}}, "Add `ages: {first: 1, last: 4}`"),
        ({"initial": {"year": 2023}}, "runs from 2005 to 2020"),
        ({"initial": {"year": 2021, "numbers": {"from": "past", "year": 2010}}}, "and no others"),
        ({"fecundity": {"from": "past", "year": 2010}}, "cannot come from a history"),
    ],
)
def test_what_a_history_cannot_give_is_refused_once(stock, words):
    assert words in refusal(forecast(stock), FILES)


def test_a_missing_value_is_an_error_only_where_it_is_used():
    files = made.flstock(weight=np.where(YEARS[:, None] == 2010, np.nan, TRUE["weight"]))
    assert run(forecast(), files)["estimates"]["past"]["ssb"][5] is None
    weight = {"from": "past", "mean_of_years": YEARS_2010_TO_2014}
    assert "`weight` at age 1-5 in 2010" in refusal(forecast({"weight": weight}), files)


def test_leaving_out_the_historys_spawning_time_warns():
    keys = ("weight", "maturity", "natural_mortality", "selectivity")
    stock = {key: {"from": "past", "year": 2020} for key in keys}
    stock |= {"from": None, "mean_of_years": None}
    stock["initial"] = {"year": 2021, "numbers": {"from": "past"}}
    assert warned(run(forecast(stock), FILES), "has no `spawning_time`")


def test_fs_side_by_side_meet_the_same_resampled_years_as_one_f_alone():
    scenario = RESAMPLED | {
        "long_term": {"simulate": {"years": 12, "last": 1, "average": "mean"}},
        "policies": {"p": {"f": 0}},
        "projection": {"years": 12},
    }
    dynamics = run(scenario, FILES)["dynamics"]["d"]
    alone = dynamics["policies"]["p"]["mean"]["ssb"][-1]
    scenario["policies"] = {"p": {"f": "Fmsy"}}  # whose search runs F = 0 among others
    among_others = run(scenario, FILES)["dynamics"]["d"]["simulated_points"]["unfished"]["ssb"]
    assert among_others == pytest.approx(alone, rel=1e-12)
