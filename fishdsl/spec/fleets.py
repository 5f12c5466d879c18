"""The `fleets` section, and size limits."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fishdsl.spec.at_age import AtAge
from fishdsl.spec.base import Model, complaint
from fishdsl.spec.values import LENGTH, WEIGHT, NotNegative, Positive, Range, Text, one_or_list


class SizeLimit(Model):
    """The lengths that may be landed. Other fish are still caught, and are released."""

    min: Annotated[NotNegative | None, LENGTH] = Field(
        default=None, description="The shortest fish that may be kept."
    )
    max: Annotated[Positive | None, LENGTH] = Field(
        default=None, description="The longest fish that may be kept."
    )
    protect: Annotated[Range | None, LENGTH] = Field(
        default=None, description="A range of lengths that must be released."
    )
    fleets: Annotated[str | list[str], one_or_list(Text)] | None = Field(
        default=None, description="The fleets that it binds; by default all."
    )
    discard_mortality: AtAge | None = Field(
        default=None, description="The share of released fish that die, in place of the fleets'."
    )

    @model_validator(mode="after")
    def _leaves_some_fish(self) -> Self:
        if (self.min, self.max, self.protect) == (None, None, None):
            raise complaint("needs `min`, `max` or `protect`.", "For no limit, write {min: 0}.")
        if self.min is not None and self.max is not None and self.max <= self.min:
            text = f"is {self.max:g}, but must be above min, which is {self.min:g}."
            mend = "To release the fish between two lengths, use `protect: {first: .., last: ..}`."
            raise complaint(text, mend, at=("max",))
        return self


class Catching(Model):
    """What becomes of the fish that are caught. The stock's values are the fleets' defaults."""

    catch_weight: Annotated[AtAge | None, WEIGHT] = Field(
        default=None, description="The weight of one fish in the catch; by default `weight`."
    )
    retention: AtAge | None = Field(
        default=None, description="The share of caught fish that are landed; by default all."
    )
    discard_mortality: AtAge | None = Field(
        default=None, description="The share of released fish that die. Needed once any are."
    )
    landed_weight: Annotated[AtAge | None, WEIGHT] = Field(
        default=None, description="The weight of one landed fish; by default `catch_weight`."
    )
    discard_weight: Annotated[AtAge | None, WEIGHT] = Field(
        default=None, description="The weight of one released fish; by default `catch_weight`."
    )


class Fleet(Catching):
    """One way of catching the stock."""

    selectivity: AtAge = Field(description="Its fish are caught at its F times this.")
    current_f: NotNegative | None = Field(
        default=None, description="Its part of today's F. The stock's F is split in this ratio."
    )
