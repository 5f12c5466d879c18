"""The `dynamics` section: hypotheses about how the stock renews itself."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fishdsl.spec.base import Model, OneOf, by_tag, complaint
from fishdsl.spec.from_history import PastRecruits, PastRecruitsToDraw, or_reference
from fishdsl.spec.uncertainty import RecruitmentNoise
from fishdsl.spec.values import (
    NUMBERS,
    SPAWNERS,
    FromEstimate,
    Multiplier,
    NotNegative,
    Positive,
    PositiveOrEstimate,
    ScaledEstimate,
    ShareOrByYear,
    Text,
    Truth,
    Within,
    number_or,
    number_or_by_year,
)

_STEEPNESS = "The share of unfished recruits that 20% of unfished SSB produces."


class Entry(Model):
    description: Text = Field(default="", description="Free text for reports.")
    weight: Multiplier | None = Field(
        default=None, description="How much it counts in the ranking of policies; by default 1."
    )


class _Noisy(Entry):
    recruitment: RecruitmentNoise | None = Field(
        default=None,
        description="Its own variation in recruits, in place of that under `uncertainty`.",
    )


class Leslie(_Noisy):
    """A Leslie matrix: recruits are in proportion to eggs."""

    model: Literal["leslie"]
    lambda_: PositiveOrEstimate | None = Field(
        default=None,
        alias="lambda",
        description="The stock's observed yearly growth at `current_f`.",
    )
    first_year_survival: Positive | None = Field(
        default=None, description="Or the survival from egg to the first age."
    )
    alpha: Annotated[float | ScaledEstimate, number_or(NotNegative, ScaledEstimate)] = Field(
        default=0.0,
        description="Crowding: next year's numbers are divided by 1 + alpha × all females.",
    )

    @model_validator(mode="after")
    def _one_rate(self) -> Self:
        self.require_one_of("lambda_", "first_year_survival")
        return self


class _Fittable(_Noisy):
    error: FromEstimate | None = Field(
        default=None, description="A fit whose errors its parameters take, under `estimates: true`."
    )


class _TwoWayCurve(_Fittable):
    r0: Annotated[Positive | None, NUMBERS] = Field(default=None, description="Unfished recruits.")
    a: Positive | None = Field(default=None, description="With `b`, in place of steepness and r0.")
    b: Positive | None = Field(default=None, description="See the curve's equation.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        self.require_one_set_of(("steepness", "r0"), ("a", "b"))
        return self


class BevertonHolt(_TwoWayCurve):
    """Recruits = a × SSB / (b + SSB)."""

    model: Literal["beverton_holt"]
    steepness: (
        Annotated[float, Within(above=0.2, most=1, hint=_STEEPNESS, is_share=True)] | None
    ) = Field(default=None, description=_STEEPNESS)


class Ricker(_TwoWayCurve):
    """Recruits = a × SSB × exp(−b × SSB)."""

    model: Literal["ricker"]
    steepness: (
        Annotated[float, Within(above=0.2, most=20, hint=_STEEPNESS, is_share=True)] | None
    ) = Field(default=None, description=_STEEPNESS)


class Shepherd(_Noisy):
    """Recruits = a × SSB / (1 + (SSB / b)^power)."""

    model: Literal["shepherd"]
    a: Positive = Field(description="Recruits for each unit of SSB, in a sparse stock.")
    b: Annotated[Positive, SPAWNERS] = Field(description="The SSB at which that has halved.")
    power: Annotated[float, Within(least=0.05, most=50)] = Field(
        description="1 gives a Beverton-Holt curve; above 1, recruits fall again at high SSB."
    )


class HockeyStick(_Fittable):
    """Recruits = plateau × min(1, SSB / breakpoint)."""

    model: Literal["hockey_stick"]
    plateau: Annotated[Positive, NUMBERS] = Field(description="Recruits above the breakpoint.")
    breakpoint: Annotated[Positive, SPAWNERS] = Field(description="The SSB below which they fall.")


class RecruitsByYear(Model):
    """Recruits that change."""

    by_year: dict[str, Annotated[float | PastRecruits, number_or(Positive, PastRecruits)]] = Field(
        description="Each holds until the next."
    )


class Constant(_Noisy):
    """The same recruits whatever the SSB."""

    model: Literal["constant"]
    recruits: Annotated[
        float | RecruitsByYear | PastRecruits,
        or_reference(PastRecruits, number_or_by_year(Positive, RecruitsByYear)),
        NUMBERS,
    ] = Field(description="Recruits each year.")


_PastRecruits = Annotated[
    list[float] | PastRecruitsToDraw, number_or(list[NotNegative], PastRecruitsToDraw)
]


class Resample(Entry):
    """Recruits drawn from past ones."""

    model: Literal["resample"]
    recruits: Annotated[_PastRecruits | None, NUMBERS] = Field(
        default=None, description="The past recruits."
    )
    recruits_per_ssb: list[NotNegative] | None = Field(
        default=None, description="Or past recruits for each unit of SSB, which SSB multiplies."
    )
    breakpoint: Annotated[Positive | None, SPAWNERS] = Field(
        default=None, description="With `recruits`: the SSB below which they fall in proportion."
    )
    interpolate: Truth = Field(default=False, description="Also draw the values between them.")

    @model_validator(mode="after")
    def _some_recruits(self) -> Self:
        self.require_one_of("recruits", "recruits_per_ssb")
        if self.breakpoint:
            self.require_one_of("breakpoint", "recruits_per_ssb")
        key = "recruits" if self.recruits is not None else "recruits_per_ssb"
        if isinstance(values := getattr(self, key), list) and not any(values):
            raise complaint("needs at least one value above zero.", at=(key,))
        return self


class EstimatedDynamics(FromEstimate, _Noisy):
    """From a `stock_recruit`, `population_growth` or `density_dependence` estimate."""


def _one_of(*models: type[Model]) -> OneOf:
    return or_reference(EstimatedDynamics, OneOf(models, by_tag("model", *models)))


_CURVES = (BevertonHolt, Ricker, Shepherd, HockeyStick, Constant, Resample)


class BySsb(_Noisy):
    """Recruits from one of two dynamics, by the SSB that spawned them."""

    model: Literal["by_ssb"]
    breakpoint: Annotated[Positive, SPAWNERS] = Field(description="The SSB that parts them.")
    below: Annotated[Entry, _one_of(*_CURVES)] = Field(description="At that SSB or less.")
    above: Annotated[Entry, _one_of(*_CURVES)] = Field(description="At any higher SSB.")


class Mixture(_Noisy):
    """Each year of each replicate takes its recruits from one of several dynamics."""

    model: Literal["mixture"]
    parts: dict[str, Annotated[Entry, _one_of(*_CURVES, BySsb)]] = Field(
        description="The dynamics, by names of your own."
    )
    probabilities: dict[str, ShareOrByYear] = Field(
        description="The chance of each part, which must add up to 1."
    )


Dynamics = Annotated[Entry, _one_of(Leslie, *_CURVES, BySsb, Mixture)]
