"""Turn any form of an at-age value into a value of the model, checked and recorded."""

from dataclasses import field
from typing import Any

import numpy as np

from fishdsl import limits
from fishdsl.arrays import FloatArray
from fishdsl.engine.noise import Source
from fishdsl.problems import KeyPath, dotted
from fishdsl.records import record
from fishdsl.resolve.stock.listed import listed_values, refuse_percentages
from fishdsl.resolve.stock.plausibility import checked
from fishdsl.resolve.stock.single_values import SingleValues, is_share
from fishdsl.resolve.years import timeline, year_keys
from fishdsl.seasons import values as model
from fishdsl.seasons.values import Value
from fishdsl.spec import at_age as spec
from fishdsl.text import runs

_OF_GEAR = ("selectivity", "retention", "discard_mortality")
_SUMMED_BY_LENGTH = (*_OF_GEAR, "weight", "catch_weight", "landed_weight", "discard_weight")
_OUT_OF_REACH = -2.5  # a bound so many SDs from the mean lets under one draw in a hundred pass


@record
class AtAgeReader(SingleValues):
    """`key` says what a value stands for, and `sex` whose it is, where that is one sex's."""

    recruit_lag: int = 1
    first_year: int | None = None
    values: dict[KeyPath, Value] = field(default_factory=dict)  # all that have been read
    # The years that each source of resampling draws from, and where that was first said.
    _resampled: dict[Source, tuple[tuple[int, ...], KeyPath]] = field(default_factory=dict)

    def read(self, path: KeyPath, written: spec.AtAgeValue) -> Value:
        """`path` ends with the key."""
        self.values[path] = self._read(path, str(path[-1]), written, None)
        return self.values[path]

    def _read(self, path: KeyPath, key: str, written: spec.AtAgeValue, sex: int | None) -> Value:
        context = self.context
        if isinstance(written, spec.BySex):
            if sex is not None:
                raise context.error(path, "is split by sex, but stands under one sex already.")
            females = self._read((*path, "females"), key, written.females, 0)
            return model.BySex(females, self._read((*path, "males"), key, written.males, 1))
        if isinstance(written, spec.ByYear):
            if "by_year" in path[2:]:
                raise context.error(path, "cannot hold another `by_year`.", "List all in one.")

            def entry(at: KeyPath, value: spec.AtAgeValue) -> Value:
                return self._read(at, key, value, sex)

            return model.ByYear(timeline(context, path, written.by_year, entry, self.first_year))
        if isinstance(written, spec.Drawn):
            return self._drawn(path, key, written, sex)
        if isinstance(written, spec.Resample):
            return self._resample(path, key, self._listed_years(path, key, written), sex)
        if isinstance(written, spec.TableAtAge) and written.resample_years:
            by_year = self.table(path, key, written)
            return self._resample(path, key, by_year, sex, "file", written.file)
        if isinstance(written, spec.EstimateAtAge) and written.resample_years:
            by_year = self.past_years(path, key, written)
            return self._resample(path, key, by_year, sex, "estimate", written.from_)
        return self._single(path, key, written, sex)

    def _single(self, path: KeyPath, key: str, written: spec.SingleValue, sex: int | None) -> Value:
        value, how, detail = self.by_form(path, key, written)
        whens = [when for when in self.whens if sex in (None, when.sex)]
        if not value.reads_lengths:
            whens = whens[:1]
        is_listed = how in ("written", "file")
        rows = [self._checked(path, key, value.mean(w)[:, 0], sex, is_listed) for w in whens]

        shown: Any = rows[-1].tolist()
        if sex is None and len(whens) > 1 and self.sizes.sexes > 1:
            shown = {"females": rows[-2].tolist(), "males": shown}
        self.context.record(path, shown, how, detail)
        follows_lengths = value.reads_lengths and (
            self.lengths_vary or (self.has_spread and key in _SUMMED_BY_LENGTH)
        )
        if follows_lengths or value.is_drawn:
            self.context.found.kept.add(path)
            return value
        fixed = [model.Fixed(values[:, None]) for values in rows]
        return fixed[0] if len(fixed) == 1 else model.BySex(*fixed)

    def _checked(
        self, path: KeyPath, key: str, values: FloatArray, sex: int | None, is_listed: bool
    ) -> FloatArray:
        if not values.max() <= limits.LARGEST_NUMBER:
            raise self.context.error(path, "comes to values too large to be real.", "Check it.")
        values = np.where(values < 1 / limits.LARGEST_NUMBER, 0.0, values)
        if sex == 1 and key in ("maturity", "fecundity", "selectivity") and not values.any():
            return values  # males need not spawn, nor be caught
        if sex == 0 and key == "selectivity" and not values.any():
            return values
        return checked(self.context, path, key, values, self.ages, self.recruit_lag, is_listed)

    def _listed_years(
        self, path: KeyPath, key: str, written: spec.Resample
    ) -> dict[int, FloatArray]:
        path, by_year = (*path, "resample"), {}
        for year, name in year_keys(self.context, path, written.resample).items():
            if not is_share(key):
                refuse_percentages(self.context, (*path, name))
            listed = written.resample[name]
            by_year[year] = listed_values(self.context, (*path, name), listed, self.ages)
        if not by_year:
            raise self.context.error(path, "needs at least one year.")
        return by_year

    def _resample(
        self,
        path: KeyPath,
        key: str,
        by_year: dict[int, FloatArray],
        sex: int | None,
        how: str = "written",
        detail: str = "",
    ) -> Value:
        source = Source.GEAR_YEAR if key in _OF_GEAR else Source.BIOLOGY_YEAR
        years, first_said = self._resampled.setdefault(source, (tuple(by_year), path))
        if years != tuple(by_year):
            text = f"resamples {runs(by_year)}, but {dotted(first_said)} resamples {runs(years)}."
            whole = "the gear" if key in _OF_GEAR else "the biology"
            raise self.context.error(path, text, f"One draw serves all of {whole}: match them.")
        table = np.array([self._checked(path, key, v, sex, True) for v in by_year.values()])
        plain = {"resample": dict(zip(map(str, years), table.tolist(), strict=True))}
        self.context.record(path, plain, how, detail)
        return model.Resampled(np.ascontiguousarray(table.T), source, key == "selectivity")

    def _drawn(self, path: KeyPath, key: str, written: spec.Drawn, sex: int | None) -> Value:
        at_most = written.at_most
        if key in spec.SHARE_KEYS:
            at_most = min(at_most or 1.0, 1.0)
        value = model.Scattered(
            centre=self._read((*path, "mean"), key, written.mean, sex),
            cv=self._read((*path, "cv"), "cv", written.cv, sex),
            name=written.draw_name or dotted(path),
            yearly=written.drawn == "yearly",
            at_most=at_most,
            peak_of_one=written.peak_of_one,
        )
        for year in model.change_years([value]):
            for when in self.sizes.of_sexes(year):
                if sex in (None, when.sex) and value.highest_normal(when).min() < _OUT_OF_REACH:
                    text = f"has a mean too far above its bound, {at_most:g}, to draw from."
                    raise self.context.error(path, text, "Check `at_most`, and the unit.")
        return value
