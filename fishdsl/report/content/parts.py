"""Groups of tables that the terminal, the report and the export share."""

from collections.abc import Callable
from dataclasses import replace

from fishdsl.phrases import phrase
from fishdsl.report.content import age_tables, decision_tables, policy_tables, stock_tables
from fishdsl.report.content.catch_options import catch_options
from fishdsl.report.content.policy_rows import more_series
from fishdsl.report.document import Block, Cell, Column, Document, Section, Table, trimmed
from fishdsl.results.result import Result
from fishdsl.results.types import PolicyResult

_PerDynamics = Callable[[Result, str], Table]
_PerPolicy = Callable[[Result, str, str, PolicyResult], Table]


def document(result: Result, sections: list[Section]) -> Document:
    source = result.scenario.source
    return Document(result.name, sections, source and phrase("Source: {source}", source=source))


def _per_dynamics(result: Result, *makers: _PerDynamics) -> list[Block]:
    names = result.dynamics if result.scenario.policies else ()
    tables = (make(result, name) for name in names for make in makers)
    return [table for table in tables if table.rows]


def per_policy(result: Result, make: _PerPolicy) -> list[Block]:
    return [
        make(result, name, policy, each)
        for name, dynamics in result.dynamics.items()
        for policy, each in dynamics.projected.items()
    ]


def decisions(result: Result) -> list[Block]:
    makers: list[_PerDynamics] = [decision_tables.decision]
    if result.scenario.objectives:
        makers.append(decision_tables.objectives)
    return _per_dynamics(result, *makers, decision_tables.other_versions)


def options(result: Result) -> list[Block]:
    return _per_dynamics(result, catch_options)


def policies(result: Result) -> list[Block]:
    makers: list[_PerDynamics] = [policy_tables.now_and_later]
    if more_series(result):
        makers.append(policy_tables.what_is_killed)
    if result.scenario.fleets:
        makers.append(policy_tables.fleets)
    return _per_dynamics(result, *makers)


def estimates(result: Result, *, details: bool) -> list[Block]:
    if not result.estimates:
        return []
    from fishdsl.report.content.estimate_tables import estimate_tables

    return [
        table
        for name, estimate in result.estimates.items()
        for table in estimate_tables(name, estimate, result.units, details=details)
    ]


def reference_points(result: Result) -> list[Block]:
    tables = [stock_tables.reference_points(result)] if result.stock else []
    for name in result.dynamics:
        tables += [
            stock_tables.equilibria(result, name),
            stock_tables.simulated_points(result, name),
        ]
    return [table for table in tables if table.rows]


def at_age(result: Result, *, details: bool) -> list[Block]:
    recipe = result.scenario.recipe
    tables = age_tables.at_age(result, recipe) if recipe else []
    return [table if details else _without_repeated_weights(table) for table in tables]


def _without_repeated_weights(table: Table) -> Table:
    columns = list(zip(*table.rows, strict=True))
    weights = [
        i for i, column in enumerate(table.columns) if column.name.lower().endswith("weight")
    ]
    repeated = {i for i in weights if any(columns[i] == columns[j] for j in weights if j < i)}
    rows = [[None if i in repeated else cell for i, cell in enumerate(row)] for row in table.rows]
    return trimmed(replace(table, rows=rows))


def matrices(result: Result) -> list[Block]:
    leslie = ((name, each, each.leslie) for name, each in result.dynamics.items() if each.leslie)
    return [table for each in leslie for table in stock_tables.leslie_tables(*each)]


def provenance(result: Result) -> Table:
    record = result.provenance
    rows: list[list[Cell]] = [
        [phrase("fishdsl version"), record["version"]],
        [phrase("Seed"), str(record["seed"])],
    ]
    rows += [
        [phrase("SHA-256 of {file}", file=file), digest]
        for file, digest in record["sha256"].items()
    ]
    return Table("provenance", "", [Column(phrase("Item")), Column(phrase("Value"))], rows)
