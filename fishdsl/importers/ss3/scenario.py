"""A Stock Synthesis run as a scenario."""

import math

from fishdsl.importers.draft import UNITS, Draft, advice_year_of, projection_of, scheduled
from fishdsl.importers.source import Source
from fishdsl.importers.ss3.answers import add_checks
from fishdsl.importers.ss3.forecast_file import read_forecast
from fishdsl.importers.ss3.layout import Layout
from fishdsl.importers.ss3.policy import PolicyWriter
from fishdsl.importers.ss3.report import Report
from fishdsl.importers.ss3.run import Run
from fishdsl.importers.ss3.seasons import Seasons
from fishdsl.importers.ss3.stock import StockWriter
from fishdsl.importers.yaml_text import Noted
from fishdsl.problems import Position, RequestError
from fishdsl.reading.scalars import parse_number

_FORECAST_FILES = ("forecast.ss_new", "forecast.ss")  # the first is its echo of what it read
_USUAL_MAX_F = 4
_SPAWNING_TIME = "stock.spawning_time"


def recognises(source: Source) -> bool:
    return source.name.lower().endswith(".sso") or b"Stock_Synthesis_by" in source.opening()


def write(draft: Draft) -> None:
    source = draft.source
    report = Report(source.text(source.path))
    layout = Layout(report)
    seasons = Seasons(layout)
    forecast_file = source.companion("forecast", _FORECAST_FILES, Position(source.path))
    run = Run(seasons, read_forecast(forecast_file, layout), _spawning_time(draft, seasons))
    add_checks(draft, run)
    stock, policy = StockWriter(draft, run), PolicyWriter(draft, run)
    entries = policy.entries()
    advice_year = advice_year_of(source, run.years, usual=(policy.open_years or run.years)[0])
    max_f = math.ceil(2 * max(run.target_f, *run.current_fs))

    draft.heading = (
        f"Imported from the Stock Synthesis run {source.name}. Nothing is drawn at random, and "
        "the catch is all dead fish."
    )
    draft.sections = {
        "name": f"Stock Synthesis forecast from {run.first_year}",
        "source": f"Stock Synthesis {report.version}, {source.name}",
        "units": UNITS,
        "stock": stock.stock(),
        "fleets": stock.fleets(),
        "dynamics": {"stock_synthesis": stock.dynamics()},
        "adopted": policy.adopted or None,
        "long_term": {"yield": "catch"},
        "policies": Noted(
            {"as_run": scheduled(entries, advice_year)},
            "F multiplies selectivity as the run prints it, whose peak need not be 1. "
            "The OFL is `limit_catch` in the results.",
        ),
        "projection": projection_of(entries, advice_year)
        | {"max_f": min(max_f, 100) if max_f > _USUAL_MAX_F else None},
    }


def _spawning_time(draft: Draft, seasons: Seasons) -> float:
    """Where the report does not print it, its SSB shows whether fish spawn on 1 January."""
    layout, year = seasons.layout, seasons.layout.past[-1]
    if layout.spawning_time is not None:
        return layout.spawning_time
    on_first_day = seasons.numbers(yr=year)[0] @ seasons.spawning_output(year)
    share = layout.series.row(yr=year).number("SpawnBio") / on_first_day
    if any(math.isclose(share, females, rel_tol=1e-4) for females in (1.0, 0.5)):
        return 0.0
    given = draft.ask(_SPAWNING_TIME, "the share of the year gone when fish spawn, such as 0.25")
    time = parse_number(given) if isinstance(given, str) else None
    if time is None or not 0 <= time <= 1:
        raise RequestError(
            "This report does not say when fish spawn, which the target F depends on. "
            f"Give the share of the year gone by then, such as --fill {_SPAWNING_TIME}=0.25."
        )
    return time
