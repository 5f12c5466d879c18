"""The `objectives` section."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fishdsl.spec.base import Model, complaint
from fishdsl.spec.values import (
    BIOMASS,
    F_LEVEL,
    SPAWNERS,
    Level,
    PositiveShare,
    Range,
    Text,
    Truth,
    Within,
    Year,
)

KINDS = (
    "ssb_above",
    "biomass_above",
    "mean_catch_above",
    "catch_change_below",
    "f_below",
    "spr_above",
)
_BY_YEAR = ("ssb_above", "biomass_above", "f_below")


class Objective(Model):
    """One thing that a policy must achieve, with one of the first six keys."""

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
    f_below: Annotated[Level | None, F_LEVEL] = Field(
        default=None, description="The most F, as the mean over `fbar_ages` where there are any."
    )
    spr_above: PositiveShare | None = Field(
        default=None, description="The least SSB per recruit, of unfished, in the last year."
    )
    year: Year | None = Field(default=None, description="For SSB, biomass or F: the year judged.")
    each_year: Truth = Field(
        default=False, description="Or true: each year by itself must have the probability."
    )
    always: Truth = Field(default=False, description="Or true: it must hold in all years together.")
    years: Range | None = Field(default=None, description="Count only these years.")
    probability: PositiveShare = Field(default=0.5, description="The chance that it must have.")
    description: Text = Field(default="", description="Free text for reports.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.require_one_of(*KINDS)
        timings = (self.year is not None) + self.always + self.each_year
        if self.kind in _BY_YEAR and timings != 1:
            raise complaint("needs either `year`, `each_year: true` or `always: true`.")
        if self.kind == "spr_above" and (self.always or self.each_year):
            raise complaint("is judged in one year, so it takes no `each_year` or `always`.")
        if self.kind in ("mean_catch_above", "catch_change_below") and timings:
            mend = "`years: {first: ..., last: ...}` can narrow them."
            raise complaint("covers all years, so it takes no `year` or `always`.", mend)
        if self.year is not None:
            self.require_one_of("year", "years")
        return self

    @property
    def kind(self) -> str:
        return next(kind for kind in KINDS if getattr(self, kind) is not None)
