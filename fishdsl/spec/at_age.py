"""The forms of a value that varies with age, and the growth curve behind them."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fishdsl.spec.base import Model, OneOf, by_tag, complaint
from fishdsl.spec.data import DataFile
from fishdsl.spec.from_history import YearsToTake, or_reference
from fishdsl.spec.values import (
    LENGTH,
    FromEstimate,
    NotNegative,
    Number,
    Positive,
    ScaledEstimate,
    Text,
    Truth,
    Within,
    as_number,
)

_LengthSpread = Annotated[float, Within(least=0, most=0.5, hint="Write 0.1 or 10%.", is_share=True)]
_CV = "The spread of lengths at each age, as a share of the mean."


class VonBertalanffy(Model):
    """Length = linf × (1 − exp(−k × (age − t0)))."""

    model: Literal["von_bertalanffy"]
    linf: Annotated[Positive, LENGTH] = Field(description="The length that old fish approach.")
    k: Positive = Field(description="How fast they approach it, per year.")
    t0: Number = Field(description="The age at which the curve gives a length of zero.")
    cv: _LengthSpread = Field(default=0.0, description=_CV)
    error: FromEstimate | None = Field(
        default=None, description="A fit whose errors its parameters take, under `estimates: true`."
    )


class EstimatedGrowth(FromEstimate):
    """Growth from a `von_bertalanffy` estimate."""

    cv: _LengthSpread = Field(default=0.0, description=_CV)


_GROWTH = or_reference(EstimatedGrowth, OneOf((VonBertalanffy,), by_tag("model", VonBertalanffy)))
Growth = Annotated[VonBertalanffy | EstimatedGrowth, _GROWTH]


class GrowthBySex(Model):
    """A growth curve for each sex."""

    females: Growth = Field(description="That of females.")
    males: Growth = Field(description="That of males.")


def is_by_sex(value: Any) -> bool:
    return isinstance(value, dict) and bool(value.keys() & {"females", "males"})


StockGrowth = Annotated[
    VonBertalanffy | EstimatedGrowth | GrowthBySex,
    OneOf(
        (*_GROWTH.forms, GrowthBySex),
        lambda value: GrowthBySex if is_by_sex(value) else _GROWTH.pick(value),
    ),
]


class Power(Model):
    """a × length^b, in the file's units."""

    model: Literal["power"]
    a: Positive = Field(description="The value at a length of 1.")
    b: Annotated[float, Within(least=-10, most=10)] = Field(description="The exponent.")


class Logistic(Model):
    """An S-shaped rise from 0 to 1, by age or by length."""

    model: Literal["logistic"]
    age50: Number | None = Field(default=None, description="The age at which it reaches one half.")
    age95: Number | None = Field(default=None, description="The age at which it reaches 0.95.")
    length50: Annotated[Positive | None, LENGTH] = Field(
        default=None, description="The length at a half."
    )
    length95: Annotated[Positive | None, LENGTH] = Field(
        default=None, description="The length at 0.95."
    )

    @model_validator(mode="after")
    def _rises(self) -> Self:
        self.require_one_set_of(("age50", "age95"), ("length50", "length95"))
        by = "length" if self.age50 is None else "age"
        half, most = getattr(self, f"{by}50"), getattr(self, f"{by}95")
        if most <= half:
            text = f"is {most:g}, but must be above {by}50, which is {half:g}."
            raise complaint(text, "For a sharp step, use `knife_edge`.", at=(f"{by}95",))
        return self


class KnifeEdge(Model):
    """0 below an age or a length, and 1 from there on."""

    model: Literal["knife_edge"]
    age: NotNegative | None = Field(default=None, description="The first age with a value of 1.")
    length: Annotated[NotNegative | None, LENGTH] = Field(
        default=None, description="Or the first length."
    )

    @model_validator(mode="after")
    def _one_edge(self) -> Self:
        self.require_one_of("age", "length")
        return self


class Dome(Model):
    """Two halves of a normal curve that meet at a height of 1."""

    model: Literal["dome"]
    peak: NotNegative = Field(description="The age or length at the top.")
    left_sd: Positive = Field(description="The standard deviation of the rising side.")
    right_sd: Positive = Field(description="The standard deviation of the falling side.")
    by: Literal["age", "length"] = Field(description="What the other three are measured in.")


class Lorenzen(Model):
    """Natural mortality in inverse proportion to mean length."""

    model: Literal["lorenzen"]
    m: Positive = Field(description="Natural mortality at the reference age.")
    age: NotNegative = Field(description="The reference age.")


class TableAtAge(YearsToTake, DataFile):
    """Values at age from a table, or their mean over years."""

    column: Text | None = Field(
        default=None, description="Its heading; by default the key's own name."
    )


class EstimateAtAge(YearsToTake, ScaledEstimate):
    """Values at age from an estimate. Of a history, they are those of the years that it names."""

    total: Positive | None = Field(
        default=None, description="Under `initial`: the sum that an age composition is raised to."
    )
    sampled_from: Literal["stock", "catch"] | None = Field(
        default=None,
        description="Under `initial`: `catch` corrects the composition for selectivity. "
        "The default is `stock`.",
    )


# Whether the key is that of a share, and so may hold a percentage, is checked when it is resolved.
_Listed = Annotated[float, Within(least=0, is_share=True)]

Curve = Power | Logistic | KnifeEdge | Dome | Lorenzen
_CURVES = (Power, Logistic, KnifeEdge, Dome, Lorenzen)
_pick_curve = by_tag("model", *_CURVES)

SingleValue = float | list[float] | dict[str, float] | Curve | TableAtAge | EstimateAtAge


class _AtAgeForms:
    """Listed only when asked for, since some of the forms hold values at age themselves."""

    def __iter__(self) -> Iterator[Any]:
        listed = (_Listed, list[_Listed], dict[str, _Listed])
        return iter((*listed, *_CURVES, TableAtAge, EstimateAtAge, BySex, ByYear, Resample, Drawn))


def pick_at_age(value: Any) -> Any:
    if not isinstance(value, dict):
        return list[_Listed] if isinstance(value, list) else _Listed
    if "from" in value:
        return EstimateAtAge
    if value.keys() & {"file", "column", "year", "mean_of_years", "resample_years"}:
        return TableAtAge
    if is_by_sex(value):
        return BySex
    for key, model in (("by_year", ByYear), ("resample", Resample), ("mean", Drawn)):
        if key in value:
            return model
    if "model" not in value and any(as_number(key.rstrip("+")) is not None for key in value):
        return dict[str, _Listed]
    return _pick_curve(value)


AT_AGE_FORMS = _AtAgeForms()
AT_AGE = OneOf(AT_AGE_FORMS, pick_at_age, name="AtAge")
_Inner = Annotated[Any, AT_AGE]


class BySex(Model):
    """A value for each sex. With one of these, the stock has two sexes."""

    females: _Inner = Field(description="That of females.")
    males: _Inner = Field(description="That of males.")


class ByYear(Model):
    """A value that changes. Reference points use the last."""

    by_year: dict[str, _Inner] = Field(description="Each holds until the next.")


class Resample(Model):
    """Past years written out, as `resample_years` takes them from a table."""

    resample: dict[str, list[_Listed]] = Field(
        description="A list of values at age for each past year."
    )


class Drawn(Model):
    """A value that each age of each replicate draws by itself, lognormal about a mean."""

    mean: _Inner = Field(description="The mean, which reference points use.")
    cv: _Inner = Field(description="The coefficient of variation at each age.")
    drawn: Literal["once", "yearly"] = Field(description="Whether a draw lasts the replicate.")
    at_most: Positive | None = Field(
        default=None,
        description="A draw above it is drawn again, which lowers the mean. For a share it is 1.",
    )
    peak_of_one: Truth = Field(default=False, description="Divide each draw by its highest age.")
    draw_name: Text | None = Field(
        default=None, description="Values that carry the same name rise and fall together."
    )


AtAgeValue = SingleValue | BySex | ByYear | Resample | Drawn
AtAge = Annotated[AtAgeValue, AT_AGE]

WEIGHT_KEYS = ("weight", "spawning_weight", "catch_weight", "landed_weight", "discard_weight")
SHARE_KEYS = ("maturity", "retention", "discard_mortality")
AT_AGE_KEYS = (
    *("length", *WEIGHT_KEYS, *SHARE_KEYS, "fecundity", "natural_mortality", "selectivity"),
    *("numbers", "females", "biomass", "past_ssb"),
)
