"""Plot one chart on one pair of axes."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from fishdsl.report.chart import Chart, Series, Surface
from fishdsl.report.render.wrapping import folded
from fishdsl.text import printable, shortened
from fishdsl.translation import Language

# Okabe and Ito's colours for the colour-blind, without the yellow that is lost on white.
# Dashes and markers differ too, so that a grey print can still be read.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", (0, (5, 1.5)), (0, (1.2, 1.2)), (0, (5, 1.2, 1.2, 1.2)))
_MARKERS = "osD^vPX*<>"
_GREY = "#5b6770"
_KOBE_FIELDS = (
    ((0, 1), (1, 1e9), "#f6d9c6"),
    ((1, 1e9), (1, 1e9), "#fdf5d8"),
    ((0, 1), (0, 1), "#fdf5d8"),
    ((1, 1e9), (0, 1), "#d5e9f5"),
)
_SIGNS: dict[str, dict[str, Any]] = {
    "ring": {"marker": "o", "ms": 12, "mfc": "none", "mec": "black", "mew": 1.6},
    "star": {"marker": "*", "ms": 14, "mfc": "#E69F00", "mec": "black", "mew": 0.8},
    "crosses": {"marker": "x", "ms": 7, "mec": "#D55E00", "mew": 1.6},
}


def label(text: str, language: Language, longest: int = 60) -> str:
    said = printable(language.say(text))
    return shortened(said, longest if said.isascii() else longest * 3 // 4)


def _in_two_lines(text: str, language: Language, width: int) -> str:
    """So that a long name keeps its end, where its unit is."""
    first, *rest = folded(printable(language.say(text)), width)
    return "\n".join([first, shortened(" ".join(rest), width)]) if rest else first


def plot(axes: Axes, chart: Chart, language: Language) -> list[tuple[str, Any]]:
    """Gives the label and the handle of each series that belongs in a legend."""
    stack, entries = np.zeros(1), []
    for series in chart.series:
        handle, stack = _draw(axes, series, chart, stack, language)
        if series.label:
            entries.append((label(series.label, language, 48), handle))
    if chart.surface:
        _contours(axes, chart.surface, language)
    _frame(axes, chart, language)
    return entries


def _draw(
    axes: Axes, series: Series, chart: Chart, stack: Any, language: Language
) -> tuple[Any, Any]:
    look, x, y = series.look, series.x, series.y
    colour = _GREY if look is None else _COLOURS[look % len(_COLOURS)]
    dash: Any = _DASHES[(look or 0) % len(_DASHES)]
    marker = _MARKERS[(look or 0) % len(_MARKERS)]
    banded = series.low is not None
    errors = (
        np.abs([np.subtract(y, series.low), np.subtract(series.high, y)])
        if banded and series.style in ("points", "bars")
        else None
    )
    handle: Any
    match series.style:
        case "line" | "path":
            # Later lines are thinner, so that one which lies on another does not hide it.
            width = max(2.6 - 0.25 * (look or 0), 1.3) if series.label else 1.8
            (handle,) = axes.plot(x, y, color=colour, linestyle=dash, linewidth=width)
            if banded:
                bands = sum(each.low is not None for each in chart.series)
                axes.fill_between(
                    x, series.low, series.high, color=colour, alpha=0.25 / bands, linewidth=0
                )
                for edge in (series.low, series.high):
                    axes.plot(x, edge, color=colour, linewidth=0.5, alpha=0.6)
            if series.style == "path":
                handle.set(marker=marker, markevery=[len(x) - 1], markersize=7, linewidth=1.3)
        case "points":
            many = len(x) > 150
            handle = axes.errorbar(
                x,
                y,
                errors,
                fmt="o",
                color=colour,
                markersize=2.5 if many else 4,
                alpha=0.35 if many else 0.85,
            )
        case "mark":
            (handle,) = axes.plot(
                x,
                y,
                marker,
                color=colour,
                markersize=8,
                markeredgecolor="white",
                clip_on=False,
                zorder=5,
            )
        case "bars":
            handle = axes.bar(
                x,
                y,
                0.8 * float(np.diff(x).min() if len(x) > 1 else 1),
                color=colour,
                alpha=0.75,
                yerr=errors,
            )
        case "span":
            handle = _spans(axes, series, colour, language)
        case "ring" | "star" | "crosses":
            sign = _SIGNS[series.style]
            (handle,) = axes.plot(x, y, linestyle="", clip_on=False, zorder=6, **sign)
        case "hatch":
            handle = _hatch(axes, series)
        case "stack":
            layers = sum(each.style == "stack" for each in chart.series)
            shade = matplotlib.colormaps["viridis"](1 - (look or 0) / max(layers - 1, 1))
            handle = axes.fill_between(x, stack, stack + y, color=shade, linewidth=0)
            stack = stack + y
        case "band":
            handle = axes.fill_between(x, series.low, series.high, color=colour, alpha=0.2, lw=0)
        case "divide":
            handle = axes.axvline(x, color=_GREY, linestyle=":", linewidth=0.8)
        case "level":
            handle = axes.axhline(
                y, color=_GREY, linestyle=_DASHES[1 + (look or 0) % 3], linewidth=1
            )
    return handle, stack


def _spans(axes: Axes, series: Series, colour: str, language: Language) -> Any:
    is_hatched = (series.look or 0) % 2 == 1
    bars = axes.barh(
        series.y,
        np.subtract(series.high, series.low),
        0.66,
        left=series.low,
        color=colour,
        hatch="////" if is_hatched else "",
        edgecolor="white",
        linewidth=0,
    )
    for row, low, high, text in zip(series.y, series.low, series.high, series.texts, strict=False):
        axes.annotate(
            label(text, language),
            (max(low, high), row),
            (3, 0),
            textcoords="offset points",
            va="center",
            fontsize=8.5,
        )
    axes.use_sticky_edges = False  # or a bar's start would end the axis
    return bars


def _hatch(axes: Axes, series: Series) -> Any:
    marked = np.asarray(series.low, float)
    area = axes.contourf(
        series.x, series.y, marked, [0.5, 1.5], colors=["#ffffff80"], hatches=["///"], zorder=3
    )
    area.set(edgecolor=_GREY, linewidth=0)
    return Patch(facecolor="white", edgecolor=_GREY, hatch="///")


def _contours(axes: Axes, surface: Surface, language: Language) -> None:
    z = np.ma.masked_invalid(surface.z)
    filled = axes.contourf(surface.x, surface.y, z, levels=10, cmap="viridis")
    lines = axes.contour(surface.x, surface.y, z, filled.levels, colors="white", linewidths=0.5)
    lines.set_linestyle("solid")
    bar = axes.figure.colorbar(filled, format=ticker.FuncFormatter(_tick))
    bar.set_label(_in_two_lines(surface.label, language, 34))
    bar.solids.set_rasterized(False)  # type: ignore[union-attr]
    rows, columns = np.nonzero(np.ma.getmaskarray(z))
    axes.plot(np.take(surface.x, columns), np.take(surface.y, rows), "x", color=_GREY, markersize=3)


def _tick(value: float, position: object = None) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e10 else f"{round(value, 12):.4g}"


def _frame(axes: Axes, chart: Chart, language: Language) -> None:
    axes.set_xlabel(_in_two_lines(chart.x_label, language, 60))
    axes.set_ylabel(_in_two_lines(chart.y_label, language, 40))
    for axis, log, names in (
        (axes.xaxis, chart.log_x, chart.x_names),
        (axes.yaxis, chart.log_y, chart.y_names),
    ):
        if log:
            (axes.set_xscale if axis is axes.xaxis else axes.set_yscale)("log")
            axis.set_minor_formatter(ticker.NullFormatter())
        else:
            whole = axis is axes.xaxis and chart.x_label.startswith(("Year", "Age"))
            axis.set_major_locator(
                ticker.MaxNLocator(
                    6 if axis is axes.yaxis else 5, steps=[1, 2, 5, 10], integer=whole
                )
            )
        by_year = axis is axes.xaxis and chart.x_label == "Year"
        axis.set_major_formatter(
            ticker.FuncFormatter((lambda year, _: f"{year:.0f}") if by_year else _tick)
        )
        if names:
            said = [_in_two_lines(name, language, 36) for name in names]
            axis.set_ticks(range(len(names)), said, fontsize=8.5, linespacing=0.9)
    if len(axes.patches) == 1:  # a lone bar would fill the picture
        axes.set_xlim(np.add(axes.get_xlim(), (-2, 2)).tolist())
    if chart.y_names and not chart.surface:
        axes.invert_yaxis()
        axes.margins(x=0.16 if any(series.texts for series in chart.series) else 0.05, y=0.03)
        if axes.dataLim.x0 == 0:
            axes.set_xlim(left=0)
    elif chart.from_zero and not (chart.log_y or chart.surface):
        top = chart.top or axes.dataLim.y1
        axes.set_ylim(min(0, axes.dataLim.y0), top * 1.06 if top > 0 else 1)
    elif not chart.surface:
        axes.margins(0.08)
    if chart.quadrants:
        right, top = max(axes.get_xlim()[1], 1.3), max(1.05 * axes.get_ylim()[1], 1.3)
        for (left, end), (low, high), shade in _KOBE_FIELDS:
            axes.fill_between([left, min(end, right)], low, min(high, top), color=shade, zorder=0)
        axes.set(xlim=(0, right), ylim=(0, top))
    elif not chart.surface:
        axes.grid(color="#e6eaed", linewidth=0.6)
        axes.set_axisbelow(True)
