"""The `policies` section."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fishdsl import limits
from fishdsl.spec.at_age import AtAge
from fishdsl.spec.base import Model, OneOf, by_tag, complaint, wrong_form
from fishdsl.spec.values import (
    BIOMASS,
    F_LEVEL,
    SPAWNERS,
    InnerShare,
    Level,
    Multiplier,
    NotNegative,
    PositiveShare,
    Share,
    Within,
    Year,
)
from fishdsl.text import suggestion


class Limits(Model):
    """Keys that any policy may add. On a schedule they serve each entry that lacks them."""

    max_catch_change: Share | None = Field(
        default=None, description="The largest change from last year's catch, as a share of it."
    )
    min_catch: Annotated[NotNegative | None, BIOMASS] = Field(
        default=None, description="The least catch."
    )
    max_catch: Annotated[NotNegative | None, BIOMASS] = Field(
        default=None, description="The most catch."
    )
    selectivity: AtAge | None = Field(
        default=None, description="Its own gear, for a mesh or size limit."
    )


class _WithF(Limits):
    f: Annotated[Level, F_LEVEL] = Field(description="The target F: a number or a name.")
    multiplier: Multiplier = Field(default=1.0, description="Scales `f`.")


class _ReadsSsb(Limits):
    lag: Annotated[int, Within(least=0, most=limits.LAG, whole=True)] = Field(
        default=0, description="Read the SSB of this many years before."
    )


class ConstantF(_WithF):
    """The same F every year."""


class ConstantCatch(Limits):
    """The same catch every year."""

    catch: Annotated[NotNegative, BIOMASS] = Field(description="The yearly catch.")


class Ramp(_WithF, _ReadsSsb):
    """A straight line from `floor` at the lower SSB to the target at the upper one."""

    rule: Literal["ramp"]
    upper: Annotated[Level, SPAWNERS] = Field(description="The SSB from which the target holds.")
    lower: Annotated[Level, SPAWNERS] = Field(
        default=0.0, description="The SSB where the floor is reached."
    )
    floor: Level = Field(
        default=0.0, description="An F, or a catch when the ramp acts on the catch."
    )
    acts_on: Literal["f", "catch"] = Field(default="f", description="What the ramp reduces.")


class Ices(_WithF, _ReadsSsb):
    """f × min(1, SSB / trigger)."""

    rule: Literal["ices"]
    trigger: Annotated[Level, SPAWNERS] = Field(description="The SSB below which F is cut.")


class FortyTen(_WithF, _ReadsSsb):
    """The catch at f, cut from 40% of SSB0 down to nothing at 10%."""

    rule: Literal["forty_ten"]


class Japan1A(_ReadsSsb):
    """beta × Fmsy, ramped to zero between the limit and the ban."""

    rule: Literal["japan_1a"]
    beta: Multiplier = Field(description="The share of Fmsy, often 0.8.")
    limit: Annotated[Level | None, SPAWNERS] = Field(
        default=None, description="By default the lower SSB whose equilibrium catch is 60% of MSY."
    )
    ban: Annotated[Level | None, SPAWNERS] = Field(
        default=None, description="By default the lower SSB whose equilibrium catch is 10% of MSY."
    )


class RebuildTarget(Model):
    """What a rebuilding plan must reach."""

    ssb: Annotated[Level, SPAWNERS] = Field(description="The SSB to reach.")
    year: Year = Field(description="The year in which to stand there.")
    probability: PositiveShare = Field(default=0.5, description="The chance that it must have.")


class Rebuild(Limits):
    """The highest constant F that reaches a target."""

    rebuild: RebuildTarget = Field(description="Such as `{ssb: SSBmsy, year: 2035}`.")


class OverfishingRisk(Model):
    """The accepted chance of overfishing."""

    probability: InnerShare = Field(description="The chance of needing more than `f_limit`.")
    f_limit: Annotated[Level, F_LEVEL] = Field(description="The F that counts as overfishing.")


class PStar(Limits):
    """Each year, the catch that has a given chance of needing more than a limit F."""

    p_star: OverfishingRisk = Field(description="Such as `{probability: 0.3, f_limit: Fmsy}`.")


_RULES = (Ramp, Ices, FortyTen, Japan1A)
_pick_rule = by_tag("rule", *_RULES)
_BY_KEY = {"rebuild": Rebuild, "p_star": PStar, "f": ConstantF, "catch": ConstantCatch}
_SINGLE_FORMS = (ConstantF, ConstantCatch, *_RULES, Rebuild, PStar)


def _pick_single(value: Any) -> Any:
    if not isinstance(value, dict):
        raise wrong_form(value, "a mapping, such as {f: 0.2} or {catch: 500}")
    if "schedule" in value:
        raise complaint("cannot hold another schedule.", "List all the years in one.")
    if value.keys() & {"rule", "trigger", "upper", "beta"}:
        return _pick_rule(value)
    for key, model in _BY_KEY.items():
        if key in value:
            return model
    kinds = [*_BY_KEY, "rule", "schedule"]
    for written in value.keys() - {*Limits.model_fields, "multiplier"}:
        raise complaint("is not a known key.", suggestion(written, kinds), at=(written,))
    raise complaint("does not say what kind of policy it is.", suggestion("", kinds))


SinglePolicy = ConstantF | ConstantCatch | Ramp | Ices | FortyTen | Japan1A | Rebuild | PStar


class Schedule(Limits):
    """Policies by year. Each holds until the next."""

    schedule: dict[str, Annotated[SinglePolicy, OneOf(_SINGLE_FORMS, _pick_single)]] = Field(
        description="Such as `{2025: {catch: 500}, 2026: {f: 0.2}}`."
    )

    @model_validator(mode="after")
    def _not_empty(self) -> Self:
        if not self.schedule:
            raise complaint("needs at least one year.", at=("schedule",))
        return self


def _pick(value: Any) -> Any:
    return Schedule if isinstance(value, dict) and "schedule" in value else _pick_single(value)


Policy = Annotated[SinglePolicy | Schedule, OneOf((*_SINGLE_FORMS, Schedule), _pick)]
