"""Edit a scenario's file, or write the edits as a variant, and prove the result by reading it."""

import os
from collections.abc import Iterable
from typing import Any

import yaml

from fishdsl.editing.file_paths import with_paths_from
from fishdsl.editing.inheritance import meaning, override, own_values
from fishdsl.editing.rewriting import rewritten
from fishdsl.editing.source import Source
from fishdsl.editing.spelling import Style, block_lines
from fishdsl.editing.values import Edit, applied, values_of
from fishdsl.problems import Problem, RequestError, ScenarioError
from fishdsl.reading.files import Files, beside
from fishdsl.reading.yaml_file import read_yaml
from fishdsl.resolve.context import Findings
from fishdsl.resolve.written.extends import read_scenario


def edited(content: bytes, file: str, edits: Iterable[Edit], files: Files | None = None) -> bytes:
    """The file with the edits made in turn. A file that it extends is read through `files`.

    Keys keep their order, and new ones come last. Raises ScenarioError if the file cannot be read
    as it is, and RequestError if the edits cannot be made.
    """
    before = own = _own_values(content, file)
    base = {}
    if isinstance(extends := own.get("extends"), str) and extends.strip():
        base = _inherited(file, extends.strip(), files)
    wanted = meaning(base, own)
    for edit in edits:
        if base and edit.path[:1] == ("extends",):
            raise RequestError("`extends` can be changed only in a text editor.")
        wanted = applied(wanted, edit)
        own = own_values(base, own, wanted, edit.path)
    if own == before:
        return content
    try:
        result = rewritten(Source.of(content, file), before, own).content
    except yaml.YAMLError:
        raise _refusal(file) from None
    return _proved(result, file, own)


def variant(
    base_name: str, edits: Iterable[Edit], *, file: str = "", files: Files | None = None
) -> bytes:
    """A scenario that extends `base_name` and holds only what the edits change.

    `file` is where it will be saved, and `base_name` is relative to that. Paths that the edits
    hold are written as they are given.
    """
    base = _inherited(file, base_name, files)
    heading = {"fishdsl": "1", "extends": base_name.replace(os.sep, "/")}
    wanted = meaning(base, heading)
    for edit in edits:
        wanted = applied(wanted, edit)
    own = heading | override(base, wanted)
    if meaning(base, own) != wanted or own["extends"] != heading["extends"]:
        raise RequestError(f"These changes cannot be written as a variant of {base_name}.")
    lines = []
    for key, value in own.items():
        if isinstance(value, dict):
            lines.append("")
        lines += block_lines(key, value, Style(), as_block=True)
    return _proved("\n".join([*lines, ""]).encode(), file or "The variant", own)


def _own_values(content: bytes, file: str) -> dict[str, Any]:
    errors: list[Problem] = []
    tree = read_yaml(content, file, errors, [])
    if not isinstance(tree.value, dict):
        errors.append(Problem(tree.position, "A scenario is a list of `key: value` lines."))
    if errors:
        raise ScenarioError(errors)
    return dict(values_of(tree))


def _inherited(file: str, base_name: str, files: Files | None) -> dict[str, Any]:
    tree = read_scenario(beside(file, base_name), files or Files(), Findings())
    return dict(values_of(with_paths_from(file, tree)))


def _proved(content: bytes, file: str, own: dict[str, Any]) -> bytes:
    try:
        read_back = _own_values(content, file)
    except ScenarioError:
        raise _refusal(file) from None
    if read_back != own:
        raise _refusal(file)
    return content


def _refusal(file: str) -> RequestError:
    return RequestError(
        f"{file} would not read back with just this change, so it was not made. "
        "Make it in a text editor, and save the file as UTF-8."
    )
