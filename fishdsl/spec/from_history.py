"""How a value is taken from some years of a table, or of a stock's history."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from fishdsl.spec.base import Model, OneOf
from fishdsl.spec.values import Count, FromEstimate, Range, ScaledEstimate, Year, number_or

YEAR_KEYS = ("year", "mean_of_years", "geometric_mean_of_years", "resample_years", "years")

_Years = Annotated[int | Range, number_or(Count, Range)]


class MeanOfYears(Model):
    year: Year | None = Field(default=None, description="One year of a table or a history.")
    mean_of_years: _Years | None = Field(
        default=None,
        description="Or the mean of these years. A number means the last so many, which in a "
        "history end with its last catch.",
    )

    @model_validator(mode="after")
    def _one_choice_of_years(self) -> Self:
        if len(years_chosen(self)) > 1:
            self.require_one_of(*years_chosen(self))
        return self


class YearsToTake(MeanOfYears):
    resample_years: Range | None = Field(
        default=None, description="Or one of these years, drawn for each year of each replicate."
    )


def years_chosen(source: Model) -> dict[str, int | Range]:
    """Its keys that choose years, with their values."""
    return {key: value for key in YEAR_KEYS if (value := vars(source).get(key)) is not None}


class PastF(MeanOfYears, ScaledEstimate):
    """A history's mean F over `fbar_ages` and these years."""


class PastSpawningTime(MeanOfYears, FromEstimate):
    """A history's shares of F and M before spawning."""


class PastRecruits(MeanOfYears, ScaledEstimate):
    """The recruits of a history, as one number."""

    geometric_mean_of_years: _Years | None = Field(
        default=None, description="Or the geometric mean of these years."
    )


class PastRecruitsToDraw(ScaledEstimate):
    """The recruits of a history, to draw from."""

    years: _Years | None = Field(
        default=None, description="Those of these years; by default all up to its last catch."
    )


def is_reference(value: Any) -> bool:
    return isinstance(value, dict) and "from" in value


def or_reference(reference: type[Model], others: OneOf) -> OneOf:
    """The other forms, or a mapping with `from`."""
    return OneOf(
        (*others.forms, reference),
        lambda value: reference if is_reference(value) else others.pick(value),
    )
