"""One value at age for one sex and year: numbers, a curve, a table or an estimate."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.lazy import lazy
from fishdsl.phrases import phrase
from fishdsl.problems import AlreadyReported, KeyPath
from fishdsl.records import record
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.past_values import HISTORIES, PastValues, names_history
from fishdsl.resolve.data.references import estimated_m
from fishdsl.resolve.stock import curves
from fishdsl.resolve.stock.fit_errors import growth_error, ogive_error
from fishdsl.resolve.stock.listed import listed_values, refuse_percentages, span_of
from fishdsl.seasons import values as model
from fishdsl.seasons.biology import Sizes
from fishdsl.seasons.lengths import Growth
from fishdsl.seasons.values import Value, When
from fishdsl.spec import at_age as spec
from fishdsl.spec.from_history import years_chosen
from fishdsl.text import measured, with_unit

_QUANTITIES = {
    "length": "length",
    "numbers": "numbers",
    "females": "numbers",
    "biomass": "biomass",
    **dict.fromkeys(spec.WEIGHT_KEYS, "weight"),
    **dict.fromkeys((*spec.SHARE_KEYS, "selectivity", "cv"), "share"),
}
_ESTIMATED_BY = {
    "length": "von_bertalanffy",
    "fecundity": "fecundity",
    **dict.fromkeys(spec.WEIGHT_KEYS, "length_weight"),
    **dict.fromkeys(("maturity", "selectivity", "retention"), "maturity_ogive"),
}


def is_share(key: str) -> bool:
    return _QUANTITIES.get(key) == "share"


def _as_written(key: str, past: FloatArray, source: spec.EstimateAtAge) -> FloatArray:
    """A history's values as a stock has them. F at age becomes a selectivity with a peak of 1."""
    if key == "selectivity" and past.any():
        past = past / past.max()
    if key in spec.SHARE_KEYS:
        past = np.minimum(past, 1.0)  # a history allows for rounding above it
    return past * source.multiplier


class Read(NamedTuple):
    value: Value
    how: str  # "written", "curve", "file" or "estimate"
    detail: str = ""


@record
class SingleValues:
    context: Context
    sizes: Sizes
    plus_group: bool
    length_is_faulty: bool = False

    @property
    def ages(self) -> range:
        return self.sizes.ages

    @property
    def has_spread(self) -> bool:
        return any(growth.cv for growth in self.sizes.growth)

    @lazy
    def whens(self) -> list[When]:
        """Each sex in each year in which its lengths change."""
        years = model.change_years([self.sizes.length] if self.sizes.length else [])
        return [when for year in years for when in self.sizes.of_sexes(year)]

    @lazy
    def lengths_vary(self) -> bool:
        """Whether they differ by year or by replicate."""
        parts = self.sizes.length.parts() if self.sizes.length else ()
        return len(self.whens) > self.sizes.sexes or any(part.is_drawn for part in parts)

    def by_form(self, path: KeyPath, key: str, written: spec.SingleValue) -> Read:
        if isinstance(written, float | list | dict):
            if not is_share(key):
                refuse_percentages(self.context, path)
            values = listed_values(self.context, path, written, self.ages)
            return Read(model.Fixed(values[:, None]), "written")
        if isinstance(written, spec.TableAtAge):
            mean = np.mean(list(self.table(path, key, written).values()), 0)
            return Read(model.Fixed(mean[:, None]), "file", written.file)
        if isinstance(written, spec.EstimateAtAge):
            return self._from_estimate(path, key, written)
        if isinstance(written, spec.Lorenzen):
            return self._lorenzen(path, key, written)
        return self._from_curve(path, written)

    def need_lengths(self, path: KeyPath) -> None:
        if self.length_is_faulty:
            raise AlreadyReported
        if self.sizes.length is None:
            mend = "Add `growth` or `length` to the stock."
            raise self.context.error(path, "goes by length, but no lengths are known here.", mend)

    def check_reached(self, path: KeyPath, length: float) -> None:
        """Warn of a length that hardly any fish has, as a slip between mm and cm leaves."""
        self.check_not_tiny(path, length)
        if length > (largest := self._largest_length()):
            limit = "linf" if self.sizes.growth else phrase("the greatest mean length")
            text = phrase(
                "{key} is {length:g}, above {limit} ({largest:.4g}): few fish reach it.",
                length=length,
                limit=limit,
                largest=largest,
            )
            self.context.warn(path, text, phrase("Check its unit."))

    def _largest_length(self) -> float:
        sizes = [float(when.known_lengths().mean.max()) for when in self.whens]
        return max(*sizes, *(float(growth.linf) for growth in self.sizes.growth), 0)

    def check_not_tiny(self, path: KeyPath, length: float) -> None:
        largest = self._largest_length()
        smallest = min(float(when.known_lengths().mean.min()) for when in self.whens)
        unit = self.context.units.length
        if 0 < length < max(smallest / 2, largest / 10 if unit == "mm" else 0):
            text = phrase(
                "{key} is {length}, which is tiny beside fish that grow to {largest}.",
                length=with_unit(f"{length:g}", unit),
                largest=measured(largest, unit),
            )
            self.context.warn(path, text, phrase("Check its unit."))

    def _from_curve(self, path: KeyPath, curve: curves.ShapedCurve, multiplier: float = 1) -> Read:
        by_length, detail = curves.is_by_length(curve), curves.equation(curve)
        if by_length:
            self.need_lengths(path)
            for key in ("length", "length50", "peak"):
                self.check_reached((*path, key), getattr(curve, key, 0))
            if self.has_spread:
                cvs = dict.fromkeys(f"{growth.cv:g}" for growth in self.sizes.growth)
                detail += f", averaged over lengths with a CV of {' and '.join(cvs)}"
        return Read(model.OnCurve(curves.shape(curve), by_length, multiplier), "curve", detail)

    def _lorenzen(self, path: KeyPath, key: str, curve: spec.Lorenzen) -> Read:
        if key != "natural_mortality":
            raise self.context.error((*path, "model"), "is lorenzen, which is only for M.")
        self.need_lengths(path)
        if not (self.sizes.growth or self.ages[0] <= curve.age <= self.ages[-1]):
            raise self.context.error(
                (*path, "age"), f"is outside the stock's {span_of(self.ages)}."
            )
        value = model.Lorenzen(curve.m, curve.age)
        references = [value.reference_length(when).item() for when in self.whens]
        if min(*references, *(when.known_lengths().mean.min() for when in self.whens)) <= 0:
            raise self.context.error(path, "needs a length above zero at every age it uses.")
        shown = " or ".join(dict.fromkeys(f"{length:.5g}" for length in references))
        return Read(value, "curve", f"{curve.m:g} × {shown} / length")

    def _from_estimate(self, path: KeyPath, key: str, source: spec.EstimateAtAge) -> Read:
        context, name = self.context, source.from_
        if source.total or source.sampled_from:
            raise context.error(path, "takes no `total` or `sampled_from`; they are for `initial`.")
        if names_history(context, source):
            past = PastValues(context, path, source)
            years, rows = past.at_age(key, self.ages)
            mean = _as_written(key, rows.mean(axis=0), source)
            return Read(model.Fixed(mean[:, None]), "estimate", past.detail(years))
        if years_chosen(source):
            context.estimate(path, source, "a history to take years from", *HISTORIES)
        if key == "natural_mortality":
            m = estimated_m(context, path, source).m * source.multiplier
            return Read(model.Fixed(np.full((len(self.ages), 1), m)), "estimate", name)
        if key not in _ESTIMATED_BY:
            raise context.error(path, "cannot come from an estimate.", "Write its values.")
        estimate = context.estimate(path, source, key.replace("_", " "), _ESTIMATED_BY[key])
        if key == "length":
            growth = Growth(
                estimate.linf, estimate.k, estimate.t0, error=growth_error(context, path, source)
            )
            if growth.length(self.ages[0]) < 0:
                raise context.error(path, f"comes to a negative length at age {self.ages[0]}.")
            return Read(model.OnGrowthCurve(growth, source.multiplier), "estimate", name)
        curve: curves.ShapedCurve
        if "by" in estimate.results:
            keys = (f"{estimate.by}50", f"{estimate.by}95")
            curve = spec.Logistic.model_construct(**{key: estimate[key] for key in keys})
        else:
            curve = spec.Power.model_construct(a=estimate.a, b=estimate.b)
        value, _, equation = self._from_curve(path, curve, source.multiplier)
        if isinstance(value, model.OnCurve) and isinstance(curve, spec.Logistic):
            value = replace(value, error=ogive_error(context, path, source, estimate))
        return Read(value, "estimate", f"{name}: {equation}")

    def past_years(
        self, path: KeyPath, key: str, source: spec.EstimateAtAge
    ) -> dict[int, FloatArray]:
        years, rows = PastValues(self.context, path, source).at_age(key, self.ages)
        return {year: _as_written(key, row, source) for year, row in zip(years, rows, strict=True)}

    def table(self, path: KeyPath, key: str, source: spec.TableAtAge) -> dict[int, FloatArray]:
        from fishdsl.resolve.data.at_age_table import values_from_table

        return values_from_table(
            self.context,
            path,
            key,
            source,
            np.array(self.ages),
            self.plus_group,
            _QUANTITIES.get(key),
        )
