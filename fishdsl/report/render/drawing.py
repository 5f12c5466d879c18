"""Draw charts with matplotlib."""

import io
import logging
import re
import warnings
from collections.abc import Iterable
from functools import cache
from html import escape
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure as Canvas
from matplotlib.legend import Legend

from fishdsl.report.document import Figure, Panels
from fishdsl.report.render.plotting import label, plot
from fishdsl.text import display_width
from fishdsl.translation import ENGLISH, Language

_WIDTH, _HEIGHT = 5.0, 3.0  # inches, without the legend
_PAGE_WIDTH, _PANEL_HEIGHT = 8.4, 1.9
_LETTERS_PER_INCH = 11
_ASIAN_FONTS = (
    *("Noto Sans CJK JP", "Noto Sans CJK KR", "Malgun Gothic", "Yu Gothic", "Meiryo"),
    *("Apple SD Gothic Neo", "Hiragino Sans", "NanumGothic", "IPAexGothic"),
)


def picture(
    chart: Figure,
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
        canvas = _drawn(chart, titled, language)
        canvas.savefig(content, format=file_format, dpi=220, metadata=metadata)
    return content.getvalue()


def inline_svg(chart: Figure, number: int, language: Language) -> str:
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


def lacks_font(language: Language) -> bool:
    """Whether a PNG would show boxes in place of this language's letters."""
    return language != ENGLISH and not _installed_asian_fonts()


def _drawn(figure: Figure, titled: bool, language: Language) -> Canvas:
    canvas = Canvas(layout="constrained")
    if isinstance(figure, Panels):
        entries = _plot_panels(canvas, figure, language)
    else:
        entries = dict(plot(canvas.add_subplot(), figure, language))
        canvas.set_size_inches(_WIDTH, max(_HEIGHT, 0.24 * len(figure.y_names) + 0.8))
    more_height = _add_legend(canvas, entries) if entries else 0.0
    if titled:
        canvas.suptitle(label(figure.title, language), fontsize=10, fontweight="bold")
        more_height += 0.3
    canvas.set_figheight(canvas.get_figheight() + more_height)
    return canvas


def _plot_panels(canvas: Canvas, panels: Panels, language: Language) -> dict[str, Any]:
    """Gives the legend's entries. Panels whose series differ have legends of their own."""
    rows = -(-len(panels.charts) // panels.across)
    across = -(-len(panels.charts) // rows)
    canvas.set_size_inches(_PAGE_WIDTH, _PANEL_HEIGHT * rows + 0.45)
    entries: dict[str, Any] = {}
    every_axes = []
    for place, chart in enumerate(panels.charts):
        axes = canvas.add_subplot(rows, across, place + 1)
        own = dict(plot(axes, chart, language))
        axes.set_title(label(chart.title, language, 96 // across), fontsize=9.5, loc="left")
        if chart.x_label == "Year":  # its ticks say so
            axes.set_xlabel("")
        if panels.same_scale and place % across:
            axes.set_ylabel("")
            axes.tick_params(labelleft=False)
        if panels.one_legend:
            entries = own | entries if len(own) > len(entries) else entries | own
        elif own:
            _name(axes.legend(*_nameless(own), fontsize=7.5, framealpha=0.7, edgecolor="none"), own)
        every_axes.append(axes)
    if panels.same_scale:
        lows, highs = zip(*(axes.get_ylim() for axes in every_axes), strict=True)
        for axes in every_axes:
            axes.set_ylim(min(lows), max(highs))
    return entries


def _add_legend(canvas: Canvas, entries: dict[str, Any]) -> float:
    """Gives the height that it needs."""
    letters = int(_LETTERS_PER_INCH * canvas.get_figwidth())
    across = max(1, min(letters // (max(map(display_width, entries)) + 7), 6))
    if sum(display_width(name) + 6 for name in entries) < 1.2 * letters:
        across = len(entries)
    legend = canvas.legend(
        *_nameless(entries), loc="outside lower center", ncols=across, frameon=False, fontsize=9
    )
    _name(legend, entries)
    return 0.21 * -(-len(entries) // across)


def _nameless(entries: dict[str, Any]) -> tuple[list[Any], list[str]]:
    """Names are set afterwards, since a legend would drop one that starts with an underscore."""
    return list(entries.values()), ["."] * len(entries)


def _name(legend: Legend, names: Iterable[str]) -> None:
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)
