"""Today's F from total mortality."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.noise import EstimatedZ
from fishdsl.engine.search import falling_roots
from fishdsl.engine.stock import Season
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.references import GIVE_Z, ages_of, error_of
from fishdsl.resolve.stock.listed import ages_among
from fishdsl.spec import stock as spec
from fishdsl.spec.values import ScaledEstimate
from fishdsl.text import quoted, runs

if TYPE_CHECKING:
    from fishdsl.estimators import Estimate
    from fishdsl.resolve.data.steady_z import SteadyZ

_PATH: KeyPath = ("stock", "current_f")
_Z = (*_PATH, "z")


class _Means(NamedTuple):
    """Over the ages that Z holds for."""

    ages: Sequence[int]
    m: float
    selectivity: float

    def f_at(self, context: Context, z: float, source: str = "") -> float:
        m, span = self.m, runs(self.ages)
        if z < m:
            text = f"Z is {z:.3f}, below M ({m:.3f}) over ages {span}, so F would be negative."
            raise context.error(_Z, text, "Check the estimate's ages, and `natural_mortality`.")
        f = (z - m) / self.selectivity
        working = f"(Z {z:.4g} − M {m:.4g}) / selectivity {self.selectivity:.4g}, over ages {span}"
        how, working = ("estimate", f"{source}: {working}") if source else ("curve", working)
        context.record(_PATH, f, how, working)
        return f


def _means(context: Context, season: Season, ages: Sequence[int] | None) -> _Means:
    stock = season.stock
    if not ages or not (selectivity := stock.mean_over(ages, season.fleets[0].killed).item()):
        mend = "Name them with `ages: {first: ..., last: ...}` beside `z`."
        raise context.error(_Z, "needs fished ages of the stock that Z holds for.", mend)
    return _Means(ages, stock.mean_over(ages, season.natural_mortality).item(), selectivity)


def f_from_z(
    context: Context, season: Season, written: spec.TotalMortality
) -> tuple[float, EstimatedZ | None]:
    stock, source = season.stock, written.z
    named = ages_among(context, (*_PATH, "ages"), written.ages, stock.ages)
    if not isinstance(source, ScaledEstimate):
        return _means(context, season, named or stock.fbar_ages).f_at(context, source), None

    estimate = context.estimate(_Z, source, "Z", *GIVE_Z)
    z, every_age, max_f = estimate.z * source.multiplier, np.array(stock.ages), float(stock.max_f)
    means = _means(
        context, season, named or every_age[ages_of(estimate, every_age, stock.plus_group)].tolist()
    )
    steady = _steady_z(context, season, estimate, source.from_, named)
    f = _solved(steady, z, max_f) if steady else None
    if steady and f is not None:
        span = runs(map(int, steady.ages))
        working = f"at this F the stock's own steady catch gives Z {z:.4g} over ages {span}"
        context.record(_PATH, f, "estimate", f"{source.from_}: {working}")
    else:
        f = means.f_at(context, z, source.from_)
        if steady:
            text = phrase(
                "At no F does the stock's own steady catch give the Z of {name}, {z:.3f}. "
                "So F is taken as (Z − M) / selectivity, {f:.3f}, which is doubtful.",
                name=quoted(source.from_),
                z=z,
                f=f,
            )
            context.warn(_PATH, text, phrase("Check `selectivity` and M against the catch curve."))
            steady = None

    error = error_of(context, _PATH, estimate, "z")
    if not context.draws_estimates():
        return f, None
    context.found.drawn.add(_PATH)
    if steady is None:
        fs = np.array([0, max_f])
        return f, EstimatedZ(z, error, means.m, fs, means.m + means.selectivity * fs)
    fs = np.unique(np.minimum([*(f + 0.05) * np.linspace(0, 4, 17), f, max_f], max_f))
    zs = np.maximum.accumulate([steady.at(own) for own in fs.tolist()])
    return f, EstimatedZ(z, error, (steady.at(f, 1.01) - steady.at(f, 0.99)) / 0.02, fs, zs)


def _steady_z(
    context: Context, season: Season, estimate: "Estimate", name: str, named: range | None
) -> "SteadyZ | None":
    """None where fewer than two of the estimate's ages are fished ages of the stock."""
    from fishdsl.resolve.data.steady_z import SteadyZ

    stock, written = season.stock, context.written.estimates[name]
    if named:
        ages = np.array(named, dtype=float)
    elif "ages" in estimate.results:
        ages = np.unique(np.floor(estimate.ages))
    else:
        first, last = estimate.age_range
        ages = np.arange(np.ceil(first), min(last, first + 100) + 1e-9)
    is_fished = stock.by_sex(season.fleets[0].killed).sum(0)[:, 0] > 0
    places = np.clip(ages - stock.ages[0], 0, len(stock.ages) - 1).astype(int)
    is_held = (ages >= stock.ages[0]) & ((ages <= stock.ages[-1]) | stock.plus_group)
    if (ages := ages[is_held & is_fished[places]]).size < 2:
        return None

    table = context.found.tables.get(("estimates", name, "data"))
    plus_age = table.plus_age if table else None
    if composition := context.found.estimates.get(getattr(vars(written).get("data"), "from_", "")):
        plus_age = composition.results.get("plus_age")
    return SteadyZ(
        season=season,
        estimate=estimate,
        ages=ages,
        weighted=getattr(written, "weighted", False),
        pools_last_age=estimate.method == "chapman_robson" and plus_age == ages[-1],
    )


def _solved(steady: "SteadyZ", z: float, max_f: float) -> float | None:
    """The lowest F at which the steady catch gives Z, if there is one."""
    if steady.at(0.0) > z:
        return None
    high = min(0.25, max_f)
    while steady.at(high) < z:
        if high == max_f:
            return None
        high = min(2 * high, max_f)

    def lacking(f: FloatArray) -> FloatArray:
        return np.array([z - steady.at(f.item())])

    return float(falling_roots(lacking, np.array([high]))[0])
