"""What a control is called, its unit, and the names that it may hold."""

import re
import tomllib
from pathlib import Path
from typing import Any

from fishdsl.engine import levels
from fishdsl.page.controls.forms import Form
from fishdsl.problems import KeyPath
from fishdsl.resolve.management.level_names import likely_use, sure_kind
from fishdsl.spec.stock import Units
from fishdsl.spec.values import as_number

_WORDS = tomllib.loads((Path(__file__).parent / "words.toml").read_text(encoding="utf-8"))

_COMPUTED = {
    "f": (levels.CURRENT, "F35%", "F40%", levels.F01, levels.FMAX, *levels.OF_DYNAMICS),
    "spawners": (levels.SSBMSY, "20% SSB0", "40% SSB0"),
    "biomass": (levels.MSY,),
}
_NAMING_AN_ENTRY = {"policy": "policies", "dynamics": "dynamics", "from": "estimates"}


def label(path: KeyPath) -> str:
    key = str(path[-1])
    known = _WORDS["keys"]
    return known.get(".".join(map(str, path[-2:]))) or known.get(key) or _in_words(key.split("_"))


def kind_name(model: type) -> str:
    name = model.__name__
    return _WORDS["kinds"].get(name) or _in_words(re.findall(r"[A-Z][^A-Z]*", name))


def _in_words(words: list[str]) -> str:
    text = " ".join(_WORDS["capitals"].get(word.lower(), word.lower()) for word in words)
    return text[:1].upper() + text[1:]


def section(values: Any, key: str) -> dict[str, Any]:
    """A file with mistakes may hold anything in place of a mapping."""
    inner = values.get(key) if isinstance(values, dict) else None
    return inner if isinstance(inner, dict) else {}


def unit(measure: str, values: dict[str, Any]) -> str:
    units = Units().model_dump() | section(values, "units")
    if measure != "spawners":
        return str(units.get(measure) or "")
    if section(values, "stock").get("spawners") != "eggs":
        return str(units["biomass"])
    return "eggs" if units["numbers"] == "fish" else f"{units['numbers']} of eggs"


def names(path: KeyPath, form: Form, values: dict[str, Any]) -> list[str]:
    """Those that are offered. Any other can be typed."""
    if not form.takes_name:
        is_text = form.holds is str
        return list(section(values, _NAMING_AN_ENTRY.get(str(path[-1]), ""))) if is_text else []
    offered = []
    if form.measure == "biomass":
        offered += [key for key in section(values, "advice") if key.startswith("last_")]
    for name, value in section(values, "adopted").items():
        if form.measure and _measure_of_level(name, value) in (form.measure, None):
            offered.append(name)
    return list(dict.fromkeys([*offered, *_COMPUTED.get(form.measure, ())]))


def _measure_of_level(name: str, value: Any) -> str | None:
    if sure_kind(name) == "f":
        return "f"
    use = likely_use(name, str(value) if as_number(value) is None else 0.0)
    return {"f": "f", "ssb": "spawners", "biomass": "biomass", "catch": "biomass"}.get(use or "")
