"""Read what a key may hold from its annotation in `spec`."""

from collections.abc import Iterator, Mapping
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic_core import PydanticCustomError

from fishdsl.spec.base import Model, OneOf, fields_by_key, type_of_field
from fishdsl.spec.values import Measure, Several, Within


class Form(NamedTuple):
    """One way of writing a value."""

    holds: Any = str
    within: Within | None = None
    measure: str = ""
    one_of: OneOf | None = None  # where the way is still to be chosen
    takes_list: bool = False  # as well as one value
    takes_name: bool = False  # as well as a number

    @property
    def model(self) -> type[Model] | None:
        is_model = isinstance(self.holds, type) and issubclass(self.holds, Model)
        return self.holds if is_model and not self.one_of else None

    @property
    def choices(self) -> list[str]:
        return list(map(str, get_args(self.holds))) if get_origin(self.holds) is Literal else []

    @property
    def is_named_entries(self) -> bool:
        return get_origin(self.holds) is dict

    @property
    def member(self) -> "Form":
        """Of a list, or of named entries."""
        if get_origin(self.holds) not in (dict, list):
            return self._replace(takes_list=False) if self.takes_list else Form()
        return form_of(get_args(self.holds)[-1], Form(measure=self.measure))

    def alternatives(self) -> Iterator["Form"]:
        if self.one_of is None:
            yield self
            return
        for form in self.one_of.forms:
            yield from form_of(form, self._replace(one_of=None)).alternatives()

    def chosen_for(self, value: Any) -> "Form":
        """The way in which this value is written, or the nearest one if it is faulty."""
        if self.one_of is None:
            return self
        forms = list(self.alternatives())
        number = next((form for form in forms if form.within), None)
        if number and not isinstance(value, dict):
            return number._replace(
                takes_name=any(form.holds is str for form in forms),
                takes_list=self.takes_list or any(get_origin(form.holds) is list for form in forms),
            )
        try:
            return form_of(self.one_of.pick(value), self._replace(one_of=None)).chosen_for(value)
        except PydanticCustomError:
            written = set(value) if isinstance(value, dict) else set()
            return max(forms, key=lambda form: len(written & set(keys_of(form))))


class Key(NamedTuple):
    form: Form
    description: str = ""
    is_required: bool = False
    default: Any = None


def form_of(annotation: Any, form: Form) -> Form:
    """`form` holds what is known from further out, such as the unit."""
    if get_origin(annotation) is Annotated:
        inner, *marks = get_args(annotation)
        for mark in marks:
            if isinstance(mark, Within):
                form = form._replace(within=mark)
            elif isinstance(mark, Measure):
                form = form._replace(measure=mark.quantity)
            elif isinstance(mark, OneOf):
                form = form._replace(one_of=mark)
            elif isinstance(mark, Several):
                form = form._replace(takes_list=True)
        return form._replace(holds=Any) if form.one_of else form_of(inner, form)
    if get_origin(annotation) in (Union, UnionType):
        return form_of(next(each for each in get_args(annotation) if each is not NoneType), form)
    return form._replace(holds=annotation)


@cache
def keys_of(form: Form) -> Mapping[str, Key]:
    model = form.model
    if model is None:
        return {}
    keys = {}
    for key, field in fields_by_key(model).items():
        info = model.model_fields[field]
        own = form_of(type_of_field(model, field), Form())
        if key in _PARTS_OF_A_VALUE and not own.measure:
            own = own._replace(measure=form.measure)
        default = info.default if isinstance(info.default, str | int | float) else None
        keys[key] = Key(own, info.description or "", info.is_required(), default)
    return keys


# These have the unit of the key that holds them, as the parameters of a curve do not.
_PARTS_OF_A_VALUE = ("first", "last", "females", "males", "by_year", "mean")
