"""`fishdsl import` of ICES's and frasyr's tables, on a history that is known exactly."""

import shutil
from pathlib import Path

import made_history as made
import numpy as np
import pytest
from made_history import SURVIVORS, TRUE, F, M, N
from scipy.optimize import brentq
from table_sets import ICES, MEAN, PLUS_GROUP, RECRUITS, SETS, TUNED, UNITS, frasyr

import fishdsl
from fishdsl.estimators import stock_recruit

OUTPUT = "work/new/s.yaml"


@pytest.fixture
def do_import(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("work/data").mkdir(parents=True)

    def invoke(files, fills=None, *flags, source="work/data", output=OUTPUT):
        for name, text in files.items():
            Path("work/data", name).write_text(text, "utf-8")
        filled = [f"--fill={key}={value}" for key, value in (fills or {}).items()]
        return cli("import", source, "--output", output, *filled, *flags)

    return invoke


@pytest.fixture
def loaded(do_import):
    def scenario(*arguments, **options):
        ran = do_import(*arguments, **options)
        assert ran.status == 0, ran.err
        return fishdsl.load(options.get("output", OUTPUT))

    return scenario


def result_of(scenario):
    return fishdsl.run(scenario).to_dict()


def without_slow_rows():
    lines = Path(OUTPUT).read_text().splitlines(keepends=True)
    Path(OUTPUT).write_text("".join(line for line in lines if "rebuild" not in line))
    return fishdsl.load(OUTPUT)


def without(entries, *parts):
    return {key: value for key, value in entries.items() if not any(p in key for p in parts)}


def plain_year(numbers, fbar):
    """Catch, SSB at spawning and next year's numbers, under the means of the last three years."""
    f, m = fbar * MEAN["f"] / MEAN["f"][1:4].mean(), M[-1]
    landed = MEAN["retention"]
    weight = landed * MEAN["landed_weight"] + (1 - landed) * MEAN["discard_weight"]
    left = numbers * np.exp(-f - m)
    catch = (numbers - left) * f / (f + m) @ weight
    ssb = numbers * np.exp(-0.2 * f - 0.5 * m) * MEAN["maturity"] @ MEAN["weight"]
    return catch, ssb, np.array([RECRUITS, *left[:-2], left[-2] + left[-1]])


def plain_advice():
    start = np.array([RECRUITS, *SURVIVORS])
    _, ssb, numbers = plain_year(start, brentq(lambda f: plain_year(start, f)[0] - 500, 0, 3))
    assert ssb < 4000  # so the rule's cut is tried
    return plain_year(numbers, 0.25 * ssb / 4000)[0]


@pytest.mark.parametrize("kind", ["flstock", "index", "sam", "taf", "forecast_table"])
def test_each_ices_set_gives_the_plain_advice(do_import, kind):
    assert do_import(*SETS[kind]).status == 0
    advice = result_of(without_slow_rows())["advice"]
    assert advice["year"] == 2022
    # The input table has one mean catch weight, in place of those of landings and discards.
    closeness = 1e-3 if kind == "forecast_table" else 1e-6
    assert advice["catch"] == pytest.approx(plain_advice(), rel=closeness)


def test_optional_points_bring_their_rows(loaded):
    more = {"adopted.Fpa": "0.4", "adopted.Fmsy lower": "0.1", "advice.last_tac": "600"}
    more["adopted.Bpa"] = "1100"
    policies = result_of(loaded(made.taf(), ICES | more))["dynamics"]["assumed"]["policies"]
    options = {name: policy.get("catch_option") for name, policy in policies.items()}
    assert (options["fpa"]["f"], options["fmsy_lower"]["f"]) == pytest.approx((0.4, 0.1))
    assert options["tac_times 0.85"]["catch"] == pytest.approx(510)
    assert options["to_bpa"]["ssb"] == pytest.approx(1100)  # at spawning, late in the advice year
    assert not {"flim", "fmsy_upper"} & options.keys()


@pytest.mark.parametrize("kind", ["flstock", "forecast_table", "frasyr"])
def test_check_points_to_every_blank_and_nothing_else(do_import, kind):
    assert do_import(SETS[kind][0]).status == 0
    lines = Path(OUTPUT).read_text().splitlines()
    with pytest.raises(fishdsl.ScenarioError) as raised:
        fishdsl.load(OUTPUT)
    blanks = [number for number, line in enumerate(lines, 1) if "FILL IN" in line]
    assert [problem.position.line for problem in raised.value.problems] == blanks


def test_an_assessed_interim_year_repeats_the_history(loaded):
    scenario = loaded(made.sam(), without(ICES, "interim"), "--advice-year", "2021")
    policy = result_of(scenario)["dynamics"]["assumed"]["policies"]["fmsy"]
    assert (policy["catch"][0], policy["ssb"][0]) == pytest.approx((made.CATCH[-1], made.SSB[-1]))


def test_the_scenario_reads_the_source_where_it_lies(do_import):
    output = "work/data/s.yaml"
    do_import(made.taf(), ICES, source="work/data/natage.csv", output=output)
    Path("work/data/wstock.csv").write_text(made.years_down(2 * TRUE["weight"]))
    assert fishdsl.load(output).past.ssb == pytest.approx(2 * made.SSB)


def test_scenario_and_source_move_together(do_import):
    do_import(*SETS["index"], source="work/data/index.txt")
    shutil.move("work", "elsewhere")
    assert fishdsl.load("elsewhere/new/s.yaml").past.ssb == pytest.approx(made.SSB)


def test_data_with_more_ages_than_the_model_are_folded(loaded):
    def to_four(values):
        pairs = zip(made.YEARS, values, strict=True)
        rows = "".join(f"{y},{','.join(map(str, r))}\n" for y, r in pairs)
        return "Year,1,2,3,4\n" + rows

    numbers = np.column_stack([N[:, :3], N[:, 3:].sum(axis=1)])
    files = made.sam() | {"ntable.csv": to_four(numbers), "faytable.csv": to_four(F[:, :4])}
    assert loaded(files, ICES).past.catch == pytest.approx(made.CATCH)


def test_inputs_alone_become_a_vpa(loaded):
    files = without(made.sam(), "table")
    past = loaded(files, ICES | {"estimates.past.last_f.mean_of_years": "2018-2019"}).past
    # The last F is not the true one, but a VPA forgets that as it goes back.
    assert past.recruits[:3] == pytest.approx(N[:3, 0], rel=0.01)


def test_frasyr_tables_give_the_true_history_and_an_abc(loaded):
    quick = {"uncertainty.replicates": "20", "long_term.simulate.years": "20"}
    scenario = loaded(frasyr(), TUNED | quick | {"estimates.past.indices.index_2.of": "nothing"})
    assert scenario.past.recruits == pytest.approx(N[:, 0], rel=1e-4)
    result = result_of(scenario)
    fitted = result["dynamics"]["fitted"]
    assert result["advice"]["year"] == 2022
    assert result["advice"]["catch"] == pytest.approx(
        fitted["policies"]["beta 0.8"]["mean"]["catch"][1]
    )


@pytest.mark.parametrize("heading", ["index", "CPUE", "abundance"])
def test_an_index_with_years_down_may_have_any_heading_that_a_scenario_takes(loaded, heading):
    rows = [
        f"{year},{young / 50}\n"
        for year, young in zip(made.YEARS, N[:, 1:3].sum(axis=1), strict=True)
    ]
    files = frasyr() | {"cpue.csv": f"year,{heading}\n" + "".join(rows)}
    scenario = loaded(files, without(TUNED, "index_2"))
    assert scenario.past.recruits == pytest.approx(N[:, 0], rel=1e-4)


def test_two_maturity_tables_and_no_m_are_asked_about(do_import, loaded):
    files = without(frasyr(), "_M") | {"ex_maa2.csv": made.years_across(np.ones((5, 16)))}
    told = " ".join(do_import(files, TUNED, output="blank.yaml").err.split())
    assert "estimates.past.maturity and estimates.past.natural_mortality" in told
    chosen = {"estimates.past.maturity": "ex_maa2.csv"}
    chosen["estimates.past.natural_mortality"] = "0.4,0.3,0.2,0.2,0.2"
    chosen["estimates.past.last_f.mean_of_years"] = "2018-2019"
    past = loaded(files, without(TUNED, "last_f", "indices") | chosen).past
    assert past.ssb[:3] == pytest.approx((N * TRUE["weight"]).sum(axis=1)[:3], rel=0.01)


def test_labels_stay_text(do_import):
    label = "a}: *x #{b"
    files = frasyr() | {"cpue.csv": frasyr()["cpue.csv"].replace("young", label)}
    assert do_import(files).status == 0
    assert f'row: "{label}"' in Path(OUTPUT).read_text()


@pytest.mark.parametrize(("power", "edge"), [(1.2, 80), (-0.2, 10)])
def test_a_breakpoint_within_data_goes_to_their_edge(power, edge):
    ssb = np.linspace(10, 80, 8)
    fit = stock_recruit(ssb, ssb**power, model="hockey_stick", breakpoint="within_data")
    assert fit.b == pytest.approx(edge)
    assert "no bend" in fit.warnings[0]


def test_a_breakpoint_within_data_finds_a_bend():
    ssb = np.linspace(10, 80, 8)
    fit = stock_recruit(ssb, np.minimum(ssb, 45), model="hockey_stick", breakpoint="within_data")
    assert fit.b == pytest.approx(45, rel=1e-4)


def changed(files, name, change):
    return files | {name: change(files[name])}


def less_lines(count):
    return lambda text: "".join(text.splitlines(keepends=True)[:-count])


def less_last_column(text):
    return "".join(line.rpartition(",")[0] + "\n" for line in text.splitlines())


BAD_SETS = {
    "so it seems to be cut off": changed(made.flstock(), "fl.csv", less_lines(80)),
    "`m_before_spawning` of fl.csv lacks 2020": changed(made.flstock(), "fl.csv", less_lines(5)),
    "wstock.csv stops in mid-row": changed(made.taf(), "wstock.csv", lambda text: text[:-50]),
    "fatage.csv lacks 2019-2020": changed(made.taf(), "fatage.csv", less_lines(2)),
    "last catch in 2018": changed(made.taf(), "catage.csv", less_lines(2)),
    "wstock.csv has ages 1-4": changed(made.taf(), "wstock.csv", less_last_column),
    "sw.dat": changed(made.sam(), "sw.dat", less_lines(1)),
    "Add mo.dat": without(made.sam(), "mo.dat"),
    "Add faytable.csv": without(made.sam(), "faytable"),
    "Add pm.dat": without(made.sam(), "pm.dat"),
    "Add lf.dat": without(made.sam(), "lf.dat"),
    "t5.txt": without(made.indexed(), "t5.txt"),
    "needs `weight` at age 1-5 in 2019": made.flstock(
        weight=np.where(made.YEARS[:, None] == 2019, np.nan, TRUE["weight"])
    ),
    "has no numbers or F": made.flstock(numbers=N * np.nan, f=F * np.nan),
    "should be of 2023": changed(SETS["forecast_table"][0], "inputs.csv", less_lines(2)),
    "The weight file is not beside ex_caa.csv": without(frasyr(), "waa"),
    "no catch-at-age file": without(frasyr(), "caa"),
    "ex_caa.csv has 1-4": changed(frasyr(), "ex_caa.csv", less_lines(1)),
    "ex_waa.csv lacks 2020": changed(frasyr(), "ex_waa.csv", less_last_column),
    "ex_caa.csv lacks 2020": changed(frasyr(), "ex_caa.csv", less_last_column),
    "cpue.csv stops in mid-row": changed(frasyr(), "cpue.csv", lambda text: text[:-50]),
    "several catch-at-age files": frasyr() | {"caa.csv": frasyr()["ex_caa.csv"]},
}


@pytest.mark.parametrize("message", BAD_SETS)
def test_a_bad_set_is_refused_though_blanks_remain(do_import, message):
    ran = do_import(BAD_SETS[message])
    assert ran.status == 2
    assert message in " ".join(ran.err.split())
    assert not Path("work/new").exists()


def test_an_index_finds_files_only_beside_itself(do_import):
    files = made.indexed()
    Path("work/t5.txt").write_text(files.pop("t5.txt"))
    ran = do_import(changed(files, "index.txt", lambda text: text.replace("t5", "../t5")))
    assert "no such file is beside it" in " ".join(ran.err.split())


def test_a_range_to_fill_needs_both_ends_in_order(do_import):
    ran = do_import(made.flstock(), UNITS | PLUS_GROUP | {"stock.fbar_ages": "4-2"})
    assert (ran.status, "FIRST-LAST" in ran.err) == (2, True)
