"""The figure of the advice sheet: the stock's past, and its future under the advice."""

from collections.abc import Iterator

from fishdsl.phrases import phrase, sentences
from fishdsl.report.chart import Chart, Series
from fishdsl.report.content.comparison import Comparison, Option
from fishdsl.report.content.policy_charts import is_constant, level_lines, looks, past_line
from fishdsl.report.content.policy_rows import series_column
from fishdsl.report.document import Panels
from fishdsl.text import quoted

_MOST_LINES = 6
_YEARS_WITHOUT_LIMIT = 5


def past_and_future(comparison: Comparison) -> Panels | None:
    leading = comparison.chosen or comparison.nearest or comparison.lone
    others = [comparison.status_quo, comparison.runner_up]
    beside = next((own for own in others if own and leading and own.name != leading.name), None)
    options = [own for own in (leading, beside) if own] or [*comparison.options.values()][
        :_MOST_LINES
    ]
    if not options:
        return None
    taken = "landings" if comparison.scenario.has_discards else "catch"
    charts = [
        _panel(comparison, series, options, has_band=leading is not None)
        for series in (taken, "f", "ssb", "recruits")
    ]
    title = phrase("The stock under the advice") if comparison.chosen else phrase("The years ahead")
    shown = [chart for chart in charts if not is_constant(chart)]
    caption = sentences(*_caption(comparison, has_band=leading is not None))
    return Panels(title, shown, caption, across=2 if len(shown) == 4 else 3)


def _caption(comparison: Comparison, *, has_band: bool) -> Iterator[str]:
    if comparison.result.is_random and has_band:
        yield phrase("Lines are medians, and the band holds 90% of the futures.")
    if len(comparison.result.dynamics) > 1:
        yield phrase("The recruitment model is {model}.", model=quoted(comparison.model))
    if comparison.is_unlimited:
        yield phrase("Nothing limits growth in this model, so only the first years are drawn.")


def _panel(comparison: Comparison, series: str, options: list[Option], *, has_band: bool) -> Chart:
    result, lines = comparison.result, past_line(comparison.result, series)
    end = (
        comparison.index_of(comparison.year + _YEARS_WITHOUT_LIMIT)
        if comparison.is_unlimited
        else None
    )
    for place, option in enumerate(options):
        own = option.under.get(comparison.model, option.own)
        years, look = own.years[:end], looks(result)[option.name]
        if result.is_random and has_band and place == 0:
            low, high = (own.quantiles[series][key][:end] for key in ("0.05", "0.95"))
            lines.append(Series("band", years, None, "", look, low, high))
        lines.append(Series("line", years, getattr(own, series)[:end], option.name, look))
    lines += level_lines(result, comparison.model, series)
    if min(line.x[0] for line in lines if line.x is not None) < comparison.year:
        lines.append(Series("divide", comparison.year - 0.5, None))
    return Chart(series_column(result, series).heading, phrase("Year"), "", lines)
