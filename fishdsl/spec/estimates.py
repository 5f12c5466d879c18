"""The `estimates` section: one model for each method."""

from typing import Annotated, Literal

from pydantic import Field

from fishdsl.spec.at_age import Growth
from fishdsl.spec.base import Model, by_tag
from fishdsl.spec.data import Data, DataOrEstimate
from fishdsl.spec.histories import Assessment, StockRecruit, Vpa
from fishdsl.spec.values import (
    LENGTH,
    InnerShare,
    Members,
    Positive,
    PositiveOrEstimate,
    Truth,
    Within,
    Year,
    one_or_list,
)

_Length = Annotated[Positive | None, LENGTH]


class _OfAbundance(Model):
    data: Data = Field(description="Columns `year` and `abundance`.")
    years: Members | None = Field(default=None, description="The period to use.")


class PopulationGrowth(_OfAbundance):
    """The yearly growth rate lambda, from the trend in log abundance."""

    method: Literal["population_growth"]


class DensityDependence(_OfAbundance):
    """lambda and alpha, from each year's abundance against the next."""

    method: Literal["density_dependence"]
    abundance_of: Literal["females", "both_sexes"] | None = Field(
        default=None, description="What was counted. Needed to pass alpha on with `from`."
    )


class GrowthFit(Model):
    """The growth curve, from aged fish."""

    method: Literal["von_bertalanffy"]
    data: Data = Field(description="Columns `age`, `length` and optionally `count`.")
    fit: Literal["least_squares", "walford"] = Field(
        default="least_squares", description="How to fit."
    )
    ages: Members | None = Field(default=None, description="The ages to use.")


class _GivesZ(Model):
    natural_mortality: PositiveOrEstimate | None = Field(
        default=None, description="M, to report F = Z − M; by default the stock's."
    )


class _OfLengths(Model):
    data: Data = Field(
        description="Columns `length` (midpoints), and optionally `count` and `class_width`."
    )
    bin_width: _Length = Field(
        default=None, description="Group the lengths into classes this wide."
    )


class _ZFromLengths(_GivesZ, _OfLengths):
    growth: Growth = Field(description="The growth curve that turns lengths into ages.")
    from_length: _Length = Field(
        default=None, description="The first class; by default the modal one."
    )


class PublishedInterval(Model):
    """Shin's interval: the length at the mean age, moved by ±1.96 × sd / √n."""

    length_sd: Annotated[Positive, LENGTH] = Field(description="The SD of length at that age.")
    sample_size: Positive = Field(description="The number of fish behind that SD.")


class MeanAge(_ZFromLengths):
    """Z from the mean age of a length composition (Shin)."""

    method: Literal["mean_age"]
    smoothing: Annotated[int, Within(least=1, most=99, whole=True)] = Field(
        default=1, description="The odd number of classes in a centred moving average; 1 is none."
    )
    oldest_age: Positive | None = Field(default=None, description="The oldest age in the catch.")
    start: Literal["lower_edge", "midpoint"] = Field(
        default="lower_edge", description="Where in the first class full recruitment begins."
    )
    interval: PublishedInterval | None = Field(
        default=None, description="The paper's interval, in place of a bootstrap."
    )


class LengthConvertedCatchCurve(_ZFromLengths):
    """Z from the slope of ln(count / time in the class) on age (Pauly)."""

    method: Literal["length_converted_catch_curve"]
    to_length: _Length = Field(default=None, description="The last class; by default 95% of linf.")


class BevertonHoltZ(_ZFromLengths):
    """Z from the mean length of fully recruited fish."""

    method: Literal["beverton_holt_z"]


class NaturalMortality(Model):
    """M from life history."""

    method: Literal["natural_mortality"]
    formula: (
        Literal["tanaka", "akamine", "hoenig", "then", "hamel_cope", "jensen", "pauly"] | None
    ) = Field(default=None, description="Without it, all that the inputs allow, side by side.")
    longevity: Positive | None = Field(default=None, description="The oldest age seen, in years.")
    growth: Growth | None = Field(default=None, description="Supplies `k` and `linf`.")
    k: Positive | None = Field(
        default=None, description="Growth rate, where there is no whole curve."
    )
    linf: _Length = Field(
        default=None, description="Asymptotic length, where there is no whole curve."
    )
    temperature: Annotated[float, Within(above=0, most=45)] | None = Field(
        default=None, description="Mean water temperature in °C, for `pauly`."
    )


class _OfAges(_GivesZ):
    data: DataOrEstimate = Field(
        description="Columns `age` and optionally `count`, or `{from: NAME}` of an age composition."
    )


class CatchCurve(_OfAges):
    """Z from the slope of log count on age."""

    method: Literal["catch_curve"]
    ages: Members | None = Field(default=None, description="By default from the peak on.")
    weighted: Truth = Field(default=False, description="Weight each age by its fitted log count.")


class ChapmanRobson(_OfAges):
    """Survival from the mean age of a sample of counted fish."""

    method: Literal["chapman_robson"]
    ages: Members | None = Field(default=None, description="By default from one past the peak on.")


class Cohort(_GivesZ):
    """Survival along a year class."""

    method: Literal["cohort"]
    data: Data = Field(description="Columns `age` and `count`, with `year` for a table by year.")
    ages: Members | None = Field(default=None, description="By default from the peak on.")
    year_class: Year | None = Field(
        default=None,
        description="The year of birth (year − age); by default all classes are pooled.",
    )


class LengthMixture(_OfLengths):
    """Age composition from lengths and the known lengths at age (Yamanaka)."""

    method: Literal["length_mixture"]
    length_at_age: DataOrEstimate = Field(
        description="Columns `age`, `mean`, `sd` and optionally `n`, "
        "or `{from: NAME}` of a growth fit."
    )


class AgeLengthKey(Model):
    """Age composition from measured fish, of which some were aged (Yamanaka)."""

    method: Literal["age_length_key"]
    data: Data = Field(
        description="Columns `length`, `age` (empty if not aged) and optionally `count`. "
        "With `key`, no `age`."
    )
    key: Data | None = Field(
        default=None,
        description="A separate key: `length`, `age`, and optionally `count` or `share`.",
    )
    bin_width: _Length = Field(default=None, description="By default the step between lengths.")


class _Sampled(Model):
    design_effect: Positive = Field(
        default=1.0, description="How much clustered sampling multiplies the variance."
    )


class DirectAges(_Sampled):
    """Age composition from a random sample of aged fish (Yamanaka)."""

    method: Literal["direct_ages"]
    data: Data = Field(description="Columns `age` and optionally `count`.")
    population_size: Positive | None = Field(
        default=None, description="The fish sampled from, if few."
    )


class SampleSize(_Sampled):
    """How many fish to age (Yamanaka)."""

    method: Literal["sample_size"]
    proportion: Annotated[float | list[float], one_or_list(InnerShare)] = Field(
        description="The expected share of the age of interest, or a list."
    )
    cv: Annotated[float | list[float], one_or_list(InnerShare)] = Field(
        description="The coefficient of variation wanted, or a list."
    )


class CpueRecruitment(Model):
    """M, catchability and relative recruits from catch and effort (Kim)."""

    method: Literal["cpue_recruitment"]
    data: Data = Field(description="Columns `year` or `period`, `catch`, and `effort` or `cpue`.")
    fit: Literal["exact", "regression"] = Field(default="exact", description="How to fit.")
    years: Members | None = Field(
        default=None,
        description="Years of similar recruitment. Each is paired with the year before it.",
    )


class LengthWeight(Model):
    """Weight = a × length^b."""

    method: Literal["length_weight"]
    data: Data = Field(description="Columns `length`, `weight` and optionally `count`.")


class Fecundity(Model):
    """Eggs = a × length^b."""

    method: Literal["fecundity"]
    data: Data = Field(description="Columns `length`, `eggs` and optionally `count`.")


class MaturityOgive(Model):
    """The share mature, by logistic regression."""

    method: Literal["maturity_ogive"]
    data: Data = Field(
        description="Columns `age` or `length`, `mature` and optionally `count`. With `count`, "
        "`mature` may be the number or the share that is mature."
    )
    by: Literal["age", "length"] = Field(
        description="What maturity is fitted against: `age` or `length`."
    )


METHODS = (
    PopulationGrowth,
    DensityDependence,
    GrowthFit,
    MeanAge,
    LengthConvertedCatchCurve,
    BevertonHoltZ,
    NaturalMortality,
    CatchCurve,
    Cohort,
    ChapmanRobson,
    LengthMixture,
    AgeLengthKey,
    DirectAges,
    SampleSize,
    CpueRecruitment,
    LengthWeight,
    Fecundity,
    MaturityOgive,
    StockRecruit,
    Assessment,
    Vpa,
)
pick_method = by_tag("method", *METHODS)
