"""A forecast's history, stock and recruits, from an assessment's tables."""

from typing import Any

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.estimators import History
from fishdsl.importers.draft import Draft, advice_year_of
from fishdsl.importers.ices import forecast
from fishdsl.importers.ices.files import FileSet, Form
from fishdsl.importers.ices.forecast import Spawning
from fishdsl.importers.ices.tables import BIOLOGY, SHARES, Tables, assessment, read_tables
from fishdsl.importers.tables import checks
from fishdsl.importers.tables.cohorts import equation, vpa_settings
from fishdsl.importers.tables.place import path_to
from fishdsl.importers.tables.questions import ask_span, span
from fishdsl.importers.tables.trial import tried
from fishdsl.importers.yaml_text import Noted
from fishdsl.problems import Position, RequestError, ScenarioError, fault
from fishdsl.reading.scalars import parse_number
from fishdsl.text import quoted, runs

_USUAL_YEARS = 3
_RECRUITS = "dynamics.assumed.recruits"
_OF_DISCARDS = ("retention", "landed_weight", "discard_weight")


class PastWriter:
    def __init__(self, draft: Draft, files: FileSet) -> None:
        self.draft, self.files = draft, files
        self.tables: Tables = read_tables(draft, files)
        self.history: History = self.tables.history
        self.last = checks.years_with_fish(self.tables.catch)[-1]
        # An assessment may already cover the interim year, on a preliminary catch.
        earliest = self.last + 1 if self.tables.has_results else self.last + 2
        self.year = advice_year_of(draft.source, range(earliest, self.last + 3), self.last + 2)
        self.interim, self.is_assessed = self.year - 1, self.year == self.last + 1
        self.count = self._count_of_years()

    def sections(self) -> dict[str, Any]:
        past = self._assessment() if self.tables.has_results else self._vpa()
        spawning, spawning_time = self._spawning()
        stock, recruits = self._stock(spawning_time), self._recruits()
        projection = {"interim": self._interim(), "known_recruits": self._known_recruits(recruits)}
        return {
            "estimates": {"past": past},
            "stock": stock,
            "dynamics": Noted(
                {"assumed": {"model": "constant", "recruits": recruits}},
                "Recruits are one number: mostly a geometric mean, without the last years.",
            ),
            **forecast.advice_sections(self.draft, self.year, spawning, projection=projection),
        }

    def _interim(self) -> Noted:
        if self.is_assessed:
            return Noted({self.interim: {"f": "current"}}, "The assessment's own F for that year.")
        return forecast.interim_entry(self.draft, self.interim)

    def _count_of_years(self) -> int:
        given = self.draft.optional("stock.mean_of_years", str(_USUAL_YEARS))
        count = parse_number(given)
        if count is None or not 1 <= count <= self.history.years.size or count % 1:
            needed = f"a count of years, from 1 to {self.history.years.size}"
            raise RequestError(f"stock.mean_of_years is {quoted(given)}, but must be {needed}.")
        return int(count)

    def _recent(self, name: str) -> FloatArray:
        """The rows of a table that its mean is taken over."""
        years = self.history.years
        return self.history.table(name)[(years > self.last - self.count) & (years <= self.last)]

    def _assessment(self) -> dict[str, Any]:
        self._try_the_stock()
        past = assessment(path_to(self.draft, self.files.name), self.tables.folded_to)
        if self.tables.folded_to:
            ages = runs(self.tables.catch.ages)
            self.draft.notes.append(f"The data's ages, {ages}, are folded to those of N and F.")
        return past

    def _try_the_stock(self) -> None:
        """With stand-ins for its blanks, which would keep a gap in the tables from being seen."""
        ages = span(self.history.ages[0], self.history.ages[-1])
        stock = {
            "from": "past",
            "mean_of_years": self.count,
            "ages": ages | {"plus_group": True},
            "fbar_ages": ages,
            "initial": {"year": self.interim, "numbers": {"from": "past"}},
        }
        past = assessment(self.files.path_from_here(self.draft.source), self.tables.folded_to)
        _, errors = tried(self.draft.source, {"estimates": {"past": past}, "stock": stock})
        if errors:
            raise ScenarioError(errors)

    def _vpa(self) -> dict[str, Any]:
        tables, catch = self.tables.by_quantity, self.tables.catch
        is_landings = "catch_numbers" not in tables
        weight = tables.get("catch_weight") or tables.get("landed_weight")
        has_discards = (self.history.table("discarded_numbers") > 0).any()
        is_split = has_discards and (is_landings or "catch_weight" not in tables)
        if self.files.form is Form.FLSTOCK or is_split or weight is None:
            message = (
                f"{self.draft.source.name} has no numbers or F. A VPA could find them, but needs "
                "the whole catch's numbers and weights, each in a file of its own."
            )
            mend = "Add the assessment's numbers and F, or save the inputs as SAM or TAF tables."
            raise fault(Position(self.draft.source.path), message, mend)
        biology = {name: tables[name] for name in BIOLOGY} | {"catch_weight": weight}
        checks.check_for_vpa(catch, biology.values())
        self.draft.notes.append(
            "The files have no numbers or F, so an untuned VPA finds them. It is not the "
            "agency's assessment. It counts past SSB on 1 January, and discards as catch."
        )
        return {
            "method": "vpa",
            "catch": path_to(self.draft, catch.file_name),
            **{name: path_to(self.draft, table.file_name) for name, table in biology.items()},
            "equation": equation(self.draft, "baranov"),
            **vpa_settings(self.draft, self.last, has_indices=False),
        }

    def _spawning(self) -> tuple[Spawning, Any]:
        """When fish spawn, and the `spawning_time` to write where `from` does not serve it."""
        if "f_before_spawning" not in self.history.tables:
            question = "the share of the year gone by then; 0 for 1 January"
            given = self.draft.ask("stock.spawning_time", question)
            share = (parse_number(given) if isinstance(given, str) else None) or 0.0
            return Spawning(share, share), given
        is_mature = (self._recent("maturity") > 0).any(axis=0)
        by_age = [self._recent(name).mean(axis=0)[is_mature] for name in SHARES]
        if not all(shares.size and np.ptp(shares) <= 1e-9 for shares in by_age):
            text = f"gives no one share before spawning for the mature ages of {self.last}."
            raise self.tables.by_quantity["f_before_spawning"].error(
                text, "A stock has one spawning time."
            )
        spawning = Spawning(*(float(shares[0]) for shares in by_age))
        return spawning, None if self.tables.has_results else spawning._asdict()

    def _stock(self, spawning_time: Any) -> dict[str, Any]:
        ages = self.history.ages.tolist()
        numbers = self.tables.by_quantity.get("numbers")
        is_marked = not numbers or self.tables.folded_to or numbers.data.plus_age == ages[-1]
        stock = {
            "from": Noted(
                "past",
                "Weights, maturity, M, selectivity and the share landed are means of the last "
                "years with a catch, and so is `current` F. For other years, write a key out, such "
                "as `selectivity: {from: past, year: ...}`.",
            ),
            "mean_of_years": self.count,
            "ages": span(ages[0], ages[-1])
            | {"plus_group": True if is_marked else forecast.plus_group(self.draft, ages[-1])},
            "fbar_ages": forecast.fbar_ages(self.draft),
            "spawning_time": spawning_time,
        }
        if self.tables.has_results:
            stock |= self._observed()
        if self.is_assessed:
            of_interim = {"from": "past", "year": self.interim}
            stock["selectivity"] = Noted(
                of_interim, f"The assessment already covers {self.interim}."
            )
            stock["current_f"] = of_interim
        for name in ("selectivity", "current_f", "retention"):
            if name not in stock and (count := self.draft.optional(f"stock.{name}.mean_of_years")):
                stock[name] = {"from": "past", "mean_of_years": count}
        origin = f"the survivors of {self.last}"
        if (self.history.table("numbers")[self.history.years == self.interim] >= 0).any():
            origin = "the assessment's own for that year"
        initial = {"year": self.interim, "numbers": {"from": "past"}}
        return stock | {"initial": Noted(initial, f"The numbers are {origin}.")}

    def _row(self, name: str, year: int) -> FloatArray | None:
        """A table's values in that year, if it has them all."""
        rows = self.history.table(name)[self.history.years == year]
        return rows[0] if rows.size and not np.isnan(rows).any() else None

    def _observed(self) -> dict[str, Any]:
        """The years of the forecast for which the files have values of their own keep them."""
        names = [*BIOLOGY, "catch_weight"]
        if (self._recent("retention") < 1 - 1e-9).any():
            names += _OF_DISCARDS
        keys: dict[str, Any] = {}
        for name in names:
            # Past the last catch, only the stock itself can have been observed.
            end = self.last + 1 if name in BIOLOGY else self.last
            mean, years, differs = self._recent(name).mean(axis=0), [], False
            for year in range(self.interim, end + 1):
                if (row := self._row(name, year)) is None or not row.any():
                    break
                years.append(year)
                differs = differs or not np.allclose(row, mean, rtol=1e-9, atol=0)
            if differs:
                values: dict[int, Any] = {year: {"from": "past", "year": year} for year in years}
                values[years[-1] + 1] = {"from": "past", "mean_of_years": self.count}
                comment = "" if keys else "A year that has values in the files keeps them."
                keys[name] = Noted({"by_year": values}, comment)
        return keys

    def _recruits(self) -> Any:
        if (given := self.draft.optional(_RECRUITS)) is not None:
            return given
        key = f"{_RECRUITS}.geometric_mean_of_years"
        numbers = self.tables.by_quantity.get("numbers", self.tables.catch)
        years = ask_span(self.draft, key, f"years within {numbers.years[0]}-{self.last}")
        return {"from": "past", "geometric_mean_of_years": years}

    def _known_recruits(self, assumed: Any) -> Any:
        key = f"projection.known_recruits.{self.interim}"
        given = self.draft.optional(key)
        if given is not None:
            if given == "assumed" and any(_RECRUITS in blank for blank in self.draft.blanks):
                raise RequestError(f"--fill {key}=assumed needs {_RECRUITS} to be filled too.")
            return {self.interim: assumed if given == "assumed" else given}
        if self._row("numbers", self.interim) is not None:
            self.draft.notes.append(
                f"The recruits of {self.interim} are the assessment's. If the working group "
                "replaces them, give them under `projection.known_recruits`."
            )
        return None
