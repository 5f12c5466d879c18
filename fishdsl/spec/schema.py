"""The JSON Schema that editors use for completion and checking."""

import json
from collections.abc import Iterator
from typing import Annotated, Any

from fishdsl.spec.at_age import AT_AGE
from fishdsl.spec.base import DEFINED_AS, OneOf
from fishdsl.spec.scenario import NAMED_SECTIONS, Written

SCHEMA_FILE = "fishdsl.schema.json"

_REPLACED_WHOLE = (*NAMED_SECTIONS, "interim")  # by a variant, as are values at age
# `check` passes over any key that is set to null, known or not.
_UNKNOWN_KEY = {"type": "null", "errorMessage": "This key is not known here."}


class _WithDefinitions(Written):
    __doc__ = Written.__doc__

    at_age: Annotated[Any, OneOf(AT_AGE.forms, AT_AGE.pick)] = None


def json_schema() -> dict[str, Any]:
    schema: dict[str, Any] = _for_editors(_WithDefinitions.model_json_schema())
    schema["$defs"][AT_AGE.name] = schema["properties"].pop("at_age")
    # A file that extends another may leave out any key, so required keys are left to `check`
    # in the sections that merge.
    for section in _merging(schema["properties"], schema["$defs"]):
        section.pop("required", None)
    schema |= {"if": {"required": ["extends"]}, "else": {"required": schema.pop("required")}}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def _merging(part: Any, definitions: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The definitions that a variant merges key by key."""
    if isinstance(part, list):
        for item in part:
            yield from _merging(item, definitions)
    elif isinstance(part, dict):
        name = part.get("$ref", "").rpartition("/")[2]
        if name and name != AT_AGE.name:
            yield definitions[name]
            yield from _merging(definitions[name], definitions)
        inner = [item for key, item in part.items() if key not in _REPLACED_WHOLE]
        yield from _merging(inner, definitions)


def schema_text() -> str:
    return json.dumps(json_schema(), indent=1, ensure_ascii=False) + "\n"


def _for_editors(part: Any) -> Any:
    """Without generated titles, and with `null` allowed wherever it removes a key."""
    if isinstance(part, list):
        return [_for_editors(item) for item in part]
    if not isinstance(part, dict):
        return part
    tidy = {key: _for_editors(item) for key, item in part.items() if key != "title"}
    if len(tidy.get("allOf", ())) == 1:  # versions of pydantic differ in this and the next
        tidy |= tidy.pop("allOf")[0]
    if DEFINED_AS in tidy:
        tidy["$ref"] = f"#/$defs/{tidy.pop(DEFINED_AS)}"
    if "const" in tidy:
        tidy = {"const": tidy["const"]}
    if "properties" in tidy:
        tidy["properties"] = {key: _or_null(item) for key, item in tidy["properties"].items()}
    if isinstance(tidy.get("additionalProperties"), dict):
        tidy["additionalProperties"] = _or_null(tidy["additionalProperties"])
    elif tidy.get("additionalProperties") is False:
        tidy["additionalProperties"] = dict(_UNKNOWN_KEY)
    return tidy


def _or_null(part: dict[str, Any]) -> dict[str, Any]:
    notes = {key: part[key] for key in ("description", "default") if part.get(key) is not None}
    core = {key: item for key, item in part.items() if key not in ("description", "default")}
    if "const" in core:
        return part
    forms = [form for form in core.get("anyOf", [core]) if form != {"type": "null"}]
    return {**notes, "anyOf": [*forms, {"type": "null"}]}
