"""The main figure of each estimate, for a report that gives no advice."""

from fishdsl.phrases import phrase, plural
from fishdsl.report.content.estimate_tables import estimate_tables
from fishdsl.report.document import Cell, Column, Table
from fishdsl.results.result import Result

_MOST_ROWS = 28
_MOST_OF_ONE = 6


def estimate_summary(result: Result) -> Table:
    """Each estimate's figures that have an interval, or else its first."""
    rows: list[list[Cell]] = []
    for name, estimate in result.estimates.items():
        table = next(estimate_tables(name, estimate, result.units, details=False))
        for place, cells in enumerate(_main_rows(table)[:_MOST_OF_ONE]):
            rows.append(["" if place else name, *cells])
    headings = (phrase("Estimate"), phrase("95% from"), phrase("95% to"))
    columns = [Column(phrase("Name")), Column(phrase("Quantity"))]
    columns += [Column(heading, "amount") for heading in headings]
    notes = [phrase("The full results follow, with the data that were used.")]
    if len(rows) > _MOST_ROWS:
        notes.insert(
            0,
            plural(
                "One more figure is not shown here.",
                "{count} more figures are not shown here.",
                len(rows) - _MOST_ROWS,
            ),
        )
    return Table("estimates_in_brief", "", columns, rows[:_MOST_ROWS], notes, labels=2)


def _main_rows(table: Table) -> list[list[Cell]]:
    if table.key == "estimates":
        rows = [row for row in table.rows if row[-1] is not None] or table.rows[:3]
        return [[row[0], *(table.columns[i].shown(row[i]) for i in (1, 3, 4))] for row in rows]
    if table.key == "history":
        year, *values = table.rows[-1]
        return [
            [
                phrase("{name} {year}", name=column.heading, year=year),
                column.shown(value),
                None,
                None,
            ]
            for column, value in zip(table.columns[1:], values, strict=True)
        ]
    return []
