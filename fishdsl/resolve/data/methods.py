"""Hand each kind of estimate's data and options to its estimator."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishdsl import estimators
from fishdsl.arrays import FloatArray
from fishdsl.estimators import Estimate
from fishdsl.phrases import phrase, sentences
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.columns import Columns
from fishdsl.resolve.data.past_values import PastValues
from fishdsl.resolve.data.references import AGE_COMPOSITIONS, estimated_m, growth_curve
from fishdsl.resolve.data.tables import load_columns
from fishdsl.resolve.data.use import Needs
from fishdsl.resolve.units import conversion
from fishdsl.spec.estimates import PublishedInterval
from fishdsl.spec.values import FromEstimate, Range, ScaledEstimate

_COUNT = ("count",)
_AGES = Needs(("age",), _COUNT, spread="count")
_CLASSES = ("count", "class_width")
_LENGTHS = Needs(("length",), _CLASSES, spread="count")
_AGED_LENGTHS = Needs(("length", "age"), _COUNT, spread="count")
_ABUNDANCE = Needs(("year", "abundance"))


@dataclass
class Call:
    """The arguments for one estimator, as they are gathered."""

    context: Context
    path: KeyPath
    spec: Any
    arguments: dict[str, Any]
    data: Columns | None = None

    def load(self, needs: Needs) -> None:
        self.data = load_columns(self.context, (*self.path, "data"), self.spec.data, needs)
        values = self.data.values  # years across the columns may be no use
        self.arguments |= {role: values[role] for role in needs.roles if role in values}

    def other_table(self, key: str, needs: Needs) -> dict[str, FloatArray]:
        columns = load_columns(self.context, (*self.path, key), self.arguments.pop(key), needs)
        self.context.found.conventions += columns.notes
        return {role: values for role, values in columns.values.items() if role != "year"}


def _plain(needs: Needs) -> Callable[[Call], None]:
    return lambda call: call.load(needs)


def _of_ages(call: Call, needs: Needs = _AGES) -> None:
    if not isinstance(call.spec.data, FromEstimate):
        call.load(needs)
        call.arguments["plus_age"] = call.data and call.data.plus_age
        return
    at = (*call.path, "data")
    source = call.context.estimate(at, call.spec.data, "an age composition", *AGE_COMPOSITIONS)
    call.arguments |= {"age": source.ages, "count": source.proportions * source.n}
    call.arguments["plus_age"] = source.results.get("plus_age")


def _growth(call: Call) -> None:
    call.load(_AGED_LENGTHS)
    if call.data and call.data.plus_age not in (None, np.inf):
        age = call.arguments["age"]
        call.arguments["age"] = np.where(age >= call.data.plus_age, np.nan, age)
        call.data.notes.append(
            phrase("Fish aged {age:g}+ have no known age.", age=call.data.plus_age)
        )


def _natural_mortality(call: Call) -> None:
    arguments, context = call.arguments, call.context
    arguments.pop("t0", None)
    if call.spec.growth and (call.spec.k or call.spec.linf):
        raise context.error(call.path, "has `growth`, so it takes no `k` or `linf` of its own.")
    if "linf" in arguments and "temperature" in arguments:
        unit = context.units.length or context.found.heading_units.get("length")
        if unit is None:
            text = "Pauly's formula needs to know the unit of linf."
            raise context.error(call.path, text, "Add `length` under `units`.")
        arguments["linf"] *= conversion("length", unit, "cm")


def _z_from_lengths(call: Call) -> None:
    call.load(_LENGTHS)
    if isinstance(call.spec.growth, FromEstimate):
        growth = call.context.found.estimates[call.spec.growth.from_]
        call.arguments["growth_covariance"] = growth.results.get("covariance")


def _mixture(call: Call) -> None:
    call.load(_LENGTHS)
    source = call.arguments["length_at_age"]
    if isinstance(source, FromEstimate):
        at = (*call.path, "length_at_age")
        rows = call.context.estimate(at, source, "lengths at age", "von_bertalanffy").by_age
        known = {key: np.array([row[key] for row in rows], float) for key in ("age", "mean", "n")}
        known["sd"] = np.sqrt(np.array([row["variance"] for row in rows], float))
        del call.arguments["length_at_age"]
    else:
        known = call.other_table("length_at_age", Needs(("age", "mean", "sd"), ("n",)))
    call.arguments |= {"ages": known.pop("age"), **known}


def _key(call: Call) -> None:
    if call.spec.key is None:
        call.load(_AGED_LENGTHS)
        return
    call.load(_LENGTHS)
    key = call.other_table("key", Needs(("length", "age"), (*_CLASSES, "share"), spread="count"))
    if "count" in key and np.nanmax(key["count"], initial=0) <= 1 and np.nansum(key["count"] % 1):
        key["share"] = key.pop("count")  # ages across the columns, with shares in the cells
    call.arguments |= {f"key_{name}": column for name, column in key.items()}


def _cpue(call: Call) -> None:
    call.load(Needs(("catch",), ("year", "period", "effort", "cpue")))
    year, period = call.arguments.get("year"), call.arguments.pop("period", None)
    if period is None and year is None:
        raise call.context.error((*call.path, "data"), "needs a column `year` or `period`.")
    if period is not None and (year is None or np.unique(year).size < year.size):
        numbered = year is None and np.isfinite(period).all()
        call.arguments["year"] = period if numbered else np.arange(1.0, period.size + 1)
        call.arguments["per_period"] = True
        if call.data:
            order = (
                "" if numbered else phrase("Periods are numbered from 1 in the order of the rows.")
            )
            call.data.notes.append(sentences(phrase("M is per period, not per year."), order))


def _maturity(call: Call) -> None:
    call.load(Needs((call.spec.by, "mature"), _COUNT))
    call.arguments["size"] = call.arguments.pop(call.spec.by)


def _stock_recruit(call: Call) -> None:
    source, context = call.spec.data, call.context
    if not isinstance(source, FromEstimate):
        call.load(Needs(("ssb", "recruits"), ("year",)))
        return
    past = PastValues(context, (*call.path, "data"), source)
    history = past.history
    # Recruits of a year without catch are an assumption of the assessment, not an estimate.
    kept = history.years <= past.last_year("numbers")
    if not np.isfinite(history.ssb[kept]).any():
        mend = "It needs the tables `numbers`, `weight` and `maturity`."
        raise past.error(f"needs SSB, which {past.name} does not give.", mend)
    call.arguments |= {
        "ssb": history.ssb[kept],
        "recruits": history.recruits[kept],
        "year": history.years[kept].astype(float),
    }
    if "lag" not in call.spec.model_fields_set:
        call.arguments["lag"] = lag = int(history.ages[0])
        context.record(
            (*call.path, "lag"),
            lag,
            "default",
            phrase("as the first age of {name}", name=source.from_),
        )


_GATHER: dict[str, Callable[[Call], None]] = {
    "population_growth": _plain(_ABUNDANCE),
    "density_dependence": _plain(_ABUNDANCE),
    "von_bertalanffy": _growth,
    "mean_age": _z_from_lengths,
    "length_converted_catch_curve": _z_from_lengths,
    "beverton_holt_z": _z_from_lengths,
    "natural_mortality": _natural_mortality,
    "catch_curve": _of_ages,
    "chapman_robson": _of_ages,
    "cohort": lambda call: _of_ages(call, Needs(("age",), ("count", "year"), spread="count")),
    "length_mixture": _mixture,
    "age_length_key": _key,
    "direct_ages": _plain(_AGES),
    "sample_size": lambda call: None,
    "cpue_recruitment": _cpue,
    "length_weight": _plain(Needs(("length", "weight"), _COUNT)),
    "fecundity": _plain(Needs(("length", "eggs"), _COUNT)),
    "maturity_ogive": _maturity,
    "stock_recruit": _stock_recruit,
}


def gather(context: Context, path: KeyPath, spec: Any) -> Call:
    """Options keep their names as arguments; ranges, curves and references become plain values."""
    call = Call(context, path, spec, {})
    for key, value in vars(spec).items():
        if value is None or key in ("method", "data", "abundance_of"):
            continue
        if key == "growth":
            call.arguments |= growth_curve(context, (*path, key), value)
        elif key in ("ages", "years"):
            call.arguments[key] = _selection(context, (*path, key), value)
        elif isinstance(value, ScaledEstimate):
            call.arguments[key] = value.multiplier * estimated_m(context, (*path, key), value).m
        elif isinstance(value, PublishedInterval):
            call.arguments[key] = (value.length_sd, value.sample_size)
        else:
            call.arguments[key] = value
    _GATHER[spec.method](call)
    return call


def fit(call: Call) -> Estimate:
    estimate: Estimate = getattr(estimators, call.spec.method)(**call.arguments)
    return estimate


def _selection(context: Context, path: KeyPath, value: Range | list[float]) -> Any:
    if isinstance(value, Range):
        return (value.first, value.last)
    if len(value) == 2 and abs(value[1] - value[0]) > 1:
        first, last = sorted(value)
        mend = phrase(
            "For all between them, write the range {{first: {first:g}, last: {last:g}}}.",
            first=first,
            last=last,
        )
        context.warn(
            path,
            phrase(
                "{key} is a list, so it means just {first:g} and {last:g}.", first=first, last=last
            ),
            mend,
        )
    return value
