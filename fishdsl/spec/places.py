"""Where in a file each key of the language may stand."""

from collections.abc import Iterator
from functools import cache
from typing import Any, Literal, NamedTuple, get_args, get_origin

from fishdsl.problems import KeyPath
from fishdsl.spec.at_age import AT_AGE
from fishdsl.spec.base import Model, OneOf, fields_by_key, type_of_field
from fishdsl.spec.scenario import Written
from fishdsl.spec.structure import forms_of, is_model, marker_of

NAME = "NAME"  # stands in a path for a name that the user chooses
AT_AGE_VALUE = ("a value at age",)  # stands for the many paths that take one

_TAGS = ("method", "rule", "model")


class Place(NamedTuple):
    path: tuple[str, ...]
    model: type[Model]

    @property
    def tag(self) -> str | None:
        """Such as `model: ricker`, where the path takes several kinds of entry."""
        for key in _TAGS:
            field = self.model.model_fields.get(key)
            if field and get_origin(field.annotation) is Literal:
                return f"{key}: {get_args(field.annotation)[0]}"
        return None

    def shared_with(self, path: KeyPath) -> int:
        """How many of its leading keys are those of a path in a file."""
        for depth, (own, other) in enumerate(zip(self.path, path, strict=False)):
            if own not in (NAME, other):
                return depth
        return min(len(self.path), len(path))


def places_of(key: str) -> list[Place]:
    """The shallowest first."""
    return [place for place in _all_places() if key in fields_by_key(place.model)]


def all_keys() -> set[str]:
    return {key for place in _all_places() for key in fields_by_key(place.model)}


@cache
def _all_places() -> list[Place]:
    places = [*_places(Written, (), ())]
    for form in AT_AGE.forms:
        places += _places(form, AT_AGE_VALUE, ())
    return sorted(places, key=lambda place: (place.path == AT_AGE_VALUE, len(place.path)))


def _places(form: Any, path: tuple[str, ...], above: tuple[Any, ...]) -> Iterator[Place]:
    if marker_of(form, OneOf) is AT_AGE:
        return
    for one in forms_of(form):
        if get_origin(one) is dict:
            yield from _places(get_args(one)[-1], (*path, NAME), above)
        elif is_model(one) and one not in above and (above == () or one not in AT_AGE.forms):
            yield Place(path, one)
            for key, field in fields_by_key(one).items():
                yield from _places(type_of_field(one, field), (*path, key), (*above, one))
