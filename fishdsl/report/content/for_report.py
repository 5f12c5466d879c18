"""The report: the advice sheet, and then what stands behind it."""

from collections.abc import Iterable, Iterator

from fishdsl.phrases import phrase, sentences
from fishdsl.report.content import (
    decision_tables,
    outlook_tables,
    parts,
    policy_tables,
    stock_charts,
)
from fishdsl.report.content.assumptions import policies_in_words
from fishdsl.report.content.comparison import Comparison
from fishdsl.report.content.estimate_charts import estimate_figures
from fishdsl.report.content.glossary import GLOSSARY
from fishdsl.report.content.level_tables import long_term_table, points_table
from fishdsl.report.content.options_table import options_table
from fishdsl.report.content.policy_charts import biomass_by_age, trajectories
from fishdsl.report.content.policy_rows import more_series
from fishdsl.report.content.sheet import MOST_OPTIONS, advice_sheet
from fishdsl.report.content.trade_off_charts import catch_against_risk, kobe, rule_shapes
from fishdsl.report.document import Block, Bullets, Cautions, Definitions, Document, sections
from fishdsl.results.result import Result

_Blocks = dict[str, Iterable[Block | None]]
_MOST_YIELD_CURVES = 2


def for_report(result: Result, *, details: bool = False) -> Document:
    stock, comparison = result.stock, Comparison(result) if result.scenario.policies else None
    blocks: _Blocks = {
        phrase("Warnings"): [Cautions([warning.sentence for warning in result.warnings])]
    }
    if comparison:
        title = phrase("Chances by policy and year") if result.is_random else phrase("Year by year")
        blocks[title] = _by_year(comparison)
        blocks[phrase("Trade-offs")] = _trade_offs(comparison)
    blocks |= {
        phrase("Reference points"): _reference_points(result, details),
        phrase("Estimates"): [*parts.estimates(result, details=details), *estimate_figures(result)],
        phrase("The stock at each age"): [
            *parts.at_age(result, details=details),
            stock_charts.biology(result, stock) if stock else None,
        ],
    }
    if details:
        blocks |= _details(result, comparison)
    blocks |= {
        phrase("Conventions"): [result.scenario.description, Bullets(result.conventions)],
        phrase("Glossary"): [Definitions("", list(GLOSSARY.items()))],
        phrase("Provenance"): [parts.provenance(result)],
    }
    return parts.document(result, sections(blocks))._replace(sheet=advice_sheet(result))


def _limited_models(comparison: Comparison) -> list[str]:
    """Those whose later sizes mean something, with that of the sheet first."""
    dynamics, found = comparison.scenario.dynamics, comparison.result.dynamics
    limited = [
        n for n, own in dynamics.items() if found[n].projected and not own.renewal.is_unlimited
    ]
    return sorted(limited, key=lambda name: name != comparison.model)


def _by_year(comparison: Comparison) -> Iterator[Block | None]:
    if comparison.result.is_random:
        yield from outlook_tables.chances_by_year(comparison)
    for series in ("catch", "ssb"):
        yield outlook_tables.medians_by_year(comparison, series)
    yield sentences(*outlook_tables.meaning_of_medians(comparison))
    if models := _limited_models(comparison):
        yield from (
            trajectories(comparison.result, series, models) for series in ("ssb", "catch", "f")
        )


def _trade_offs(comparison: Comparison) -> Iterator[Block]:
    result, model, options = comparison.result, comparison.model, [*comparison.options.values()]
    if len(options) > MOST_OPTIONS:
        yield options_table(comparison, options, long_term=True)
        yield policies_in_words(comparison, options)
    if len(result.dynamics) > 1 or comparison.is_unlimited:
        yield outlook_tables.years_ahead(result)
    if not comparison.is_unlimited:
        yield decision_tables.decision(result, model, is_brief=True)
        if more_series(result):
            yield policy_tables.what_is_killed(result, model)
        yield policy_tables.fleets(result, model)
    yield from catch_against_risk(comparison)
    yield from kobe(result, model)
    yield from rule_shapes(result, model)


def _reference_points(result: Result, details: bool) -> Iterator[Block]:
    if (recipe := result.scenario.recipe) is None:
        return
    yield from (
        parts.reference_points(result)
        if details
        else (points_table(result), long_term_table(result))
    )
    if recipe.stock.split is not None:
        yield from stock_charts.per_recruit_charts(result, recipe)
    curves = [
        chart for name in result.dynamics for chart in stock_charts.equilibrium_yield(result, name)
    ]
    yield from curves if details else curves[:_MOST_YIELD_CURVES]


def _details(result: Result, comparison: Comparison | None) -> _Blocks:
    projected = [name for name, each in result.dynamics.items() if each.projected]
    drawn = ["biomass", "ssb", "catch", "recruits", "f"]
    if result.scenario.has_discards:
        drawn.append("landings")
    figures: list[Block | None] = []
    for model in projected:
        is_shown = comparison is not None and _limited_models(comparison) == [model]
        unseen = [series for series in drawn if not (is_shown and series in ("ssb", "catch", "f"))]
        figures += [trajectories(result, series, [model], with_past=True) for series in unseen]
        if comparison and model != comparison.model:
            figures += [*kobe(result, model), *rule_shapes(result, model)]
    return {
        phrase("Decision table"): parts.decisions(result),
        phrase("Catch options"): parts.options(result),
        phrase("The years ahead"): [*parts.policies(result), *figures],
        phrase("Biomass by age"): [biomass_by_age(result, model) for model in projected],
        phrase("Leslie matrices"): parts.matrices(result),
    }
