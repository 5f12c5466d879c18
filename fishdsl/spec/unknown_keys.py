"""Say what to write for a key that is not known, without ever offering one of another meaning."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from fishdsl.problems import KeyPath
from fishdsl.reading.punctuation import mend_for_wide_mark
from fishdsl.spec.base import fields_by_key
from fishdsl.spec.places import AT_AGE_VALUE, Place, all_keys, places_of
from fishdsl.spec.scenario import Written
from fishdsl.spec.structure import chosen_form, form_at, forms_at, inner_type, is_model
from fishdsl.text import listed, nearest, quoted, squeezed, suggestion

_MOST_PLACES = 3


class UsualWord(NamedTuple):
    """An entry of usual_words.toml, which describes its fields."""

    written: list[str]
    key: str = ""
    say: str = ""
    under: str = ""


class Guidance(NamedTuple):
    mend: str
    meant: str | None = None  # the key of the same mapping that the unknown one stands for


@cache
def usual_words() -> list[UsualWord]:
    text = Path(__file__).with_name("usual_words.toml").read_text(encoding="utf-8")
    import tomllib

    return [UsualWord(**entry) for entry in tomllib.loads(text)["words"]]


def guidance_for_key(plain: Any, path: KeyPath, otherwise: str = "") -> Guidance:
    """For the last key of a path in a scenario's plain values.

    `otherwise` stands in for the list of all known keys, where nothing better can be said.
    """
    written, holder = str(path[-1]), path[:-1]
    if wide := mend_for_wide_mark(written):
        return Guidance(wide)
    if ":" in written:
        return Guidance("Follow each key with a plain colon and a space.")
    known = _known_keys(plain, holder)
    usual = _usual(written, holder)
    if same := _same_but_for_case(written, known):
        return Guidance(f"Did you mean {quoted(same)}?", same)
    for word in usual:
        if word.key in known:
            return Guidance(word.say or f"Did you mean {quoted(word.key)}?", word.key)
        if word.under and not word.key:
            return Guidance(word.say)
    if indent := _mend_for_indent(plain, holder, written):
        return Guidance(indent)
    if not usual and (slip := nearest(written, known)):
        return Guidance(f"Did you mean {quoted(slip)}?", slip)
    elsewhere = _same_but_for_case(written, sorted(all_keys()))
    if usual and elsewhere != written:
        key, say = usual[0].key, usual[0].say
        if not key:
            return Guidance(say)
        return Guidance(f"{say or f'Write `{key}`.'} It {_where(key, holder)}.")
    if key := elsewhere or nearest(written, sorted(all_keys())) or "":
        subject = "It" if key == written else f"`{key}`"
        return Guidance(f"{subject} {_where(key, holder)}.")
    return Guidance(otherwise or suggestion("", known))


def _known_keys(plain: Any, path: KeyPath) -> list[str]:
    """Those of the mapping's form, or of every form while its kind cannot be told."""
    chosen = form_at(Written, plain, path)
    forms = [chosen] if chosen else forms_at(Written, plain, path)
    return list(
        dict.fromkeys(key for form in filter(is_model, forms) for key in fields_by_key(form))
    )


def _same_but_for_case(written: str, keys: Sequence[str]) -> str | None:
    return next((key for key in keys if squeezed(key) == squeezed(written)), None)


def _usual(written: str, holder: KeyPath) -> list[UsualWord]:
    places = ("", *holder[:1], *holder[-1:])
    return [
        word
        for word in usual_words()
        if _same_but_for_case(written, word.written) and word.under in places
    ]


def _mend_for_indent(plain: Any, holder: KeyPath, key: str) -> str:
    if holder and key in _known_keys(plain, holder[:-1]):
        return "It belongs one level further out: indent it less."
    form = form_at(Written, plain, holder)
    homes = []
    for sibling in _known_keys(plain, holder):
        inner = chosen_form(inner_type(form, sibling), None)
        if is_model(inner) and key in fields_by_key(inner):
            homes.append(f"`{sibling}`")
    return f"It belongs under {listed(homes, 'or')}: move or indent it there." if homes else ""


def _where(key: str, holder: KeyPath) -> str:
    """The places of a key that are nearest to where it was written."""
    places = places_of(key)
    most_shared = max(place.shared_with(holder) for place in places)
    places = [place for place in places if place.shared_with(holder) == most_shared]
    if here := [place for place in places if len(place.path) == len(holder) == most_shared]:
        return f"goes with {_kinds(here, key)}"
    by_path: dict[tuple[str, ...], list[Place]] = {}
    for place in places:
        if len(place.path) == len(places[0].path):
            by_path.setdefault(place.path, []).append(place)
    described = [_described(key, path, group) for path, group in by_path.items()]
    return f"belongs {', or '.join(described[:_MOST_PLACES])}"


def _described(key: str, path: tuple[str, ...], places: list[Place]) -> str:
    if not path:
        return "at the top of the file, not indented"
    where = f"in {path[0]}" if path == AT_AGE_VALUE else f"under `{'.'.join(path)}`"
    kinds_matter = all(place.tag for place in places) and len(places) <= _MOST_PLACES
    return f"{where} with {_kinds(places, key)}" if kinds_matter else where


def _kinds(places: list[Place], key: str) -> str:
    """Each by its tag, or else by the first key that it needs."""
    kinds = []
    for place in places:
        fields = place.model.model_fields
        keys = fields_by_key(place.model)
        needed = [name for name, field in keys.items() if fields[field].is_required()]
        if (kind := place.tag or next(iter(needed), key)) != key:
            kinds.append(f"`{kind}`")
    return listed(dict.fromkeys(kinds), "or") or "another kind of entry"
