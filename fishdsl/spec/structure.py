"""Find one's way through the models: which form, and which keys, a place in a file has."""

from types import UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin

from pydantic_core import PydanticCustomError

from fishdsl.problems import KeyPath
from fishdsl.spec.base import Model, OneOf, fields_by_key, type_of_field

Marker = TypeVar("Marker")


def unwrapped(form: Any) -> tuple[Any, list[Any]]:
    """A type without its markers and its `| None`, and those markers."""
    markers: list[Any] = []
    while not any(isinstance(marker, OneOf) for marker in markers):
        others = [argument for argument in get_args(form) if argument is not type(None)]
        if get_origin(form) is Annotated:
            form, *more = get_args(form)
            markers += more
        elif get_origin(form) in (Union, UnionType) and len(others) == 1:
            form = others[0]
        else:
            break
    return form, markers


def marker_of(form: Any, kind: type[Marker]) -> Marker | None:
    return next((marker for marker in unwrapped(form)[1] if isinstance(marker, kind)), None)


def is_model(form: Any) -> bool:
    return get_origin(form) is None and isinstance(form, type) and issubclass(form, Model)


def chosen_form(form: Any, value: Any) -> Any:
    """The one form that this value takes, or None where its look does not tell."""
    while choice := marker_of(form, OneOf):
        try:
            form = choice.pick(value)
        except PydanticCustomError:
            return None
    return unwrapped(form)[0]


def inner_type(form: Any, key: str | int) -> Any:
    """The type under one key of a chosen form, or None if it has no such key."""
    if is_model(form):
        field = fields_by_key(form).get(str(key))
        return field and type_of_field(form, field)
    return get_args(form)[-1] if get_origin(form) in (dict, list) else None


def forms_of(form: Any) -> list[Any]:
    """Every form that a type allows."""
    if choice := marker_of(form, OneOf):
        return [inner for option in choice.forms for inner in forms_of(option)]
    return [unwrapped(form)[0]]


def form_at(form: Any, value: Any, path: KeyPath) -> Any:
    """The form of what stands at a path inside a plain value."""
    return chosen_form(*_type_and_value_at(form, value, path))


def forms_at(form: Any, value: Any, path: KeyPath) -> list[Any]:
    """Every form that could stand there."""
    return forms_of(_type_and_value_at(form, value, path)[0])


def _type_and_value_at(form: Any, value: Any, path: KeyPath) -> tuple[Any, Any]:
    for key in path:
        form = inner_type(chosen_form(form, value), key)
        try:
            value = value[key]
        except (LookupError, TypeError):
            value = None
    return form, value
