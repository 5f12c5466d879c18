"""The estimates that give a stock's history, and the curve that is fitted to one."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fishdsl import limits
from fishdsl.spec.at_age import AtAge, AtAgeValue, pick_at_age
from fishdsl.spec.base import Model, OneOf, complaint, wrong_form
from fishdsl.spec.data import (
    Data,
    DataFile,
    DataOrEstimate,
    FileOptions,
    InlineTable,
    Source,
    pick_table,
)
from fishdsl.spec.stock import SpawningShares
from fishdsl.spec.values import (
    SPAWNERS,
    WEIGHT,
    Age,
    Members,
    Positive,
    Range,
    Share,
    Text,
    Within,
    Year,
    as_number,
    number_or,
)


class AgeRange(Range):
    """The ages from `first` to `last`."""

    first: Age = Field(description="The youngest.")
    last: Age = Field(description="The oldest.")


def ends(ages: AgeRange | None) -> tuple[int, int] | None:
    return (ages.first, ages.last) if ages else None


class YearRange(Range):
    """The years from `first` to `last`."""

    first: Year = Field(description="The earliest.")
    last: Year = Field(description="The latest.")


class FileSet(FileOptions):
    """An assessment's files, with keys that settle what they leave open."""

    file: Text = Field(description="An FLStock CSV, a Lowestoft index or a folder.")


def _table(description: str) -> Any:
    return Field(default=None, description=description)


class SingleFiles(Model):
    """A table by year and age for each quantity."""

    numbers: Data | None = _table("Numbers at the start of the year.")
    f: Data | None = _table("Fishing mortality.")
    natural_mortality: Data | None = _table("M.")
    maturity: Data | None = _table("The share that is mature.")
    weight: Data | None = _table("The weight of one fish in the stock.")
    catch_numbers: Data | None = _table("The fish caught.")
    catch_weight: Data | None = _table("The weight of one of them.")
    landed_numbers: Data | None = _table("The fish landed.")
    landed_weight: Data | None = _table("The weight of one of them.")
    discarded_numbers: Data | None = _table("The fish discarded.")
    discard_weight: Data | None = _table("The weight of one of them.")
    retention: Data | None = _table("The share of caught fish that are landed.")
    f_before_spawning: Data | None = _table("The share of F that comes before spawning.")
    m_before_spawning: Data | None = _table("The share of M that comes before spawning.")


def _pick_files(value: Any) -> Any:
    if isinstance(value, dict) and value:
        return FileSet if "file" in value else SingleFiles
    if not isinstance(value, str) or not value:
        raise wrong_form(value, "a path, or files by quantity such as {numbers: n.csv, f: f.csv}")
    return Text


class Assessment(Model):
    """A stock's history, from the tables of an assessment."""

    method: Literal["assessment"]
    files: Annotated[
        str | FileSet | SingleFiles, OneOf((Text, FileSet, SingleFiles), _pick_files)
    ] = Field(
        description="An FLStock CSV, a Lowestoft index, a folder of SAM or TAF tables, or single "
        "files by quantity."
    )
    ages: AgeRange | None = Field(
        default=None, description="The ages to keep. Older ones are folded into the last."
    )


def _pick_table_or_at_age(value: Any) -> Any:
    if isinstance(value, str):
        return pick_at_age(value) if as_number(value.rstrip("%")) is not None else pick_table(value)
    if not isinstance(value, dict) or "from" in value:
        return pick_at_age(value)
    is_whole_file = "file" in value and not value.keys() & {"column", "year", "mean_of_years"}
    is_inline = "file" not in value and any(isinstance(item, list) for item in value.values())
    return pick_table(value) if is_whole_file or is_inline else pick_at_age(value)


_ByYearOrAtAge = Annotated[
    Source | AtAgeValue, OneOf((Text, DataFile, InlineTable, AtAge), _pick_table_or_at_age)
]


class IndexFile(DataFile):
    """An index in a file with years across, or with the columns `year` and `index`."""

    row: Text | None = Field(default=None, description="Its label, where there are several rows.")


def _pick_index_data(value: Any) -> Any:
    form = pick_table(value)
    return IndexFile if form is DataFile else form


def _pick_power(value: Any) -> Any:
    if value != "estimated" and as_number(value) != 1:
        raise wrong_form(value, "1 or estimated")
    return Literal["estimated"] if value == "estimated" else _One


_One = Annotated[int, Within(least=1, most=1, whole=True)]


class Index(Model):
    """A series that follows q × X^power, with lognormal error."""

    data: Annotated[Source, OneOf((Text, IndexFile, InlineTable), _pick_index_data)] = Field(
        description="A file with one row under the years, or `{file, row: LABEL}`."
    )
    of: Literal["numbers", "biomass", "ssb"] = Field(description="What X is.")
    ages: AgeRange | None = Field(default=None, description="The ages in X; by default all.")
    time: Annotated[float | SpawningShares, number_or(Share, SpawningShares)] = Field(
        default=0.0, description="The share of the year gone by, or `{fishing, natural}`."
    )
    power: Annotated[int | str, OneOf((_One, Literal["estimated"]), _pick_power)] = Field(
        default=1, description="1, or `estimated`."
    )
    group: Text | None = Field(default=None, description="Indices of one group share a sigma.")
    maturity: _ByYearOrAtAge | None = Field(default=None, description="In place of the VPA's.")


class LastF(Model):
    """How F at age is settled in the last year."""

    mean_of_years: YearRange | None = Field(
        default=None, description="Untuned: each age takes its mean F over these earlier years."
    )
    selectivity: AtAge | None = Field(
        default=None, description="Or tuned: F is a multiple of these values."
    )
    selectivity_of_years: YearRange | None = Field(
        default=None, description="Or a multiple of the mean pattern of these earlier years."
    )
    scale: Literal["highest", "oldest"] | None = Field(
        default=None, description="With that: the age whose F each year is divided by."
    )
    ridge: Annotated[float, Within(least=0, below=1, is_share=True)] | None = Field(
        default=None, description="Or each age's F is tuned, with this weight on the sum of F²."
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        self.require_one_of("mean_of_years", "selectivity", "selectivity_of_years", "ridge")
        if self.selectivity_of_years and not self.scale:
            raise complaint("needs `scale` with `selectivity_of_years`.", "Add highest or oldest.")
        if self.scale and not self.selectivity_of_years:
            raise complaint("is only for `selectivity_of_years`.", "Remove it.", at=("scale",))
        return self


class Vpa(Model):
    """A stock's history, from its catch at age by cohort analysis. The last age is a plus group."""

    method: Literal["vpa"]
    catch: Data = Field(description="The catch in numbers, by year and age.")
    weight: Annotated[_ByYearOrAtAge, WEIGHT] = Field(
        description="The weight of one fish: a table by year and age, or values at age."
    )
    catch_weight: Annotated[_ByYearOrAtAge | None, WEIGHT] = Field(
        default=None, description="That of one in the catch; by default `weight`."
    )
    maturity: _ByYearOrAtAge = Field(description="The share that is mature, likewise.")
    natural_mortality: _ByYearOrAtAge = Field(description="M, likewise.")
    equation: Literal["pope", "baranov"] = Field(default="pope", description="Of the catch.")
    oldest_f_ratio: Positive = Field(
        default=1.0, description="The plus group's F over that of the age before."
    )
    last_f: LastF = Field(description="Such as `{mean_of_years: {first: 2015, last: 2016}}`.")
    indices: dict[str, Index] = Field(default={}, description="Named indices to tune to.")
    fit: Literal["least_squares", "likelihood"] = Field(
        default="least_squares", description="How the indices are fitted."
    )
    fbar_ages: AgeRange | None = Field(
        default=None, description="The ages of the mean F that is shown; by default all."
    )
    peels: Annotated[int, Within(least=0, most=limits.PEELS, whole=True)] = Field(
        default=limits.PEELS, description="The years that the retrospective goes back."
    )


def _pick_breakpoint(value: Any) -> Any:
    return Literal["within_data"] if value == "within_data" else Positive


_Breakpoint = Annotated[float | str, OneOf((Positive, Literal["within_data"]), _pick_breakpoint)]


class StockRecruit(Model):
    """A stock-recruit curve with lognormal error."""

    method: Literal["stock_recruit"]
    data: DataOrEstimate = Field(
        description="Columns `ssb`, `recruits` and optionally `year`, or `{from: NAME}` of a "
        "history."
    )
    model: Literal["beverton_holt", "ricker", "hockey_stick"] | None = Field(
        default=None, description="By default the one with the lowest AICc."
    )
    lag: Annotated[int, Within(least=0, most=100, whole=True)] = Field(
        default=0,
        description="Pair each SSB with the recruits of this many years later. For a history, "
        "the default is its first age.",
    )
    years: Members | None = Field(default=None, description="The years of SSB to use.")
    fit: Literal["least_squares", "least_absolute"] = Field(
        default="least_squares", description="Of the log residuals."
    )
    autocorrelation: Literal["after", "together"] = Field(
        default="after", description="Whether rho is found after the curve, or together with it."
    )
    breakpoint: Annotated[_Breakpoint | None, SPAWNERS] = Field(
        default=None,
        description="Fixes that of a hockey stick. With `within_data` it is fitted, and put at the "
        "lowest or highest SSB if the data show no bend.",
    )
