"""Turn any form of an at-age value into a value of the model, checked and recorded."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishdsl import limits
from fishdsl.lazy import lazy
from fishdsl.problems import AlreadyReported, KeyPath
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.references import estimated_m
from fishdsl.resolve.stock import curves
from fishdsl.resolve.stock.listed import listed_values, refuse_percentages, span_of
from fishdsl.resolve.stock.plausibility import checked
from fishdsl.seasons import values as model
from fishdsl.seasons.biology import Sizes
from fishdsl.seasons.lengths import Growth
from fishdsl.seasons.values import Value, When
from fishdsl.spec import at_age as spec

_QUANTITIES = {
    "length": "length",
    "weight": "weight",
    "catch_weight": "weight",
    "numbers": "numbers",
    "females": "numbers",
    "biomass": "biomass",
    "maturity": "share",
    "selectivity": "share",
}
_ESTIMATED_BY = {
    "length": "von_bertalanffy",
    "weight": "length_weight",
    "catch_weight": "length_weight",
    "fecundity": "fecundity",
    "maturity": "maturity_ogive",
    "selectivity": "maturity_ogive",
}


class Read(NamedTuple):
    value: Value
    how: str  # "written", "curve", "file" or "estimate"
    detail: str = ""


@dataclass(frozen=True)
class AtAgeReader:
    context: Context
    sizes: Sizes
    plus_group: bool
    recruit_lag: int
    length_is_faulty: bool = False

    @property
    def ages(self) -> range:
        return self.sizes.ages

    @lazy
    def whens(self) -> list[When]:
        """Each sex in each year in which its lengths change."""
        return self.sizes.of_sexes(0)

    def read(self, path: KeyPath, written: spec.AtAgeValue) -> Value:
        """`path` ends with the key that says what the value stands for."""
        return self._single(path, str(path[-1]), written)

    def _single(self, path: KeyPath, key: str, written: spec.AtAgeValue) -> Value:
        value, how, detail = self._by_form(path, key, written)
        values = value.mean(self.whens[0])[:, 0]
        if not (values <= limits.LARGEST_NUMBER).all():
            raise self.context.error(path, "comes to values too large to be real.", "Check it.")
        values = np.where(values < 1 / limits.LARGEST_NUMBER, 0.0, values)
        is_listed = how in ("written", "file")
        values = checked(self.context, path, key, values, self.ages, self.recruit_lag, is_listed)
        self.context.record(path, values.tolist(), how, detail)
        if isinstance(value, model.OnCurve) and value.by_length and self._has_spread:
            return value
        return model.Fixed(values[:, None])

    @property
    def _has_spread(self) -> bool:
        return any(growth.cv for growth in self.sizes.growth)

    def _by_form(self, path: KeyPath, key: str, written: spec.AtAgeValue) -> Read:
        if isinstance(written, float | list | dict):
            if _QUANTITIES.get(key) != "share":
                refuse_percentages(self.context, path)
            values = listed_values(self.context, path, written, self.ages)
            return Read(model.Fixed(values[:, None]), "written")
        if isinstance(written, spec.TableAtAge):
            return Read(self._from_table(path, key, written), "file", written.file)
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
        """Warn of a length that hardly any fish has."""
        sizes = [float(when.known_lengths().mean.max()) for when in self.whens]
        largest = max(*sizes, *(float(growth.linf) for growth in self.sizes.growth), 0)
        if length > largest:
            limit = "linf" if self.sizes.growth else "the greatest mean length"
            text = f"is {length:g}, above {limit} ({largest:.4g}): few fish reach it."
            self.context.warn(path, text, "Check its unit.")

    def _from_curve(self, path: KeyPath, curve: curves.ShapedCurve, multiplier: float = 1) -> Read:
        by_length, detail = curves.is_by_length(curve), curves.equation(curve)
        if by_length:
            self.need_lengths(path)
            for key in ("length", "length50", "peak"):
                self.check_reached((*path, key), getattr(curve, key, 0))
            if self._has_spread:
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
        if key == "natural_mortality":
            m = estimated_m(context, path, source).m * source.multiplier
            return Read(model.Fixed(np.full((len(self.ages), 1), m)), "estimate", name)
        estimate = context.estimate(path, source, key.replace("_", " "), _ESTIMATED_BY[key])
        if key == "length":
            growth = Growth(estimate.linf, estimate.k, estimate.t0)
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
        return Read(value, "estimate", f"{name}: {equation}")

    def _from_table(self, path: KeyPath, key: str, source: spec.TableAtAge) -> Value:
        from fishdsl.resolve.data.at_age_table import values_from_table

        by_year = values_from_table(
            self.context,
            path,
            key,
            source,
            np.array(self.ages),
            self.plus_group,
            _QUANTITIES.get(key),
        )
        return model.Fixed(np.mean(list(by_year.values()), 0)[:, None])
