"""Check a tree against the models, and keep what is sound of a faulty one."""

from contextlib import suppress
from functools import cache
from typing import Any, get_args, get_origin

from pydantic import TypeAdapter, ValidationError
from pydantic_core import PydanticCustomError

from fishdsl import limits
from fishdsl.problems import AlreadyReported, KeyPath, Problem
from fishdsl.reading.tree import Node
from fishdsl.spec.base import Model, adapter, fields_by_key, type_of_field
from fishdsl.spec.scenario import Written
from fishdsl.spec.structure import chosen_form, is_model


def validate(tree: Node, errors: list[Problem]) -> Written:
    """The scenario as models. Faulty keys are added to `errors` and left out of the models."""
    plain = tree.plain()
    try:
        return Written.model_validate(plain)
    except ValidationError as error:
        details = error.errors(include_url=False)[: limits.PROBLEMS]
    # Only a faulty file waits for these to load.
    from fishdsl.spec.unknown_keys import guidance_for_key
    from fishdsl.spec.wording import problem_of

    unknown = [tuple(detail["loc"]) for detail in details if detail["type"] == "extra_forbidden"]
    misspelt = {
        (*path[:-1], meant) for path in unknown if (meant := guidance_for_key(plain, path).meant)
    }
    for detail in details:
        if detail["type"] != "missing" or tuple(detail["loc"]) not in misspelt:
            errors.append(problem_of(detail, tree, plain))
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
