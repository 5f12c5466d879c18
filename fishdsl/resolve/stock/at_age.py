"""Turn any form of an at-age value into one number for each age."""

from dataclasses import dataclass

import numpy as np

from fishdsl import limits
from fishdsl.arrays import FloatArray, IntArray
from fishdsl.problems import AlreadyReported, KeyPath, dotted, fault
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.references import estimated_m
from fishdsl.resolve.stock import curves
from fishdsl.spec.at_age import (
    AtAgeValue,
    EstimateAtAge,
    KnifeEdge,
    Logistic,
    Lorenzen,
    Power,
    TableAtAge,
)
from fishdsl.spec.values import as_number
from fishdsl.text import counted, quoted, runs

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


@dataclass
class AtAgeReader:
    context: Context
    ages: IntArray
    plus_group: bool
    growth: dict[str, float] | None = None
    length: FloatArray | None = None
    length_cv: float = 0.0
    length_is_faulty: bool = False

    def values(self, path: KeyPath, value: AtAgeValue) -> FloatArray:
        """The values at age, recorded with where they came from."""
        detail = ""
        if isinstance(value, float | list | dict):
            values, how = self._written(path, value), "written"
        elif isinstance(value, TableAtAge):
            values, how, detail = self._from_table(path, value), "file", value.file
        elif isinstance(value, EstimateAtAge):
            values, detail = self._from_estimate(path, value)
            values, how = values * value.multiplier, "estimate"
        else:
            (values, detail), how = self._from_curve(path, value), "curve"
        if not (values <= limits.LARGEST_NUMBER).all():
            raise self.context.error(path, "comes to values too large to be real.", "Check it.")
        values = np.where(values < 1 / limits.LARGEST_NUMBER, 0.0, values)
        self.context.record(path, values.tolist(), how, detail)
        return values

    def length_at(self, age: FloatArray | IntArray) -> FloatArray:
        growth = self.growth or {}
        return np.asarray(-growth["linf"] * np.expm1(-growth["k"] * (age - growth["t0"])))

    def _span(self) -> str:
        return f"ages {self.ages[0]} to {self.ages[-1]}"

    def _written(self, path: KeyPath, value: float | list[float] | dict[str, float]) -> FloatArray:
        size = self.ages.size
        if isinstance(value, dict):
            return self._by_age(path, value)
        if isinstance(value, list) and len(value) != size:
            mend = (
                f"Add a value for age {runs(self.ages[len(value) :].tolist())}"
                if len(value) < size
                else f"Remove {len(value) - size}, or change `stock.ages`"
            ) + f", or write them by age: {{{self.ages[0]}: ..., {self.ages[1]}: ...}}"
            text = f"has {counted(len(value), 'value')}, but {self._span()} need {size}."
            raise self.context.error(
                path, text, self.context.length_mend(path, len(value) > size, mend)
            )
        return np.broadcast_to(np.array(value, dtype=float), size).copy()

    def _by_age(self, path: KeyPath, value: dict[str, float]) -> FloatArray:
        by_age: dict[float | None, float] = {}
        for key, number in value.items():
            age = as_number(key.rstrip("+"))
            if age not in self.ages.tolist() or age in by_age:
                wrong = " twice" if age in by_age else f", but the stock has {self._span()}"
                position = self.context.tree.locate((*path, key), key=True)
                raise fault(
                    position,
                    f"{dotted(path)} has age {quoted(key)}{wrong}.",
                )
            by_age[age] = number
        if missing := [age for age in self.ages.tolist() if age not in by_age]:
            text = f"has no value for age {runs(missing)}."
            raise self.context.error(path, text, f"Give one for each of {self._span()}.")
        return np.array([by_age[age] for age in self.ages.tolist()])

    def _lengths(self, path: KeyPath) -> FloatArray:
        if self.length_is_faulty:
            raise AlreadyReported
        if self.length is None:
            mend = "Add `growth` or `length` to the stock."
            raise self.context.error(path, "goes by length, but no lengths are known here.", mend)
        return self.length

    def _from_curve(
        self, path: KeyPath, curve: curves.ShapedCurve | Lorenzen
    ) -> tuple[FloatArray, str]:
        if isinstance(curve, Lorenzen):
            return self._lorenzen(path, curve)
        if not curves.is_by_length(curve):
            return curves.evaluate(curve, self.ages.astype(float)), curves.equation(curve)
        lengths = self._lengths(path)
        largest = max(float(lengths.max()), (self.growth or {}).get("linf", 0))
        key = "length" if isinstance(curve, KnifeEdge) else "length50"
        key = key if hasattr(curve, key) else "peak"
        if getattr(curve, key, 0) > largest:
            limit = "linf" if self.growth else "the greatest mean length"
            text = f"is {getattr(curve, key):g}, above {limit} ({largest:.4g}): few fish reach it."
            self.context.warn((*path, key), text, "Check its unit.")
        spread = f", averaged over lengths with a CV of {self.length_cv:g}" * bool(self.length_cv)
        return curves.evaluate(curve, lengths, self.length_cv), curves.equation(curve) + spread

    def _lorenzen(self, path: KeyPath, curve: Lorenzen) -> tuple[FloatArray, str]:
        if path[-1] != "natural_mortality":
            raise self.context.error((*path, "model"), "is lorenzen, which is only for M.")
        lengths = self._lengths(path)
        if self.ages[0] <= curve.age <= self.ages[-1] and (curve.age % 1 == 0 or not self.growth):
            reference = float(np.interp(curve.age, self.ages, lengths))
        elif self.growth:
            reference = float(self.length_at(np.array(curve.age)))
        else:
            raise self.context.error((*path, "age"), f"is outside the stock's {self._span()}.")
        if min(reference, lengths.min()) <= 0:
            raise self.context.error(path, "needs a length above zero at every age it uses.")
        return curve.m * reference / lengths, f"{curve.m:g} × {reference:.5g} / length"

    def _from_estimate(self, path: KeyPath, source: EstimateAtAge) -> tuple[FloatArray, str]:
        key, context = str(path[-1]), self.context
        if source.total or source.sampled_from:
            raise context.error(path, "takes no `total` or `sampled_from`; they are for `initial`.")
        if key == "natural_mortality":
            return np.full(self.ages.size, estimated_m(context, path, source).m), source.from_
        estimate = context.estimate(path, source, key.replace("_", " "), _ESTIMATED_BY[key])
        results = estimate.results
        if key == "length":
            reader = AtAgeReader(context, self.ages, self.plus_group, dict(results))
            if (lengths := reader.length_at(self.ages))[0] < 0:
                raise context.error(path, f"comes to a negative length at age {self.ages[0]}.")
            return lengths, source.from_
        model, keys = Power, ["a", "b"]
        if "by" in results:
            model, keys = Logistic, [f"{estimate.by}50", f"{estimate.by}95"]  # type: ignore[assignment]
        values, equation = self._from_curve(
            path, model.model_construct(**{k: results[k] for k in keys})
        )
        return values, f"{source.from_}: {equation}"

    def _from_table(self, path: KeyPath, source: TableAtAge) -> FloatArray:
        from fishdsl.resolve.data.at_age_table import values_from_table

        key = str(path[-1])
        by_year = values_from_table(
            self.context, path, key, source, self.ages, self.plus_group, _QUANTITIES.get(key)
        )
        return np.asarray(np.mean(list(by_year.values()), 0))
