"""Scenarios and shortcuts that many tests use."""

import copy
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
import yaml

import fishdsl
from fishdsl.reading.files import Files
from fishdsl.resolve.loader import load_from

ROOT = Path(__file__).parent.parent
SCENARIOS = ROOT / "scenarios"
CROAKER = SCENARIOS / "white_croaker.yaml"
STARTER = SCENARIOS / "starter.yaml"
SHIPPED = sorted(SCENARIOS.glob("*.yaml"))
COMMAND = [sys.executable, "-m", "fishdsl"]

_BASE = {
    "fishdsl": 1,
    "units": {"length": "cm", "weight": "kg", "numbers": "thousands"},
    "stock": {
        "ages": {"first": 1, "last": 6, "plus_group": True},
        "weight": [0.1, 0.4, 0.8, 1.2, 1.6, 2.1],
        "maturity": [0, 0.3, 0.8, 1, 1, 1],
        "natural_mortality": [0.5, 0.35, 0.3, 0.3, 0.3, 0.3],
        "selectivity": [0.1, 0.6, 1, 1, 0.9, 0.8],
        "spawning_time": 0.25,
        "current_f": 0.5,
        "initial": {"year": 2020, "numbers": [900, 500, 260, 110, 50, 40]},
    },
    "dynamics": {"d": {"model": "beverton_holt", "steepness": 0.7, "r0": 1200}},
    "policies": {"p": {"f": 0.2}},
    "projection": {"years": 12},
}


def made_up(**changes):
    """A small stock. `stock__weight=...` sets a nested key, and None removes one."""
    return changed(_BASE, changes)


def changed(base, changes):
    scenario = copy.deepcopy(base)
    for path, value in changes.items():
        *outer, last = path.split("__")
        holder = scenario
        for key in outer:
            holder = holder.setdefault(key, {})
        if value is None:
            holder.pop(last, None)
        else:
            holder[last] = copy.deepcopy(value)
    return scenario


def write(path, scenario):
    is_text = isinstance(scenario, str)
    text = scenario if is_text else yaml.safe_dump(scenario, allow_unicode=True, sort_keys=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def load_file(scenario, files=None):
    """Load a path, a dictionary or YAML text, with any data files beside it."""
    if isinstance(scenario, Path):
        return load_from(str(scenario), Files())
    with tempfile.TemporaryDirectory() as folder:
        for name, content in (files or {}).items():
            Path(folder, name).write_bytes(
                content.encode() if isinstance(content, str) else content
            )
        return load_from(str(write(Path(folder, "s.yaml"), scenario)), Files())


def load(scenario, files=None):
    return load_file(scenario, files).scenario


def run(scenario, files=None, **options):
    """The JSON result, which must be strict JSON."""
    result = fishdsl.run(load(scenario, files), **options)
    return json.loads(json.dumps(result.to_dict(), allow_nan=False))


def policy(**changes):
    return run(made_up(**changes))["dynamics"]["d"]["policies"]["p"]


def problems(scenario, files=None):
    with pytest.raises(fishdsl.ScenarioError) as caught:
        load(scenario, files)
    return caught.value.problems


def refusal(scenario, files=None):
    (problem,) = problems(scenario, files)
    return problem.sentence


def warned(result, words):
    return any(words in warning["message"] for warning in result["warnings"])


def numbers_of(result):
    """A JSON result without what names its files."""
    ignored = ("warnings", "provenance", "conventions", "estimates", "name")
    return {key: value for key, value in result.items() if key not in ignored}


def assert_close(got, wanted, rel=1e-9, where=""):
    """Everything in `wanted` is in `got`, with numbers equal to within `rel`."""
    if isinstance(wanted, dict):
        for key, value in wanted.items():
            assert key in got, f"{where}/{key} is missing"
            assert_close(got[key], value, rel, f"{where}/{key}")
    elif isinstance(wanted, list):
        assert len(got) == len(wanted), where
        for index, (one, other) in enumerate(zip(got, wanted, strict=True)):
            assert_close(one, other, rel, f"{where}/{index}")
    elif isinstance(wanted, float):
        assert got == pytest.approx(wanted, rel=rel, abs=1e-12), where
    else:
        assert got == wanted, where


def in_own_process(*arguments, env=None, **options):
    """The real command in a process of its own, for what depends on its surroundings."""
    command = [*COMMAND, *map(str, arguments)]
    environment = os.environ | (env or {})
    return subprocess.run(command, capture_output=True, env=environment, timeout=120, **options)
