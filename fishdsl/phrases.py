"""English text that remembers how it was put together, so that it can be said in another language.

A phrase is a `str`, and JSON, CSV and Python see only its English. Whatever shows text to a person
passes it through a `Language`. Text that is no phrase, such as a user's names, is never translated.
Adding to a phrase or slicing it gives plain English, so write whole sentences, and put them
together with `sentences`.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any


class Phrase(str):
    """Its template, filled with its values. A value may be a phrase too."""

    template: str
    values: Mapping[str, Any]

    def __str__(self) -> str:
        return self  # so that it is still a phrase as the text of an exception


class Joined(Phrase):
    """Parts that its template joins, two at a time."""

    parts: Sequence[str]


class _Values(dict[str, Any]):
    def __missing__(self, name: str) -> str:
        if name != "key":
            raise KeyError(name)
        return "{key}"  # until `about` names it


def phrase(template: str, /, **values: Any) -> str:
    """The template must be a literal, so that the catalogues can find it."""
    made = Phrase(filled(template, values))
    made.template, made.values = template, values
    return made


def filled(template: str, values: Mapping[str, Any]) -> str:
    return template.format_map(_Values(values))


def plural(one: str, several: str, count: int, /, **values: Any) -> str:
    """`{count}` is the number. Both forms have one translation."""
    template, values["count"] = one if count == 1 else several, f"{count:,}"
    return phrase(template, **values)


def joined(template: str, parts: Iterable[str]) -> str:
    """The template joins `{first}` to `{second}`. Empty parts are left out."""
    kept = [part for part in parts if part]
    if len(kept) < 2:
        return kept[0] if kept else ""
    made = Joined(separator(template).join(kept))
    made.template, made.values, made.parts = template, {}, kept
    return made


def separator(template: str) -> str:
    return template.removeprefix("{first}").removesuffix("{second}")


def sentences(*parts: str) -> str:
    # Translators: two sentences, one after the other.
    return joined("{first} {second}", parts)


def about(key: str, text: str) -> str:
    """The text with the name of a scenario's key wherever it has `{key}`."""
    if isinstance(text, Joined):
        return joined(text.template, (about(key, part) for part in text.parts))
    if not isinstance(text, Phrase) or "{key}" not in text:
        return text
    values = {
        name: about(key, value) if isinstance(value, Phrase) else value
        for name, value in text.values.items()
    }
    return phrase(text.template, **{"key": key} | values)
