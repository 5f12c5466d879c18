"""`fishdsl import`, on files made here, against plain calculations."""

from math import exp, log, sqrt
from pathlib import Path

import agepro_files as agepro
import numpy as np
import pytest
import ss3_files as ss3
from agepro_files import at_age, recruit
from scipy.optimize import fsolve

import fishdsl


@pytest.fixture
def do_import(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(files, *flags):
        for name, text in files.items():
            Path(name).write_bytes(text.encode())
        return cli("import", next(iter(files)), "--output", "new/s.yaml", *flags)

    return invoke


@pytest.fixture
def imported(do_import):
    def result(files, *flags):
        ran = do_import(files, *flags)
        assert ran.status == 0, ran.err
        return fishdsl.run(fishdsl.load("new/s.yaml")).to_dict()

    return result


@pytest.fixture
def refused(do_import):
    def message(files, *flags):
        ran = do_import(files, *flags)
        assert ran.status == 2
        assert not Path("new").exists()
        return ran.err

    return message


def policies(result):
    (dynamics,) = result["dynamics"].values()
    return list(dynamics["policies"].values())


def agepro_year(numbers, m, fs):
    """SSB, each fleet's landings and discards, and the survivors."""
    rates = [f * np.array(own) / max(own) for f, own in zip(fs, agepro.SELECTIVITY, strict=True)]
    z = m + sum(rates)
    dead = np.array(rates) * numbers * (1 - np.exp(-z)) / z
    landings = (dead * (1 - np.array(agepro.DISCARDED))) @ agepro.CATCH_WEIGHT
    discards = (dead * agepro.DISCARDED) @ agepro.WEIGHT
    ssb = numbers * np.exp(-0.1 * sum(rates) - 0.4 * m) * agepro.MATURITY @ agepro.WEIGHT
    return ssb, landings, discards, numbers * np.exp(-z)


def test_agepro_years_of_f_landings_and_removals(imported):
    result = imported(agepro.files(RETROADJUST="0.5 1 1"))
    (policy,) = policies(result)
    numbers = np.array(agepro.NUMBERS) * [0.5, 1, 1]
    gaps = [
        lambda fs: fs - [0.2, 0.1],
        lambda fs: agepro_year(numbers, 0.3, fs)[1] - [90, 30],
        lambda fs: sum(agepro_year(numbers, 0.3, fs)[1:3]) - [80, 0],
    ]
    for year, (m, gap) in enumerate(zip((0.2, 0.3, 0.3), gaps, strict=True)):
        fs = fsolve(gap, [0.1, 0.1], xtol=1e-12)
        ssb, landings, discards, left = agepro_year(numbers, m, fs)
        got = [policy[series][year] for series in ("ssb", "landings", "discards", "f")]
        assert got == pytest.approx([ssb, landings.sum(), discards.sum(), fs.sum()], rel=1e-7)
        numbers = np.array([1200 * ssb / (300 + ssb), left[0], left[1] + left[2]])
    assert result["name"] == "A REBUILD trial: #1"
    assert list(result["adopted"]) == ["SSB threshold", "F threshold"]
    assert not result["warnings"]


FIRST_SSB = agepro_year(np.array(agepro.NUMBERS), 0.2, [0.2, 0.1])[0] / 100
S = FIRST_SSB  # in the models' unit, of 100 t; their recruits are in units of 10,000 fish
QUARTILE = 0.6744897502


@pytest.mark.parametrize(
    ("number", "data", "lower_quartile"),
    [
        (2, "2\n40 160\n4 8", S * 12.5),
        (3, "3\n90 30 60", 30),
        (4, "1 2\n5\n1\n40 160\n4 8\n2", S * 12.5),
        (5, "120 3 0.25", 120 * S / (3 + S) * exp(-0.5 * QUARTILE)),
        (6, "20 0.1 0", 20 * S * exp(-0.1 * S)),
        (7, "20 2 9 0", 20 * S / (1 + (S / 9) ** 2)),
        (8, "4 0.25", exp(4 - 0.25 * QUARTILE)),
        (10, "120 3 0.25\n0.6 -1", 120 * S / (3 + S) * exp(-0.6 - 0.4 * QUARTILE)),
        (11, "20 0.1 0\n0.5 1", 20 * S * exp(-0.1 * S + 0.5)),
        (12, "20 2 9 0.04\n0.6 1", 20 * S / (1 + (S / 9) ** 2) * exp(0.6 - 0.16 * QUARTILE)),
        (13, "4 0.25\n0.6 1", exp(4.6 - 0.4 * QUARTILE)),
        (14, "3\n90 30 60", 45),
        (15, "2 1\n40 80\n500\n50", 50),
        (20, "3\n70 80 90", 70),
        (21, "3\n90 30 60\n20", 45 * S / 20),
    ],
)
def test_agepro_recruitment_models(imported, number, data, lower_quartile):
    files = agepro.files(
        GENERAL="2020 2022 1 3 8000 2 1 1 77",
        RECRUIT=recruit(number, data, "10000 100 50"),
        HARVEST="0 0 0\n0.2 0.2 0.2\n0.1 0.1 0.1",
    )
    (policy,) = policies(imported(files))
    got = policy.get("quantiles", {}).get("recruits", {}).get("0.25", policy["recruits"])[1]
    assert got == pytest.approx(10 * lower_quartile, rel=0.025)


@pytest.mark.parametrize(("ages", "recruits"), [("2 4", [900, 100, 700]), ("0 2", [900, 700, 100])])
def test_a_mixtures_chances_are_those_of_the_year_of_spawning(imported, ages, recruits):
    mixture = "1000 1 50\n3 3\n1 0\n0 1\n1 0\n1\n100\n1\n700"
    result = imported(agepro.files(GENERAL=f"2020 2022 {ages} 5 2 2 1 77", RECRUIT=mixture))
    assert policies(result)[0]["recruits"] == pytest.approx(recruits)


def test_a_mixture_with_two_steady_states_gives_the_upper_one(imported):
    mixture = "1000 1 50\n15 3\n" + "0.5 0.5\n" * 3 + "1 1\n10\n2000\n2000\n1\n10"
    files = agepro.files(GENERAL="2020 2022 1 3 5 2 2 1 77", RECRUIT=mixture)
    (dynamics,) = imported(files)["dynamics"].values()
    alive = np.array([1, exp(-0.3), exp(-0.6) / (1 - exp(-0.3))])
    per_recruit = alive * exp(-0.4 * 0.3) * agepro.MATURITY @ agepro.WEIGHT
    assert dynamics["ssb0"] == pytest.approx(1005 * per_recruit)


ONE_FLEET = {
    "GENERAL": "2020 2022 1 3 1 1 1 0 77",
    "BOOTSTRAP": "101 1000\nstart.bsn",
    "FISHERY": at_age([1, 1, 1]),
    "samples": [[number * (50 + row) / 100 for number in agepro.NUMBERS] for row in range(101)],
}


def test_p_star_catches_are_percentiles_of_the_catch_at_the_limit(imported):
    search = {"HARVEST": "1 0 0\n5 0.1 0.1", "PSTAR": "2\n0.1 0.4\n0.3\n2020"}
    got = [own["catch"][0] for own in policies(imported(agepro.files(**ONE_FLEET | search)))]
    at_limit = np.dot(agepro.NUMBERS, agepro.CATCH_WEIGHT) * 0.3 / 0.5 * (1 - exp(-0.5))
    assert got == pytest.approx([0.6 * at_limit, 0.9 * at_limit])


def test_p_star_has_its_chance_when_fleets_keep_their_shares_of_the_catch(imported):
    search = {"HARVEST": "0 0 2\n0.9 0.9 10\n0 0 30", "PSTAR": "1\n0.25\n0.3\n2022"}
    starts = {key: ONE_FLEET[key] for key in ("BOOTSTRAP", "samples")}
    (policy,) = policies(imported(agepro.files(**starts | search)))
    one, two = (fleet["catch"][2] for fleet in policy["fleets"].values())
    assert two == pytest.approx(3 * one)
    assert policy["quantiles"]["f"]["0.75"][2] == pytest.approx(0.3)


def test_rebuilding_keeps_the_first_year_and_the_fleets_ratio(imported):
    search = {"HARVEST": "0 0 0\n0.2 0.3 0.6\n0.1 0.1 0.2", "REBUILD": "2022 1200 1 50"}
    result = imported(agepro.files(**search))
    (policy,) = policies(result)
    one, two = (fleet["f"] for fleet in policy["fleets"].values())
    assert policy["biomass"][2] == pytest.approx(1200)
    assert [one[0], one[1], one[2]] == pytest.approx([0.2, 3 * two[1], one[1]])
    assert policy["catch_option"]["year"] == 2021


def test_a_drawn_discard_share_keeps_the_mean_of_agepros_bounded_draws(imported):
    changes = {"GENERAL": "2020 2022 1 3 1 1 1 1 77", "HARVEST": "0 0 0\n0.1 0.1 0.1"}
    files = agepro.files(**ONE_FLEET | changes, DISCARD=at_age([1, 0.8, 0], cv=0.2))
    sigma = sqrt(log(1.04))
    draws = np.exp(sigma * np.random.default_rng(1).standard_normal(400_000) - sigma**2 / 2)
    landed = [1 - (mean * draws)[mean * draws <= 1].mean() for mean in (1, 0.8, 0)]
    assert imported(files)["stock"]["retention"] == pytest.approx(landed, abs=1e-3)


def test_long_tables_go_beside_the_scenario(imported):
    ages, ones = range(1, 15), agepro.row([1] * 14)
    weights = [[age * factor for age in ages] for factor in (0.1, 0.1, 0.2)]
    plain = f"0 0\n{ones}\n{agepro.row([0] * 14)}"
    changes = dict.fromkeys(("NATMORT", "MATURITY", "FISHERY"), plain) | {
        "GENERAL": "2020 2022 1 14 1 1 1 0 77",
        "STOCK_WEIGHT": "\n".join(["0 1", *map(agepro.row, weights), agepro.row([0] * 14)]),
        "CATCH_WEIGHT": "-1 0",
        "HARVEST": "0 0 0\n0 0 0",
    }
    stock = imported(agepro.files([[1000] * 14], **changes))["stock"]
    assert stock["by_year"]["2020"]["weight"] == pytest.approx(weights[0])
    assert stock["weight"] == pytest.approx(weights[2])
    assert sorted(path.name for path in Path("new").iterdir()) == ["s.yaml", "s_by_year.csv"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"version": "3.4"}, "only version 4"),
        ({"RECRUIT": recruit(1, "")}, "model 1, a Markov"),
        ({"RECRUIT": recruit(17, "")}, "model 17"),
        ({"RECRUIT": recruit(3, "3\n1 2")}, "has 2 values here, but needs 3"),
        ({"RECRUIT": recruit(5, "1 1 400")}, "sigma"),
        ({"REBUILD": "2022 900 2 50"}, "mean biomass"),
        ({"REBUILD": "2022 900 0 50", "HARVEST": "0 0 0\n1 1 1\n1 1 2"}, "in another in 2022"),
        ({"PSTAR": "1\n0.3\n0.3\n2020"}, "gives that year an F"),
        ({"MATURITY": "1 0\ndraws.dat"}, "ready-made draws"),
        ({"BOUNDS": "1 1"}, "Raise the bound in [BOUNDS]"),
        ({"FISHERY": at_age([1, 1, 1])}, "[FISHERY] ends before"),
        ({"MATURITY": at_age([1, 1, 1], [1, 1, 1])}, "more lines than it should"),
        ({"HARVEST": None}, "no [HARVEST]"),
        ({"BOOTSTRAP": "2 1\nstart.bsn"}, "has 1 row, but"),
        ({"samples": [[1, 2, 3, 4]]}, "has 4 values, but there are 3 ages"),
        ({"BOOTSTRAP": "1 1\nother.bsn"}, "--bootstrap FILE"),
        ({"GENERAL": "2020 2022 1 3 1 99 1 1 77"}, "from 1 to 40"),
        ({"GENERAL": "2020 2022 1 3 2000000 2 1 1 7", "BOOTSTRAP": "2 1\ns"}, "over the limit"),
    ],
)
def test_agepro_refusals(refused, changes, words):
    assert words in refused(agepro.files(**changes))


def test_a_file_cut_off_anywhere_before_its_options_is_refused(refused):
    files = agepro.files(REFPOINT=None)
    whole = files["run.INP"]
    for end in range(0, whole.index("30 0\r\n[OPT") + 4, 11):
        assert "run.INP:" in refused(files | {"run.INP": whole[:end]})


def test_a_path_in_the_file_leads_only_beside_it(refused, do_import, tmp_path):
    (tmp_path / "far").mkdir()
    (tmp_path / "far" / "other.bsn").write_text("1 2 3\n")
    files = agepro.files(BOOTSTRAP=f"1 1\n{tmp_path / 'far' / 'other.bsn'}")
    assert "is not beside run.INP" in refused(files)
    assert do_import(files, "--bootstrap", "far/other.bsn").status == 0


def test_nothing_is_overwritten(do_import):
    Path("new").mkdir()
    Path("new/s_samples.csv").write_text("mine")
    ran = do_import(agepro.files(**ONE_FLEET, HARVEST="0 0 0\n0 0 0"))
    assert (ran.status, "s_samples.csv already exists" in ran.err) == (2, True)
    assert [path.read_text() for path in Path("new").iterdir()] == ["mine"]


def test_check_points_to_a_blank(do_import, cli):
    assert "fill in stock.spawning_time" in do_import(agepro.files(BIOLOGICAL=None)).err
    checked = cli("check", "new/s.yaml")
    assert (checked.status, "spawning_time:  # FILL IN" in checked.err) == (2, True)


def test_flags_fill_a_blank_and_settle_years(imported, refused):
    files = agepro.files(BIOLOGICAL=None)
    assert "stock.spawning_time" in refused(files, "--fill", "stock.spawning=0.25")
    assert "from 2020 to 2022" in refused(files, "--advice-year", 2030)
    assert "not for an AGEPRO" in refused(files, "--forecast", "start.BSN")
    result = imported(files, "--fill", "stock.spawning_time=0.25", "--advice-year", 2022)
    assert result["stock"]["spawning_time"] == 0.25
    assert policies(result)[0]["catch_option"]["catch"] == pytest.approx(80)


OTHER_GEAR = {1: [0.5, 0.8, 0.8, 0.6, 0.4], 3: [0.1, 0.4, 0.9, 0.9, 0.9]}


@pytest.mark.parametrize(
    "options",
    [*({"rule": rule} for rule in (1, 2, 3, 4)), {"benchmark_gear": OTHER_GEAR}, {"target_f": 0.3}],
)
def test_stock_synthesis_forecasts(imported, options):
    result = imported(ss3.files(**options))
    (policy,) = policies(result)
    _, ssb, ofl, catches = zip(*ss3.forecast(**options).values(), strict=True)
    assert min(ssb) < 0.4 * ss3.SSB0  # so the ramp acts
    assert policy["ssb"] == pytest.approx(ssb, rel=1e-4)
    assert policy["limit_catch"][1:] == pytest.approx(ofl[1:], rel=1e-4)
    assert list(policy["fleets"]) == ["no", "Line:{a},#2"]
    for fleet, own in zip(policy["fleets"].values(), zip(*catches, strict=True), strict=True):
        assert fleet["catch"] == pytest.approx(own, rel=1e-4)
    assert policy["catch_option"]["year"] == 2022
    assert not result["warnings"]


def changed(*pairs):
    files = ss3.files()
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert any(old in text for text in files.values())
        files = {name: text.replace(old, new) for name, text in files.items()}
    return files


@pytest.mark.parametrize(
    "change",
    [
        ("0 # selectivity option\n", ""),
        ("0 0 -999 0 0 0\n0 #", "-12345\n11 1 -999 0\n-9999 0 0 0 #"),
        ("\n1 2\n", "\n2 2\n1 1 6\n1 3 2\n-9999 0 0\n"),
        (
            "99 # basis\n2021 1 1 0.2\n2021 1 3 0.05\n",
            "-1\n2021 1 1 0.2 99\n2021 1 3 0.05 99\n-9999 ",
        ),
    ],
)
def test_other_forms_of_the_forecast_file_agree_with_the_run(do_import, change):
    ran = do_import(changed(*change))
    assert ran.status == 0, ran.err
    assert f"Unfished SSB: {ss3.SSB0:,.2f} here" in ran.err
    assert "OFL of 2021" in ran.err


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("V3.30.21.00", "V3.24U"), "3.24"),
        (("N_areas: 1", "N_areas: 2"), "more than one area"),
        (("N_seasons: 1", "N_seasons: 4"), "more than one season"),
        (("1 1 2 2016 B", "1 2 2 2016 B"), "growth pattern"),
        ((" F:_", " Hrate:_"), "Pope's harvest rates"),
        (("Function: 3", "Function: 2"), "not Beverton-Holt"),
        (("SR_regime 0", "SR_regime 0.2"), "regime shift"),
        (("SR_regime 0", "Herm_Infl_age 3"), "sex change"),
        (("ForeRecr_2022 0", "ForeRecr_2022 -0.3"), "recruitment deviations"),
        (("3 1 -1 1 1 Line", "3 2 -1 1 1 Line"), "bycatch"),
        (("2 3 1 1 2 Survey", "2 4 1 1 2 Seals"), "predator"),
        (("1 1 -1 1 1 no", "1 1 -1 1 2 no", "99 # basis", "2"), "in numbers"),
        (("AGE_SELEX report", "OTHER report"), "no table AGE_SELEX"),
        (("Morph Label 0 1 2 3 4", "Morph Label 0 1 2 3 5"), "disagree about the ages"),
        (("2 # kind of MSY", "5"), "economic MSY"),
        (("0 1 # recruitment", "2 1"), "recruitment option 2"),
        (("0 # anchor", "3"), "anchor"),
        (("0 # implementation", "0.1 #"), "implementation error"),
        (("-9999 -1 # fleet caps", "1 50 -9999 -1"), "a cap"),
        (("-9999 -1 # groups", "1 1 3 2 -9999 -1"), "several groups"),
        (("1 0.4 0.1", "1 -1 0.1"), "negative breakpoint"),
        (("4 # years", "9"), "asks for 9 years, but the report has 4"),
        (("\n999\n", "\n"), "cut off"),
        (("0.4 0.4\n", "0.45 0.4\n"), "OFL of 2021"),
        (("Recr_unfished 1000", "Recr_unfished 1002"), "Unfished SSB"),
        (("2022 0.9", "2022 0.7"), "Forecast catch"),
    ],
)
def test_stock_synthesis_refusals(refused, change, words):
    assert words in refused(changed(*change))


def test_a_report_must_be_whole_and_have_its_forecast_file(refused):
    files = ss3.files()
    assert "forecast.ss_new" in refused({"Report.sso": files["Report.sso"]})
    assert "cut off" in refused(files | {"Report.sso": files["Report.sso"][:-3]})
    assert "cannot be imported" in refused({"notes.txt": "Hello"})


def test_a_report_that_runs_past_the_tables_used_needs_no_last_line_break(imported):
    files = ss3.files()
    files["Report.sso"] += "SPR/YPR_Profile report:54\n#Profile 7 increases from Fmsy to Fcrash"
    (policy,) = policies(imported(files))
    assert policy["ssb"] == pytest.approx([ssb for _, ssb, *_ in ss3.forecast().values()], rel=1e-4)


def test_the_index_of_a_report_does_not_prove_it_whole(refused):
    files = changed("Y DEFINITIONS", "SELEX_database\nY DEFINITIONS")
    assert "cut off" in refused(files | {"Report.sso": files["Report.sso"][:-3]})
