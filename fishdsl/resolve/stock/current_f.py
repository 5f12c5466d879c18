"""Today's F from total mortality."""

from collections.abc import Sequence

import numpy as np

from fishdsl.engine.noise import EstimatedZ, Lognormal
from fishdsl.engine.stock import Season
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.references import GIVE_Z, ages_of, error_of
from fishdsl.resolve.stock.listed import ages_among
from fishdsl.spec import stock as spec
from fishdsl.spec.values import ScaledEstimate
from fishdsl.text import runs


def f_from_z(
    context: Context, season: Season, written: spec.TotalMortality
) -> tuple[float, EstimatedZ | None]:
    path: KeyPath = ("stock", "current_f", "z")
    stock = season.stock
    ages: Sequence[int] | None = ages_among(context, (*path[:2], "ages"), written.ages, stock.ages)
    error, source = Lognormal(), ""
    if isinstance(written.z, ScaledEstimate):
        estimate = context.estimate(path, written.z, "Z", *GIVE_Z)
        z, source = estimate.z * written.z.multiplier, f"{written.z.from_}: "
        every_age = np.array(stock.ages)
        ages = ages or every_age[ages_of(estimate, every_age, stock.plus_group)].tolist()
        error = error_of(context, path[:2], estimate, "z")
    else:
        z, ages = written.z, ages or stock.fbar_ages
    if not ages or not (selectivity := stock.mean_over(ages, season.fleets[0].killed).item()):
        mend = "Name them with `ages: {first: ..., last: ...}` beside `z`."
        raise context.error(path, "needs fished ages of the stock that Z holds for.", mend)
    m, span = stock.mean_over(ages, season.natural_mortality).item(), runs(ages)
    if z < m:
        text = f"Z is {z:.3f}, below M ({m:.3f}) over ages {span}, so F would be negative."
        raise context.error(path, text, "Check the estimate's ages, and `natural_mortality`.")
    f = (z - m) / selectivity
    working = f"{source}(Z {z:.4g} − M {m:.4g}) / selectivity {selectivity:.4g}, over ages {span}"
    context.record(path[:2], f, "estimate" if source else "curve", working)
    if not context.draws_estimates() or not source:
        return f, None
    context.found.drawn.add(path[:2])
    return f, EstimatedZ(z, error, m, selectivity)
