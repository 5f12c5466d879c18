"""What `{from: NAME}` takes from a stock's history, for the years that it names."""

from typing import TYPE_CHECKING, cast

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray
from fishdsl.phrases import about, phrase
from fishdsl.problems import KeyPath, ScenarioError, dotted
from fishdsl.resolve.context import Context, sound
from fishdsl.resolve.data.account import note_on
from fishdsl.spec.from_history import PastRecruits, PastRecruitsToDraw, years_chosen
from fishdsl.spec.values import FromEstimate, Range
from fishdsl.text import quoted, runs

if TYPE_CHECKING:
    from fishdsl.estimators import HistoryEstimate

HISTORIES = ("assessment", "vpa")
# The table behind each key of a stock, where it has another name.
_TABLES = {"selectivity": "f", "spawning_weight": "weight"}
_OWN_TABLES = ("weight", "catch_weight", "landed_weight", "discard_weight", "retention")
_AT_AGE = (*_TABLES, *_OWN_TABLES, "maturity", "natural_mortality")
# What is unknown only because no such fish were caught, and the numbers that show it.
_OF_FISH = {
    "catch_weight": ("catch_numbers",),
    "landed_weight": ("landed_numbers",),
    "discard_weight": ("discarded_numbers",),
    "retention": ("landed_numbers", "discarded_numbers"),
}


def names_history(context: Context, source: object) -> bool:
    if not isinstance(source, FromEstimate) or source.from_ not in context.written.estimates:
        return False
    return getattr(sound(context.written.estimates[source.from_]), "method", "") in HISTORIES


class PastValues:
    """A history, as one `{from: NAME}` in the file reads it."""

    def __init__(self, context: Context, path: KeyPath, source: FromEstimate) -> None:
        self.context, self.path, self.source = context, path, source
        estimate = context.estimate(path, source, "a history", *HISTORIES)
        self.history = cast("HistoryEstimate", estimate).history
        self.name, self.multiplier = quoted(source.from_), getattr(source, "multiplier", 1.0)

    def error(self, text: str, mend: str = "") -> ScenarioError:
        return self.context.error(self.path, text, mend)

    def need_ages(self, ages: range) -> None:
        held = self.history.ages.tolist()
        if held != list(ages):
            mend = "Give both the same ages."
            if held[0] <= ages[0] and ages[-1] <= held[-1] and self._method == "assessment":
                mend = f"Add `ages: {{first: {ages[0]}, last: {ages[-1]}}}` to {self.name}."
            text = f"Ages {runs(ages)} are needed here, but {self.name} has {runs(held)}."
            at = ("stock", "ages") if self.path[0] == "stock" else self.path  # so it is said once
            raise self.context.error(at, text, mend)

    @property
    def _method(self) -> str:
        return self.context.found.estimates[self.source.from_].method

    def last_year(self, table: str) -> int:
        """That of the last catch, or without catches the table's own last."""
        history = self.history
        known = history.years[~np.isnan(history.table(table)).all(axis=1)]
        return history.last_catch_year or int(known[-1] if known.size else history.years[-1])

    def years(self, table: str) -> range:
        """Those that the source names."""
        chosen = years_chosen(self.source)
        if not chosen:
            more = ", or `geometric_mean_of_years`" if isinstance(self.source, PastRecruits) else ""
            mend = f"Add `year`, or `mean_of_years` with a count or {{first, last}}{more}."
            raise self.error(f"does not say which years of {self.name} to take.", mend)
        ((key, span),) = chosen.items()
        if isinstance(span, Range):
            first, last = span.first, span.last
        else:
            last = span if key == "year" else self.last_year(table)
            first = span if key == "year" else last - span + 1
        held = self.history.years.tolist()
        if first not in held or last not in held:
            mend = "For one year, write `year`." if key != "year" and span in held else ""
            text = f"asks for years that {self.name} lacks; it has {runs(held)}."
            raise self.context.error((*self.path, key), text, mend)
        return range(int(first), int(last) + 1)

    def cells(self, table: str, years: range) -> FloatArray:
        """Years × ages, with NaN for what is unknown."""
        return self.history.table(table)[np.isin(self.history.years, years)]

    def need_known(self, table: str, years: range, unknown: BoolArray) -> None:
        """`unknown` is years × ages, from the first age on."""
        history = self.history
        if table not in history.tables:
            mend = "Add that table to its files, or write the values here."
            raise self.error(f"needs `{table}`, and {self.name} has no such table.", mend)
        if unknown.any():
            ages = runs(history.ages[np.flatnonzero(unknown.any(axis=0))].tolist())
            when = runs(np.array(years)[unknown.any(axis=1)].tolist())
            whole = history.years[~np.isnan(history.table(table)).any(axis=1)].tolist()
            text = f"needs `{table}` at age {ages} in {when}, which {self.name} lacks."
            raise self.error(text, f"It has every age in {runs(whole)}." if whole else "")

    def rows(self, table: str, years: range) -> FloatArray:
        cells = self.cells(table, years)
        self.need_known(table, years, np.isnan(cells))
        return cells

    def detail(self, years: range, mean: str = "mean") -> str:
        """`mean` is what is taken of the years: "mean", "geometric mean" or "draws"."""
        span = runs(years)
        taken = {
            "mean": phrase("the mean of {years}", years=span),
            "geometric mean": phrase("the geometric mean of {years}", years=span),
            "draws": phrase("the draws of {years}", years=span),
        }
        return note_on(self.source.from_, taken[mean] if len(years) > 1 else span)

    def at_age(self, key: str, ages: range) -> tuple[range, FloatArray]:
        """The years that are named, and a stock's `key` in each of them."""
        if key not in _AT_AGE:
            raise self.error("cannot come from a history.", "Write its values.")
        self.need_ages(ages)
        table = _TABLES.get(key, key)
        if table == "landed_weight" and not self.has_discards and table not in self.history.tables:
            table = "catch_weight"
        years = self.years(table)
        if table == "retention" and not self.has_discards and table not in self.history.tables:
            return years, np.ones((len(years), len(ages)))
        rows = self._with_stand_ins(table, years) if table in _OF_FISH else self.rows(table, years)
        if table.endswith("weight"):
            self._tell_of_zeros(table, years, rows)
        return years, rows

    @property
    def has_discards(self) -> bool:
        return bool((self.history.table("retention") < 1 - 1e-9).any())

    def _with_stand_ins(self, table: str, years: range) -> FloatArray:
        """A year with no such fish says nothing of them, so the mean of the others stands in."""
        cells = self.cells(table, years)
        no_fish = np.all([self.cells(name, years) == 0 for name in _OF_FISH[table]], axis=0)
        unknown, count = np.isnan(cells), (~np.isnan(cells)).sum(axis=0)
        # Fish that are never landed, or never discarded, need no weight as such.
        can_stand_in = (count > 0) | (table in ("landed_weight", "discard_weight"))
        self.need_known(table, years, unknown & ~(no_fish & can_stand_in))
        if (filled := unknown.any(axis=0) & (count > 0)).any():
            self.context.found.conventions.append(
                phrase(
                    "{key}: at age {ages}, years with no such fish take the mean of the others.",
                    key=dotted(self.path),
                    ages=runs(self.history.ages[filled].tolist()),
                )
            )
        return np.where(unknown, np.nansum(cells, axis=0) / np.maximum(count, 1), cells)

    def _tell_of_zeros(self, table: str, years: range, rows: FloatArray) -> None:
        zeros = (rows == 0) & rows.any(axis=0)
        if not zeros.any():
            return
        ages = runs(self.history.ages[zeros.any(axis=0)].tolist())
        when = runs(np.array(years)[zeros.any(axis=1)].tolist())
        text = phrase(
            "{key} is zero at age {ages} in {years}. Those zeros count as they stand, as at ICES.",
            ages=ages,
            years=when,
        )
        if table in ("landed_weight", "discard_weight"):
            self.context.found.conventions.append(about(dotted(self.path), text))
        else:
            self.context.warn(
                self.path, text, phrase("If they mean not sampled, choose other years.")
            )

    def recruits(self, years: range) -> FloatArray:
        recruits = self.cells("numbers", years)[:, :1]
        self.need_known("numbers", years, np.isnan(recruits))
        return np.asarray(recruits[:, 0] * self.multiplier)


def recruits_of(
    context: Context, path: KeyPath, source: float | PastRecruits, first_age: int
) -> float:
    """A number of recruits, as it is written or from a history."""
    if not isinstance(source, PastRecruits):
        return source
    past = _of_first_age(context, path, source, first_age)
    years = past.years("numbers")
    recruits, kind = past.recruits(years), "mean"
    mean = float(recruits.mean())
    if source.geometric_mean_of_years is not None:
        mean, kind = float(np.exp(np.log(recruits).mean())), "geometric mean"
    if not mean:
        zeros = runs(np.array(years)[recruits == 0].tolist())
        raise past.error(f"is zero, as {past.name} has no recruits in {zeros}.", "Choose others.")
    context.record(path, mean, "estimate", past.detail(years, kind))
    return mean


def recruits_to_draw(
    context: Context, path: KeyPath, source: PastRecruitsToDraw, first_age: int
) -> list[float]:
    past = _of_first_age(context, path, source, first_age)
    years = range(int(past.history.years[0]), past.last_year("numbers") + 1)
    if source.years is not None:
        years = past.years("numbers")
    recruits: list[float] = past.recruits(years).tolist()
    if not any(recruits):
        raise past.error("needs at least one value above zero.")
    context.record(path, recruits, "estimate", note_on(source.from_, runs(years)))
    return recruits


def _of_first_age(context: Context, path: KeyPath, source: FromEstimate, age: int) -> PastValues:
    past = PastValues(context, path, source)
    if (first_age := int(past.history.ages[0])) != age:
        text = f"needs recruits of age {age}, but those of {past.name} are of age {first_age}."
        raise past.error(text, "Give both the same first age.")
    return past
