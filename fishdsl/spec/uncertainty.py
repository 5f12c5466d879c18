"""The `uncertainty` section."""

from typing import Annotated, Literal

from pydantic import Field

from fishdsl import limits
from fishdsl.spec.base import Model
from fishdsl.spec.values import Correlation, Spread, Truth, Within


class RecruitmentNoise(Model):
    """Lognormal year-to-year variation in recruits."""

    sigma: Spread = Field(description="The standard deviation of log recruits about the curve.")
    rho: Correlation = Field(default=0.0, description="The correlation of one year with the next.")
    centre: Literal["mean", "median"] | None = Field(
        default=None,
        description="What the curve is of the recruits: by default their `mean`, "
        "or the `median` for a curve from an estimate.",
    )


class Error(Model):
    """A lognormal multiplier with a mean of 1."""

    cv: Spread = Field(description="Its coefficient of variation, such as 0.2.")


class LastingError(Error):
    """A lognormal multiplier with a mean of 1, which may persist from year to year."""

    rho: Correlation = Field(default=0.0, description="The correlation of one year with the next.")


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
    implementation: Error | None = Field(
        default=None, description="The catch taken against that set."
    )
    estimates: Truth = Field(
        default=False,
        description="Draw M, current F and lambda from the errors of their estimates.",
    )
