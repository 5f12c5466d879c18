"""The advice sheet says what was decided, in words, on two pages."""

import base64
import io
import math
import re

import pytest
from helpers import SCENARIOS, load, made_up
from pypdf import PdfReader

import fishdsl
from fishdsl.report import digits
from fishdsl.report.content.for_report import for_report
from fishdsl.report.content.sheet import advice_sheet
from fishdsl.report.document import Cautions, Definitions, Finding, Mark, Panels, Table
from fishdsl.report.render.html import html
from fishdsl.translation import Language

FULLEST = ("harvest_rules", "rebuilding", "white_croaker", "fleets", "mackerel")
JARGON = r"under \"?base|every dynamics|max_f(?!`)|±|Monte Carlo error(?!<)"


def sheet(scenario):
    result = fishdsl.run(load(scenario))
    return [block for section in advice_sheet(result) for block in section.blocks]


def first(blocks, kind, key=None):
    return next(b for b in blocks if isinstance(b, kind) and key in (None, getattr(b, "key", None)))


def defined(blocks):
    return dict(item for b in blocks if isinstance(b, Definitions) for item in b.items)


def pages_of_sheet(browser, page, folder):
    (folder / "report.html").write_bytes(page)
    browser.get((folder / "report.html").as_uri())
    printed = browser.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})
    pages = PdfReader(io.BytesIO(base64.b64decode(printed["data"]))).pages
    assert [round(float(side) / 72 * 25.4) for side in pages[0].mediabox[2:]] == [210, 297]
    # The table of contents, which has the only links, starts the page after the sheet.
    return next(number for number, own in enumerate(pages) if "/Annots" in own)


def test_the_sheet_prints_on_two_pages(shipped, browser, tmp_path):
    result = fishdsl.run(load(shipped))
    report = for_report(result)
    assert len(report.charts()) <= 16
    page = html(report)
    assert not re.search(JARGON, page.decode())
    pages = [pages_of_sheet(browser, page, tmp_path)]
    opening = report._replace(sections=report.sections[-1:])  # the rest is slow to draw
    codes = ("ko", "ja") if shipped.stem in FULLEST else ()
    pages += [pages_of_sheet(browser, html(opening, Language(code)), tmp_path) for code in codes]
    assert pages == [2 if result.scenario.policies else 1] * (1 + len(codes))


def test_a_crowded_scenario_keeps_to_two_pages(browser, tmp_path):
    rule = {
        "rule": "ices",
        "f": [0.05 * n for n in range(1, 25)],
        "trigger": 900,
        "max_catch_change": 0.2,
    }
    policies = {"rule": rule, "huge": {"catch": [1e6, 2e6]}}
    objectives = {"safe": {"ssb_above": "Blim", "always": True}, "some": {"mean_catch_above": 10}}
    scenario = made_up(policies=policies, objectives=objectives, adopted={"Blim": 100})
    report = for_report(fishdsl.run(load(scenario)))
    short, whole = (b for b in report.blocks() if getattr(b, "key", "") == "options")
    assert (len(short.rows), len(whole.rows)) == (10, 26)
    assert short.rows[short.chosen] == whole.rows[whole.chosen]
    opening = report._replace(sections=report.sections[-1:])
    assert pages_of_sheet(browser, html(opening), tmp_path) == 2


ONE_AGE = {
    "fishdsl": 1,
    "units": {"weight": "kg", "biomass": "t", "numbers": "thousands"},
    "stock": {
        "ages": {"first": 1, "last": 2, "plus_group": False},
        "weight": 1,
        "maturity": 1,
        "natural_mortality": 0.2,
        "selectivity": 1,
        "current_f": 0.8,
        "initial": {"year": 2030, "numbers": [1000, 1000]},
    },
    "dynamics": {"d": {"model": "constant", "recruits": 1000}},
    "policies": {"light": {"f": 0.2}, "firm": {"f": 0.3}, "heavy": {"f": 2}},
    "objectives": {"safe": {"ssb_above": 1500, "year": 2035}},
    "projection": {"years": 5},
}


def baranov(f):
    return 2000 * f / (f + 0.2) * (1 - math.exp(-f - 0.2))


@pytest.mark.parametrize(
    ("more", "against"),
    [
        ({}, f"{1 - baranov(0.3) / baranov(0.8):.0%} below the status quo catch (1,011 t)"),
        (
            {"advice": {"last_tac": 400}},
            f"{baranov(0.3) / 400 - 1:.0%} above the TAC of 2029 (400 t)",
        ),
    ],
)
def test_the_sentence_has_the_catch_its_change_and_the_runner_up(more, against):
    blocks = sheet(ONE_AGE | more)
    finding = first(blocks, Finding)
    assert finding.text == f"The advised catch for 2030 is {baranov(0.3):.0f} t, {against}."
    assert '"firm". Fish at an F of 0.300.' in finding.detail
    less = f"{baranov(0.2):.0f} t ({baranov(0.2) / baranov(0.3) - 1:.0%})"
    assert f'The runner-up is "light". It would take {less} in 2030' in first(blocks, str)
    table = first(blocks, Table, "options")
    assert table.rows[table.chosen][0] == "firm"
    # SSB is 1000 + 1000 exp(−F − M), which is 1,500 at an F of 0.49.
    assert [row[-1] for row in table.rows] == [Mark(True), Mark(True), Mark(False)]


def test_the_change_is_from_the_interim_years_catch():
    blocks = sheet(ONE_AGE | {"projection": {"years": 5, "interim": {2030: {"catch": 250}}}})
    assert re.search(
        r"for 2031 is .* above the catch of 2030 \(250 t\)", first(blocks, Finding).text
    )
    assert "2030 is taken as settled: 250 t" in defined(blocks)["Interim year"]


def test_where_no_policy_passes_no_catch_is_advised():
    blocks = sheet(ONE_AGE | {"objectives": {"safe": {"ssb_above": 1900, "year": 2035}}})
    finding = first(blocks, Finding)
    assert finding.text == "No policy can be advised for 2030."
    assert 'The nearest is "light"' in finding.detail
    assert first(blocks, Table, "options").chosen is None


def test_an_agreed_rule_that_misses_an_objective_says_so():
    blocks = sheet(ONE_AGE | {"advice": {"policy": "heavy"}})
    assert f"is {baranov(2):,.0f} t" in first(blocks, Finding).text
    assert first(blocks, str).startswith('It misses "safe". The best other policy')


def test_a_verdict_is_that_of_the_worst_model():
    poor = {"model": "constant", "recruits": 920}  # 920 (1 + exp(−0.5)) is just under 1,500
    blocks = sheet(ONE_AGE | {"dynamics": ONE_AGE["dynamics"] | {"poor": poor}})
    table = first(blocks, Table, "options")
    assert [row[-1].is_good for row in table.rows] == [True, False, False]
    assert table.rows[table.chosen][0] == "light"


def test_the_status_is_against_the_adopted_levels():
    table = first(sheet(ONE_AGE | {"adopted": {"Blim": 2500, "Flim": 1.6}}), Table, "status")
    assert table.rows == [
        ["SSB against Blim", "2,000 t", "2,500 t", "0.80", Mark(False, "below")],
        ["F against Flim", "0.800", "1.600", "0.50", Mark(True, "below")],
    ]


def test_only_warnings_that_bear_on_the_advice_are_on_the_sheet():
    policies = ONE_AGE["policies"] | {"greedy": {"catch": 5000}}
    aside = first(sheet(ONE_AGE | {"policies": policies}), Cautions)
    assert aside.items[0].startswith("stock.ages.plus_group is false")
    assert aside.items[1:] == ["One more warning follows this sheet."]
    agreed = sheet(ONE_AGE | {"policies": policies, "advice": {"policy": "greedy"}})
    assert "cannot take its catch" in first(agreed, Cautions).items[0]


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ({"f": 0}, "No fishing."),
        ({"f": "current", "multiplier": 0.5}, "Fish at an F of 0.400 (50% of today's F)."),
        ({"catch": 123.45}, "Catch 123.45 t a year."),
        ({"harvest_rate": 0.1, "of": "ssb"}, "Catch 10% of the SSB each year."),
        ({"f": 0.4, "buffer": 0.9}, "Then take 90% of that F, as a buffer."),
        ({"f": 0.4, "max_catch": 300}, "The catch is at most 300 t."),
        (
            {"f": 0.4, "selectivity": {"model": "knife_edge", "age": 2}},
            "It catches fish from age 2.",
        ),
        ({"rule": "ices", "f": 0.4, "trigger": "Blim"}, "while SSB is above 1,200 t (Blim)."),
        ({"rule": "ramp", "f": 0.4, "upper": 1800, "lower": 900}, "down to 0 at an SSB of 900 t."),
        ({"schedule": {2030: {"f": 0}, 2033: {"catch": 9}}}, "From 2033: Catch 9 t a year."),
        (
            {"rebuild": {"ssb": 1500, "year": 2035}},
            "F of 0.493, the highest that brings SSB to 1,500 t",
        ),
    ],
)
def test_a_policy_in_words(policy, words):
    scenario = ONE_AGE | {"policies": {"p": policy}, "adopted": {"Blim": 1200}}
    assert words in defined(sheet(scenario))["p"]


def test_a_size_limit_is_told_in_centimetres():
    words = defined(sheet(SCENARIOS / "size_limit.yaml"))
    assert "Fish under 40 cm or over 50 cm are released." in words["harvest_slot"]
    assert "Fish under 35 cm or from 42 cm to 58 cm are released." in words["protected_slot"]


def test_nothing_constant_is_drawn():
    report = for_report(fishdsl.run(load(ONE_AGE)))
    titles = [own.title for own in report.charts()]
    assert "F under each policy" not in titles
    assert "The stock at each age" not in titles
    assert [chart.title for chart in first(report.blocks(), Panels).charts] == [
        "Catch (t)",
        "SSB (t)",
    ]
    assert "SSB under each policy" in titles


def test_a_file_of_estimates_alone_leads_with_them():
    result = fishdsl.run(load(SCENARIOS / "mackerel.yaml"))
    opening = advice_sheet(result)[0]
    assert {row[0] for row in opening.blocks[0].rows} - {""} == set(result.estimates)


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (digits.rounded(5_439_214), "5,440,000"),
        (digits.level(69_841.0, "t"), "69,841 t"),
        (digits.to_set(12_345.678), "12,346"),
        (digits.chance(0.0004), "<1%"),
        (digits.chance(0.9996), ">99%"),
        (digits.chance(0.9486, needed=0.95), "94.8%"),
        (digits.change(-0.9996), "-99.9%"),
        (digits.change(0.506), "+51%"),
    ],
)
def test_digits(shown, expected):
    assert shown == expected


def test_a_tac_on_landings_is_set_against_the_landings():
    stock = ONE_AGE["stock"] | {"retention": 0.5, "discard_mortality": 1}
    policies = {"same": {"landings": "last_tac"}, "less": {"catch": 220}}
    advice = {"policy": "same", "last_tac": 200}
    blocks = sheet(ONE_AGE | {"stock": stock, "policies": policies, "advice": advice})
    assert first(blocks, Finding).text == (
        "The advised catch for 2030 is 400 t. Its landings, 200 t, are the same as the TAC of 2029."
    )
    table = first(blocks, Table, "options")
    assert [row[2:5] for row in table.rows] == [
        pytest.approx([400, 200, 0], abs=1e-6),
        pytest.approx([220, 110, -0.45]),
    ]


def test_a_steady_start_and_the_deaths_of_released_fish_are_among_the_assumptions():
    words = defined(sheet(SCENARIOS / "size_limit.yaml"))
    assert "settled at an F of 0.450, with 650 thousand fish" in words["Starting stock"]
    assert (
        words["Released fish"] == "Today: Fish under 35 cm are released. Of released fish, 10% die."
    )


def test_a_lone_policy_without_objectives_still_gives_its_catch():
    scenario = {key: value for key, value in ONE_AGE.items() if key != "objectives"}
    finding = first(sheet(scenario | {"policies": {"p": {"f": 0.3}}}), Finding)
    assert finding.text == f'The one policy, "p", gives a catch of {baranov(0.3):.0f} t in 2030.'
    assert finding.detail == "No policy is recommended, since the file sets no objectives."


def test_the_quotas_of_many_fleets_are_summed():
    stock = {k: v for k, v in ONE_AGE["stock"].items() if k not in ("selectivity", "current_f")}
    fleets = {name: {"selectivity": 1, "current_f": 0.1} for name in "abcde"}
    policy = {"fleets": {name: {"catch": 21} for name in fleets}}
    words = defined(sheet(ONE_AGE | {"stock": stock, "fleets": fleets, "policies": {"p": policy}}))
    assert words["p"] == "Over 5 fleets, each with a quota of its own: Catch 105 t a year."


def test_a_limit_by_another_name_has_its_risk_told():
    noisy = {"uncertainty": {"replicates": 20, "recruitment": {"sigma": 0.01}}}
    # Under the advice, SSB settles at 1000 + 1000 exp(−0.5), which is 1,607.
    for limit, risk in ((1500, "0%"), (1700, "100%")):
        detail = first(sheet(ONE_AGE | noisy | {"adopted": {"SBlimit": limit}}), Finding).detail
        assert f"SSB is below SBlimit is {risk} in the worst year of 2031-2035." in detail
