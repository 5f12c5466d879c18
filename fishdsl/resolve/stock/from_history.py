"""What the `stock` section takes from a history, beside its values at age."""

from typing import Any

import numpy as np

from fishdsl.engine.stock import SpawningTime
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context, needed
from fishdsl.resolve.data.past_values import PastValues, names_history
from fishdsl.resolve.stock.listed import ages_among
from fishdsl.spec import stock as spec
from fishdsl.spec.at_age import ByYear, EstimateAtAge
from fishdsl.spec.from_history import PastF, PastSpawningTime, years_chosen
from fishdsl.spec.values import FromEstimate
from fishdsl.text import listed

_STOCK: KeyPath = ("stock",)
_SHARES = ("f_before_spawning", "m_before_spawning")


def served_keys(context: Context, stock: spec.Stock) -> dict[str, Any]:
    """What a `from` in the stock itself stands for: a value for each key that is left out."""
    years = years_chosen(stock)
    at_age = EstimateAtAge.model_construct(from_=stock.from_, **years)  # type: ignore[arg-type]
    past = PastValues(context, _STOCK, at_age)
    span, tables = past.years("f"), past.history.tables
    # A number cannot be resampled, so the mean of those years stands in.
    mean: dict[str, Any] = {"from_": stock.from_} | {
        "mean_of_years" if key == "resample_years" else key: value for key, value in years.items()
    }

    served: dict[str, Any] = dict.fromkeys(spec.ALWAYS_SERVED, at_age)
    if "catch_weight" in tables:
        served["catch_weight"] = at_age
    if (past.cells("retention", span) < 1 - 1e-9).any() or (
        past.has_discards and np.isnan(past.cells("retention", span)).all()
    ):
        weights = [key for key in ("landed_weight", "discard_weight") if key in tables]
        served |= dict.fromkeys(("retention", *weights), at_age) | {"discard_mortality": 1.0}
    if any((past.history.table(name) > 0).any() for name in _SHARES):
        served["spawning_time"] = PastSpawningTime.model_construct(**mean)
    if not context.written.fleets:
        served["selectivity"] = at_age
        if "f" in tables:
            served["current_f"] = PastF.model_construct(**mean)
    served = {key: value for key, value in served.items() if not context.tree.has((*_STOCK, key))}
    context.found.conventions.append(
        phrase(
            "From {source}, the stock takes {keys}.",
            source=past.detail(span, "draws" if stock.resample_years else "mean"),
            keys=listed(served),
        )
    )
    return served | dict.fromkeys(("from_", *years))


def past_f(context: Context, stock: spec.Stock, source: PastF, ages: range) -> float:
    path = (*_STOCK, "current_f")
    past = PastValues(context, path, source)
    past.need_ages(ages)
    if stock.fbar_ages is None:
        mend = "Add `fbar_ages: {first: ..., last: ...}` to the stock, as its assessment has them."
        raise past.error("comes from a history, so it needs the ages that F is the mean of.", mend)
    span = needed(ages_among(context, (*_STOCK, "fbar_ages"), stock.fbar_ages, ages))
    years, is_counted = past.years("f"), np.isin(ages, span)
    cells = past.cells("f", years)
    past.need_known("f", years, np.isnan(cells) & is_counted)
    f: float = float(cells[:, is_counted].mean()) * past.multiplier
    context.record(path, f, "estimate", past.detail(years))
    return f


def past_spawning_time(context: Context, path: KeyPath, source: PastSpawningTime) -> SpawningTime:
    past = PastValues(context, path, source)
    history, years = past.history, past.years(_SHARES[0])
    is_mature = ~(past.cells("maturity", years) == 0).all(axis=0)
    given = [name for name in _SHARES if name in history.tables]
    shares = dict.fromkeys(_SHARES, 0.0)
    for name in given or _SHARES:
        cells = past.cells(name, years)
        past.need_known(name, years, np.isnan(cells) & is_mature)
        by_age = cells.mean(axis=0)[is_mature]
        if by_age.size and np.ptp(by_age) > 1e-9:
            text = (
                f"needs one share for all mature ages, but `{name}` of {past.name} differs by age."
            )
            raise past.error(text, "Write {fishing: ..., natural: ...} here.")
        shares[name] = float(by_age[0]) if by_age.size else 0.0
    time = SpawningTime(*shares.values())
    context.record(path, time._asdict(), "estimate", past.detail(years))
    return time


def comes_from_history(context: Context, written: object) -> bool:
    if isinstance(written, ByYear):
        return any(comes_from_history(context, each) for each in written.by_year.values())
    return names_history(context, written)


def check_spawning_time(context: Context, stock: spec.Stock, source: FromEstimate) -> None:
    """SSB must mean the same in the projection as in the history that it goes on from."""
    if context.tree.has((*_STOCK, "spawning_time")) or stock.spawning_time:
        return
    past = PastValues(context, (*_STOCK, "initial", "numbers"), source)
    if any((past.history.table(name) > 0).any() for name in _SHARES):
        context.warn(
            (*_STOCK, "initial", "numbers"),
            phrase(
                "{key} comes from {name}, whose fish spawn after some of the year's "
                "mortality. The stock has no `spawning_time`, so its SSB is higher than the "
                "history's would be.",
                name=past.name,
            ),
            phrase("Add `spawning_time: {{from: {name}, mean_of_years: 3}}`.", name=source.from_),
        )
