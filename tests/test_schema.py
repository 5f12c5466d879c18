"""The editor's schema accepts what `check` accepts."""

import re

import jsonschema
import pytest
import yaml
from helpers import ROOT, SHIPPED, load, made_up

from fishdsl.spec.schema import json_schema

VALID = sorted((ROOT / "tests/valid").glob("*.yaml"))


class AsEditor(yaml.SafeLoader):
    """The core schema of YAML 1.2 (section 10.3.2), with merge keys and with text for keys."""

    yaml_implicit_resolvers = {}  # noqa: RUF012

    def construct_mapping(self, node, deep=False):
        self.flatten_mapping(node)
        return {key.value: self.construct_object(value, deep) for key, value in node.value}


for tag, pattern in {
    "null": "~|null|Null|NULL|",
    "bool": "true|True|TRUE|false|False|FALSE",
    "float": r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?",
    "merge": "<<",
}.items():
    AsEditor.add_implicit_resolver(f"tag:yaml.org,2002:{tag}", re.compile(f"(?:{pattern})$"), None)


@pytest.fixture(scope="module")
def marks():
    validator = jsonschema.Draft202012Validator(json_schema())
    return lambda text: [e.json_path for e in validator.iter_errors(yaml.load(text, AsEditor))]


# A full-width space as an indent is read here, but is not YAML, so no schema can allow it.
@pytest.mark.parametrize(
    "path",
    [path for path in (*SHIPPED, *VALID) if path.stem != "pasted_spaces"],
    ids=lambda path: path.stem,
)
def test_sound_files_are_not_marked(marks, path):
    assert marks(path.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    "change",
    [
        "uncertainty: {recruitment: {rho: 0.3}}",
        "uncertainty: {assessment: {rho: 0.3}}",
        "stock: {fbar_ages: {last: 5}}",
        "stock: {growth: {k: 0.4}}",
        "stock: {ages: {plus_group: yes}}",
        "stock: {ages: {plus_group: 'No'}}",
        "stock: {current_f: '0.4', female_fraction: ５０％}",
        "stock: {weight: {file: w.csv, where: {ok: true}}}",
        "policies: {p: {f: null, catch: [50, 60]}}",
        "name: true",
    ],
)
def test_sound_variants_are_not_marked(marks, change):
    base = made_up(
        stock__fbar_ages={"first": 2, "last": 4},
        stock__growth={"model": "von_bertalanffy", "linf": 60, "k": 0.3, "t0": -0.5},
        uncertainty={"recruitment": {"sigma": 0.4}, "assessment": {"cv": 0.2}},
    )
    weights = "age,weight,ok\n" + "".join(f"{age},{age / 3},true\n" for age in range(1, 7))
    text = f"extends: base.yaml\n{change}\n"
    load(text, {"base.yaml": yaml.safe_dump(base), "w.csv": weights})
    assert marks(text) == []


@pytest.mark.parametrize(
    "changes",
    [
        {"fishdsl": None},
        {"stock__ages__plus_group": "perhaps"},
        {"stock__current_f": "high"},
        {"stock__current_f": "30%"},
        {"policies__p": {"rule": "ices", "f": 0.2}},
    ],
)
def test_mistakes_are_still_marked(marks, changes):
    assert marks(yaml.safe_dump(made_up(**changes)))
