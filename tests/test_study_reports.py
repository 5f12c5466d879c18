"""What diff, sweep and sensitivity say to a person."""

import re

import openpyxl
import plain
import pytest
from helpers import CROAKER, SCENARIOS, changed, made_up, run, write
from pytest import approx

from fishdsl.reading.files import Files
from fishdsl.report.studies.sensitivity import SensitivityReport
from fishdsl.report.studies.sweep_figures import SweepFigures
from fishdsl.report.studies.sweep_subject import Subject
from fishdsl.resolve.loader import load_from
from fishdsl.resolve.written.forms import plain_form
from fishdsl.studies.outcome import Focus
from fishdsl.studies.sensitivity import analyse
from fishdsl.studies.sweep import Sweep, plan_sweep

VARY_F = ("--vary", "policies.p.f=0.1,0.2,0.3,0.4")
VARY_M = ("--vary", "stock.natural_mortality=0.2,0.3")
CURVES = made_up(
    stock__growth={"model": "von_bertalanffy", "linf": 60, "k": 0.3, "t0": -0.5},
    stock__weight={"model": "power", "a": 1e-5, "b": 3},
    stock__maturity={"model": "logistic", "length50": 35, "length95": 45},
)
RISKY = made_up(
    policies__p__f=0.4,
    adopted={"Blim": 350},
    uncertainty={"replicates": 200, "recruitment": {"sigma": 0.5}},
)


@pytest.fixture
def said(cli, tmp_path):
    def by(command, *arguments):
        files = (
            write(tmp_path / f"{number}.yaml", each) if isinstance(each, dict) else each
            for number, each in enumerate(arguments)
        )
        ran = cli(command, *files)
        assert ran.status == 0, ran.err
        return " ".join(ran.out.split())

    return by


def needing_the_ssb_of(f):
    """An objective that this F just meets, by the plain model."""
    scenario = made_up(stock__natural_mortality=[0.3] * 6)
    ssb = plain.Model(scenario["stock"], scenario["dynamics"]["d"]).project({"f": f}, 12)["ssb"]
    return scenario | {"objectives": {"o": {"ssb_above": 0.99 * ssb[-1], "year": 2032}}}


def risk_of(scenario):
    return run(scenario)["dynamics"]["d"]["policies"]["p"]["metrics"]["risk"]["highest_yearly"]


class TestSweep:
    def test_the_best_is_the_most_yield_that_meets_the_objectives(self, said, tmp_path):
        report = tmp_path / "r.html"
        out = said("sweep", needing_the_ssb_of(0.3), *VARY_F, "--report", report)
        assert "The best of the values tried is Fishing mortality, F of p = 0.3 (" in out
        assert re.search(r"0\.2 as in the file .* 0\.3 best [^✗]* ✓ 0\.4 [^✓]* ✗", out)
        assert "edge" not in out
        page = report.read_text(encoding="utf-8")
        for words in ("best", "as in the file", "misses an objective", "Mean catch (t)"):
            assert f">{words}</text>" in page
        assert "F35%</text>" not in page  # no policy's F changes it

    def test_a_best_at_the_edge_says_so(self, said):
        out = said("sweep", needing_the_ssb_of(0.3), "--vary", "policies.p.f=0.05,0.1")
        assert "edge of the values tried" in out
        assert re.search(r"0\.2 as in the file .* 0\.05 ", out)

    def test_the_best_is_sought_with_the_assumptions_of_the_file(self, said):
        out = said("sweep", needing_the_ssb_of(0.3), *VARY_F, *VARY_M)
        assert "F of p = 0.3 and Natural mortality, M = 0.3 per year" in out

    @pytest.mark.parametrize(
        ("scenario", "vary", "words"),
        [
            (needing_the_ssb_of(0.3), VARY_M, "only the highest, not the best"),
            (needing_the_ssb_of(0.01), VARY_F, "None of the values meets every objective"),
            (made_up(), VARY_F, "The file sets no objectives"),
            (made_up(), ("--vary", "projection.max_f=4,5"), "do not change"),
            (made_up(), ("--vary", "stock.natural_mortality=-1,-2"), "None of the values tried"),
        ],
    )
    def test_nothing_is_called_best_without_grounds(self, said, scenario, vary, words):
        out = said("sweep", scenario, *vary)
        assert words in out
        assert "The best of" not in out

    def test_discards_are_no_yield(self, said):
        vary = ("--vary", "policies.limit_45.size_limit.min=50,55")
        assert "(Mean landings: " in said("sweep", SCENARIOS / "size_limit.yaml", *vary)

    def test_a_lone_model_is_not_named_and_one_without_limit_shows_no_sizes(self, said):
        assert "model" not in said("sweep", made_up(), *VARY_M)
        out = said("sweep", CROAKER, *VARY_M)
        assert "later sizes are left out" in out
        assert not re.search(r"\d,\d{3},\d{3}", out)

    def test_one_of_a_pair_gets_a_caution(self, said):
        assert "belongs with `a`" in said("sweep", CURVES, "--vary", "stock.weight.b=2.9,3")
        assert "belongs with" not in said("sweep", CURVES, *VARY_M)


class TestDiff:
    def test_the_conclusion_names_the_change_that_did_most(self, said, tmp_path):
        numbers = [2 * n for n in made_up()["stock"]["initial"]["numbers"]]
        new = made_up(stock__initial__numbers=numbers, policies__p__f=0.21)
        out = said("diff", made_up(), new, "--report", tmp_path / "r.html")
        assert out.index("did most: Starting numbers (+100%)") < out.index("Inputs that differ")
        assert ">+100%</text>" in (tmp_path / "r.html").read_text(encoding="utf-8")

    def test_risks_are_compared_in_points(self, said):
        new = changed(RISKY, {"policies__p__f": 0.6})
        points = 100 * (risk_of(new) - risk_of(RISKY))
        shown = re.search(
            r"Risk in the worst year goes .*? \((\S+) points", said("diff", RISKY, new)
        )
        assert points > 1
        assert float(shown[1]) == approx(points, abs=0.5)

    def test_a_refitted_curve_is_one_step(self, said):
        new = changed(CURVES, {"stock__weight__a": 2e-5, "stock__weight__b": 2.8})
        assert "It all comes from one change: Weight of a fish." in said("diff", CURVES, new)

    def test_a_report_never_replaces_an_input(self, cli, tmp_path):
        old, new = (write(tmp_path / name, made_up()) for name in ("a.html", "b.yaml"))
        assert cli("diff", old, new, "--report", old).status == 2
        assert old.read_bytes() == new.read_bytes()


class TestSensitivity:
    def test_an_exponent_alone_does_not_lead(self, said):
        ranked, _, apart = said("sensitivity", CURVES).partition("Paired parameters, moved alone")
        for key in ("stock.weight.b", "stock.growth.k", "stock.maturity.length50"):
            assert key in apart and key not in ranked
        assert re.search(r"Weight of a fish, whole curve \S* ?-10% \+10%", ranked)

    def test_a_logistic_curve_also_moves_as_a_whole(self, cli, tmp_path):
        study = cli("sensitivity", write(tmp_path / "s.yaml", CURVES), "--format", "json").json
        inputs = {each["path"]: each for each in study["inputs"]}
        later = {"stock__maturity__length50": 38.5, "stock__maturity__length95": 49.5}
        metrics = run(changed(CURVES, later))["dynamics"]["d"]["policies"]["p"]["metrics"]
        assert inputs["stock.maturity"]["raised"]["value"] == approx(metrics["mean_catch"])
        assert inputs["stock.weight.b"]["paired_with"] == ["a"]
        assert inputs["stock.weight.b"]["distorts_curve"]

    @pytest.mark.parametrize("scenario", [RISKY, made_up(adopted={"Blim": 1})])
    def test_a_risk_moves_in_points_even_from_zero(self, said, scenario):
        out = said("sensitivity", scenario, "--measure", "risk")
        assert " points" in out
        assert not re.search(r"[+-][\d.]+%", out)

    def test_the_tornado_has_a_row_for_each_input_and_the_longest_on_top(self, tmp_path):
        loaded = load_from(str(write(tmp_path / "s.yaml", made_up())), Files())
        study = analyse(loaded, 0.1, Focus(), None, lambda done, total: None)
        (chart,) = SensitivityReport(study).document(pictured=True).charts()
        ends = {name: [] for name in chart.y_names}
        for series in chart.series[:-1]:
            ends[chart.y_names[series.y[0]]] += [*series.low, *series.high]
        lengths = [max(own) - min(own) for own in ends.values()]
        assert lengths == sorted(lengths, reverse=True) and lengths[-1] > 0
        base = run(made_up())["dynamics"]["d"]["policies"]["p"]["metrics"]["mean_catch"]
        assert sorted(ends["Weight of a fish"]) == approx([0.9 * base, base, base, 1.1 * base])


@pytest.mark.parametrize(
    "study",
    [("diff", changed(CURVES, {"stock__weight__b": 3.1})), ("sweep", *VARY_F), ("sensitivity",)],
    ids=lambda study: study[0],
)
def test_a_study_speaks_the_language_asked_for(said, tmp_path, study):
    command, *rest = study
    report = tmp_path / "r.html"
    out = said(command, CURVES, *rest, "--language", "ja", "--report", report)
    assert "結論" in out and "結論" in report.read_text(encoding="utf-8")
    story = out[out.index("結論") :]
    assert not re.findall(
        "[A-Za-z]{5,}", re.sub(r"\w+(\.\w+)+|F\w+|v{2,}", "", story, flags=re.ASCII)
    )


def test_a_map_draws_nothing_between_two_names(tmp_path):
    file = load_from(str(write(tmp_path / "s.yaml", made_up())), Files())
    job = plan_sweep(file, ["policies.p.f=F35%,F0.1", "stock.natural_mortality=0.3,0.2"], ())
    with Sweep(file.scenario, job, tmp_path / "cells.sqlite", print) as sweep:
        sweep.finish(1, None, lambda done, total: None)
        subject = Subject(sweep, plain_form(file), Focus(), ("mean_catch",))
        surface = next(SweepFigures(subject).charts()).surface
    assert surface.x == approx([-0.5, 0.5, 0.5, 1.5], abs=1e-3) and surface.y == [0.2, 0.3]
    for m, row in zip(surface.y, surface.z, strict=True):
        for name, band in (("F35%", row[:2]), ("F0.1", row[2:])):
            alone = run(made_up(stock__natural_mortality=m, policies__p={"f": name}))
            catch = alone["dynamics"]["d"]["policies"]["p"]["metrics"]["mean_catch"]
            assert band == approx([catch, catch])


def test_a_sweep_says_why_a_result_is_missing_in_the_language_asked_for(said):
    request = ("sweep", made_up(policies__p={"f": "Fmax"}), "--vary", "stock.natural_mortality=2,3")
    assert "2 rows: It needs Fmax, which is undefined." in said(*request)
    notes = said(*request, "--language", "ja").rpartition(" - ")[2]
    assert "Fmax" in notes and not re.findall("[a-z]{4,}", notes)


@pytest.mark.parametrize("study", [("sweep", *VARY_M), ("sensitivity",)], ids=lambda s: s[0])
def test_only_a_workbook_follows_the_files_language(said, tmp_path, study):
    command, *rest = study
    books, printed = [], []
    for code in ("en", "ko"):
        book = tmp_path / f"{code}.xlsx"
        options = ("--format", "csv", "--export", book)
        printed.append(said(command, made_up(language=code), *rest, *options))
        books.append(openpyxl.load_workbook(book))
    english, korean = (next(book.worksheets[0].values) for book in books)
    assert printed[0] == printed[1] and printed[0].startswith(",".join(english))
    assert books[0].sheetnames == books[1].sheetnames
    assert "권고 어획 방안" in korean
