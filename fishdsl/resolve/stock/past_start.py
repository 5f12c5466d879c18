"""Starting numbers from a history, with what else is known of the years before them."""

from dataclasses import replace

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.start import Start
from fishdsl.engine.stock import Season
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.past_values import PastValues
from fishdsl.spec.at_age import EstimateAtAge
from fishdsl.spec.from_history import years_chosen

_PATH: KeyPath = ("stock", "initial", "numbers")


def start_from_history(
    context: Context, source: EstimateAtAge, year: int, season: Season, known: dict[int, float]
) -> Start:
    """`known` are the recruits that the file gives, by year."""
    past, stock = PastValues(context, _PATH, source), season.stock
    if years_chosen(source) not in ({}, {"year": year}) or source.total or source.sampled_from:
        text = f"takes the numbers of {past.name} at the start of `initial.year`, and no others."
        raise past.error(text, f"Write {{from: {source.from_}}}.")
    past.need_ages(stock.ages)
    if not stock.plus_group and _has_plus_group(context, source.from_, stock.ages[-1]):
        text = f"is false, but the last age of {past.name} is a plus group."
        raise context.error(("stock", "ages", "plus_group"), text, "Set it to true.")
    at_age, origin = _numbers(past, year, plus_group=stock.plus_group)
    at_age = at_age * past.multiplier
    if year in known:
        at_age[0] = known[year]
        origin = phrase("{origin}, with `known_recruits`", origin=origin)
    elif np.isnan(at_age[0]):
        origin = phrase("{origin}, with recruits from the recruitment model", origin=origin)
    elif not at_age[0]:
        text = phrase(
            "{key} has no recruits in {year}, which may mean that {name} does not know them.",
            year=year,
            name=past.name,
        )
        context.warn(_PATH, text, phrase("Give them under `projection.known_recruits`."))
    context.found.conventions.append(phrase("The starting numbers are {origin}.", origin=origin))
    # They are not written out as a list, which would lose all that comes with them.
    shown = tuple(None if np.isnan(number) else number for number in at_age.tolist())
    context.record(_PATH, shown, "estimate", f"{source.from_}: {origin}")
    context.found.kept.add(_PATH)
    start = Start(
        year=year,
        season=season,
        numbers=np.concatenate([s * np.nan_to_num(at_age)[:, None] for s in stock.sex_shares]),
        known_recruits=known,
        lacks_recruits=bool(np.isnan(at_age[0])),
    )
    return _with_earlier_years(past, start)


def _has_plus_group(context: Context, name: str, last_age: int) -> bool:
    """As far as can be told: a VPA's has, and so has an age that is marked or folded into."""
    numbers = context.found.tables.get(("estimates", name, "files", "numbers"))
    if numbers is None:
        return context.found.estimates[name].method == "vpa"
    return numbers.plus_age == last_age or bool(np.nanmax(numbers.values["age"]) > last_age)


def _numbers(past: PastValues, year: int, *, plus_group: bool) -> tuple[FloatArray, str]:
    """At each age, with NaN for recruits that are not known; and where they come from."""
    history, held = past.history, past.history.years.tolist()
    this_year, last_year = range(year, year + 1), range(year - 1, year)
    if year in held and not np.isnan(row := past.cells("numbers", this_year)).all():
        past.need_known("numbers", this_year, np.isnan(row) & (history.ages > history.ages[0]))
        return row[0], phrase("those of {year} in {name}", year=year, name=past.name)
    if year - 1 not in held:
        text = f"is {year}, but {past.name} runs from {held[0]} to {held[-1]}."
        mend = f"Start in {past.last_year('numbers') + 1}, and settle later years under `interim`."
        raise past.context.error(("stock", "initial", "year"), text, mend)
    for table in ("numbers", "f", "natural_mortality"):
        past.rows(table, last_year)
    if year - 1 > (history.last_catch_year or year):
        text = phrase(
            "{key} are the survivors of {year}, whose F in {name} rests on no catch.",
            year=year - 1,
            name=past.name,
        )
        mend = phrase(
            "Start in {year}, and give that year's fishing under `projection.interim`.",
            year=year - 1,
        )
        past.context.warn(_PATH, text, mend)
    survivors = history.survivors(year - 1, plus_group=plus_group)
    return survivors, phrase("the survivors of {year} in {name}", year=year - 1, name=past.name)


def _with_earlier_years(past: PastValues, start: Start) -> Start:
    history, context = past.history, past.context
    ago = (start.year - history.years).tolist()
    by_ago = zip(ago, history.ssb.tolist(), strict=True)
    ssb = {years: size for years, size in by_ago if years > 0 and size >= 0}  # not NaN
    if context.written.stock and context.written.stock.spawners != "both":
        ssb = {}
        context.warn(
            ("stock", "spawners"),
            phrase(
                "{key} is not what the SSB of {name} counts, so its past SSB is not used, "
                "and a curve fitted to it would be on another scale.",
                name=past.name,
            ),
            phrase("Give `initial.past_ssb` in the stock's own unit."),
        )
    start = replace(start, past_ssb=ssb)
    if 1 not in ago:
        return start
    f, catch = history.table("f")[ago.index(1)], float(history.catch[ago.index(1)])
    return replace(
        start,
        last_catch=None if np.isnan(catch) else catch,
        last_mortality=None if np.isnan(f).any() else np.tile(f, start.season.stock.sexes)[:, None],
    )
