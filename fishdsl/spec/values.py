"""The single values of the language: numbers, words, ranges and references."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import Field, model_validator
from pydantic_core import core_schema

from fishdsl import limits
from fishdsl.reading.scalars import parse_number, parse_truth, plain_characters
from fishdsl.spec.base import Model, OneOf, complaint, wrong_form

NOT_A_SHARE = (
    "Only a share can be a percentage. F and M are instantaneous rates, such as 0.3: an F of 0.3 "
    "does not take 30% (`harvest_rate` does). A share of a level names it, as in 25% SSB0."
)

# What an editor takes for text, though it is read here as a number (in quotes, or in full-width
# digits) or as true or false.
_NUMBER_AS_TEXT = r"^\s*[-+−–＋－]?[0-9０-９.．]+([eEｅＥ][-+−–＋－]?[0-9０-９]+)?\s*"
_TRUTH_AS_TEXT = r"^\s*([Yy][Ee][Ss]|[Nn][Oo]|[Tt][Rr][Uu][Ee]|[Ff][Aa][Ll][Ss][Ee])\s*$"


class _Scalar:
    """Marks a type that is read from a scenario's text by our own rule."""

    def read(self, value: Any) -> Any:
        raise NotImplementedError

    def schema(self) -> dict[str, Any]:
        raise NotImplementedError

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return core_schema.no_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        return self.schema()


@dataclass(frozen=True)
class Within(_Scalar):
    """A number, and the bounds that it must keep."""

    least: float | None = None
    above: float | None = None
    most: float | None = None
    below: float | None = None
    whole: bool = False
    hint: str = ""
    is_share: bool = False  # so that it may be written as a percentage

    @property
    def needed(self) -> str:
        bounds = [
            f"{words} {bound:,.10g}"
            for words, bound in (
                ("of at least", self.least),
                ("above", self.above),
                ("at most", self.most),
                ("below", self.below),
            )
            if bound is not None
        ]
        return f"{'a whole number' if self.whole else 'a number'} {' and '.join(bounds)}".strip()

    def read(self, value: Any) -> float:
        number = as_number(value)
        if number is None and self.is_share:
            number = as_percentage(value)
        if number is None:
            error = wrong_form(value, self.needed)
            if isinstance(value, str) and (mend := _mend_for_number(value)):
                raise complaint((error.context or {})["text"], mend)
            raise error
        if not abs(number) <= limits.LARGEST_NUMBER or 0 < abs(number) < 1 / limits.LARGEST_NUMBER:
            largest = limits.LARGEST_NUMBER
            raise complaint(f"is {value}, beyond the limits of {1 / largest:g} to {largest:g}.")
        if (
            (self.whole and not number.is_integer())
            or (self.least is not None and number < self.least)
            or (self.above is not None and number <= self.above)
            or (self.most is not None and number > self.most)
            or (self.below is not None and number >= self.below)
        ):
            raise complaint(f"is {value}, but needs {self.needed}.", self.hint)
        return int(number) if self.whole else number + 0.0  # adding zero turns -0.0 into 0.0

    def schema(self) -> dict[str, Any]:
        bounds = {
            "minimum": self.least,
            "exclusiveMinimum": self.above,
            "maximum": self.most,
            "exclusiveMaximum": self.below,
        }
        given = {key: bound for key, bound in bounds.items() if bound is not None}
        ending = r"[%％]?\s*$" if self.is_share else "$"
        return {
            "type": ["integer" if self.whole else "number", "string"],
            **given,
            "pattern": _NUMBER_AS_TEXT + ending,
        }


def as_number(value: Any) -> float | None:
    if isinstance(value, str):
        return parse_number(value)
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else None


def as_percentage(value: Any) -> float | None:
    """0.6 for `60%`."""
    text = plain_characters(value) if isinstance(value, str) else ""
    number = parse_number(text[:-1]) if text.endswith("%") else None
    return None if number is None else float(f"{number / 100:.15g}")


def _mend_for_number(text: str) -> str:
    if re.fullmatch(r"\d*\.\d+(,?\s+[\d.]+)+", text):
        return "Write one number here."
    if re.fullmatch(r"[+-]?\d[\d ,._]*", text):
        return "Write it with a decimal point and without thousands separators, as in 1250.5."
    if as_percentage(text) is not None:
        return NOT_A_SHARE
    if re.fullmatch(r"[\d.]+ ?[^\W\d]+", text):
        return "Write the number alone; its unit is set under `units`."
    return ""


class _Words(_Scalar):
    def read(self, value: Any) -> str:
        if isinstance(value, str):
            return value.strip()
        if as_number(value) is None:
            raise wrong_form(value, "text")
        return f"{value:.15g}"

    def schema(self) -> dict[str, Any]:
        return {"type": ["string", "number", "boolean"]}


class _Truth(_Scalar):
    def read(self, value: Any) -> bool:
        truth = parse_truth(value) if isinstance(value, str) else value
        if not isinstance(truth, bool):
            raise wrong_form(value, "true or false")
        return truth

    def schema(self) -> dict[str, Any]:
        return {"type": ["boolean", "string"], "pattern": _TRUTH_AS_TEXT}


class Several:
    """Marks a key of a policy that may hold a list, for one policy with each value.

    The list is taken apart before the policy is checked, so only the schema needs to know.
    """

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        one = handler(schema)
        return {"anyOf": [one, {"type": "array", "items": one}]}


SEVERAL = Several()


@dataclass(frozen=True)
class Measure:
    """Marks the quantity that a key holds, so that its value can be put in other units."""

    quantity: str


LENGTH, WEIGHT = Measure("length"), Measure("weight")
BIOMASS, NUMBERS = Measure("biomass"), Measure("numbers")
SPAWNERS = Measure("spawners")  # the unit of SSB: a biomass, or eggs
F_LEVEL = Measure("f")
# Keys whose values are in the unit of the key that they stand under.
IN_THE_SAME_UNIT = (
    *("total", "females", "males", "by_year", "resample", "mean", "at_most", "first", "last"),
    "samples",
)

_AS_SHARE = "Write a share, such as 0.25 or 25%."

Text = Annotated[str, _Words()]
Truth = Annotated[bool, _Truth()]
Number = Annotated[float, Within()]
Positive = Annotated[float, Within(above=0)]
NotNegative = Annotated[float, Within(least=0)]
Share = Annotated[float, Within(least=0, most=1, hint=_AS_SHARE, is_share=True)]
PositiveShare = Annotated[float, Within(above=0, most=1, hint=_AS_SHARE, is_share=True)]
InnerShare = Annotated[float, Within(above=0, below=1, hint=_AS_SHARE, is_share=True)]
Spread = Annotated[float, Within(least=0, most=3, hint=_AS_SHARE, is_share=True)]
Multiplier = Annotated[float, Within(least=0, is_share=True)]
Correlation = Annotated[float, Within(above=-1, below=1)]
Year = Annotated[int, Within(least=0, most=99_999, whole=True)]
Count = Annotated[int, Within(least=1, whole=True)]
Age = Annotated[
    int,
    Within(least=0, most=limits.OLDEST_AGE, whole=True, hint="That is the limit on ages."),
]


class Range(Model):
    """Everything from `first` to `last`, both included."""

    first: Number = Field(description="The lowest member.")
    last: Number = Field(description="The highest member.")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.first > self.last:
            text = f"runs backwards, from {self.first:g} to {self.last:g}."
            raise complaint(text, "Swap `first` and `last`.")
        return self


class FromEstimate(Model):
    """A value that one of the file's estimates supplies."""

    from_: Text = Field(alias="from", description="The name of an entry under `estimates`.")


class ScaledEstimate(FromEstimate):
    """A value that one of the file's estimates supplies, scaled if need be."""

    multiplier: Annotated[float, Within(above=0, is_share=True)] = Field(
        default=1.0, description='Scales the estimate, to ask "what if?".'
    )


def _pick_members(value: Any) -> Any:
    if not isinstance(value, dict | list):
        raise wrong_form(value, "a range such as {first: 2, last: 7}, or a list of members")
    return Range if isinstance(value, dict) else list[Number]


def number_or(number: Any, other: Any) -> OneOf:
    """A plain number, or a mapping of the other form."""
    return OneOf((number, other), lambda value: other if isinstance(value, dict) else number)


def number_or_by_year(number: Any, by_year: type[Model]) -> OneOf:
    def pick(value: Any) -> Any:
        if isinstance(value, dict) and all(as_number(key) is not None for key in value):
            raise complaint("has years for its keys.", "Write {by_year: {2025: ..., 2027: ...}}.")
        return by_year if isinstance(value, dict) else number

    return OneOf((number, by_year), pick)


def one_or_list(form: Any) -> OneOf:
    return OneOf((form, list[form]), lambda value: list[form] if isinstance(value, list) else form)


def _number_or_name(number: Any) -> OneOf:
    def pick(value: Any) -> Any:
        is_name = isinstance(value, str) and re.search(r"[^\W\d_]", value)
        return Text if is_name and as_number(value) is None else number

    return OneOf((number, Text), pick)


Members = Annotated[Range | list[float], OneOf((Range, list[Number]), _pick_members)]
PositiveOrEstimate = Annotated[float | ScaledEstimate, number_or(Positive, ScaledEstimate)]


class ShareByYear(Model):
    """A share that changes."""

    by_year: dict[str, Share] = Field(description="Each holds until the next.")


ShareOrByYear = Annotated[float | ShareByYear, number_or_by_year(Share, ShareByYear)]

Level = Annotated[float | str, _number_or_name(NotNegative)]
