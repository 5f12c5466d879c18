"""The `units` and `stock` sections."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fishdsl.spec.at_age import AT_AGE_FORMS, AtAge, AtAgeValue, Growth, pick_at_age
from fishdsl.spec.base import Model, OneOf, complaint
from fishdsl.spec.data import FileOptions
from fishdsl.spec.values import (
    BIOMASS,
    F_LEVEL,
    LENGTH,
    NUMBERS,
    WEIGHT,
    Age,
    Level,
    NotNegative,
    Positive,
    PositiveOrEstimate,
    PositiveShare,
    Range,
    Share,
    Text,
    Truth,
    Year,
    number_or,
)


class Units(Model):
    """The units of all input and output."""

    length: Literal["mm", "cm", "m", "in"] | None = Field(default=None, description="Of a fish.")
    weight: Literal["g", "kg", "lb"] | None = Field(
        default=None, description="Of one fish. A file with a stock must give it."
    )
    biomass: Literal["kg", "t", "kt", "lb"] = Field(
        default="t", description="Of biomass and catch."
    )
    numbers: Literal["fish", "thousands", "millions"] = Field(
        default="fish", description="Of numbers at age and recruits."
    )


class Ages(Model):
    """The ages that the stock is followed through."""

    first: Age = Field(description="The age at which fish recruit.")
    last: Age = Field(description="The oldest age.")
    plus_group: Truth = Field(
        description="true if the last age also holds all older fish; false if none outlive it."
    )

    @model_validator(mode="after")
    def _two_or_more(self) -> Self:
        if self.last <= self.first:
            raise complaint(f"is {self.last}, but must be above `first`.", at=("last",))
        return self


class TotalMortality(Model):
    """The F at which the mean of M + F × selectivity over some ages is Z."""

    z: PositiveOrEstimate = Field(description="Total mortality: a number, or `{from: NAME}`.")
    ages: Range | None = Field(
        default=None,
        description="The ages that Z holds for; by default the estimate's, or `fbar_ages`.",
    )


class Samples(FileOptions):
    """Starting numbers as bootstrap or MCMC draws. Replicates take the rows in turn."""

    samples: Annotated[
        str | list[list[float]],
        OneOf(
            (Text, list[list[NotNegative]]),
            lambda value: list[list[NotNegative]] if isinstance(value, list) else Text,
        ),
    ] = Field(description="A file with one draw on each line, or a list of such rows.")


class Equilibrium(Model):
    """The numbers that steady recruitment and a steady F would leave."""

    f: Annotated[Level, F_LEVEL] = Field(description="The steady F.")
    recruits: Annotated[Positive, NUMBERS] = Field(description="The yearly recruits, both sexes.")


def _pick_numbers(value: Any) -> Any:
    return Samples if isinstance(value, dict) and "samples" in value else pick_at_age(value)


def _pick_past(value: Any) -> Any:
    if isinstance(value, dict):
        return dict[str, NotNegative]
    return list[NotNegative] if isinstance(value, list) else NotNegative


_StartingNumbers = Annotated[AtAgeValue | Samples, OneOf((*AT_AGE_FORMS, Samples), _pick_numbers)]
_PastSsb = Annotated[
    float | list[float] | dict[str, float],
    OneOf((NotNegative, list[NotNegative], dict[str, NotNegative]), _pick_past),
]


class Initial(Model):
    """The stock at the start of the first year."""

    year: Year = Field(description="The first year of the projection.")
    numbers: Annotated[_StartingNumbers | None, NUMBERS] = Field(
        default=None, description="Numbers at age, both sexes."
    )
    females: Annotated[AtAge | None, NUMBERS] = Field(
        default=None, description="Or females at age."
    )
    biomass: Annotated[AtAge | None, BIOMASS] = Field(
        default=None, description="Or biomass at age."
    )
    equilibrium: Equilibrium | None = Field(default=None, description="Or a steady state.")
    past_ssb: Annotated[_PastSsb | None, BIOMASS] = Field(
        default=None,
        description="SSB before the first year: by year, as a list that ends with the year "
        "before, or one number for all.",
    )
    catch: Annotated[NotNegative | None, BIOMASS] = Field(
        default=None, description="The catch of the year before, for `max_catch_change`."
    )

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.require_one_of("numbers", "females", "biomass", "equilibrium")
        return self


class Stock(Model):
    """Biology, fishery and starting numbers."""

    ages: Ages = Field(description="Such as `{first: 1, last: 10, plus_group: true}`.")
    growth: Growth | None = Field(default=None, description="The growth curve.")
    length: Annotated[AtAge | None, LENGTH] = Field(
        default=None, description="Mean length at age; by default from `growth`."
    )
    weight: Annotated[AtAge, WEIGHT] = Field(description="The weight of one fish at each age.")
    catch_weight: Annotated[AtAge | None, WEIGHT] = Field(
        default=None, description="The weight of one fish in the catch; by default `weight`."
    )
    maturity: AtAge = Field(description="The share of each age that is mature.")
    fecundity: AtAge | None = Field(
        default=None, description="Eggs per mature female; weight stands in without it."
    )
    female_fraction: PositiveShare = Field(
        default=0.5, description="The share of fish that are female."
    )
    natural_mortality: AtAge = Field(description="M, per year.")
    selectivity: AtAge = Field(description="Fishing mortality at age is F times this.")
    fbar_ages: Range | None = Field(
        default=None, description="Makes every F the mean fishing mortality over these ages."
    )
    spawning_time: Share = Field(
        default=0.0, description="The share of the year gone by at spawning."
    )
    current_f: Annotated[float | TotalMortality, number_or(NotNegative, TotalMortality)] | None = (
        Field(default=None, description="Today's F.")
    )
    initial: Initial | None = Field(default=None, description="Where projections start.")
