"""Check a tree against the models, and put what is wrong in the user's words."""

import re
from contextlib import suppress
from functools import cache
from typing import Any, get_args, get_origin

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails, PydanticCustomError

from fishdsl import limits
from fishdsl.problems import AlreadyReported, KeyPath, Problem, dotted
from fishdsl.reading.punctuation import mend_for_wide_mark
from fishdsl.reading.tree import Node
from fishdsl.spec.base import NOT_A_KEY, Model, adapter, fields_by_key, type_of_field, wrong_form
from fishdsl.spec.policies import LISTABLE
from fishdsl.spec.rewriting import mend_by_rewriting
from fishdsl.spec.scenario import Written
from fishdsl.spec.structure import chosen_form, form_at, forms_at, is_model
from fishdsl.spec.unknown_keys import guidance_for_key
from fishdsl.text import listed, nearest, quoted

_MENDS_FOR_FLEETS = {
    "catch": "For each fleet, write `fleets: {NAME: {catch: ...}}`.",
    "landings": "For each fleet, write `fleets: {NAME: {landings: ...}}`.",
    "last_tac": "Write one figure for all fleets together.",
    "last_advice": "Write one figure for all fleets together.",
}


def validate(tree: Node, errors: list[Problem]) -> Written:
    """The scenario as models. Faulty keys are added to `errors` and left out of the models."""
    plain = tree.plain()
    try:
        return Written.model_validate(plain)
    except ValidationError as error:
        details = error.errors(include_url=False)[: limits.PROBLEMS]
    unknown = [tuple(detail["loc"]) for detail in details if detail["type"] == "extra_forbidden"]
    misspelt = {
        (*path[:-1], meant) for path in unknown if (meant := guidance_for_key(plain, path).meant)
    }
    for detail in details:
        if detail["type"] != "missing" or tuple(detail["loc"]) not in misspelt:
            errors.append(_problem(detail, tree, plain))
    salvaged: Written = _salvage(Written, plain, (), misspelt)
    return salvaged


def revalidate(tree: Node, earlier: Node, sound: Written, errors: list[Problem]) -> Written:
    """As `validate`, for a variant of a sound tree: sections that it shares are not read again."""
    changed = {key: node for key, node in tree.value.items() if node is not earlier.child(key)}
    if tree.value.keys() != sound.model_fields_set or None in (n.value for n in changed.values()):
        return validate(tree, errors)
    try:
        return sound.model_copy(
            update={
                key: _section(key).validate_python(node.plain()) for key, node in changed.items()
            }
        )
    except ValidationError:
        return validate(tree, errors)


@cache
def _section(key: str) -> TypeAdapter[Any]:
    return adapter(type_of_field(Written, key))


def _problem(detail: ErrorDetails, tree: Node, plain: Any) -> Problem:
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


def _salvage(form: Any, value: Any, path: KeyPath, misspelt: set[KeyPath]) -> Any:
    """What is sound of a faulty value. Reading any other part raises AlreadyReported."""
    try:
        return adapter(form).validate_python(value)
    except ValidationError:
        chosen = chosen_form(form, value)
    if not isinstance(value, dict):
        return _FAULTY
    if get_origin(chosen) is dict and len(path) == 1:
        entry = get_args(chosen)[1]
        return {key: _salvage(entry, item, (*path, key), misspelt) for key, item in value.items()}
    if not is_model(chosen) or not _checked_key_by_key(path):
        return _FAULTY
    model = chosen.model_construct()
    for key, field in fields_by_key(chosen).items():
        if key in value:
            inner = _salvage(type_of_field(chosen, field), value[key], (*path, key), misspelt)
            model.__dict__[field] = inner
        if model.__dict__.get(field) is _FAULTY or (*path, key) in misspelt:
            model.__dict__.pop(field, None)
    for rule in chosen.__pydantic_decorators__.model_validators.values():
        try:
            with suppress(AlreadyReported):
                rule.func(model)
        except PydanticCustomError:  # the keys are sound, but not together
            return _FAULTY
    return model


def _checked_key_by_key(path: KeyPath) -> bool:
    """Whether the keys of a mapping make sense one at a time."""
    return path in ((), ("units",), ("stock",), ("stock", "ages"), ("stock", "initial"))


class Faulty(Model):
    """Stands for a named entry that is faulty, so that its name is still known."""


_FAULTY = Faulty.model_construct()
