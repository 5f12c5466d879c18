"""The `dynamics` section: hypotheses about how the stock renews itself."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fishdsl.spec.base import Model, OneOf, by_tag, complaint
from fishdsl.spec.uncertainty import RecruitmentNoise
from fishdsl.spec.values import (
    NUMBERS,
    SPAWNERS,
    FromEstimate,
    NotNegative,
    Positive,
    PositiveOrEstimate,
    ScaledEstimate,
    Truth,
    Within,
    number_or,
)

_STEEPNESS = "The share of unfished recruits that 20% of unfished SSB produces."


class _Noisy(Model):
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


class _TwoWayCurve(_Noisy):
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


class HockeyStick(_Noisy):
    """Recruits = plateau × min(1, SSB / breakpoint)."""

    model: Literal["hockey_stick"]
    plateau: Annotated[Positive, NUMBERS] = Field(description="Recruits above the breakpoint.")
    breakpoint: Annotated[Positive, SPAWNERS] = Field(description="The SSB below which they fall.")


class Constant(_Noisy):
    """The same recruits whatever the SSB."""

    model: Literal["constant"]
    recruits: Annotated[Positive, NUMBERS] = Field(description="Recruits each year.")


class Resample(Model):
    """Recruits drawn from past ones, whatever the SSB."""

    model: Literal["resample"]
    recruits: Annotated[list[NotNegative], NUMBERS] = Field(description="The past recruits.")
    interpolate: Truth = Field(default=False, description="Also draw the values between them.")

    @model_validator(mode="after")
    def _some_recruits(self) -> Self:
        if not any(self.recruits):
            raise complaint("needs at least one value above zero.", at=("recruits",))
        return self


class EstimatedDynamics(FromEstimate, _Noisy):
    """From a `stock_recruit`, `population_growth` or `density_dependence` estimate."""


_MODELS = (Leslie, BevertonHolt, Ricker, HockeyStick, Constant, Resample)
_pick_model = by_tag("model", *_MODELS)


def _pick(value: Any) -> Any:
    return EstimatedDynamics if isinstance(value, dict) and "from" in value else _pick_model(value)


Dynamics = Annotated[
    Leslie | BevertonHolt | Ricker | HockeyStick | Constant | Resample | EstimatedDynamics,
    OneOf((*_MODELS, EstimatedDynamics), _pick),
]
