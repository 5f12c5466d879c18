"""The `stock` and `fleets` sections of an AGEPRO run."""

from typing import Any

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.importers.agepro.at_age import AtAgeBlocks
from fishdsl.importers.agepro.blocks import Blocks
from fishdsl.importers.agepro.sizes import General
from fishdsl.importers.draft import Draft, by_year
from fishdsl.importers.yaml_text import Noted

_CATCH_WEIGHTS = {"CATCH_WEIGHT": "catch_weight", "DISC_WEIGHT": "discard_weight"}
_DRAWS = (
    "Each age is drawn by itself. As in AGEPRO, a draw above `at_most` is drawn again, which "
    "lowers the mean."
)


class StockWriter:
    def __init__(self, draft: Draft, blocks: Blocks, general: General) -> None:
        self.draft, self.blocks, self.general = draft, blocks, general
        self.values = AtAgeBlocks(blocks, general)
        used = ["STOCK_WEIGHT", "SSB_WEIGHT", "CATCH_WEIGHT"]
        if general.has_discards:
            used.append("DISC_WEIGHT")
        self.origins = {name: self.values.origin(name) for name in used}
        # A weight that is the same as its default is left out, and then shares its draws.
        defaults = {
            "SSB_WEIGHT": "STOCK_WEIGHT",
            "CATCH_WEIGHT": "STOCK_WEIGHT",
            "DISC_WEIGHT": self.origins["CATCH_WEIGHT"],
        }
        self.weights = {
            name: origin for name, origin in self.origins.items() if origin != defaults.get(name)
        }

    def stock(self, numbers: FloatArray) -> Noted | dict[str, Any]:
        general, ages = self.general, self.general.ages
        section = {
            "ages": {"first": ages[0], "last": ages[-1], "plus_group": True},
            "weight": self._weight("STOCK_WEIGHT", "weight"),
            "spawning_weight": self._weight("SSB_WEIGHT", "spawning_weight"),
            "maturity": self._maturity(),
            "natural_mortality": self._plain("NATMORT", "natural_mortality"),
            "spawning_time": self._spawning_time(),
        }
        if ages[0] > 1:
            why = "AGEPRO's recruits enter in the year after spawning, whatever their age."
            section["recruit_lag"] = Noted(general.recruit_lag, why)
        for name, key in _CATCH_WEIGHTS.items():
            if self.origins.get(name) != name:  # it is the stock's, and not each fleet's
                section[key] = self._weight(name, key)
        if general.has_discards:
            section["discard_mortality"] = Noted(1, "AGEPRO counts only the discards that die.")
        if general.fleets == 1:
            section |= self.gear(0, "")
        section["initial"] = {"year": general.years[0], "numbers": self._numbers(numbers)}
        is_drawn = any(self.values.of(name).is_drawn for name in ("STOCK_WEIGHT", "NATMORT"))
        return Noted(section, _DRAWS) if is_drawn else section

    def gear(self, fleet: int, prefix: str) -> dict[str, Any]:
        """`prefix` sets its columns apart from those of other fleets."""
        gear = {"selectivity": self._selectivity(fleet, f"{prefix}selectivity")}
        for name, key in _CATCH_WEIGHTS.items():
            if self.origins.get(name) == name:
                gear[key] = self._weight(name, prefix + key, fleet)
        if self.general.has_discards:
            gear["retention"] = self._retention(fleet, f"{prefix}retention")
        return gear

    def _plain(self, name: str, column: str) -> Any:
        return self.values.of(name).written(self.draft, self.general, column)

    def _weight(self, name: str, column: str, fleet: int = 0) -> Any:
        if name not in self.weights:
            return None
        origin = self.weights[name]
        is_shared = list(self.weights.values()).count(origin) > 1
        return self.values.of(name, fleet).written(
            self.draft, self.general, column, draw_name=origin.lower() if is_shared else None
        )

    def _maturity(self) -> Any:
        maturity = self.values.of("MATURITY")
        if self.general.recruit_lag == 0 and maturity.means[:, 0].any():
            self.draft.notes.append("Age 0 is made immature: it cannot spawn itself.")
            means = maturity.means.copy()
            means[:, 0] = 0
            maturity = maturity._replace(means=means)
        return maturity.written(self.draft, self.general, "maturity")

    def _selectivity(self, fleet: int, column: str) -> Any:
        selectivity = self.values.of("FISHERY", fleet)
        if not selectivity.is_drawn:
            peaks = selectivity.means.max(1, keepdims=True)
            selectivity = selectivity._replace(means=selectivity.means / np.where(peaks, peaks, 1))
        return selectivity.written(self.draft, self.general, column, peak_of_one=True)

    def _retention(self, fleet: int, column: str) -> Any:
        discarded = self.values.of("DISCARD", fleet)
        note = (
            "AGEPRO draws the share discarded. Here the share landed is drawn, with the same mean "
            "and spread, so the tails of the discards differ a little."
        )
        if discarded.is_drawn and note not in self.draft.notes:
            self.draft.notes.append(note)
        return discarded.complement().written(self.draft, self.general, column)

    def _spawning_time(self) -> Any:
        block, years = self.blocks.get("BIOLOGICAL"), self.general.years
        if block is None:
            return self.draft.ask(
                "stock.spawning_time", "the share of the year gone by at spawning"
            )
        if not block.whole(block.values(1, "flag")[0], "the flag for values by year", 0, 1):
            years = years[:1]
        fishing = block.amounts(len(years), "shares of F before spawning")
        natural = block.amounts(len(years), "shares of M before spawning")
        pairs = zip(fishing, natural, strict=True)
        return by_year(years, (f if f == m else {"fishing": f, "natural": m} for f, m in pairs))

    def _numbers(self, numbers: FloatArray) -> Noted:
        ages, comment = self.general.ages, "From the bootstrap file, in thousands"
        if self.blocks.get("RETROADJUST"):
            comment += ", times the retrospective factors"
        if len(numbers) == 1:
            return Noted(numbers[0].tolist(), f"{comment}.")
        columns = dict(zip(map(str, ages), numbers.T.tolist(), strict=True))
        return Noted({"samples": self.draft.table("samples", columns)}, f"{comment}.")
