"""The advice sheet as the page shows it: with every policy and warning, and what has changed."""

from fishdsl.page.changes import advice_against_saved, beside_saved
from fishdsl.phrases import phrase
from fishdsl.report.content.comparison import Comparison
from fishdsl.report.content.options_table import options_table
from fishdsl.report.content.sheet import advice_sheet
from fishdsl.report.document import (
    Block,
    Bullets,
    Definitions,
    Document,
    Figure,
    Finding,
    Section,
    Table,
    sections,
)
from fishdsl.results.result import Result


def page_sheet(result: Result, saved: Result | None) -> list[Section]:
    """`saved` is what to compare with, if anything."""
    sheet = _whole(result)
    if saved:
        sheet = beside_saved(sheet, _whole(saved))
        against = advice_against_saved(result, saved)
        sheet = [Section(title, _after_finding(list(blocks), against)) for title, blocks in sheet]
    # What a change does must be in sight, so the options come straight after the advice.
    sheet[1:] = sorted(sheet[1:], key=lambda section: not any(map(_is_options, section.blocks)))
    warnings = Bullets([warning.sentence for warning in result.warnings])
    return [*sheet, *sections({phrase("Warnings"): [warnings]})]


def figures_of(result: Result) -> list[Figure]:
    return Document("", page_sheet(result, None)).charts()


def _is_options(block: Block) -> bool:
    return isinstance(block, Table) and block.key == "options"


def _whole(result: Result) -> list[Section]:
    """The printed sheet leaves out policies that do not fit, but one that is tried must show."""

    def in_full(block: Block) -> list[Block]:
        if not _is_options(block):
            return [block]
        comparison = Comparison(result)
        table = options_table(comparison, list(comparison.options.values()), long_term=True)
        left_out = [name for name in result.scenario.policies if name not in comparison.options]
        reasons = [(name, _why_undefined(result, name)) for name in left_out]
        return [table, Definitions(phrase("Policies with no result"), reasons)]

    return sections(
        {
            title: [part for block in blocks for part in in_full(block)]
            for title, blocks in advice_sheet(result)
        }
    )


def _why_undefined(result: Result, name: str) -> str:
    reasons = (getattr(each.policies[name], "reason", "") for each in result.dynamics.values())
    return next(filter(None, reasons), phrase("undefined"))


def _after_finding(blocks: list[Block], text: str) -> list[Block]:
    for index, block in enumerate(blocks):
        if text and isinstance(block, Finding):
            return [*blocks[: index + 1], text, *blocks[index + 1 :]]
    return blocks
