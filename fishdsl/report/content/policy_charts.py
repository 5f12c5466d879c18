"""The years ahead as small multiples: one panel for each policy."""

from collections.abc import Iterator, Sequence

import numpy as np

from fishdsl.phrases import phrase, plural, sentences
from fishdsl.report.chart import Chart, Series
from fishdsl.report.content.age_tables import age_labels
from fishdsl.report.content.policy_rows import SERIES_NAMES, series_column, under_model
from fishdsl.report.content.shown_levels import shown_levels
from fishdsl.report.document import Panels, headed
from fishdsl.results.result import Result
from fishdsl.results.types import PolicyResult
from fishdsl.text import quoted

DWARFS = 100  # one series this many times another calls for a log axis
_MOST_PANELS = 16
_MOST_LEVELS = 3
_MOST_AGE_GROUPS = 8
_TALLEST_BAND = 2.5  # times the highest median


def looks(result: Result) -> dict[str, int]:
    """A policy keeps one look wherever several are drawn together. The advice has the plainest."""
    advised = result.advice and result.advice.policy
    ordered = sorted(result.scenario.policies, key=lambda name: name != advised)
    return {policy: look for look, policy in enumerate(ordered)}


def is_dwarfed(sizes: Sequence[float]) -> bool:
    positive = [size for size in sizes if size > 0]
    return bool(positive) and max(positive) > DWARFS * min(positive)


def _is_flat(values: Sequence[float]) -> bool:
    return bool(np.ptp(values) <= 1e-3 * np.abs(values).max())


def is_constant(chart: Chart) -> bool:
    """Whether all its lines are level. A band or a past that differs from them tells something."""
    lines = [series for series in chart.series if series.style in ("line", "points")]
    has_band = any(
        not _is_flat([*series.low, *series.high])
        for series in chart.series
        if series.style == "band"
    )
    return not has_band and all(_is_flat(line.y) for line in lines)


def level_lines(result: Result, model: str, series: str) -> list[Series]:
    in_force = result.dynamics[model].levels
    shown = [name for name in shown_levels(result.scenario, series) if in_force.get(name)]
    first = 0 if series == "ssb" else 2
    return [
        Series("level", None, in_force[name], name, first + look)
        for look, name in enumerate(shown[:_MOST_LEVELS])
        if series == "ssb" or look == 0
    ]


def past_line(result: Result, series: str) -> list[Series]:
    """A history, or else the little that the start tells of earlier years."""
    scenario = result.scenario
    assert scenario.start and scenario.frame
    known: dict[int, float] = {}
    if past := scenario.past:
        values = getattr(past, "fbar" if series == "f" else series)
        known = {int(y): own for y, own in zip(past.years, values, strict=True) if np.isfinite(own)}
    if series == "ssb":
        known = scenario.frame.past_ssb | known
    elif series == "catch" and scenario.start.last_catch is not None:
        known.setdefault(scenario.start.year - 1, scenario.start.last_catch)
    if not known:
        return []
    years, values = np.array(sorted(known.items())).T
    return [Series("line" if years.size > 1 else "points", years, values, phrase("Past"))]


def _left_out(count: int) -> str:
    if count <= _MOST_PANELS:
        return ""
    return plural(
        "One more policy is not drawn.",
        "{count} more policies are not drawn.",
        count - _MOST_PANELS,
    )


def trajectories(
    result: Result, series: str, models: Sequence[str], *, with_past: bool = False
) -> Panels | None:
    """The first model has its band, and the others their medians."""
    first = result.dynamics[models[0]]
    charts = []
    for name, own in [*first.projected.items()][:_MOST_PANELS]:
        lines = past_line(result, series) if with_past else []
        if first.replicates > 1:
            low, high = own.quantiles[series]["0.05"], own.quantiles[series]["0.95"]
            lines.append(Series("band", own.years, None, "", 0, low, high))
        for look, model in enumerate(models):
            if policy := result.dynamics[model].projected.get(name):
                label = model if len(models) > 1 else ""
                lines.append(Series("line", policy.years, getattr(policy, series), label, look))
        lines += level_lines(result, models[0], series)
        charts.append(Chart(name, phrase("Year"), series_column(result, series).heading, lines))
    if all(map(is_constant, charts)):
        return None
    said = [
        phrase("Lines are medians, and the band holds 90% of the futures.")
        if first.replicates > 1
        else ""
    ]
    if len(models) > 1:
        said.append(phrase("Any band and levels are those of {model}.", model=quoted(models[0])))
    tops = [max(line.y.max() for line in chart.series if line.style == "line") for chart in charts]
    bands = [line.high.max() for chart in charts for line in chart.series if line.style == "band"]
    if (
        series != "f"
        and result.scenario.dynamics[models[0]].renewal.is_unlimited
        and is_dwarfed(tops)
    ):
        charts = [chart._replace(log_y=True) for chart in charts]
        said.append(phrase("The scale is logarithmic."))
    elif max(bands, default=0) > (top := _TALLEST_BAND * max(tops)) > 0:
        charts = [chart._replace(top=top) for chart in charts]
        said.append(phrase("A band runs off the top."))
    title = phrase("{series} under each policy", series=SERIES_NAMES[series])
    if len(models) == 1 and len(result.dynamics) > 1:
        title = headed(title, models[0])
    caption = sentences(*said, _left_out(len(first.projected)))
    return Panels(title, charts, caption, same_scale=True, across=4 if len(charts) > 6 else 3)


def biomass_by_age(result: Result, model: str) -> Panels:
    dynamics = result.dynamics[model]
    ages = age_labels(dynamics.points.per_recruit.season.stock)
    oldest_first = np.array_split(np.arange(len(ages))[::-1], min(len(ages), _MOST_AGE_GROUPS))
    groups = [group[::-1] for group in oldest_first[::-1]]  # the old are pooled before the young

    def layers(policy: PolicyResult) -> Iterator[Series]:
        for look, group in enumerate(groups):
            span = "-".join(dict.fromkeys(str(ages[index]) for index in group[[0, -1]]))
            biomass = policy.biomass_at_age[:, group].sum(1)
            yield Series("stack", policy.years, biomass, phrase("age {ages}", ages=span), look)

    heading = series_column(result, "biomass").heading
    charts = [
        Chart(name, phrase("Year"), heading, list(layers(policy)))
        for name, policy in [*dynamics.projected.items()][:_MOST_PANELS]
    ]
    mean = phrase("The mean of the futures.") if dynamics.replicates > 1 else ""
    caption = sentences(mean, _left_out(len(dynamics.projected)))
    return Panels(under_model(result, phrase("Biomass by age"), model), charts, caption)
