"""The strict, frozen base of every model, and the choice among a value's forms."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, TypeAdapter
from pydantic_core import PydanticCustomError, core_schema

from fishdsl.problems import AlreadyReported, KeyPath
from fishdsl.text import listed, nearest, quoted, suggestion

T = TypeVar("T")

NOT_A_KEY = "is not a known key."  # validation works out the mend for this complaint
DEFINED_AS = "defined_as"  # stands for `$ref` until the schema is finished


class Model(BaseModel):
    # Building validators on first use keeps a run from paying for sections it does not have.
    model_config = ConfigDict(
        extra="forbid", frozen=True, defer_build=True, protected_namespaces=()
    )

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            # Validation leaves a faulty key out, so that the sound ones can still be checked.
            if name in type(self).model_fields:
                raise AlreadyReported
            return super().__getattr__(name)

    def require_one_of(self, *names: str) -> None:
        given = [name for name in names if getattr(self, name) is not None]
        keys = [f"`{key_of(type(self), name)}`" for name in names]
        if not given:
            raise complaint(f"needs one of {listed(keys, 'or')}.")
        if len(given) > 1:
            both = listed(f"`{key_of(type(self), name)}`" for name in given)
            mend = "Keep one. To remove one that `extends` brought in, set it to null."
            raise complaint(f"has {both}, but takes only one.", mend)

    def require_one_set_of(self, *choices: tuple[str, ...]) -> None:
        given = {name for names in choices for name in names if getattr(self, name) is not None}
        if given not in map(set, choices):
            ways = ", or ".join(listed(f"`{name}`" for name in names) for names in choices)
            found = listed(f"`{name}`" for name in sorted(given)) or "none of them"
            raise complaint(f"needs either {ways}; it has {found}.")


def key_of(model: type[Model], field: str) -> str:
    return model.model_fields[field].alias or field


def fields_by_key(model: type[Model]) -> dict[str, str]:
    return {key_of(model, field): field for field in model.model_fields}


def type_of_field(model: type[Model], field: str) -> Any:
    info = model.model_fields[field]
    return Annotated[info.annotation, *info.metadata] if info.metadata else info.annotation


def complaint(text: str, mend: str = "", *, at: KeyPath = ()) -> PydanticCustomError:
    """An error in our own words. `text` follows the name of the key; `at` leads further in."""
    return PydanticCustomError("fishdsl", "fishdsl", {"text": text, "mend": mend, "at": at})


def wrong_form(value: object, needed: str) -> PydanticCustomError:
    if value in ("", None):
        return complaint(f"has no value; it needs {needed}.", "Fill it in.")
    if isinstance(value, dict | list):
        found = "a mapping" if isinstance(value, dict) else "a list"
    else:
        found = quoted(value)
    return complaint(f"is {found}, but needs {needed}.")


@cache
def adapter(form: Any) -> TypeAdapter[Any]:
    return TypeAdapter(form)


@dataclass(frozen=True, eq=False)
class OneOf:
    """Marks a value with several forms. `pick` chooses by its look, so errors are of one form."""

    forms: Iterable[Any]
    pick: Callable[[Any], Any]
    name: str = ""  # under which the schema defines it once

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return core_schema.no_info_plain_validator_function(
            lambda value: adapter(self.pick(value)).validate_python(value)
        )

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        if self.name:
            return {DEFINED_AS: self.name}
        generate = handler.generate_json_schema.generate_inner
        forms = map(adapter, self.forms)
        return {"anyOf": [generate(_built(form).core_schema) for form in forms]}


@cache
def _built(form: TypeAdapter[Any]) -> TypeAdapter[Any]:
    form.json_schema()  # completes a validator whose building was deferred
    return form


def by_tag(key: str, *models: type[Model]) -> Callable[[Any], type[Model]]:
    """Pick among models by the word under a key such as `model` or `method`."""
    tagged: Mapping[str, type[Model]] = {
        tag: model for model in models for tag in get_args(model.model_fields[key].annotation)
    }

    def pick(value: Any) -> type[Model]:
        if not isinstance(value, dict):
            raise wrong_form(value, f"a mapping with `{key}`")
        if key not in value:
            for written in value:
                if nearest(written, [key]):
                    raise complaint(NOT_A_KEY, at=(written,))
            raise complaint(f"needs `{key}`.", suggestion("", tagged))
        tag = value[key]
        if not isinstance(tag, str) or tag not in tagged:
            text = f"is {quoted(tag)}, which is not a known {key}."
            raise complaint(text, suggestion(str(tag), tagged), at=(key,))
        return tagged[tag]

    return pick
