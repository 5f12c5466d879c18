"""The `uncertainty` section."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fishdsl import limits
from fishdsl.spec.base import Model, OneOf, complaint
from fishdsl.spec.values import Correlation, FromEstimate, Spread, Truth, Within, number_or

_Residual = Annotated[float, Within(least=-10, most=10, hint="It is a natural logarithm.")]
_Residuals = Annotated[
    list[float] | FromEstimate,
    OneOf(
        (list[_Residual], FromEstimate),
        lambda value: FromEstimate if isinstance(value, dict) else list[_Residual],
    ),
]


class RecruitmentNoise(Model):
    """Lognormal year-to-year variation in recruits."""

    sigma: Spread | None = Field(
        default=None,
        description="The standard deviation of log recruits about the curve. For a curve from an "
        "estimate it may be left out, and the fit's sigma and rho then serve.",
    )
    rho: Correlation | None = Field(
        default=None, description="The correlation of one year with the next; by default 0."
    )
    centre: Literal["mean", "median", "mean_as_fitted"] | None = Field(
        default=None,
        description="What the curve is of the recruits: by default their `mean`, or the `median` "
        "for a curve from an estimate. `mean` first raises that; `mean_as_fitted` does not.",
    )
    clip: Annotated[float, Within(least=0.5)] | None = Field(
        default=None, description="Deviations are held within this many sigma."
    )
    last_residual: Annotated[float | FromEstimate, number_or(_Residual, FromEstimate)] | None = (
        Field(
            default=None, description="The log residual of the year before the first that is drawn."
        )
    )
    residuals: _Residuals | None = Field(
        default=None, description="Log residuals to draw from, in place of `sigma`."
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.residuals is not None:
            for key in ("sigma", "rho", "last_residual"):
                self.require_one_of("residuals", key)
        if isinstance(self.residuals, list) and len(self.residuals) < 2:
            raise complaint("needs at least two values.", at=("residuals",))
        return self


class Error(Model):
    """A lognormal multiplier with a mean of 1."""

    cv: Spread = Field(description="Its coefficient of variation, such as 0.2.")


class LastingError(Error):
    """A lognormal multiplier with a mean of 1, which may persist from year to year."""

    rho: Correlation = Field(default=0.0, description="The correlation of one year with the next.")


class ImplementationError(Model):
    """A lognormal multiplier on what the fleets really do."""

    cv: Spread = Field(description="The coefficient of variation of the whole series.")
    rho: Correlation = Field(default=0.0, description="The correlation of one year with the next.")
    acts_on: Literal["catch", "f"] = Field(default="catch", description="What it multiplies.")
    centre: Literal["mean", "median"] = Field(default="mean", description="Which of these is 1.")


class Uncertainty(Model):
    """What is drawn at random in each replicate of a projection."""

    replicates: (
        Annotated[
            int,
            Within(least=1, most=limits.REPLICATES, whole=True, hint="That is the limit on them."),
        ]
        | None
    ) = Field(default=None, description="How many futures to draw; by default 1,000.")
    seed: Annotated[int, Within(least=0, most=2**53, whole=True)] = Field(
        default=1, description="The same seed gives the same numbers."
    )
    recruitment: RecruitmentNoise | None = Field(default=None, description="Variation in recruits.")
    initial: Error | None = Field(
        default=None, description="Error in the size of the starting stock."
    )
    natural_mortality: Error | None = Field(default=None, description="Error in M.")
    assessment: LastingError | None = Field(
        default=None, description="Error in the stock as a policy sees it each year."
    )
    implementation: ImplementationError | None = Field(
        default=None, description="The catch taken against that set."
    )
    estimates: Truth = Field(
        default=False,
        description="Draw what comes `from` an estimate from its error: M, current F, lambda, and "
        "fitted growth, maturity and stock-recruit curves.",
    )
