"""Put a result's tables and figures in order: for the terminal, the report and the export."""

from collections.abc import Callable, Iterable

from fishdsl.report.content import (
    age_tables,
    decision_tables,
    policy_tables,
    stock_tables,
    year_tables,
)
from fishdsl.report.content.catch_options import catch_options
from fishdsl.report.content.estimate_tables import estimate_tables
from fishdsl.report.content.glossary import GLOSSARY
from fishdsl.report.content.life_table import per_recruit_working
from fishdsl.report.content.policy_rows import more_series
from fishdsl.report.content.standing import standing
from fishdsl.report.document import Block, Bullets, Cell, Column, Document, Finding, Section, Table
from fishdsl.results.result import Result
from fishdsl.results.types import Headline, PolicyResult
from fishdsl.text import amount, counted, listed, percent, quoted

_PerDynamics = Callable[[Result, str], Table]
_PerPolicy = Callable[[Result, str, str, PolicyResult], Table]


def _document(result: Result, sections: dict[str, Iterable[Block]]) -> Document:
    filled = (
        (title, [block for block in blocks if block != ""]) for title, blocks in sections.items()
    )
    source = result.scenario.source
    subtitle = f"Source: {source}" if source else ""
    return Document(
        result.name, [Section(title, blocks) for title, blocks in filled if blocks], subtitle
    )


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


def _decision(result: Result, *, details: bool = True) -> list[Block]:
    makers: list[_PerDynamics] = [decision_tables.decision]
    if result.scenario.objectives:
        makers.append(decision_tables.objectives)
    if details:
        makers.append(decision_tables.other_versions)
    return _per_dynamics(result, *makers)


def _policies(result: Result) -> list[Block]:
    makers: list[_PerDynamics] = [policy_tables.now_and_later]
    if more_series(result):
        makers.append(policy_tables.what_is_killed)
    if result.scenario.fleets:
        makers.append(policy_tables.fleets)
    return _per_dynamics(result, *makers)


def _described(result: Result) -> list[Block]:
    lines = policy_tables.descriptions(result)
    return [Bullets(lines)] if lines else []


def _estimates(result: Result, name: str, details: bool) -> list[Block]:
    return list(estimate_tables(name, result.estimates[name], result.units, details=details))


def _reference_points(result: Result) -> list[Block]:
    tables = [stock_tables.reference_points(result)] if result.stock else []
    for name in result.dynamics:
        tables += [
            stock_tables.equilibria(result, name),
            stock_tables.simulated_points(result, name),
        ]
    return [table for table in tables if table.rows]


def _at_age(result: Result) -> list[Block]:
    recipe = result.scenario.recipe
    return list(age_tables.at_age(result, recipe)) if recipe else []


def _matrices(result: Result) -> list[Block]:
    leslie = ((name, each, each.leslie) for name, each in result.dynamics.items() if each.leslie)
    return [table for each in leslie for table in stock_tables.leslie_tables(*each)]


def finding(result: Result) -> list[Block]:
    """The agreed rule's advice if there is one, and the recommendation."""
    if result.recommendation is None or result.advice is None:
        return []
    if result.scenario.terms.policy is None:
        return [Finding(f"{result.recommendation.reason} {_changes(result.advice)}".strip())]
    agreed: list[Block] = [Finding(_agreed_rule(result, result.advice))]
    return [*agreed, result.recommendation.reason] if result.scenario.objectives else agreed


def _changes(advice: Headline) -> str:
    changes = [
        f"{percent(round(abs(change), 3))} {'above' if change > 0 else 'below'} last year's {what}"
        if abs(change) >= 5e-4
        else f"the same as last year's {what}"
        for what, change in (("TAC", advice.tac_change), ("advice", advice.advice_change))
        if change is not None
    ]
    return f"The catch of {quoted(advice.policy)} is {listed(changes)}." if changes else ""


def _agreed_rule(result: Result, advice: Headline) -> str:
    name, unit = advice.policy or "", result.units.biomass
    if advice.catch is None or advice.dynamics is None:
        return f"The agreed rule, {quoted(name)}, is undefined. {advice.reason}"
    size = f"{amount(advice.catch)} {unit} in {advice.year} (F {advice.f:.3f})"
    if advice.landings is not None and advice.landings < advice.catch:
        size += f", of which {amount(advice.landings)} {unit} are landed"
    sentences = [f"The agreed rule, {quoted(name)}, gives a catch of {size}."]
    sentences.append(_changes(advice).replace(f"The catch of {quoted(name)}", "That"))
    # The catch that is advised is judged under every dynamics, with the numbers that it was given.
    missed = []
    for under, dynamics in result.dynamics.items():
        version = dynamics.other_versions.get(name, {}).get(advice.dynamics)
        policy = version or dynamics.projected.get(name)
        where = f" under {quoted(under)}" if len(result.dynamics) > 1 else ""
        verdicts = policy.objectives if policy else dict.fromkeys(result.scenario.objectives)
        missed += [quoted(key) + where for key, own in verdicts.items() if not (own and own.met)]
    if result.scenario.objectives:
        sentences.append(
            f"It misses {listed(missed, most=4)}." if missed else "It meets every objective."
        )
    return " ".join(filter(None, sentences))


def for_terminal(result: Result, *, details: bool) -> Document:
    return _document(
        result,
        {
            "Where the stock stands": [standing(result)],
            "Estimates": (
                b for name in result.estimates for b in _estimates(result, name, details)
            ),
            "The stock at each age": _at_age(result)
            if details or not result.scenario.policies
            else [],
            "Reference points": _reference_points(result),
            "Leslie matrices": _matrices(result) if details else [],
            "Policies": [*_described(result), *_policies(result)],
            "Each year": per_policy(result, year_tables.by_year) if details else [],
            "Catch options": _per_dynamics(result, catch_options),
            "Decision table": _decision(result, details=details),
            "Conventions": ([Bullets(result.conventions)] if result.conventions else []),
            "Recommendation": finding(result),
        },
    )


def _provenance(result: Result) -> Table:
    record = result.provenance
    rows: list[list[Cell]] = [["fishdsl version", record["version"]], ["Seed", str(record["seed"])]]
    rows += [[f"SHA-256 of {file}", digest] for file, digest in record["sha256"].items()]
    return Table("provenance", "", [Column("Item"), Column("Value")], rows)


def _warnings(result: Result) -> list[str]:
    return [warning.sentence for warning in result.warnings]


def for_report(result: Result) -> Document:
    from fishdsl.report.content import policy_charts, stock_charts

    stock, projected = (
        result.stock,
        [name for name, each in result.dynamics.items() if each.projected],
    )
    outlook = [*_described(result), *_policies(result)]
    trade_offs: list[Block] = []
    drawn = [
        "biomass",
        "ssb",
        "catch",
        *(["landings"] if result.scenario.has_discards else []),
        "f",
    ]
    for name in projected:
        outlook += [policy_charts.trajectory(result, name, series) for series in drawn]
        trade_offs.append(policy_charts.catch_against_risk(result, name))
        trade_offs += [*policy_charts.kobe(result, name), *policy_charts.rule_shapes(result, name)]
    points = _reference_points(result)
    if (recipe := result.scenario.recipe) and recipe.stock.split is not None:
        points += stock_charts.per_recruit_charts(result, recipe)
    points += [
        chart for name in result.dynamics for chart in stock_charts.equilibrium_yield(result, name)
    ]
    estimates: list[Block] = []
    for name, estimate in result.estimates.items():
        estimates += [
            *_estimates(result, name, False),
            *stock_charts.estimate_charts(name, estimate, result.units),
        ]
    count = len(result.warnings)
    caution = f"This run has {counted(count, 'warning')}; see Warnings before relying on it."
    description = result.scenario.description
    opening = finding(result) or [
        Finding("The file holds no policies, so this report gives no catch advice.")
    ]
    terms = [list(entry) for entry in GLOSSARY.items()]
    return _document(
        result,
        {
            "Finding": [
                *opening,
                standing(result),
                description,
                caution if count else "",
            ],
            "Decision table": _decision(result),
            "Catch options": _per_dynamics(result, catch_options),
            "The years ahead": outlook,
            "Risk and harvest rules": trade_offs,
            "Biomass by age": (
                c for name in projected for c in policy_charts.biomass_by_age(result, name)
            ),
            "Reference points": points,
            "The stock at each age": [
                *_at_age(result),
                *(stock_charts.biology(result, stock) if stock else []),
            ],
            "Estimates": estimates,
            "Assumptions": [Bullets(result.conventions)],
            "Warnings": [Bullets(_warnings(result)) if count else "There are none."],
            "Glossary": [Table("glossary", "", [Column("Term"), Column("Meaning")], terms)],
            "Provenance": [_provenance(result)],
        },
    )


def for_export(result: Result) -> Document:
    words = {
        "Name": [result.name],
        "Finding": [getattr(block, "text", str(block)) for block in finding(result)],
        "Standing": [standing(result)],
        "Description": policy_tables.descriptions(result),
        "Warning": _warnings(result),
        "Convention": result.conventions,
    }
    rows = [[topic, text] for topic, texts in words.items() for text in texts if text]
    blocks: list[Block] = [
        Table("summary", "", [Column("Topic"), Column("Text")], rows),
        *_decision(result),
    ]
    blocks += _per_dynamics(result, catch_options) + _policies(result)
    blocks += per_policy(result, year_tables.by_year)
    if result.is_random:
        blocks += per_policy(result, year_tables.spread_by_year)
        blocks += per_policy(result, year_tables.chances_by_year)
    if result.scenario.fleets:
        blocks += per_policy(result, year_tables.fleets_by_year)
    blocks += [
        *per_policy(result, year_tables.steps),
        *_reference_points(result),
        *_at_age(result),
    ]
    if recipe := result.scenario.recipe:
        fs = {"unfished": 0.0} | {
            n: p.f for n, p in result.reference_points.items() if p.f is not None
        }
        blocks += [per_recruit_working(result, recipe, name, f) for name, f in fs.items()]
    blocks += _matrices(result)
    blocks += [block for name in result.estimates for block in _estimates(result, name, True)]
    return _document(result, {"Tables": [*blocks, _provenance(result)]})
