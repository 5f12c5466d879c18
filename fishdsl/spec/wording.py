"""Put what pydantic found wrong in the user's words, with a mend."""

import re
from typing import Any, get_origin

from pydantic_core import ErrorDetails

from fishdsl.problems import KeyPath, Problem, dotted
from fishdsl.reading.punctuation import mend_for_wide_mark
from fishdsl.reading.tree import Node
from fishdsl.spec.base import NOT_A_KEY, fields_by_key, wrong_form
from fishdsl.spec.policies import LISTABLE
from fishdsl.spec.rewriting import mend_by_rewriting
from fishdsl.spec.scenario import Written
from fishdsl.spec.structure import form_at, forms_at, is_model
from fishdsl.spec.unknown_keys import guidance_for_key
from fishdsl.text import listed, nearest, quoted

_MENDS_FOR_FLEETS = {
    "catch": "For each fleet, write `fleets: {NAME: {catch: ...}}`.",
    "landings": "For each fleet, write `fleets: {NAME: {landings: ...}}`.",
    "last_tac": "Write one figure for all fleets together.",
    "last_advice": "Write one figure for all fleets together.",
}


def problem_of(detail: ErrorDetails, tree: Node, plain: Any) -> Problem:
    path: KeyPath = tuple(detail["loc"])
    kind, context, found = detail["type"], detail.get("ctx", {}), detail["input"]
    owner = dotted(path[:-1]) or "The file"
    if kind == "missing":
        form = form_at(Written, plain, path[:-1])
        about = form.model_fields[fields_by_key(form)[str(path[-1])]].description or ""
        message = f"{owner} needs `{path[-1]}`."
        return Problem(tree.locate(path[:-1], key=True), message, about)
    if kind == "extra_forbidden":
        message = f"{owner} has an unknown key, {quoted(path[-1])}."
        return Problem(tree.locate(path, key=True), message, guidance_for_key(plain, path).mend)
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"])
        context = dict(wrong_form(found, listed(map(quoted, choices), "or")).context or {})
        if meant := nearest(str(found), choices):
            context["mend"] = f"Did you mean {quoted(meant)}?"
    elif kind != "fishdsl":
        context = dict(wrong_form(found, _needed(form_at(Written, plain, path))).context or {})
    path += context["at"]
    if context["text"] == NOT_A_KEY:
        position = tree.locate(path, key=True)
        mend = guidance_for_key(plain, path, otherwise=context["mend"]).mend
    else:
        position, mend = tree.locate(path, key=found == ""), context["mend"]
        if not context["at"] and context["text"].startswith(("is ", "has no value")):
            mend = _mend_for_typing(found, plain, path) or mend
    return Problem(position, f"{dotted(path) or 'The file'} {context['text']}", mend)


def _mend_for_typing(found: Any, plain: Any, path: KeyPath) -> str:
    """For a value that is plain to a person, but is not laid out as YAML needs."""
    forms = forms_at(Written, plain, path)
    if path and isinstance(path[-1], int):  # one item may hold all of its list
        forms += forms_at(Written, plain, path[:-1])
    if path[:1] == ("policies",) and path[-1] in LISTABLE:
        forms.append(list[float])
    rewritten = mend_by_rewriting(found, forms)
    if isinstance(found, dict) and not rewritten:
        return _MENDS_FOR_FLEETS.get(str(path[-1]), "") if path else ""
    if not isinstance(found, str):
        return rewritten
    wide = mend_for_wide_mark(found)
    if not wide and (not found or found.endswith(("}", "]"))):  # the rest went into the key
        wide = mend_for_wide_mark(str(path[-1]))
    if wide or rewritten:
        return f"{wide} {rewritten}".strip()
    if re.search(r"[^\W\d]:\S", found):
        return "Follow each key with a plain colon and a space."
    return ""


def _needed(form: Any) -> str:
    if is_model(form):
        fields = fields_by_key(form)
        keys = sorted(fields, key=lambda key: not form.model_fields[fields[key]].is_required())
        return f"a mapping with keys such as {listed(f'`{key}`' for key in keys[:3])}"
    return "a list, such as [a, b]" if get_origin(form) is list else "a mapping of names to entries"
