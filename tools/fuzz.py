"""Fuzz what we read. Any input must give a result or a located message.

    python tools/fuzz.py TARGET SECONDS

TARGET is yaml, table or lowestoft (guided by coverage; these need the atheris package), or values,
which puts odd values into whole scenarios and runs them through to their tables.
The targets agepro and ss3 damage the words and lines of files to import: those that the tests
make, or with `python tools/fuzz.py TARGET SECONDS FOLDER` those of that folder.
So do flstock, index, sam, taf, forecast_table and frasyr, on the tests' files alone.
"""

import io
import json
import math
import random
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

SCENARIOS = Path(__file__).parent.parent / "scenarios"
FROZEN = SCENARIOS.parent / "tests" / "frozen"
STOCK = (
    "units: {weight: kg, length: cm}\nstock: {ages: {first: 1, last: 3, plus_group: true}, "
    "maturity: 1, selectivity: 1, natural_mortality: 0.2, "
)
READERS = {
    "table": [
        "estimates: {e: {method: age_length_key, data: d, bin_width: 2}}",
        "estimates: {e: {method: cohort, data: {file: d, where: {sex: f}}}}",
        "estimates: {e: {method: maturity_ogive, by: length, data: d}}",
        STOCK + "weight: {file: d}}",
        STOCK + "weight: 1, initial: {year: 1, numbers: {samples: d}}}",
    ],
    "lowestoft": [
        STOCK + "weight: {file: d, mean_of_years: {first: 2001, last: 2002}}}",
        "estimates: {e: {method: cohort, data: d}}",
    ],
}
SEEDS = {
    "table": [
        'Title\nage,length (mm),count,sex,mature,weight\n1,10-12,"1,200",f,no,1\n'
        "2,12-14,80,f,yes,2\n3+,NA,3,f,1,3\nTotal,,5\n",
        "year;age1;age2;age3;sex\n2001;1,5;2.000;3;f\n2002;4;5;6;f\n",
        "1 2 3\n4.5 6 7\n",
    ],
    "lowestoft": [
        f"Title\n1 2\n2001 2002\n1 3\n{body}"
        for body in ("1\n9 5 3\n8 4 2\n", "2\n3,2,1\n", "3\n0.2\n", "5\n1\n2\n")
    ],
}
ODD_VALUES = [
    *(0, 1, 2, -1, 0.5, 0.999999, 1e-9, 1e-29, 1e9, 1e29, 7, 30, 300, 2026, 2030, True, None),
    *("", "x", "current", "Fmsy", "Fcrash", "Fequilibrium", "F100%", "F0.001%", "SSB0", "0% MSY"),
    *([], [0], [1, 2], [[1]], [None], {}, {"first": 1, "last": 2}, {"from": "growth"}),
    *({"from": "z"}, {"model": "knife_edge", "age": 99}, {"f": 0}, {"cv": 3}, {"sigma": 3}),
]
ODD_WORDS = [
    *("0", "0", "1", "2", "3", "4", "5", "-1", "-4", "0.5", "21", "99", "2020", "2022", "-9999"),
    *("1e-320", "1e-29", "1e29", "1e999", "nan", "", "_", "x", "²", "#", "{a:", "\x00", "[PSTAR]"),
]


def attempt(contents, *, run=False, tree=None):
    from fishdsl import ScenarioError
    from fishdsl import run as run_scenario
    from fishdsl.reading.files import Files
    from fishdsl.report.content import explanation, for_export, for_report, for_terminal
    from fishdsl.report.render import terminal
    from fishdsl.resolve.loader import Builder, load_from
    from fishdsl.resolve.written.forms import complete_form

    try:
        files = Files.holding(contents)
        file = Builder("s", files).build(tree) if tree else load_from("s", files)
    except ScenarioError as error:
        assert error.problems and all(p.position.line >= 1 and str(p) for p in error.problems)
        return None
    if run:
        result = run_scenario(file.scenario)
        json.dumps([result.to_dict(), complete_form(file)], allow_nan=False)
        (
            for_report.for_report(result),
            for_export.for_export(result),
            explanation.explanation(file, result),
        )
        terminal.Terminal(stream=io.StringIO()).show(
            for_terminal.for_terminal(result, details=False)
        )
    return file


def guided(target, seconds):
    import atheris

    with atheris.instrument_imports(include=["fishdsl"]):
        import fishdsl.resolve.data.at_age_table
        import fishdsl.resolve.data.estimates
        import fishdsl.resolve.loader  # noqa: F401

    def one(data):
        for text in READERS.get(target, [None]):
            attempt({"s": f"fishdsl: 1\n{text}".encode(), "d": data} if text else {"s": data})

    seeds = SEEDS.get(target) or [path.read_text("utf-8") for path in SCENARIOS.glob("*.yaml")]
    corpus = Path(tempfile.mkdtemp())
    for index, seed in enumerate(seeds):
        (corpus / str(index)).write_text(seed, "utf-8")
    flags = [f"-max_total_time={seconds}", "-timeout=10", f"-artifact_prefix={corpus}/"]
    atheris.Setup([sys.argv[0], str(corpus), *flags], one)
    atheris.Fuzz()


def places(node, path=()):
    children = node.value if isinstance(node.value, dict | list) else ()
    for key in children if isinstance(children, dict) else range(len(children))[:2]:
        yield (*path, key)
        yield from places(node.child(key), (*path, key))


def check_difference(old, new):
    """The bridge must start and end at the runs of the two scenarios themselves."""
    from fishdsl.report.studies.difference import difference_document
    from fishdsl.studies.difference import compare
    from fishdsl.studies.outcome import Focus, outcomes_of

    difference = compare(old, new)
    difference_document(difference, Focus(), ("old", "new"))
    for file, outcome in ((old, difference.before), (new, difference.after)):
        assert "invalid" not in outcome, outcome
        for measure in ("F35%", "mean_catch"):
            direct, bridged = (
                Focus().value(o, measure) for o in (outcomes_of([file.scenario])[0], outcome)
            )
            assert direct == bridged or math.isclose(direct, bridged, rel_tol=1e-6), measure


def odd_values(seconds):
    from fishdsl.reading.files import Files
    from fishdsl.resolve.loader import load_from

    loaded = [
        load_from(str(path), Files())
        for path in [*SCENARIOS.glob("*.yaml"), *FROZEN.glob("*.yaml")]
    ]
    seen, tries, end = set(), 0, time.monotonic() + seconds
    while time.monotonic() < end:
        file, tries = random.choice(loaded), tries + 1
        tree = file.tree
        if tree.child("uncertainty"):
            tree = tree.with_value(("uncertainty", "replicates"), 20)
        before = tree
        paths = random.sample(list(places(tree)), random.choice([1, 1, 2, 3]))
        changes = [(path, random.choice(ODD_VALUES)) for path in paths]
        for path, value in changes:
            tree = tree.with_value(path, value)
        try:
            if changed := attempt(file.scenario.inputs, run=True, tree=tree):
                check_difference(attempt(file.scenario.inputs, tree=before), changed)
        except Exception as error:
            where = traceback.extract_tb(error.__traceback__)[-1]
            if (found := (where.filename, where.lineno)) not in seen:
                seen.add(found)
                print(file.written.name, changes, traceback.format_exc(-3), sep="\n")
    print(f"{tries} scenarios tried, {len(seen)} kinds of crash")
    sys.exit(bool(seen))


def damaged(text):
    lines = text.splitlines(keepends=True)
    if not lines:
        return text
    index, harm = random.randrange(len(lines)), random.random()
    if harm < 0.75:
        comma = "," if lines[index].count(",") > 2 else None
        words = lines[index].rstrip("\n").split(comma) or [""]
        words[random.randrange(len(words))] = random.choice(ODD_WORDS)
        lines[index] = (comma or " ").join(words) + "\n"
    elif harm < 0.85:
        del lines[index]
    elif harm < 0.95:
        lines.insert(index, random.choice(lines))
    else:
        return text[: random.randrange(len(text))]
    return "".join(lines)


def files_to_import(target, folder):
    """Sets of files by name, each with its source first."""
    if folder:
        paths = sorted(
            Path(folder).iterdir(), key=lambda p: p.suffix.lower() not in (".inp", ".sso")
        )
        return [{path.name: path.read_text("latin-1") for path in paths}]
    sys.path.insert(0, str(FROZEN.parent))
    import agepro_files
    import ss3_files

    if target == "ss3":
        other_gear = {fleet: caught[::-1] for fleet, caught in ss3_files.CAUGHT.items()}
        return [ss3_files.files(), ss3_files.files(rule=3, benchmark_gear=other_gear)]
    mixture = "1000 1 50\n4 12 13 20\n" + "0.25 0.25 0.25 0.25\n" * 3
    mixture += "1 2\n5\n1\n4 16\n4 8\n2\n2 2 9 0.04\n0.6 1\n4 0.25\n0.6 1\n3\n7 8 9"
    drawn = agepro_files.at_age(*agepro_files.DISCARDED, cv=0.2, fleets=2)
    return [
        agepro_files.files(DISCARD=drawn, PSTAR="2\n0.1 0.4\n0.3\n2022"),
        agepro_files.files(HARVEST="1 0 0\n9 1 1\n9 2 2", REBUILD="2022 900 0 50"),
        agepro_files.files(GENERAL="2020 2022 0 2 5 2 4 1 77", RECRUIT=mixture),
    ]


def sets_of_tables():
    """By target: the files, and the values for their blanks."""
    sys.path.insert(0, str(FROZEN.parent))
    import table_sets

    return table_sets.SETS


def imports(target, seconds, folder=None):
    from fishdsl.importers.kinds import convert
    from fishdsl.importers.source import Source
    from fishdsl.problems import RequestError, ScenarioError
    from fishdsl.reading.files import Files

    tables, fills = sets_of_tables().get(target, (None, {}))
    seeds = [tables] if tables else files_to_import(target, folder)
    seen, tries, taken, end = set(), 0, 0, time.monotonic() + seconds
    while time.monotonic() < end:
        texts, tries = dict(random.choice(seeds)), tries + 1
        names = list(texts)
        for name in random.choices([names[0], *names], k=random.choice([1, 1, 2, 4])):
            texts[name] = damaged(texts[name])
        held = Files.holding({f"held/{name}": text.encode() for name, text in texts.items()})
        try:
            source = Source(f"held/{names[0]}", held, fills=random.choice([fills, {}]))
            convert(source, "new/s.yaml")
            taken += 1
        except (ScenarioError, RequestError) as error:
            assert str(error)
        except Exception as error:
            where = traceback.extract_tb(error.__traceback__)[-1]
            if (found := (where.filename, where.lineno)) not in seen:
                seen.add(found)
                print(traceback.format_exc(-3))
    print(f"{tries} sources tried, {taken} imported, {len(seen)} kinds of crash")
    sys.exit(bool(seen))


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    target, seconds = sys.argv[1], int(sys.argv[2])
    if target in ("agepro", "ss3", *sets_of_tables()):
        imports(target, seconds, *sys.argv[3:])
    elif target == "values":
        odd_values(seconds)
    else:
        guided(target, seconds)
