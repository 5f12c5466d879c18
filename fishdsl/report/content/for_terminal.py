"""What a run prints: the stock, its levels and its options, and then the advice."""

from collections.abc import Iterable

from fishdsl.phrases import phrase, sentences
from fishdsl.report.content import parts, policy_tables, verdict, year_tables
from fishdsl.report.content.assumptions import assumptions, interim_years
from fishdsl.report.content.comparison import Comparison
from fishdsl.report.content.level_tables import long_term_table, points_table
from fishdsl.report.content.model_words import objective_words
from fishdsl.report.content.options_table import options_table
from fishdsl.report.content.outlook_tables import years_ahead
from fishdsl.report.content.standing import standing
from fishdsl.report.document import Block, Bullets, Cautions, Document, sections
from fishdsl.results.result import Result

_Blocks = dict[str, Iterable[Block | None]]


def for_terminal(result: Result, *, details: bool, with_warnings: bool = False) -> Document:
    is_brief = bool(result.scenario.policies) and not details
    points: list[Block] = []
    if result.stock:
        points = (
            parts.reference_points(result)
            if details
            else [points_table(result), long_term_table(result)]
        )
    blocks: _Blocks = {
        phrase("Where the stock stands"): [standing(result)],
        phrase("Estimates"): parts.estimates(result, details=details),
        phrase("The stock at each age"): [] if is_brief else parts.at_age(result, details=details),
        phrase("Reference points"): points,
        phrase("Leslie matrices"): parts.matrices(result) if details else [],
        # What was chosen in reading the file is never left unsaid.
        phrase("Conventions"): [
            Bullets(result.scenario.conventions if is_brief else result.conventions)
        ],
    }
    if result.scenario.policies:
        comparison = Comparison(result)
        blocks |= (_details(comparison) if details else {}) | _advice(comparison)
    if with_warnings:
        title = phrase("Advice") if result.scenario.policies else phrase("Warnings")
        warnings = Cautions([warning.sentence for warning in result.warnings])
        blocks[title] = [*blocks.get(title, ()), warnings]
    document = parts.document(result, sections(blocks))
    more = phrase("(--details shows all that was assumed.)") if is_brief else ""
    return document._replace(subtitle=sentences(document.subtitle, more))


def _details(comparison: Comparison) -> _Blocks:
    result = comparison.result
    return {
        phrase("What was assumed"): assumptions(comparison, [*comparison.options.values()]),
        phrase("Policies"): parts.policies(result),
        phrase("Each year"): parts.per_policy(result, year_tables.by_year),
        phrase("Catch options"): parts.options(result),
        phrase("Decision table"): parts.decisions(result),
    }


def _advice(comparison: Comparison) -> _Blocks:
    result, frame = comparison.result, comparison.scenario.frame
    table = options_table(comparison, [*comparison.options.values()], long_term=False)
    notes = [
        phrase("{name}: {text}", name=name, text=objective_words(result, name))
        for name in result.scenario.objectives
    ]
    if frame and (frame.open_year > frame.years.start or result.scenario.terms.last_tac):
        notes.append(sentences(*interim_years(comparison)))
    return {
        phrase("The years ahead"): [
            years_ahead(result),
            Bullets(policy_tables.descriptions(result)),
            policy_tables.fleets(result, comparison.model),
        ],
        phrase("Options for {year}", year=comparison.year): [table, Bullets(notes)],
        phrase("Advice"): [verdict.finding(comparison), verdict.reasons(comparison)],
    }
