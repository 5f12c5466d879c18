"""The years ahead under each policy: the models side by side, and the chances year by year."""

from collections.abc import Callable, Iterator

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.phrases import phrase
from fishdsl.report import digits
from fishdsl.report.content.comparison import Comparison, Option, yearly_growth
from fishdsl.report.content.policy_rows import (
    Measure,
    mean_yield_column,
    model_group,
    series_column,
)
from fishdsl.report.content.policy_tables import plan_notes
from fishdsl.report.document import Block, Cell, Column, Table, Trend, headed
from fishdsl.results.result import Result
from fishdsl.results.types import PolicyResult
from fishdsl.text import listed

_MOST_YEARS = 11
_FIRST_YEARS = 5


def years_ahead(result: Result) -> Table:
    """Each policy with the levels that each model gives it."""
    measures = [
        (column._replace(group=model_group(result, model)), read, dynamics.projected)
        for model, dynamics in result.dynamics.items()
        for column, read in _measures(result, model)
    ]
    rows: list[list[Cell]] = [
        [name, *(read(own[name]) if name in own else None for _, read, own in measures)]
        for name in result.scenario.policies
    ]
    notes = [
        note for model in result.dynamics for note in plan_notes(result, model, with_solved=False)
    ]
    columns = [Column(phrase("Policy")), *(column for column, _, _ in measures)]
    return Table("years_ahead", "", columns, rows, list(dict.fromkeys(notes)))


def _measures(result: Result, model: str) -> Iterator[Measure]:
    years = result.scenario.years
    assert years
    yield series_column(result, "f", years[-1]), lambda each: float(each.f[-1])
    if result.scenario.dynamics[model].renewal.is_unlimited:
        yield Column(phrase("Growth a year"), "change"), yearly_growth
        return
    yield series_column(result, "ssb", years[-1]), lambda each: each.metrics.final_ssb
    yield mean_yield_column(result), lambda each: each.metrics.mean_yield
    yield Column(phrase("SSB trend"), "trend"), lambda each: Trend(each.ssb.tolist())


def _years_shown(comparison: Comparison) -> list[int]:
    """The first few, those that objectives name, the last, and round ones between."""
    frame = comparison.scenario.frame
    assert frame
    years = range(min(frame.open_year, comparison.year), frame.years.stop)
    if comparison.is_unlimited or len(years) <= _MOST_YEARS:
        return list(years[: _FIRST_YEARS if comparison.is_unlimited else None])
    named = [own.year for own in comparison.scenario.objectives.values() if own.year in years]
    step = 5 * -(-len(years) // 30)
    wanted = [*years[:_FIRST_YEARS], years[-1], *named, *(y for y in years if y % step == 0)]
    return sorted(year for year in [*dict.fromkeys(wanted)][:_MOST_YEARS] if year is not None)


def _by_year(
    comparison: Comparison, key: str, title: str, kind: Column, values: dict[str, FloatArray]
) -> Table:
    years = _years_shown(comparison)
    places = [comparison.index_of(year) for year in years]
    rows: list[list[Cell]] = [[name, *own[places].tolist()] for name, own in values.items()]
    columns = [Column(phrase("Policy")), *(Column(str(year), kind.kind) for year in years)]
    chosen = comparison.chosen and comparison.chosen.name
    return Table(
        key, title, columns, rows, chosen=[*values].index(chosen) if chosen in values else None
    )


def medians_by_year(comparison: Comparison, series: str) -> Table:
    def averaged(option: Option) -> FloatArray:
        values = [getattr(option.under[model], series) for model in option.weights]
        return np.asarray(np.average(values, axis=0, weights=list(option.weights.values())))

    column = series_column(comparison.result, series)
    values = {name: averaged(option) for name, option in comparison.options.items()}
    return _by_year(comparison, f"{series}_by_year", column.heading, column, values)


def meaning_of_medians(comparison: Comparison) -> Iterator[str]:
    if comparison.result.is_random:
        yield phrase(
            "These are medians, and the catch that is taken may differ from the one that is set."
        )
    yield comparison.whose_sizes


def chances_by_year(comparison: Comparison) -> Iterator[Block]:
    """A table for each level, unless it would hold one chance throughout."""
    result, sure = comparison.result, []
    for level, what, read in _levels(comparison):
        lowest = {}
        for name, option in comparison.options.items():
            if known := [own for each in option.under.values() if (own := read(each)) is not None]:
                lowest[name] = np.min(known, axis=0)
        title = phrase("Chance that {condition}", condition=what)
        table = _by_year(comparison, f"chance of {level}", title, Column("", "shaded"), lowest)
        shown = {
            digits.chance(own) for row in table.rows for own in row[1:] if isinstance(own, float)
        }
        if len(shown) > 1:
            yield table
        elif shown:
            sure.append(phrase("{chance} that {condition}", chance=shown.pop(), condition=what))
    if sure:
        yield phrase(
            "Under every policy, in each of these years, the chance is {chances}.",
            chances=listed(sure),
        )
    if len(result.dynamics) > 1:
        yield phrase("Each chance is the lowest under any of the recruitment models.")
        yield from comparison.whose_risks(comparison.options.values())


_Read = Callable[[PolicyResult], FloatArray | None]


def _levels(comparison: Comparison) -> Iterator[tuple[str, str, _Read]]:
    result, scenario = comparison.result, comparison.scenario
    every = [each for option in comparison.options.values() for each in option.under.values()]

    def named(level: str, shown: Callable[[float], str]) -> str:
        values = [own.levels[level] for own in result.dynamics.values() if level in own.levels]
        return headed(level, digits.span(values, shown) if values else None)

    def above(level: str) -> tuple[str, str, _Read]:
        if level in scenario.adopted and scenario.adopted[level].use == "biomass":
            size = named(level, lambda value: digits.level(value, result.units.biomass))
            what = phrase("biomass is above {level}", level=size)
        else:
            size = named(level, lambda value: digits.level(value, scenario.ssb_unit))
            what = phrase("SSB is above {level}", level=size)
        return level, what, lambda each: each.chance_above.get(level)

    def within(level: str) -> tuple[str, str, _Read]:
        what = phrase("F is not above {level}", level=named(level, digits.rate))
        return (
            level,
            what,
            lambda each: 1 - each.chance_f_above[level] if level in each.chance_f_above else None,
        )

    yield from map(above, dict.fromkeys(level for each in every for level in each.chance_above))
    yield from map(within, dict.fromkeys(level for each in every for level in each.chance_f_above))
