"""What must hold for any valid stock. `pytest --hypothesis-profile long` tries many more."""

import json

import numpy as np
import plain
from helpers import assert_close, load_file, numbers_of, run
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from fishdsl.reading.yaml_file import write_yaml
from fishdsl.resolve.written.forms import complete_form


def between(low, high):
    return st.floats(low, high).map(lambda value: round(value, 4))


@st.composite
def scenarios(draw):
    first, size = draw(st.integers(0, 3)), draw(st.integers(2, 9))

    def at_age(low, high):
        return draw(st.lists(between(low, high), min_size=size, max_size=size))

    maturity, selectivity = sorted(at_age(0, 1)), at_age(0, 1.5)
    maturity[0] *= first > 0
    maturity[-1], selectivity[-1] = 1, max(selectivity[-1], 0.2)
    stock = {
        "ages": {"first": first, "last": first + size - 1, "plus_group": draw(st.booleans())},
        "weight": sorted(at_age(0.05, 8)),
        "maturity": maturity,
        "natural_mortality": at_age(0.1, 1.2),
        "selectivity": selectivity,
        "female_fraction": draw(between(0.3, 0.7)),
        "spawning_time": draw(between(0, 1)),
        "current_f": draw(between(0, 1.5)),
        "initial": {"year": 2000, "numbers": at_age(1, 2000)},
    }
    dynamics = st.one_of(
        st.fixed_dictionaries(
            {
                "model": st.sampled_from(["beverton_holt", "ricker"]),
                "steepness": between(0.3, 0.99),
                "r0": between(100, 5000),
            }
        ),
        st.fixed_dictionaries(
            {
                "model": st.just("hockey_stick"),
                "plateau": between(100, 5000),
                "breakpoint": between(10, 900),
            }
        ),
        st.fixed_dictionaries({"model": st.just("constant"), "recruits": between(100, 5000)}),
        st.fixed_dictionaries(
            {
                "model": st.just("leslie"),
                "lambda": between(0.92, 1.6),
                "alpha": st.sampled_from([0, 1e-4]),
            }
        ),
    )
    policies = {
        "f": {"f": draw(between(0, 2))},
        "catch": {"catch": draw(between(0, 1500))},
        "rule": {"rule": "ices", "f": draw(between(0.01, 1)), "trigger": draw(between(10, 5000))},
    }
    units = {"weight": "kg", "numbers": "thousands"}
    return {
        "fishdsl": 1,
        "units": units,
        "stock": stock,
        "dynamics": {"d": draw(dynamics)},
        "policies": policies,
        "projection": {"years": 6},
    }


NOISE = {
    "replicates": 30,
    "recruitment": {"sigma": 1},
    "assessment": {"cv": 0.5},
    "natural_mortality": {"cv": 0.3},
}


def leaves(value):
    if isinstance(value, dict):
        assert None not in value.values() or value.get("reason"), value
        value = [item for key, item in value.items() if not key.endswith("_change")]
    return [leaf for item in value for leaf in leaves(item)] if isinstance(value, list) else [value]


@given(scenarios(), st.booleans())
def test_nothing_is_negative_or_nan_and_every_null_has_a_reason(scenario, noisy):
    scenario["policies"] |= {
        "japan": {"rule": "japan_1a", "beta": 0.8},
        "steady": {"f": "Fequilibrium"},
    }
    result = run(scenario | ({"uncertainty": NOISE} if noisy else {}))
    assert min(leaf for leaf in leaves(result) if isinstance(leaf, float)) >= 0


@given(scenarios())
def test_spawners_per_recruit_fall_as_f_rises(scenario):
    adopted = {f"F_{index}": index / 5 for index in range(15)}
    spr = [point["spr"] for point in run(scenario | {"adopted": adopted})["adopted"].values()]
    assert spr[0] == 1
    assert (np.diff(spr) <= 1e-15).all()


@settings(max_examples=settings.default.max_examples // 3)
@given(scenarios())
def test_a_long_projection_reaches_the_computed_equilibrium(scenario):
    got = run(scenario | {"policies": {"p": {"f": 0.1}}, "projection": {"years": 1200}})[
        "dynamics"
    ]["d"]["policies"]["p"]
    assume(got["ssb"] and got["equilibrium"]["ssb"])
    assume(np.ptp(got["ssb"][-60:]) < 1e-7 * got["ssb"][-1])  # some stocks cycle for ever
    assert got["ssb"][-1] == approx(got["equilibrium"]["ssb"], rel=1e-4)


@given(scenarios())
def test_a_solved_catch_is_the_catch_asked(scenario):
    got = run(scenario)["dynamics"]["d"]["policies"]["catch"]
    model = plain.Model(scenario["stock"], scenario["dynamics"]["d"])
    again = model.project({"schedule": {2000 + i: {"f": f} for i, f in enumerate(got["f"])}}, 6)
    for f, asked, taken in zip(got["f"], got["catch_asked"], again["catch"], strict=True):
        assert taken == approx(asked, rel=1e-8) if f < 4 else taken <= asked


@given(scenarios())
def test_the_engine_agrees_with_the_plain_implementation(scenario):
    result, model = run(scenario), plain.Model(scenario["stock"], scenario["dynamics"]["d"])
    for name, written in scenario["policies"].items():
        assert_close(
            result["dynamics"]["d"]["policies"][name], model.project(written, 6), 1e-6, name
        )
    for point in result["reference_points"].values():
        if point["f"] is not None:
            assert (point["ypr"], point["spr"]) == approx(
                (model.ypr(point["f"]), model.spr(point["f"]) / model.spr(0))
            )
    if f := result["reference_points"]["F40%"]["f"]:
        assert f == approx(model.f_at_spr(0.4), rel=1e-8)


@given(scenarios())
def test_a_change_of_units_changes_no_answer(scenario):
    other = json.loads(json.dumps(scenario))
    other["units"] = {"weight": "g", "numbers": "fish", "biomass": "kg"}
    stock, dynamics, policies = other["stock"], other["dynamics"]["d"], other["policies"]
    for holder, key in ((stock, "weight"), (stock["initial"], "numbers")):
        holder[key] = [1000 * value for value in holder[key]]
    for holder in (dynamics, policies["catch"], policies["rule"]):
        for key in holder.keys() & {
            "r0",
            "plateau",
            "breakpoint",
            "recruits",
            "catch",
            "trigger",
            "alpha",
        }:
            holder[key] *= 0.001 if key == "alpha" else 1000
    one, two = run(scenario)["dynamics"]["d"], run(other)["dynamics"]["d"]
    for name, point in one["reference_points"].items():
        assert two["reference_points"][name]["f"] == (point["f"] and approx(point["f"], rel=1e-6))
    for name, got in one["policies"].items():
        assert two["policies"][name]["f"] == approx(got["f"], rel=1e-6)
        assert two["policies"][name]["ssb"] == approx([1000 * ssb for ssb in got["ssb"]], rel=1e-6)


@given(scenarios(), st.booleans(), st.permutations(range(5)))
def test_the_order_of_policies_changes_nothing(scenario, noisy, order):
    scenario["policies"] |= {"twin": scenario["policies"]["f"], "low": {"f": 0.05}}
    scenario |= {"objectives": {"o": {"ssb_above": 300, "year": 2005}}} | (
        {"uncertainty": NOISE} if noisy else {}
    )
    entries = list(scenario["policies"].items())
    shuffled = scenario | {"policies": dict(entries[index] for index in order)}
    assert numbers_of(run(shuffled)) == numbers_of(run(scenario))


@given(scenarios(), st.booleans())
def test_the_complete_form_runs_to_the_same_result(scenario, noisy):
    scenario |= {"uncertainty": NOISE} if noisy else {}
    assert numbers_of(run(write_yaml(complete_form(load_file(scenario))))) == numbers_of(
        run(scenario)
    )
