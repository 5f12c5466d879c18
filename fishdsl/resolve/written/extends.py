"""Read a scenario file, laid over the files that it extends."""

import os
from dataclasses import replace

from fishdsl import limits
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath, Position, Problem, ScenarioError, fault
from fishdsl.reading.files import Files, beside
from fishdsl.reading.other_formats import refuse_by_content, refuse_by_name
from fishdsl.reading.punctuation import mend_for_wide_mark, wide_mark_as_layout
from fishdsl.reading.tree import Node
from fishdsl.reading.yaml_file import read_yaml
from fishdsl.resolve.context import Findings
from fishdsl.spec.at_age import AT_AGE_KEYS, is_by_sex
from fishdsl.spec.scenario import NAMED_SECTIONS
from fishdsl.text import quoted, suggestion


def read_scenario(file: str, files: Files, found: Findings) -> Node:
    chain: list[tuple[str, Node]] = []
    named_at = Position(file)
    while True:
        if os.path.realpath(file) in (os.path.realpath(earlier) for earlier, _ in chain):
            circle = " → ".join([*(earlier for earlier, _ in chain), file])
            raise fault(named_at, f"The files extend each other in a cycle: {circle}.")
        if len(chain) > limits.EXTENDS_DEPTH:
            message = f"`extends` passes the limit of {limits.EXTENDS_DEPTH} files deep."
            raise fault(named_at, message)
        try:
            content = files.read(file, limits.SCENARIO_BYTES, named_at)
            refuse_by_content(content, file)
            tree = read_yaml(content, file, found.errors, found.warnings)
        except ScenarioError:
            refuse_by_name(file)
            raise
        if not isinstance(tree.value, dict):
            refuse_by_name(file)
            message = "A scenario is a list of `key: value` lines, and this is not."
            mend = "Start with `fishdsl: 1`, or try `fishdsl init`."
            if (index := wide_mark_as_layout(tree.position.text)) is not None:
                mend = mend_for_wide_mark(tree.position.text[index])
            raise fault(tree.position, message, mend)
        chain.append((file, tree))
        parent = tree.child("extends")
        if parent is None or parent.value is None:
            break
        if not isinstance(parent.value, str) or not parent.value.strip():
            raise fault(parent.position, "extends needs the path of one scenario file.")
        file, named_at = beside(file, parent.value.strip()), parent.position
    merged = chain.pop()[1]
    for _, variant in reversed(chain):
        _warn_of_changed_units(merged, variant, found)
        merged = laid_over(merged, variant, (), found)
    return merged


def _replaced_whole(path: KeyPath, base: Node, variant: Node) -> bool:
    named_entry = len(path) == 2 and path[0] in NAMED_SECTIONS
    named_entry |= len(path) == 3 and path[:2] == ("projection", "interim")
    is_key = (path[:1] == ("stock",)) or (path[:1] == ("fleets",) and len(path) > 2)
    at_age = is_key and path[-1] in (*AT_AGE_KEYS, "spawning_time")
    changes_form = path == ("stock", "growth") and is_by_sex(base.value) != is_by_sex(variant.value)
    changes_source = variant.child("from") or (base.child("from") and variant.child("model"))
    return named_entry or at_age or changes_form or bool(changes_source)


def laid_over(base: Node, variant: Node, path: KeyPath, found: Findings) -> Node:
    both_mappings = isinstance(base.value, dict) and isinstance(variant.value, dict)
    if not both_mappings or _replaced_whole(path, base, variant):
        return variant
    children = dict(base.value)
    for key, child in variant.value.items():
        if child.value is None and key not in children:
            message = phrase(
                "null would remove {name}, but the extended file has no such key.", name=quoted(key)
            )
            mend = suggestion(key, base.value)
            found.warnings.append(Problem(child.locate((), key=True), message, mend))
        children[key] = (
            laid_over(children[key], child, (*path, key), found) if key in children else child
        )
    return replace(variant, value=children)


def _warn_of_changed_units(base: Node, variant: Node, found: Findings) -> None:
    for quantity, default in (("length", 0), ("weight", 0), ("biomass", "t"), ("numbers", "fish")):
        before, after = (tree.find(("units", quantity)) for tree in (base, variant))
        old = before.value if before else default
        if old and after and after.value != old:
            message = phrase(
                "The extended file's {quantity} is in {old}. Values taken from it are not "
                "converted, and are now read in {new}.",
                quantity=quantity,
                old=old,
                new=after.value,
            )
            found.warnings.append(Problem(after.position, message, phrase("Keep its units.")))
