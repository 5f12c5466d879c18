"""The `objectives` section."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fishdsl.spec.base import Model, complaint
from fishdsl.spec.values import BIOMASS, SPAWNERS, Level, PositiveShare, Truth, Within, Year

KINDS = ("ssb_above", "biomass_above", "mean_catch_above", "catch_change_below")


class Objective(Model):
    """One thing that a policy must achieve, with one of the first four keys."""

    ssb_above: Annotated[Level | None, SPAWNERS] = Field(
        default=None, description="The SSB to keep above."
    )
    biomass_above: Annotated[Level | None, BIOMASS] = Field(
        default=None, description="The total biomass to keep above."
    )
    mean_catch_above: Annotated[Level | None, BIOMASS] = Field(
        default=None, description="The least mean yearly catch."
    )
    catch_change_below: Annotated[float, Within(above=0, is_share=True)] | None = Field(
        default=None,
        description="The most catch variability: the sum of changes over the sum of catches.",
    )
    year: Year | None = Field(default=None, description="For SSB or biomass: the year that counts.")
    always: Truth = Field(
        default=False, description="Or true: the stock must stay above in every year."
    )
    probability: PositiveShare = Field(default=0.5, description="The chance that it must have.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.require_one_of(*KINDS)
        timings = (self.year is not None) + self.always
        if self.kind in KINDS[:2] and timings != 1:
            raise complaint("needs either `year` or `always: true`, and not both.")
        if self.kind in KINDS[2:] and timings:
            raise complaint("covers all years, so it takes no `year` or `always`.")
        return self

    @property
    def kind(self) -> str:
        return next(kind for kind in KINDS if getattr(self, kind) is not None)
