"""The `stock`, `fleets` and `dynamics` sections of a Stock Synthesis run."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.importers.draft import Draft
from fishdsl.importers.ss3.layout import Fleet
from fishdsl.importers.ss3.run import Run
from fishdsl.importers.ss3.seasons import Gear, alike
from fishdsl.importers.yaml_text import Noted

_TRACE = 1e-4  # of a printed value: a difference below it is mostly rounding


class StockWriter:
    def __init__(self, draft: Draft, run: Run) -> None:
        self.draft, self.run, self.layout = draft, run, run.layout
        self.weights = np.array([run.seasons.weight(year) for year in run.years])

    def stock(self) -> dict[str, Any]:
        run, ages, fleets = self.run, self.layout.ages, self.layout.fleets
        mortality = [run.seasons.natural_mortality(year) for year in run.years]
        is_two_sexes = len(self.layout.sexes) == 2
        section = {
            "ages": {"first": 0, "last": ages[-1], "plus_group": True},
            "weight": self._value("weight", self.weights),
            "natural_mortality": self._value("natural_mortality", mortality),
            **self._spawning(),
            "female_fraction": float(run.sex_shares[0]) if is_two_sexes else run.spawning_share,
            "spawning_time": run.spawning_time or None,
        }
        if len(fleets) == 1:
            section |= self._gear(fleets[0], "")
        names = ("females", "males") if is_two_sexes else ("numbers",)
        numbers = {
            name: self.draft.at_age(f"initial_{name}", ages, row)
            for name, row in zip(names, run.numbers, strict=True)
        }
        section["initial"] = {
            "year": run.first_year,
            "numbers": numbers if is_two_sexes else numbers["numbers"],
        }
        if run.spawning_time:
            last_year = self.layout.past[-1]
            ssb = self.layout.series.row(yr=last_year).number("SpawnBio")
            section["initial"]["past_ssb"] = {last_year: ssb}
        return section

    def fleets(self) -> Noted | None:
        fleets = self.layout.fleets
        if len(fleets) == 1:
            return None
        section = {fleet.name: self._gear(fleet, f"fleet_{fleet.number}_") for fleet in fleets}
        return Noted(
            section, "The stock's F is the sum of the fleets', in the ratio of `current_f`."
        )

    def dynamics(self) -> Any:
        run = self.run
        if run.has_benchmark_biology:
            return {"model": "beverton_holt", "steepness": run.steepness, "r0": run.r0}
        a, b = run.curve(run.curve_ssb0)
        a *= run.forecast.recruit_multiplier
        curve = {"model": "beverton_holt", "a": a, "b": b}
        why = (
            f"The run's curve: steepness {run.steepness:g}, R0 {run.r0:g} and SSB0 "
            f"{run.curve_ssb0:g}, times {run.forecast.recruit_multiplier:g}. The forecast's own "
            "biology or recruits give another SSB0."
        )
        return Noted(curve if b else {"model": "constant", "recruits": a}, why)

    def _value(self, column: str, by_year: Sequence[FloatArray] | FloatArray) -> Any:
        """From years × sexes × ages."""
        values, ages, years = _rounded(np.array(by_year)), self.layout.ages, self.run.years
        if all(alike(year, values[0]) for year in values):
            values = values[:1]
        if alike(values[:, 0], values[:, -1]):
            return self.draft.at_age_by_year(column, ages, years, values[:, 0])
        return {
            sex: self.draft.at_age_by_year(f"{column}_{sex}", ages, years, values[:, index])
            for index, sex in enumerate(("females", "males"))
        }

    def _spawning(self) -> dict[str, Any]:
        """The report gives maturity times fecundity, in tonnes or in some number of eggs."""
        seasons = self.run.seasons
        output = np.array([seasons.spawning_output(year) for year in self.run.years])[:, None]
        output[:, :, 0] = 0  # recruits cannot be their own parents
        mature = _ratio(output, self.weights[:, :1], 0.0)
        rows = seasons.by_length.rows
        by_length = np.array([[row.number(name) for row in rows] for name in ("Fec", "Wt_F")])
        if rows and alike(*by_length) and mature.max() <= 1 + _TRACE:
            return {"maturity": self._value("maturity", mature.clip(0, 1)), "spawners": "females"}
        mature = (seasons.of_last_year("Len_Mat") * seasons.of_last_year("Age_Mat"))[:1]
        mature[:, 0] = 0
        why = "SSB is spawning output, in the run's own unit."
        if not (0 <= mature.min() <= mature.max() <= 1 and (output[:, mature == 0] == 0).all()):
            mature = np.minimum(np.array([self.layout.ages]), 1.0)
            why += " The run's fecundity includes maturity."
        return {
            "maturity": self._value("maturity", [mature]),
            "fecundity": self._value("fecundity", _ratio(output, mature, 0.0)),
            "spawners": Noted("eggs", why),
        }

    def _gear(self, fleet: Fleet, prefix: str) -> dict[str, Any]:
        by_year = [self.run.seasons.gear(fleet, year) for year in self.run.years]
        gear = Gear(*np.array(by_year).swapaxes(0, 1))
        landed_weight = _ratio(gear.landed_weight, gear.landed, self.weights)
        values = {"selectivity": gear.caught, "catch_weight": landed_weight}
        if not alike(gear.landed, gear.caught):
            released, dead = gear.caught - gear.landed, (gear.killed - gear.landed).clip(0)
            dead_weight = (gear.killed_weight - gear.landed_weight).clip(0)
            is_weighed = (dead > _TRACE * gear.killed) & (dead_weight > 0)
            values = {
                "selectivity": gear.caught,
                "retention": _ratio(gear.landed, gear.caught, 1.0).clip(0, 1),
                "discard_mortality": _share_dying(dead, released, gear.caught),
                "landed_weight": landed_weight,
                "discard_weight": np.where(is_weighed, dead_weight / dead, landed_weight),
            }
        section = {key: self._value(prefix + key, value) for key, value in values.items()}
        f = _rounded(self.run.current_fs)[self.layout.fleets.index(fleet)]
        return section | {"current_f": float(f)}


def _rounded(values: FloatArray) -> FloatArray:
    """To one digit more than the report has."""
    return np.array([float(f"{value:.7g}") for value in values.flat]).reshape(values.shape)


def _share_dying(dead: FloatArray, released: FloatArray, caught: FloatArray) -> FloatArray:
    """One number, if that gives the dead of every age to within the report's rounding."""
    usual = round(float(dead.sum() / released.sum()), 4)
    if (np.abs(usual * released - dead) <= _TRACE / 10 * caught).all():
        return np.full_like(dead, usual)
    return np.where(released > _TRACE * caught, dead / released, 1.0).clip(0, 1)


def _ratio(part: FloatArray, whole: FloatArray, otherwise: FloatArray | float) -> FloatArray:
    return np.where(whole > 0, part / whole, otherwise)
