"""Draw charts with matplotlib."""

import io
import logging
import re
import warnings
from functools import cache
from html import escape
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure

from fishdsl.report.chart import Chart
from fishdsl.report.render.plotting import label, plot
from fishdsl.text import display_width
from fishdsl.translation import ENGLISH, Language

_WIDTH, _HEIGHT = 5.0, 3.0  # inches, without the legend
_ASIAN_FONTS = (
    *("Noto Sans CJK JP", "Noto Sans CJK KR", "Malgun Gothic", "Yu Gothic", "Meiryo"),
    *("Apple SD Gothic Neo", "Hiragino Sans", "NanumGothic", "IPAexGothic"),
)


def picture(
    chart: Chart,
    file_format: str,
    language: Language = ENGLISH,
    *,
    titled: bool = True,
    salt: str = "",
) -> bytes:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    fonts = ["DejaVu Sans", *_installed_asian_fonts(), "sans-serif"]
    style: Any = {
        "svg.fonttype": "none",  # text stays text, which the reader's own fonts can show
        "svg.hashsalt": salt or "fishdsl",
        "text.parse_math": False,
        "font.family": fonts,
        "font.size": 9.5,
        "axes.spines.top": False,
        "axes.spines.right": False,
    }
    content = io.BytesIO()
    with matplotlib.rc_context(), warnings.catch_warnings(action="ignore"):
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(style)
        metadata = (
            dict.fromkeys(("Date", "Creator", "Format", "Type")) if file_format == "svg" else {}
        )
        _figure(chart, titled, language).savefig(
            content, format=file_format, dpi=220, metadata=metadata
        )
    return content.getvalue()


def inline_svg(chart: Chart, number: int, language: Language) -> str:
    """The picture as part of a page, with no name that another picture could share."""
    svg = picture(chart, "svg", language, titled=False, salt=str(number)).decode()
    svg = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])
    svg = re.sub(r' xmlns(:xlink)?="[^"]*"', "", svg, count=2)
    return svg.replace(
        "<svg", f'<svg role="img" aria-label="{escape(label(chart.title, language, 200))}"', 1
    )


@cache
def _installed_asian_fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return [name for name in _ASIAN_FONTS if name in installed]


def _figure(chart: Chart, titled: bool, language: Language) -> Figure:
    figure = Figure(layout="constrained")
    entries = plot(figure.add_subplot(), chart, language)
    labels, handles = [text for text, _ in entries], [handle for _, handle in entries]
    across = max(1, min(56 // (max(map(display_width, labels), default=0) + 7), 6))
    legend_rows = -(-len(labels) // across)
    height = max(_HEIGHT, 0.24 * len(chart.y_names) + 0.8) + 0.21 * legend_rows + 0.3 * titled
    figure.set_size_inches(_WIDTH, height)
    if titled:
        figure.suptitle(label(chart.title, language), fontsize=10, fontweight="bold")
    if handles:
        # Names are set afterwards, since a legend would drop one that starts with an underscore.
        legend = figure.legend(
            handles,
            ["."] * len(handles),
            loc="outside lower center",
            ncols=across,
            frameon=False,
            fontsize=9,
        )
        for text, words in zip(legend.get_texts(), labels, strict=True):
            text.set_text(words)
    return figure
