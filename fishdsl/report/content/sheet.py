"""The advice sheet: all that a decision needs, on two pages."""

from collections.abc import Sequence

from fishdsl.phrases import phrase, plural
from fishdsl.problems import Problem
from fishdsl.report.content import verdict
from fishdsl.report.content.assumptions import assumptions
from fishdsl.report.content.comparison import Comparison
from fishdsl.report.content.level_tables import points_table
from fishdsl.report.content.model_words import objective_words
from fishdsl.report.content.options_table import options_table
from fishdsl.report.content.outlook_figure import past_and_future
from fishdsl.report.content.standing import standing, status_table
from fishdsl.report.document import Block, Cautions, Definitions, Finding, Section, sections
from fishdsl.results.result import Result

# More would not fit; the rest follow the sheet.
MOST_OPTIONS = 10
MOST_WARNINGS = 3


def advice_sheet(result: Result) -> list[Section]:
    if not result.scenario.policies:
        return _without_advice(result)
    comparison = Comparison(result)
    options = comparison.most_telling(MOST_OPTIONS)
    return sections(
        {
            phrase("Advice"): [
                verdict.finding(comparison),
                verdict.reasons(comparison),
                _cautions(result, verdict.warnings_that_bear(comparison)),
            ],
            phrase("Where the stock stands"): [
                standing(result, with_levels=False),
                status_table(result),
                past_and_future(comparison),
            ],
            phrase("Options for {year}", year=comparison.year): [
                options_table(comparison, options, long_term=True),
                objectives(result),
            ],
            phrase("What was assumed"): assumptions(comparison, options),
        }
    )


def _without_advice(result: Result) -> list[Section]:
    blocks: dict[str, list[Block | None]] = {}
    if result.estimates:
        from fishdsl.report.content.estimate_summary import estimate_summary

        blocks[phrase("The estimates in brief")] = [estimate_summary(result)]
    if result.stock:
        blocks[phrase("Where the stock stands")] = [
            standing(result, with_levels=False),
            status_table(result),
            points_table(result),
        ]
    none = phrase("The file holds no policies, so this report gives no catch advice.")
    blocks[phrase("Advice")] = [Finding(none), _cautions(result, result.warnings)]
    return sections(blocks)


def _cautions(result: Result, bearing: Sequence[Problem]) -> Cautions:
    shown = [warning.sentence for warning in bearing[:MOST_WARNINGS]]
    if more := len(result.warnings) - len(shown):
        shown.append(
            plural(
                "One more warning follows this sheet.",
                "{count} more warnings follow this sheet.",
                more,
            )
        )
    return Cautions(shown)


def objectives(result: Result) -> Definitions:
    items = [(name, objective_words(result, name)) for name in result.scenario.objectives]
    return Definitions(phrase("Objectives"), items)
