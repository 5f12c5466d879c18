"""The top level of a scenario file."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fishdsl import limits
from fishdsl.spec.base import Model, OneOf, complaint
from fishdsl.spec.dynamics import Dynamics
from fishdsl.spec.fleets import Fleet
from fishdsl.spec.from_history import PastRecruits
from fishdsl.spec.objectives import Objective
from fishdsl.spec.policies import Policy, SinglePolicy
from fishdsl.spec.stock import Stock, Units
from fishdsl.spec.uncertainty import Uncertainty
from fishdsl.spec.values import (
    BIOMASS,
    NUMBERS,
    SPAWNERS,
    Level,
    NotNegative,
    Text,
    Within,
    Year,
    number_or,
)
from fishdsl.version import FORMAT_VERSION

NAMED_SECTIONS = ("estimates", "dynamics", "policies", "objectives")


class _Methods:
    """The estimators' models, imported only for a file that has estimates."""

    def __iter__(self) -> Iterator[Any]:
        from fishdsl.spec.estimates import METHODS

        return iter(METHODS)

    @staticmethod
    def pick(value: Any) -> Any:
        from fishdsl.spec.estimates import pick_method

        return pick_method(value)


Analysis = Annotated[Model, OneOf(_Methods(), _Methods.pick)]
_KnownRecruits = Annotated[float | PastRecruits, number_or(NotNegative, PastRecruits)]


class Projection(Model):
    """How far to look ahead."""

    years: (
        Annotated[
            int, Within(least=1, most=limits.YEARS, whole=True, hint="That is the limit on years.")
        ]
        | None
    ) = Field(default=None, description="Years after the initial one; by default 20.")
    until: Year | None = Field(default=None, description="Or the last year.")
    max_f: Annotated[float, Within(above=0, most=100)] = Field(
        default=4.0,
        description="The highest F that a fleet can exert, and the end of every search.",
    )
    interim: dict[str, SinglePolicy] = Field(
        default={},
        description="The years that are already settled, such as `{2026: {catch: 6000}}`.",
    )
    advice_year: Year | None = Field(
        default=None,
        description="The year of the catch options. By default that after `interim`, or in which "
        "schedules that open alike part, or else the first.",
    )
    known_recruits: Annotated[dict[str, _KnownRecruits], NUMBERS] = Field(
        default={}, description="The recruits of certain years, the initial one included."
    )

    @model_validator(mode="after")
    def _one_end(self) -> Self:
        if self.until is not None:
            self.require_one_of("years", "until")
        return self


class Advice(Model):
    """What the advice rests on, and what it is set against."""

    policy: Text | None = Field(
        default=None, description="The agreed rule. It is the headline, and objectives judge it."
    )
    dynamics: Text | None = Field(
        default=None, description="That under which its catch is worked out, where they differ."
    )
    last_tac: Annotated[NotNegative | None, BIOMASS] = Field(
        default=None, description="The catch limit of the year before the advice year."
    )
    last_advice: Annotated[NotNegative | None, BIOMASS] = Field(
        default=None, description="The catch that was advised for that year."
    )
    average: Literal["median", "mean"] = Field(
        default="median", description="Of the catches that the replicates would set."
    )


_Years = Annotated[int, Within(least=1, most=limits.YEARS, whole=True, hint="That is the limit.")]


class Simulate(Model):
    """Find Fmsy and its kin by running each F for a long time, with the scenario's uncertainty."""

    years: _Years = Field(default=120, description="How long each F is run.")
    last: _Years | None = Field(
        default=None, description="The last years that are pooled; by default 50, or half if fewer."
    )
    average: Literal["median", "mean"] = Field(
        default="median", description="ICES takes the median; Japan the mean, with `last: 1`."
    )
    trigger: Annotated[Level | None, SPAWNERS] = Field(
        default=None, description="That of the ICES rule, for `Fp.05 with trigger`."
    )

    @model_validator(mode="after")
    def _pools_what_is_run(self) -> Self:
        if self.last and self.last > self.years:
            raise complaint(f"is {self.last}, but only {self.years} years are run.", at=("last",))
        return self


class LongTerm(Model):
    """How long-term points are worked out."""

    yield_: Literal["landings", "catch"] = Field(
        default="landings",
        alias="yield",
        description="What yield per recruit, Fmax, F0.1, MSY and the ranking go by.",
    )
    simulate: Simulate | None = Field(
        default=None, description="Policies and levels then use the simulated points."
    )


class Written(Model):
    """A fishdsl scenario."""

    fishdsl: Annotated[
        int,
        Within(
            least=1,
            most=FORMAT_VERSION,
            whole=True,
            hint="A file of a later format needs a later fishdsl.",
        ),
    ] = Field(description="The format version: write `fishdsl: 1`. It pins the defaults too.")
    name: Text = Field(default="", description="A title.")
    source: Text = Field(default="", description="Where the figures come from.")
    description: Text = Field(default="", description="Anything a reader should know.")
    language: Literal["en", "ko", "ja"] = Field(
        default="en", description="Of the results and the report: English, Korean or Japanese."
    )
    extends: Text | None = Field(
        default=None, description="Another scenario that this one changes."
    )
    units: Units = Field(default_factory=Units, description="The units of input and output.")
    estimates: dict[str, Analysis] = Field(default={}, description="Named analyses of data.")
    stock: Stock | None = Field(default=None, description="Biology, fishery and starting numbers.")
    fleets: dict[str, Fleet] = Field(
        default={}, description="Named fleets, in place of the stock's own selectivity."
    )
    dynamics: dict[str, Dynamics] = Field(
        default={}, description="Named hypotheses about renewal. Every policy is run under each."
    )
    reference_points: list[Text] = Field(
        default=[], description="More to report, such as `[F30%]`."
    )
    adopted: dict[str, Level] = Field(
        default={},
        description="F and biomass levels that a management body has fixed. Risk uses `Blim`.",
    )
    policies: dict[str, Policy] = Field(default={}, description="Named ways of fishing.")
    objectives: dict[str, Objective] = Field(default={}, description="What a policy must achieve.")
    advice: Advice | None = Field(default=None, description="The agreed rule, and last year's TAC.")
    long_term: LongTerm | None = Field(default=None, description="How long-term points are found.")
    uncertainty: Uncertainty | None = Field(default=None, description="What to draw at random.")
    projection: Projection = Field(default_factory=Projection, description="How far to look.")
