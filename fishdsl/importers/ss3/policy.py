"""A Stock Synthesis forecast's target, control rule and fixed catches, as a policy."""

from typing import Any

from fishdsl.importers.draft import Draft, by_year
from fishdsl.importers.ss3.forecast_file import Fixed, Target
from fishdsl.importers.ss3.run import Run
from fishdsl.importers.yaml_text import Noted, number_text

_ADOPTED_F = "F target"
_FORTY_TEN_RULES, _CATCH_BUFFER_RULES = (1, 3), (3, 4)
_COLUMNS = {"catch": "dead(B):_{}", "landings": "retain(B):_{}"}


class PolicyWriter:
    def __init__(self, draft: Draft, run: Run) -> None:
        self.draft, self.run, self.forecast = draft, run, run.forecast
        self.adopted: dict[str, Any] = {}
        self.open_years = [year for year in run.years if not self._is_settled(year)]

    def entries(self) -> dict[int, dict[str, Any]]:
        fleets, rule, entries = self.run.layout.fleets, self._rule(), {}
        for year in self.run.years:
            fixed = self.forecast.fixed.get(year, {})
            named = {
                fleet.name: self._fixed(year, fleet.number, fixed[fleet.number])
                for fleet in fleets
                if fleet.number in fixed
            }
            if year in self.open_years:
                entries[year] = rule | {"fleets": named or None}
            else:
                entries[year] = named[fleets[0].name] if len(fleets) == 1 else {"fleets": named}
        return entries

    def _is_settled(self, year: int) -> bool:
        """Whether every fleet that the rule would move has a fixed catch."""
        shares = zip(self.run.layout.fleets, self.run.shares, strict=True)
        fixed = self.forecast.fixed.get(year, {})
        return all(fleet.number in fixed for fleet, share in shares if share)

    def _fixed(self, year: int, fleet: int, fixed: Fixed) -> dict[str, Any]:
        """Rules 3 and 4 may buffer a fixed catch too. The report shows whether this run did."""
        entry, buffer = {fixed.measure: fixed.amount}, self.forecast.buffers[year]
        if self.forecast.rule in _CATCH_BUFFER_RULES and fixed.measure != "f":
            row = self.run.layout.series.row(yr=year)
            taken = row.number(_COLUMNS[fixed.measure].format(fleet))
            if abs(taken - buffer * fixed.amount) < abs(taken - fixed.amount):
                entry["multiplier"] = buffer
        return entry

    def _rule(self) -> dict[str, Any]:
        forecast, years = self.forecast, self.open_years or self.run.years
        if not forecast.rule:
            return {"f": self._target(), "buffer": 1}  # with a buffer, the OFL is shown
        return {
            "rule": "ramp",
            "f": self._target(),
            "upper": self._ssb(forecast.upper),
            "lower": self._ssb(forecast.lower),
            "shape": "forty_ten" if forecast.rule in _FORTY_TEN_RULES else "linear",
            # Where fish spawn after January, this year's SSB is known only after the fishing.
            "lag": 1 if self.run.spawning_time else None,
            "buffer": by_year(years, (forecast.buffers[year] for year in years)),
            "buffer_on": "catch" if forecast.rule in _CATCH_BUFFER_RULES else "f",
        }

    def _ssb(self, share: float) -> str | float:
        if self.run.has_benchmark_biology and share >= 0.001:
            return f"{100 * share:.6g}% SSB0"
        return share * self.run.unfished_ssb

    def _target(self) -> Any:
        run, forecast = self.run, self.forecast
        if forecast.target is Target.NONE:
            return self.draft.ask(
                "policies.as_run.f", "the F to project at; the run has no forecast"
            )
        if forecast.target is Target.RECENT_F:
            return "current"
        if forecast.target in (Target.LAST_F, Target.GIVEN_F):
            return run.target_f
        name = {Target.SPR: f"F{100 * forecast.spr:.6g}%", Target.MSY: "Fmsy"}.get(forecast.target)
        if forecast.target is Target.BIOMASS and forecast.uses_f01:
            name = "F0.1"
        if name and run.has_benchmark_fishery:
            return name
        what = (
            name or f"The F that holds SSB at {number_text(100 * forecast.biomass_share)}% of SSB0"
        )
        why = (
            f"{what} under the biology, gear and ratio of fleets of the run's benchmarks. It is a "
            "number, so it does not follow changes to the stock above."
        )
        self.adopted[_ADOPTED_F] = Noted(run.target_f, why)
        return _ADOPTED_F
