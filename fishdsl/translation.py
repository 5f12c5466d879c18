"""Say phrases in Korean or Japanese, from the gettext catalogues in `locales`."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fishdsl.phrases import Joined, Phrase, filled, separator

TRANSLATED = ("ko", "ja")


class Language(NamedTuple):
    code: str

    def say(self, text: str) -> str:
        """Plain text in this language. What is no phrase, or has no translation, stays as it is."""
        if not isinstance(text, Phrase):
            return text
        if self.code not in TRANSLATED:
            return str.__str__(text)
        template = _templates(self.code).get(text.template, text.template)
        if isinstance(text, Joined):
            return separator(template).join(map(self.say, text.parts))
        values = {
            name: self.say(value) if isinstance(value, str) else value
            for name, value in text.values.items()
        }
        return filled(template, values)


ENGLISH = Language("en")


def catalogue_path(code: str) -> Path:
    return Path(__file__).parent / "locales" / code / "LC_MESSAGES" / "fishdsl.po"


@cache
def _templates(code: str) -> Mapping[str, str]:
    """The catalogue's own text is read, so that a correction needs no compiling."""
    from babel.messages.pofile import read_po

    templates: dict[str, str] = {}
    with catalogue_path(code).open("rb") as file:
        for message in read_po(file):
            forms = [message.id] if isinstance(message.id, str) else message.id
            said = message.string
            said = said if said is None or isinstance(said, str) else said[0]
            if said and not message.fuzzy:
                templates |= dict.fromkeys(forms, said)
    return templates
