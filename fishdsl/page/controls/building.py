"""Describe a draft as groups and fields, which the page's scripts draw."""

from collections.abc import Iterator, Mapping
from typing import Any

from fishdsl.editing import REMOVED
from fishdsl.editing.values import value_at
from fishdsl.page.controls import additions, remarks, words
from fishdsl.page.controls.additions import Addition
from fishdsl.page.controls.forms import Form, Key, keys_of
from fishdsl.page.draft import Draft
from fishdsl.problems import KeyPath
from fishdsl.reading.scalars import parse_truth
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.spec.at_age import AT_AGE_KEYS
from fishdsl.spec.scenario import Written
from fishdsl.spec.values import as_number

Control = dict[str, Any]

_TO_TRY = {"policies": "Add a policy", "objectives": "Add an objective"}
_FIRST = (*_TO_TRY, "advice", "adopted", "stock", "fleets", "dynamics", "uncertainty", "projection")
_LEFT_TO_THE_FILE = ("units",)  # changing one would convert nothing
_MOST_VALUES = 60  # of one list


def controls(draft: Draft, loaded: ScenarioFile | None) -> list[Control]:
    """A group for each section. `loaded` is the last draft that ran."""
    if not draft.values:
        return []
    builder, keys = _Builder(draft, loaded), keys_of(Form(Written))
    groups = []
    for name in dict.fromkeys((*_FIRST, *keys)):
        form = keys[name].form
        if (form.model or form.is_named_entries) and name not in _LEFT_TO_THE_FILE:
            group = builder.control((name,), keys[name], draft.values.get(name, {}))
            group["is_removable"] = name in draft.values and name not in (*_TO_TRY, "stock")
            if name in _TO_TRY:
                group |= {"is_open": True, "add_label": _TO_TRY[name]}
            groups.append(group)
    return groups


class _Builder:
    def __init__(self, draft: Draft, loaded: ScenarioFile | None) -> None:
        self.draft, self.values = draft, draft.values
        self.saved = draft.saved.unchanged.values
        self.sources = remarks.sources(loaded) if loaded else {}
        # A policy that holds a list is named by each of its values.
        self.named = self.values | ({"policies": loaded.scenario.policies} if loaded else {})

    def control(self, path: KeyPath, key: Key, value: Any, label: str = "") -> Control:
        """`value` is None for a key that is not written."""
        form = key.form.chosen_for(value)
        saved = value_at(self.saved, path)
        saved = None if saved is REMOVED else saved
        control = {
            "path": path,
            "label": label or words.label(path),
            "help": key.description,
            "source": self._source(path, value),
            "is_removable": value is not None and not key.is_required,
            "is_changed": value_at(self.values, path) != value_at(self.saved, path),
        }
        if isinstance(value, dict):
            return control | self._group(path, form, value, saved)
        if isinstance(value, list) and not _is_short_and_flat(value):
            return control | {"kind": "told", "text": f"{len(value):,} entries, kept in the file"}
        if value is None and path in self.sources:
            return control | {"kind": "told", "text": ""}
        field = {"value": value, "saved": saved, "default": key.default}
        return control | field | self._field(path, form, value)

    def _source(self, path: KeyPath, value: Any) -> str:
        node = self.draft.tree.find(path)
        if node is None or node.value is None:
            return self.sources.get(path, "")
        # It is said once, at the outermost key that is inherited whole.
        holder = self.draft.tree.nearest(path[:-1])
        is_outermost = holder.position.file != node.position.file
        inherited = remarks.inherited_from(node, self.draft.file) if is_outermost else ""
        is_written_out = as_number(value) is not None
        worked_out = "" if is_written_out else self.sources.get(path, "")
        return ". ".join(filter(None, (worked_out, inherited)))

    def _field(self, path: KeyPath, form: Form, value: Any) -> Control:
        if form.holds is bool and (truth := parse_truth(str(value))) is not None:
            return {"kind": "choice", "choices": ["true", "false"], "value": str(truth).lower()}
        if form.choices:
            return {"kind": "choice", "choices": form.choices}
        within = form.within or form.member.within
        field: Control = {
            "kind": "text",
            "unit": words.unit(form.measure, self.values),
            "names": words.names(path, form, self.named),
            "takes_list": form.takes_list or isinstance(value, list),
            "is_number": within is not None,
        }
        if isinstance(value, list) and not form.takes_name and (ages := self._ages(path, value)):
            return field | {"kind": "ages", "ages": ages}
        if within and not within.whole and (within.least, within.above) != (None, None):
            bounds = ("least", "above", "most", "below", "is_share")
            field["bounds"] = {name: getattr(within, name) for name in bounds}
        return field

    def _ages(self, path: KeyPath, value: list[Any]) -> list[int]:
        ages = words.section(words.section(self.values, "stock"), "ages")
        first, last = as_number(ages.get("first")), as_number(ages.get("last"))
        if not _is_at_age(path) or first is None or last is None or last - first + 1 != len(value):
            return []
        return list(range(int(first), int(last) + 1))

    def _group(self, path: KeyPath, form: Form, value: dict[str, Any], saved: Any) -> Control:
        if form.model:
            children = list(self._keys(path, form, value))
            shown = {*value, *(child["path"][-1] for child in children if "value" in child)}
            more = list(additions.optional_keys(form, path, shown, self.values))
        else:
            member = Key(form.member)
            children = [self.control((*path, n), member, each, n) for n, each in value.items()]
            more = list(additions.new_entries(form.member, path, self.values))
            if len(path) == 1:
                more += [
                    Addition(f"A copy of {name}", "", each, name)
                    for name, each in value.items()
                    if isinstance(each, dict)
                ]
        for name, each in saved.items() if isinstance(saved, dict) else ():
            if name not in value:
                more.insert(0, Addition(f"Put back {name}", "As it is saved.", {name: each}))
        has_tag = any(len(key.form.choices) == 1 for key in keys_of(form).values())
        has_kind = has_tag or (len(path) > 1 and path[-2] in ("policies", "schedule", "interim"))
        return {
            "kind": "group",
            "title": words.kind_name(form.model) if form.model and has_kind else "",
            "children": children,
            "taken": list(value),
            "additions": [addition._asdict() for addition in more],
            "is_open": path[0] != "estimates" and len(path) > 1,
        }

    def _keys(self, path: KeyPath, form: Form, value: dict[str, Any]) -> Iterator[Control]:
        keys = keys_of(form)
        names = list(dict.fromkeys([*value, *(n for n in keys if (*path, n) in self.sources)]))
        if value_at(self.values, path) is not REMOVED:
            names = _with_shares(names, keys)
        for name in names:
            key = keys.get(name, Key(Form()))
            if key.form.choices != [value.get(name)]:  # or else it is the tag of its kind
                yield self.control((*path, name), key, value.get(name))


def _with_shares(names: list[str], keys: Mapping[str, Key]) -> list[str]:
    """A share that has a default is what people most want to move, so it always shows.

    It follows the key that it belongs to, and so stays in its place once it is written.
    """
    names, before = list(names), None
    for name, key in keys.items():
        if key.form.within and key.form.within.is_share and key.default is not None:
            names = [other for other in names if other != name]
            names.insert(names.index(before) + 1 if before else len(names), name)
        if name in names:
            before = name
    return names


def _is_short_and_flat(values: list[Any]) -> bool:
    return len(values) <= _MOST_VALUES and all(isinstance(each, str) for each in values)


def _is_at_age(path: KeyPath) -> bool:
    return any(key in AT_AGE_KEYS and key != "past_ssb" for key in path[1:])
