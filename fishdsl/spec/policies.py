"""The `policies` section."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fishdsl import limits
from fishdsl.spec.at_age import AtAge
from fishdsl.spec.base import NOT_A_KEY, Model, OneOf, by_tag, complaint, wrong_form
from fishdsl.spec.fleets import SizeLimit
from fishdsl.spec.values import (
    BIOMASS,
    F_LEVEL,
    SEVERAL,
    SPAWNERS,
    InnerShare,
    Level,
    Multiplier,
    NotNegative,
    PositiveShare,
    Share,
    ShareOrByYear,
    Text,
    Within,
    Year,
)
from fishdsl.text import listed, shortened, suggestion

LISTABLE = ("f", "catch", "landings", "harvest_rate", "multiplier", "beta")

_F = Annotated[Level, F_LEVEL, SEVERAL]
_Quota = Annotated[Level, BIOMASS, SEVERAL]
_Multiplier = Annotated[Multiplier, SEVERAL]
_A_QUOTA = "A number, `last_tac`, `last_advice` or an adopted level."


class FleetPolicy(Model):
    """What one fleet does, whatever the policy's rule."""

    f: _F | None = Field(default=None, description="Its F; `current` is its own.")
    catch: _Quota | None = Field(default=None, description="Or its catch.")
    landings: _Quota | None = Field(default=None, description="Or its landings.")
    multiplier: _Multiplier = Field(default=1.0, description="Scales that.")
    selectivity: AtAge | None = Field(default=None, description="Another gear for this fleet.")

    @model_validator(mode="after")
    def _one_aim(self) -> Self:
        has_aim = (self.f, self.catch, self.landings) != (None, None, None)
        if has_aim or self.selectivity is None or self.multiplier != 1:
            self.require_one_of("f", "catch", "landings")
        return self


class Options(Model):
    """Keys that any policy may add. On a schedule they serve each entry that lacks them."""

    description: Text = Field(default="", description="Free text for reports.")
    size_limit: SizeLimit | None = Field(
        default=None, description="The lengths that may be landed, in place of the stock's limit."
    )
    fleets: dict[str, FleetPolicy] | None = Field(
        default=None, description="What certain fleets do. The others follow the rule."
    )
    allocation: dict[str, Share] | None = Field(
        default=None, description="Each fleet's share of the landings or catch."
    )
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
        default=None, description="Another gear, such as a larger mesh, in place of the stock's."
    )


class Buffered(Options):
    buffer: ShareOrByYear | None = Field(
        default=None, description="Multiplies what the rule gives, after any ramp: 0.9 cuts 10%."
    )
    buffer_on: Literal["f", "catch"] | None = Field(
        default=None, description="By default F, or the quota of a policy that names no F."
    )

    @model_validator(mode="after")
    def _has_buffer(self) -> Self:
        if self.buffer_on and self.buffer is None:
            raise complaint("does nothing without `buffer`.", "Add it.", at=("buffer_on",))
        return self


class _WithF(Buffered):
    f: _F = Field(description="The target F: a number or a name.")
    multiplier: _Multiplier = Field(default=1.0, description="Scales `f`.")


class _ReadsSsb(Buffered):
    lag: Annotated[int, Within(least=0, most=limits.LAG, whole=True)] = Field(
        default=0, description="Read the SSB of this many years before."
    )


class ConstantF(_WithF):
    """The same F every year."""


class ConstantCatch(Buffered):
    """The same catch every year, dead discards included."""

    catch: _Quota = Field(description=_A_QUOTA)
    multiplier: _Multiplier = Field(default=1.0, description="Scales `catch`.")


class ConstantLandings(Buffered):
    """The same landings every year. Discards come on top."""

    landings: _Quota = Field(description=_A_QUOTA)
    multiplier: _Multiplier = Field(default=1.0, description="Scales `landings`.")


class HarvestRate(Buffered):
    """A catch that is a share of the stock at the start of the year."""

    harvest_rate: Annotated[Share, SEVERAL] = Field(description="The share.")
    of: Literal["biomass", "ssb", "fishable"] = Field(
        description="`fishable` is biomass × the fleets' joint selectivity, with a peak of 1."
    )


class ByFleet(Options):
    """Only `fleets`. Those that are not named keep their current F."""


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
    shape: Literal["linear", "forty_ten"] = Field(
        default="linear", description="`forty_ten` also multiplies by upper / SSB on the slope."
    )


class Ices(_WithF, _ReadsSsb):
    """f × min(1, SSB / trigger)."""

    rule: Literal["ices"]
    trigger: Annotated[Level, SPAWNERS] = Field(description="The SSB below which F is cut.")
    zero_below: Annotated[Level | None, SPAWNERS] = Field(
        default=None, description="F is cut further, to zero if need be, to reach this next year."
    )


class FortyTen(_WithF, _ReadsSsb):
    """The catch at f, cut from 40% of SSB0 down to nothing at 10%."""

    rule: Literal["forty_ten"]


class Japan1A(_ReadsSsb):
    """beta × Fmsy, ramped to zero between the limit and the ban."""

    rule: Literal["japan_1a"]
    beta: _Multiplier = Field(description="The share of Fmsy, often 0.8.")
    limit: Annotated[Level | None, SPAWNERS] = Field(
        default=None, description="By default the lower SSB whose equilibrium catch is 60% of MSY."
    )
    ban: Annotated[Level | None, SPAWNERS] = Field(
        default=None, description="By default the lower SSB whose equilibrium catch is 10% of MSY."
    )


class RebuildTarget(Model):
    """What a rebuilding plan must reach."""

    ssb: Annotated[Level | None, SPAWNERS] = Field(default=None, description="The SSB to reach.")
    biomass: Annotated[Level | None, BIOMASS] = Field(
        default=None, description="Or the total biomass."
    )
    year: Year = Field(description="The year in which to stand there.")
    probability: PositiveShare = Field(default=0.5, description="The chance that it must have.")

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        self.require_one_of("ssb", "biomass")
        return self


class Rebuild(Options):
    """The highest constant F that reaches a target."""

    rebuild: RebuildTarget = Field(description="Such as `{ssb: SSBmsy, year: 2035}`.")


class OverfishingRisk(Model):
    """The accepted chance of overfishing."""

    probability: InnerShare = Field(description="The chance of needing more than `f_limit`.")
    f_limit: Annotated[Level, F_LEVEL] = Field(description="The F that counts as overfishing.")


class PStar(Options):
    """The catch that has a given chance of needing more than a limit F; later, the same buffer."""

    p_star: OverfishingRisk = Field(description="Such as `{probability: 0.3, f_limit: Fmsy}`.")


_RULES = (Ramp, Ices, FortyTen, Japan1A)
_pick_rule = by_tag("rule", *_RULES)
_BY_KEY = {
    "rebuild": Rebuild,
    "p_star": PStar,
    "f": ConstantF,
    "catch": ConstantCatch,
    "landings": ConstantLandings,
    "harvest_rate": HarvestRate,
}
_SINGLE_FORMS = (
    ConstantF,
    ConstantCatch,
    ConstantLandings,
    HarvestRate,
    *_RULES,
    Rebuild,
    PStar,
    ByFleet,
)


def _pick_single(value: Any) -> Any:
    if not isinstance(value, dict):
        raise wrong_form(value, "a mapping, such as {f: 0.2} or {catch: 500}")
    if "schedule" in value:
        raise complaint("cannot hold another schedule.", "List all the years in one.")
    if value.keys() & {"rule", "trigger", "upper", "beta"}:
        return _pick_rule(value)
    if len(named := [key for key in _BY_KEY if key in value]) > 1:
        mend = "Keep one. To bound the catch that an F gives, use `max_catch`."
        raise complaint(f"has {listed(f'`{key}`' for key in named)}, but takes only one.", mend)
    if named:
        return _BY_KEY[named[0]]
    if "fleets" in value:
        return ByFleet
    kinds = [*_BY_KEY, "rule", "schedule"]
    for written in value.keys() - {*Buffered.model_fields, "multiplier"}:
        mend = suggestion(written, kinds)
        if isinstance(inner := value[written], dict) and inner.keys() & {"f", "catch", "landings"}:
            mend = f"If it is a fleet, write `fleets: {{{shortened(written)}: {{...}}}}`."
        raise complaint(NOT_A_KEY, mend, at=(written,))
    mend = (
        "Add `f: current` for today's effort." if "size_limit" in value else suggestion("", kinds)
    )
    raise complaint("does not say what kind of policy it is.", mend)


SinglePolicy = Annotated[Options, OneOf(_SINGLE_FORMS, _pick_single)]


class Schedule(Options):
    """Policies by year. Each holds until the next."""

    schedule: dict[str, SinglePolicy] = Field(
        description="Such as `{2025: {catch: 500}, 2026: {f: 0.2}}`."
    )

    @model_validator(mode="after")
    def _not_empty(self) -> Self:
        if not self.schedule:
            raise complaint("needs at least one year.", at=("schedule",))
        return self


def _pick(value: Any) -> Any:
    return Schedule if isinstance(value, dict) and "schedule" in value else _pick_single(value)


Policy = Annotated[Options, OneOf((*_SINGLE_FORMS, Schedule), _pick)]
