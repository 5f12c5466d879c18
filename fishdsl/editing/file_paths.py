"""Keep a data file's path true when it is copied from an extended file in another folder."""

import os
from dataclasses import replace
from typing import Any

from fishdsl.problems import KeyPath
from fishdsl.reading.files import beside
from fishdsl.reading.tree import Node
from fishdsl.spec.data import FileOptions
from fishdsl.spec.scenario import Written
from fishdsl.spec.structure import form_at, forms_at, is_model


def path_from(file: str, node: Node) -> str:
    """How `file` names the file that this node names."""
    written = str(node.value)
    named = beside(node.position.file, written)
    if named == beside(file, written):
        return written
    try:
        route = os.path.relpath(
            os.path.realpath(os.path.dirname(named)), os.path.realpath(os.path.dirname(file))
        )
    except ValueError:  # they are on different drives
        route = os.path.abspath(os.path.dirname(named))
    return os.path.normpath(os.path.join(route, os.path.basename(named))).replace(os.sep, "/")


def with_paths_from(file: str, tree: Node) -> Node:
    values = tree.plain()

    def moved(node: Node, path: KeyPath) -> Node:
        if isinstance(node.value, dict):
            children = {key: moved(child, (*path, key)) for key, child in node.value.items()}
            return replace(node, value=children)
        is_from_elsewhere = beside(node.position.file, "") != beside(file, "")
        if is_from_elsewhere and isinstance(node.value, str) and _names_a_file(values, path):
            return replace(node, value=path_from(file, node))
        return node

    return moved(tree, ())


def _names_a_file(values: Any, path: KeyPath) -> bool:
    if path[-1] in ("file", "samples") and _is_a_file(form_at(Written, values, path[:-1])):
        return True
    is_text = form_at(Written, values, path) is str
    return is_text and any(map(_is_a_file, forms_at(Written, values, path)))


def _is_a_file(form: Any) -> bool:
    return is_model(form) and issubclass(form, FileOptions)
