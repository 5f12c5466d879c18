"""What a report is made of, whatever it is rendered to."""

from collections.abc import Iterator, Sequence
from dataclasses import field
from typing import Literal, NamedTuple

from fishdsl.phrases import phrase
from fishdsl.records import record
from fishdsl.report.chart import Chart
from fishdsl.text import amount, percent

Kind = Literal["text", "amount", "fine", "f", "percent", "change", "whole", "chance", "trend"]


class Chance(NamedTuple):
    value: float
    se: float
    verdict: str = ""


class Trend(NamedTuple):
    values: Sequence[float]

    def heights(self, points: int) -> list[float]:
        """Evenly picked values as shares of the highest, so that a flat series looks flat."""
        last, top = len(self.values) - 1, max(self.values)
        count = min(points, last + 1)
        picked = (self.values[round(i * last / max(count - 1, 1))] for i in range(count))
        return [value / top if top else 0.0 for value in picked]


Cell = str | float | Chance | Trend | None


def headed(name: str, unit: str | None) -> str:
    return phrase("{name} ({unit})", name=name, unit=unit) if unit else name


class Column(NamedTuple):
    name: str
    kind: Kind = "text"
    unit: str | None = None

    @property
    def heading(self) -> str:
        return headed(self.name, self.unit)

    def shown(self, cell: Cell) -> str:
        if cell is None or isinstance(cell, str | Trend):
            return cell if isinstance(cell, str) else "-"
        if isinstance(cell, Chance):
            error = f" ±{max(100 * cell.se, 0.1):.1f}" if cell.se else ""
            return f"{cell.verdict} {percent(cell.value)}{error}".strip()
        if self.kind == "f":
            return f"{cell:.3f}"
        if self.kind == "whole":
            return f"{cell:.10g}"
        if self.kind == "change":
            if 5e-4 <= abs(cell) < 1e4:
                return f"{100 * cell:+,.1f}%"
            return f"×{amount(cell)}" if cell > 1 else "0%"
        if self.kind in ("percent", "chance"):
            return percent(cell)
        return amount(cell, 4 if self.kind == "fine" else 3)


@record
class Table:
    """Tables with one key have the same columns. An export joins them, telling them apart by
    `context`."""

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    context: dict[str, str] = field(default_factory=dict)
    labels: int = 1  # the leading columns that name a row


class Bullets(NamedTuple):
    items: Sequence[str]


class Finding(NamedTuple):
    text: str


Block = str | Finding | Bullets | Table | Chart


class Section(NamedTuple):
    title: str
    blocks: Sequence[Block]


class Document(NamedTuple):
    title: str
    sections: Sequence[Section]
    subtitle: str = ""

    def blocks(self) -> Iterator[Block]:
        return (block for section in self.sections for block in section.blocks)

    def charts(self) -> list[Chart]:
        return [block for block in self.blocks() if isinstance(block, Chart)]
