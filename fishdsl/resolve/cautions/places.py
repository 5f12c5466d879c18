"""Find things in the file as it was written."""

from collections.abc import Iterator
from typing import Any

from fishdsl.problems import KeyPath
from fishdsl.spec.base import Model, fields_by_key
from fishdsl.spec.policies import Options
from fishdsl.spec.scenario import Written


def models_in(value: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Model]]:
    """Every mapping of keys within a value, itself included."""
    if isinstance(value, Model):
        yield path, value
        for key, field in fields_by_key(type(value)).items():
            yield from models_in(getattr(value, field), (*path, key))
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from models_in(item, (*path, key))


def policy_entries(written: Written) -> list[tuple[KeyPath, Options]]:
    """Each policy, each entry of a schedule and each interim year."""
    found = [
        *models_in(written.policies, ("policies",)),
        *models_in(written.projection, ("projection",)),
    ]
    return [(path, model) for path, model in found if isinstance(model, Options)]
