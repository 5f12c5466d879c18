"""The names that a release promises: scenario keys, Python names, flags and JSON paths."""

import contextlib
import inspect
import io
import json
import re
from pathlib import Path

import fishdsl
from fishdsl.cli.app import app
from fishdsl.cli.console import reporting_failures
from fishdsl.spec.at_age import AT_AGE
from fishdsl.spec.schema import json_schema

ROOT = Path(__file__).resolve().parent.parent
FROZEN = ROOT / "tests" / "frozen"
FIRST_NAMES = FROZEN / "public_names.txt"  # of release 1.0.0
LATER_NAMES = FROZEN / "later_names.txt"
SCENARIO_KEYS = FROZEN / "scenario_keys.txt"

# JSON objects whose keys are the user's own names, or years.
_NAMED = (
    *("dynamics", "policies", "reference_points", "values", "sha256", "estimates", "adopted"),
    *("objectives", "fleets", "levels", "chance_above", "chance_f_above", "simulated_points"),
    *("other_versions", "other_versions/*", "indices", "retrospective", "weights", "JSON/read"),
    *("other_tables", "columns", "unused_rows"),
)
_OF_ANY_FORM = ("changes/before", "changes/after", "/value")


def scenario_keys():
    """Pairs of a place in a scenario, and a key or a `key=word` that it takes."""
    schema, found = json_schema(), set()
    shared = {name: _shared_name(name, part) for name, part in schema["$defs"].items()}

    def walk(part, place):
        if name := part.get("$ref", "").rpartition("/")[2]:
            if shared[name]:
                found.add((place, shared[name]))
            else:
                walk(schema["$defs"][name], place)
        for form in (*part.get("anyOf", ()), *part.get("oneOf", ())):
            walk(form, place)
        for inner in (part.get("additionalProperties"), part.get("items")):
            if isinstance(inner, dict):
                walk(inner, f"{place}.*")
        for key, inner in part.get("properties", {}).items():
            found.add((place, key))
            found.update((place, f"{key}={word}") for word in _words(inner))
            walk(inner, f"{place}.{key}")

    walk(schema, "file")
    for name, place in shared.items():
        if place:
            walk(schema["$defs"][name], place)
    return found


def _shared_name(name, definition):
    """A mapping that may stand at many places is listed once, by a name that users would know."""
    for key in ("model", "rule", "method"):
        if word := definition.get("properties", {}).get(key, {}).get("const"):
            return f"<{key}={word}>"
    return {AT_AGE.name: "<at age>", "DataFile": "<data file>"}.get(name)


def _words(part):
    yield from part.get("enum", [part["const"]] if "const" in part else [])
    for form in (*part.get("anyOf", ()), *part.get("oneOf", ())):
        yield from _words(form)


def promised_keys():
    """A line is a place and then its keys. A place may have more lines than one."""
    lines = (line.split(": ") for line in _lines(SCENARIO_KEYS))
    return {(place, key) for place, keys in lines for key in keys.split(", ")}


def promised_names():
    return {*_lines(FIRST_NAMES), *_lines(LATER_NAMES)}


def public_names(results):
    """`results` are the JSON results of the frozen scenarios."""
    paths = _paths(list(results), "run JSON")
    return {*_python_names(), *_commands_and_flags(), *_paths_of_other_commands(), *paths}


def _python_names():
    for module in (fishdsl, fishdsl.estimators):
        for name in module.__all__:
            value, full = getattr(module, name), f"{module.__name__}.{name}"
            yield full
            if inspect.isclass(value):
                members = (*vars(value), *inspect.get_annotations(value))
                yield from (f"{full}.{member}" for member in members if member[0] != "_")
            if inspect.isfunction(value) or inspect.isclass(value):
                for place, each in enumerate(inspect.signature(value).parameters.values()):
                    position = "" if each.kind == each.KEYWORD_ONLY else f"{place}: "
                    yield f"{full}({position}{each.name})"


def _commands_and_flags():
    for command in ["", *re.findall(r"^  ([a-z]+) ", _printed("--help"), re.MULTILINE)]:
        yield f"$ fishdsl {command}".strip()
        usage = _printed(*command.split(), "--help")
        flags = re.findall(r"^  (--[a-z-]+)(?: [\[<]([a-z|]+\|[a-z]+))?", usage, re.MULTILINE)
        for flag, choices in flags:
            for choice in choices.split("|"):
                yield " ".join(f"$ fishdsl {command} {flag} {choice}".split())


def _paths_of_other_commands():
    one, other = FROZEN / "policies.yaml", ROOT / "scenarios" / "starter.yaml"
    for arguments in (
        ("explain", one),
        ("explain", FROZEN / "assessment.yaml"),
        ("diff", other, one),
        ("sweep", one, "--vary", "stock.current_f=0.5,-1"),
        ("sweep", FROZEN / "fleets.yaml", "--vary", "adopted.Fpa=0.2,0.3"),
        ("sensitivity", other),
    ):
        yield from _paths(
            json.loads(_printed(*arguments, "--format", "json")), f"{arguments[0]} JSON"
        )


def _paths(value, path):
    if isinstance(value, list):
        return {found for item in value for found in _paths(item, path)}
    if not isinstance(value, dict) or path.endswith(_OF_ANY_FORM):
        return {path}
    is_named = path.endswith(_NAMED)
    return {
        found
        for name, item in value.items()
        for found in _paths(item, f"{path}/{'*' if is_named else name}")
    }


def _printed(*arguments):
    out, said = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8") for _ in range(2))
    try:
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(said):  # noqa: SIM117
            with reporting_failures():
                app(list(map(str, arguments)), prog_name="fishdsl")
    except SystemExit as ended:
        if ended.code:
            said.seek(0)
            raise RuntimeError(said.read()) from None
    out.seek(0)
    return out.read()


def _lines(path):
    return path.read_text(encoding="utf-8").splitlines()
