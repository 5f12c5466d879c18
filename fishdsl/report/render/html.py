"""Render a document as one HTML file that needs nothing else."""

from collections.abc import Sequence
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from fishdsl.phrases import phrase
from fishdsl.report.chart import Chart
from fishdsl.report.document import Block, Document, Figure, Section, Table, Trend
from fishdsl.text import printable
from fishdsl.translation import ENGLISH, Language

_SHADES = 5


def html(document: Document, language: Language = ENGLISH) -> bytes:
    return _render("page.html", document, language, has_figures=True).encode()


def fragment(sections: Sequence[Section], language: Language, *, figures: bool) -> str:
    """Sections for another page, which needs `report.css`. Figures may be left as empty places."""
    return _render("sheet.html", Document("", (), sheet=sections), language, has_figures=figures)


def _render(template: str, document: Document, language: Language, *, has_figures: bool) -> str:
    numbers = {id(figure): number for number, figure in enumerate(document.charts(), 1)}

    def svg(figure: Figure) -> str:
        from fishdsl.report.render.drawing import inline_svg

        # matplotlib escapes the text that it writes into the picture.
        return Markup(inline_svg(figure, numbers[id(figure)], language))

    def figure_title(figure: Figure) -> str:
        return phrase("Figure {number}. {title}", number=numbers[id(figure)], title=figure.title)

    page = _environment(language).get_template(template)
    return page.render(document=document, svg=svg if has_figures else None, title_of=figure_title)


@cache
def _environment(language: Language) -> jinja2.Environment:
    def shown(value: object) -> object:
        is_text = isinstance(value, str) and not isinstance(value, Markup)
        return printable(language.say(str(value))) if is_text else value

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=shown,
    )
    helpers: dict[str, Any] = {
        "language": language.code,
        "kind": lambda block: type(block).__name__,
        "runs": _runs,
        "groups": _groups,
        "shade": lambda share: min(int(share * _SHADES), _SHADES - 1),
        "trend_points": _trend_points,
        "contents": phrase("Contents"),
        "swipe": phrase("Swipe the table sideways to see all of it."),
    }
    environment.globals |= helpers
    return environment


def _runs(blocks: Sequence[Block]) -> list[list[Block]]:
    """Charts that follow each other stand side by side."""
    return [list(run) for _, run in groupby(blocks, lambda block: isinstance(block, Chart))]


def _groups(table: Table) -> list[tuple[str, int]]:
    """Each shared heading, with the number of its columns."""
    spans = [(group, len(list(run))) for group, run in groupby(c.group for c in table.columns)]
    return spans if any(group for group, _ in spans) else []


def _trend_points(trend: Trend) -> str:
    heights = trend.heights(40)
    step = 58 / max(len(heights) - 1, 1)
    return " ".join(
        f"{1 + i * step:.1f},{17 - 16 * height:.1f}" for i, height in enumerate(heights)
    )
