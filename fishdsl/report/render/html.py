"""Render a document as one HTML file that needs nothing else."""

from itertools import groupby
from pathlib import Path

import jinja2
from markupsafe import Markup

from fishdsl.report.chart import Chart
from fishdsl.report.document import Document, Trend
from fishdsl.report.render.drawing import inline_svg
from fishdsl.text import printable
from fishdsl.translation import ENGLISH, Language


def _shown(value: object, language: Language) -> object:
    is_text = isinstance(value, str) and not isinstance(value, Markup)
    return printable(language.say(str(value))) if is_text else value


def _trend_points(trend: Trend) -> str:
    heights = trend.heights(40)
    step = 58 / max(len(heights) - 1, 1)
    return " ".join(
        f"{1 + i * step:.1f},{17 - 16 * height:.1f}" for i, height in enumerate(heights)
    )


def html(document: Document, language: Language = ENGLISH) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: _shown(value, language),
    )
    numbers = {id(chart): number for number, chart in enumerate(document.charts(), 1)}
    page = environment.get_template("page.html").render(
        document=document,
        language=language.code,
        kind=lambda block: type(block).__name__,
        runs=lambda blocks: [
            list(run) for _, run in groupby(blocks, lambda b: isinstance(b, Chart))
        ],
        number=lambda chart: numbers[id(chart)],
        # matplotlib escapes the text that it writes into the picture.
        svg=lambda chart: Markup(inline_svg(chart, numbers[id(chart)], language)),
        trend_points=_trend_points,
    )
    return page.encode()
