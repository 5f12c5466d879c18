"""Add to tests/frozen what is new: keys, names, and the result of each scenario that has none.

    python tools/freeze.py

It never changes or removes what is there. What it adds is a promise, so read the diff.
"""

import json
import os
import tempfile
from collections import defaultdict

import public_names as names

import fishdsl

_WORDING = ("warnings", "conventions", "provenance", "notes", "reason", "step", "read")
# These would triple the files, and the numbers that are kept rest on the same work.
_BULK = ("quantiles", "mean", "fitted", "biomass_at_age", "steps", "residuals")


def compact(value):
    if isinstance(value, dict):
        return {key: compact(item) for key, item in value.items() if key not in _WORDING + _BULK}
    if isinstance(value, list):
        return [compact(item) for item in value]
    return float(f"{value:.8g}") if isinstance(value, float) else value


def freeze_result(path, result):
    lines = (
        f"{json.dumps(key)}:{json.dumps(item, separators=(',', ':'))}"
        for key, item in compact(result).items()
    )
    append(path, ["{", ",\n".join(lines), "}"])


def append(path, lines):
    with path.open("a", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines)
    print(f"{path.name}: {'added to' if lines else 'nothing new'}")


def main():
    by_place = defaultdict(list)
    for place, key in sorted(names.scenario_keys() - names.promised_keys()):
        by_place[place].append(key)
    lines = [f"{place}: {', '.join(keys)}" for place, keys in by_place.items()]
    append(names.SCENARIO_KEYS, lines)

    results = []
    for path in sorted(names.FROZEN.glob("*.yaml")):
        results.append(fishdsl.run(fishdsl.load(path)).to_dict())
        if not path.with_suffix(".json").exists():
            freeze_result(path.with_suffix(".json"), results[-1])

    with tempfile.TemporaryDirectory() as cache:
        os.environ |= {"XDG_CACHE_HOME": cache, "COLUMNS": "80"}
        new = names.public_names(results) - names.promised_names()
    # What a `Scenario` holds is the business of `load` and `run`.
    promised = (
        name for name in new if not name.startswith(("fishdsl.Scenario.", "fishdsl.Scenario("))
    )
    append(names.LATER_NAMES, sorted(promised))


if __name__ == "__main__":
    main()
