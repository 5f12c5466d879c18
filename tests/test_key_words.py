"""A scenario's keys in words and units."""

import pytest
from helpers import SCENARIOS

from fishdsl.reading.files import Files
from fishdsl.report.key_words import key_words
from fishdsl.resolve.loader import load_from
from fishdsl.resolve.written.forms import plain_form


@pytest.mark.parametrize(
    ("file", "key", "heading"),
    [
        ("starter", "stock.natural_mortality", "Natural mortality, M (per year)"),
        ("starter", "stock.weight.3", "Weight of a fish, age 3 (kg)"),
        ("starter", "dynamics.base.r0", "Unfished recruits, R0 (thousands)"),
        ("starter", "policies.quota.catch", "Catch of quota (t)"),
        ("starter", "policies.f35.size_limit.min", "Minimum size of f35 (cm)"),
        ("starter", "objectives.recovered.ssb_above", "SSB required of recovered (t)"),
        ("starter", "stock.catch_equation", "stock.catch_equation"),
        ("samples_to_advice", "stock.current_f.z", "Total mortality, Z (per year)"),
        ("size_limit", "stock.weight.b", "Weight of a fish, exponent b"),
        ("size_limit", "stock.maturity.length50", "Maturity, length at 50% (cm)"),
        ("size_limit", "stock.natural_mortality.age", "Reference age of M"),
        (
            "white_croaker",
            "dynamics.density_dependent.weight",
            "Weight in the ranking of density_dependent",
        ),
    ],
)
def test_a_key_is_said_in_words_with_its_unit(file, key, heading):
    loaded = load_from(str(SCENARIOS / f"{file}.yaml"), Files())
    assert key_words(tuple(key.split(".")), plain_form(loaded), loaded.scenario).heading == heading
