"""What can be added to a group of controls, and the values with which each thing starts.

A number that only the user can know starts blank, so that none is made up.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pydantic import ValidationError

from fishdsl.page.controls import words
from fishdsl.page.controls.forms import Form, Key, keys_of
from fishdsl.problems import KeyPath
from fishdsl.spec import objectives
from fishdsl.spec.fleets import SizeLimit
from fishdsl.spec.policies import ByFleet, ConstantF

Values = dict[str, Any]


class Addition(NamedTuple):
    label: str
    help: str
    value: Any  # the keys that it adds, or the value of an entry
    name: str | None = None  # of an entry, as a suggestion


def optional_keys(form: Form, path: KeyPath, shown: set[str], values: Values) -> Iterator[Addition]:
    keys = {name: key for name, key in keys_of(form).items() if name not in shown}
    if {"buffer", "buffer_on"} <= keys.keys():
        cut = {"buffer": "90%", "buffer_on": "catch"}
        yield Addition("A lower TAC", "Take a share of the catch that the policy gives.", cut)
    for name, key in keys.items():
        at = (*path, name)
        yield Addition(words.label(at), key.description, {name: _start(key, at, values)})


def new_entries(member: Form, path: KeyPath, values: Values) -> Iterator[Addition]:
    at = (*path, "")
    if member.model is objectives.Objective:
        yield from _objectives(member, at, values)
        return
    forms = list(member.alternatives())
    if not forms[0].model:
        yield Addition("A value", "", _start(Key(member), at, values), "")
        return
    for form in forms:
        if model := form.model:
            title, value = words.kind_name(model), _start(Key(form), at, values)
            yield Addition(title, (model.__doc__ or "").split("\n")[0], value, _name(title, path))
            if model is ConstantF:
                limit = _start(keys_of(form)["size_limit"], (*at, "size_limit"), values)
                told = "The same F, with the fish below a length released."
                title = "Size limit"
                yield Addition(title, told, value | {"size_limit": limit}, _name(title, path))


def _name(title: str, path: KeyPath) -> str:
    """Entries further in are named by a year or a fleet, which the user must give."""
    if len(path) > 1:
        return ""
    return "_".join(
        title.partition(" (")[0].lower().replace("'s", "").replace("*", " star").split()
    )


def _objectives(form: Form, path: KeyPath, values: Values) -> Iterator[Addition]:
    keys = keys_of(form)
    for kind in objectives.KINDS:
        value = {kind: _start(keys[kind], (*path, kind), values)}
        try:
            objectives.Objective.model_validate({kind: "1"})
        except ValidationError:  # it must say when it is judged
            value["each_year"] = "true"
        yield Addition(words.label((kind,)), keys[kind].description, value, kind)


def _start(key: Key, path: KeyPath, values: Values) -> Any:
    form = next(key.form.alternatives())
    if form.model:
        keys = keys_of(form)
        return {
            name: _start(keys[name], (*path, name), values) for name in _first_keys(form, values)
        }
    if form.is_named_entries:
        return {}
    if form.holds is bool:
        return "true"
    if key.default is not None:
        return key.default
    if form.choices:
        return form.choices[0]
    offered = words.names(path, key.form.chosen_for(""), values)
    usual = {"f": "current", "catch": "last_tac", "landings": "last_tac", "ssb_above": "Blim"}
    name = usual.get(str(path[-1]))
    return name if name in offered else ""


def _first_keys(form: Form, values: Values) -> list[str]:
    """The required keys, and the first one, which is that of the usual choice."""
    keys = keys_of(form)
    if form.model is ByFleet:
        return ["fleets"]
    first = [name for name, key in keys.items() if key.is_required]
    leading = next(iter(keys))
    if leading not in first and (not first or keys[leading].form.measure):
        first.insert(0, leading)
    catchers = [words.section(values, "stock"), *words.section(values, "fleets").values()]
    is_known = any(isinstance(each, dict) and "discard_mortality" in each for each in catchers)
    if form.model is SizeLimit and not is_known:
        first.append("discard_mortality")
    return first
