"""What a report is made of, whatever it is rendered to."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import field, replace
from typing import Literal, NamedTuple

from fishdsl.phrases import phrase, sentences
from fishdsl.records import record
from fishdsl.report import digits
from fishdsl.report.chart import Chart
from fishdsl.text import amount

Kind = Literal[
    "text",
    "amount",
    "catch",
    "fine",
    "f",
    "percent",
    "change",
    "whole",
    "chance",
    "shaded",
    "trend",
]


class Chance(NamedTuple):
    """Its error is exported, but not shown."""

    value: float
    se: float
    verdict: str = ""


class Mark(NamedTuple):
    """Good or bad, by a sign and a colour. None is neither."""

    is_good: bool | None
    text: str = ""

    @property
    def signed(self) -> str:
        # Translators: the signs of a pass and a fail in a table.
        signs = {True: phrase("✓"), False: phrase("✗"), None: "?"}
        return (
            phrase("{sign} {text}", sign=signs[self.is_good], text=self.text)
            if self.text
            else signs[self.is_good]
        )


class Beside(NamedTuple):
    """A cell with a small note next to it."""

    cell: "Cell"
    note: str


class Trend(NamedTuple):
    values: Sequence[float]

    def heights(self, points: int) -> list[float]:
        """Evenly picked values as shares of the highest, so that a flat series looks flat."""
        last, top = len(self.values) - 1, max(self.values)
        count = min(points, last + 1)
        picked = (self.values[round(i * last / max(count - 1, 1))] for i in range(count))
        return [value / top if top else 0.0 for value in picked]


Cell = str | float | Chance | Mark | Beside | Trend | None


def headed(name: str, unit: str | None) -> str:
    return phrase("{name} ({unit})", name=name, unit=unit) if unit else name


class Column(NamedTuple):
    name: str
    kind: Kind = "text"
    unit: str | None = None
    group: str = ""  # a heading that it shares with its neighbours

    @property
    def heading(self) -> str:
        return headed(self.name, self.unit)

    def shown(self, cell: Cell) -> str:
        if cell is None or isinstance(cell, str | Trend):
            return cell if isinstance(cell, str) else "-"
        if isinstance(cell, Beside):
            return self.shown(cell.cell)
        if isinstance(cell, Mark):
            return cell.signed
        if isinstance(cell, Chance):
            return sentences(cell.verdict, digits.chance(cell.value))
        return _DIGITS.get(self.kind, digits.rounded)(cell)


_DIGITS: dict[Kind, Callable[[float], str]] = {
    "catch": digits.to_set,
    "fine": lambda value: amount(value, 4),
    "f": digits.rate,
    "percent": digits.share,
    "change": digits.change,
    "whole": lambda value: f"{value:.10g}",
    "chance": digits.chance,
    "shaded": digits.chance,
}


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
    chosen: int | None = None  # the row that is marked


def trimmed(table: Table) -> Table:
    """Without the columns that are empty in every row."""
    kept = [
        index
        for index in range(len(table.columns))
        if index < table.labels or any(row[index] is not None for row in table.rows)
    ]
    rows = [[row[index] for index in kept] for row in table.rows]
    return replace(table, columns=[table.columns[index] for index in kept], rows=rows)


class Bullets(NamedTuple):
    items: Sequence[str]


class Cautions(NamedTuple):
    items: Sequence[str]


class Definitions(NamedTuple):
    """Names, each with what it means."""

    title: str
    items: Sequence[tuple[str, str]]


class Finding(NamedTuple):
    text: str
    detail: str = ""


class Panels(NamedTuple):
    """Small charts that make one figure."""

    title: str
    charts: Sequence[Chart]
    caption: str = ""
    same_scale: bool = False
    one_legend: bool = True
    across: int = 3  # the most in a row


Figure = Chart | Panels
Block = str | Finding | Bullets | Cautions | Definitions | Table | Chart | Panels


class Section(NamedTuple):
    title: str
    blocks: Sequence[Block]


def sections(blocks_by_title: Mapping[str, Iterable[Block | None]]) -> list[Section]:
    """Without the blocks and the sections that are empty."""
    filled = (
        Section(title, [block for block in blocks if block and not _is_empty(block)])
        for title, blocks in blocks_by_title.items()
    )
    return [section for section in filled if section.blocks]


def _is_empty(block: Block) -> bool:
    if isinstance(block, Table):
        return not block.rows
    if isinstance(block, Panels):
        return not block.charts
    return isinstance(block, Bullets | Cautions | Definitions) and not block.items


class Document(NamedTuple):
    title: str
    sections: Sequence[Section]
    subtitle: str = ""
    sheet: Sequence[Section] = ()  # it comes first, and then the contents of the sections

    def blocks(self) -> Iterator[Block]:
        return (block for section in (*self.sheet, *self.sections) for block in section.blocks)

    def charts(self) -> list[Figure]:
        return [block for block in self.blocks() if isinstance(block, Chart | Panels)]
