"""The `units` and `stock` sections."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fishdsl import limits
from fishdsl.spec.at_age import AtAge, AtAgeValue, StockGrowth, is_by_sex, pick_at_age
from fishdsl.spec.base import Model, OneOf, complaint
from fishdsl.spec.data import FileOptions
from fishdsl.spec.fleets import Catching, SizeLimit
from fishdsl.spec.from_history import (
    PastF,
    PastSpawningTime,
    YearsToTake,
    is_reference,
    or_reference,
    years_chosen,
)
from fishdsl.spec.values import (
    BIOMASS,
    F_LEVEL,
    LENGTH,
    NUMBERS,
    SPAWNERS,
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
    Within,
    Year,
    number_or,
)

ALWAYS_SERVED = ("weight", "maturity", "natural_mortality")
_STARTS = ("numbers", "females", "biomass", "equilibrium")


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


class SamplesBySex(Model):
    """Starting samples of each sex, with as many rows in one as in the other."""

    females: Samples = Field(description="Those of females.")
    males: Samples = Field(description="Those of males.")


class SpawningShares(Model):
    """Separate shares of the year's mortality that come before spawning."""

    fishing: Share = Field(description="The share of F.")
    natural: Share = Field(description="The share of M.")


_OneSpawningTime = Annotated[
    float | SpawningShares | PastSpawningTime,
    or_reference(PastSpawningTime, number_or(Share, SpawningShares)),
]


class SpawningByYear(Model):
    """A spawning time that changes."""

    by_year: dict[str, _OneSpawningTime] = Field(description="Each holds until the next.")


def _pick_spawning_time(value: Any) -> Any:
    if not isinstance(value, dict):
        return Share
    return SpawningByYear if "by_year" in value else SpawningShares


def _pick_numbers(value: Any) -> Any:
    if is_by_sex(value) and any(isinstance(v, dict) and "samples" in v for v in value.values()):
        return SamplesBySex
    return Samples if isinstance(value, dict) and "samples" in value else pick_at_age(value)


def _pick_past(value: Any) -> Any:
    if isinstance(value, dict):
        return dict[str, NotNegative]
    return list[NotNegative] if isinstance(value, list) else NotNegative


_StartingNumbers = Annotated[
    AtAgeValue | Samples | SamplesBySex, OneOf((AtAge, Samples, SamplesBySex), _pick_numbers)
]
_SpawningTime = Annotated[
    float | SpawningShares | SpawningByYear | PastSpawningTime,
    or_reference(
        PastSpawningTime, OneOf((Share, SpawningShares, SpawningByYear), _pick_spawning_time)
    ),
]
_CurrentF = Annotated[
    float | TotalMortality | PastF, or_reference(PastF, number_or(NotNegative, TotalMortality))
]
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
    past_ssb: Annotated[_PastSsb | None, SPAWNERS] = Field(
        default=None,
        description="SSB before the first year: by year, as a list that ends with the year "
        "before, or one number for all.",
    )
    catch: Annotated[NotNegative | None, BIOMASS] = Field(
        default=None, description="The catch of the year before, for `max_catch_change`."
    )

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.require_one_of(*_STARTS)
        return self


class Stock(YearsToTake, Catching):
    """Biology, fishery and starting numbers."""

    from_: Text | None = Field(
        default=None,
        alias="from",
        description="A history that serves each key that is left out, for the years named here.",
    )
    ages: Ages = Field(description="Such as `{first: 1, last: 10, plus_group: true}`.")
    growth: StockGrowth | None = Field(default=None, description="The growth curve.")
    length: Annotated[AtAge | None, LENGTH] = Field(
        default=None, description="Mean length at age; by default from `growth`."
    )
    weight: Annotated[AtAge, WEIGHT] = Field(description="The weight of one fish at each age.")
    spawning_weight: Annotated[AtAge | None, WEIGHT] = Field(
        default=None, description="The weight of one fish in SSB; by default `weight`."
    )
    maturity: AtAge = Field(description="The share of each age that is mature.")
    fecundity: AtAge | None = Field(
        default=None, description="Eggs per mature female; weight stands in without it."
    )
    female_fraction: PositiveShare = Field(
        default=0.5, description="The share of recruits that are female."
    )
    spawners: Literal["both", "females", "eggs"] = Field(
        default="both", description="What SSB counts: the weight of mature fish, or their eggs."
    )
    recruit_lag: Annotated[int, Within(least=0, most=limits.OLDEST_AGE, whole=True)] | None = Field(
        default=None,
        description="The years from spawning to entering the first age; by default that age.",
    )
    natural_mortality: AtAge = Field(description="M, per year.")
    selectivity: AtAge | None = Field(
        default=None,
        description="Fish are caught at F times this. Needed unless there are `fleets`.",
    )
    size_limit: SizeLimit | None = Field(default=None, description="Today's limit on lengths.")
    catch_equation: Literal["baranov", "pope"] = Field(
        default="baranov", description="`pope` takes the catch in the middle of the year."
    )
    fbar_ages: Range | None = Field(
        default=None, description="Makes every F the mean fishing mortality over these ages."
    )
    discard_fbar_ages: Range | None = Field(
        default=None, description="The ages of the F of discards that is shown; by default those."
    )
    spawning_time: _SpawningTime = Field(
        default=0.0, description="The share of the year gone by at spawning."
    )
    current_f: _CurrentF | None = Field(default=None, description="Today's F.")
    initial: Initial | None = Field(default=None, description="Where projections start.")

    @model_validator(mode="before")
    @classmethod
    def _required_keys_served(cls, value: Any) -> Any:
        """Which other keys a history serves depends on its tables, so they are added later."""
        if not is_reference(value) or not isinstance(value["from"], str | int | float):
            return value
        reference, initial = {"from": value["from"]}, value.get("initial")
        if isinstance(initial, dict) and not initial.keys() & _STARTS:
            value = value | {"initial": initial | {"numbers": reference}}
        return dict.fromkeys(ALWAYS_SERVED, reference) | value

    @model_validator(mode="after")
    def _years_of_a_history(self) -> Self:
        for key in years_chosen(self):
            if self.from_ is None:
                mend = "Add `from: NAME`. The first year of a projection is `initial.year`."
                raise complaint("chooses years of a history, but none is named.", mend, at=(key,))
        return self
