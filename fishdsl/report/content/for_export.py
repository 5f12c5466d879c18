"""Every table of a run. Programs rely on their keys and their English columns."""

from fishdsl.phrases import phrase, sentences
from fishdsl.report.content import parts, policy_tables, verdict, year_tables
from fishdsl.report.content.comparison import Comparison
from fishdsl.report.content.life_table import per_recruit_working
from fishdsl.report.content.standing import standing
from fishdsl.report.content.stock_tables import point_name
from fishdsl.report.document import Block, Column, Document, Section, Table
from fishdsl.results.result import Result


def _summary(result: Result) -> Table:
    finding = ""
    if result.scenario.policies:
        comparison = Comparison(result)
        finding = sentences(*verdict.finding(comparison), verdict.reasons(comparison))
    words = {
        phrase("Name"): [result.name],
        phrase("Finding"): [finding],
        phrase("Standing"): [standing(result)],
        phrase("Description"): policy_tables.descriptions(result),
        phrase("Warning"): [warning.sentence for warning in result.warnings],
        phrase("Convention"): result.conventions,
    }
    rows = [[topic, text] for topic, texts in words.items() for text in texts if text]
    return Table("summary", "", [Column(phrase("Topic")), Column(phrase("Text"))], rows)


def for_export(result: Result) -> Document:
    blocks: list[Block] = [_summary(result), *parts.decisions(result)]
    blocks += parts.options(result) + parts.policies(result)
    blocks += parts.per_policy(result, year_tables.by_year)
    if result.is_random:
        blocks += parts.per_policy(result, year_tables.spread_by_year)
        blocks += parts.per_policy(result, year_tables.chances_by_year)
    if result.scenario.fleets:
        blocks += parts.per_policy(result, year_tables.fleets_by_year)
    blocks += parts.per_policy(result, year_tables.steps)
    blocks += parts.reference_points(result) + parts.at_age(result, details=True)
    if recipe := result.scenario.recipe:
        fs: dict[str, float] = {phrase("unfished"): 0.0}
        fs |= {
            point_name(name): p.f for name, p in result.reference_points.items() if p.f is not None
        }
        blocks += [per_recruit_working(result, recipe, name, f) for name, f in fs.items()]
    blocks += parts.matrices(result) + parts.estimates(result, details=True)
    return parts.document(result, [Section("", [*blocks, parts.provenance(result)])])
