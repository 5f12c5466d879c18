"""AGEPRO's blocks of values at age, with their CVs and bounds."""

import math
from typing import Any, NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.importers.agepro.blocks import Block, Blocks
from fishdsl.importers.agepro.sizes import General
from fishdsl.importers.draft import Draft

# In the order of the codes −1 to −4, by which a weight takes the draws of an earlier one.
_WEIGHTS = ("STOCK_WEIGHT", "SSB_WEIGHT", "MEAN_WEIGHT", "CATCH_WEIGHT", "DISC_WEIGHT")
_BY_FLEET = ("FISHERY", "CATCH_WEIGHT", "DISCARD", "DISC_WEIGHT")
_USUAL_BOUNDS = (10.0, 1.0)  # of weights and of M; all else is a share
_OUT_OF_REACH = -2.5  # a bound so many SDs from the mean lets under one draw in a hundred pass
_normal_share_below = np.vectorize(lambda z: math.erfc(-z / math.sqrt(2)) / 2, otypes=[float])


class AtAge(NamedTuple):
    """Of the stock, or of one fleet."""

    means: FloatArray  # years × ages, or one row for all years
    cvs: FloatArray  # of the same shape
    yearly: bool  # whether each year has its own draw
    bound: float

    @property
    def is_drawn(self) -> bool:
        return bool((self.cvs * self.means).any())

    def highest_normal(self) -> FloatArray:
        """The standard normal draw at which each value reaches the bound."""
        sigma, room = np.sqrt(np.log1p(self.cvs**2)), np.log(self.bound / self.means)
        without_draws = np.where(self.means > self.bound, -np.inf, np.inf)
        return np.where(sigma > 0, room / sigma + sigma / 2, without_draws)

    def complement(self) -> "AtAge":
        """One less this share, with the mean and the spread that its bounded draws have."""
        sigma, highest = np.sqrt(np.log1p(self.cvs**2)), self.highest_normal()
        passing = _normal_share_below(highest)
        mean = self.means * _normal_share_below(highest - sigma) / passing
        square = self.means**2 * (1 + self.cvs**2) * _normal_share_below(highest - 2 * sigma)
        spread = np.where(sigma > 0, np.sqrt(np.maximum(square / passing - mean**2, 0)), 0)
        return self._replace(means=1 - mean, cvs=np.where(mean < 1, spread / (1 - mean), 0))

    def written(self, draft: Draft, general: General, column: str, **more: Any) -> Any:
        """`more` are further keys for a value that is drawn."""
        mean = draft.at_age_by_year(column, general.ages, general.years, self.means)
        if not self.is_drawn:
            return mean
        return {
            "mean": mean,
            "cv": draft.at_age_by_year(f"{column}_cv", general.ages, general.years, self.cvs),
            "drawn": "yearly" if self.yearly else "once",
            "at_most": self.bound,
        } | more


class AtAgeBlocks:
    def __init__(self, blocks: Blocks, general: General) -> None:
        self._blocks, self._general = blocks, general
        self._values: dict[str, list[AtAge]] = {}
        self._origins: dict[str, str] = {}
        bounds = blocks.get("BOUNDS")
        most_weight, most_m = bounds.amounts(2, "bounds") if bounds else _USUAL_BOUNDS
        self._bounds = dict.fromkeys(_WEIGHTS, most_weight) | {"NATMORT": most_m}

    def origin(self, name: str) -> str:
        """The block whose values and draws this one has: itself, or an earlier weight."""
        if name not in self._origins:
            self._origins[name] = self._read(name, self._blocks.need(name))
        return self._origins[name]

    def of(self, name: str, fleet: int = 0) -> AtAge:
        origin = self.origin(name)
        return self._values[origin][fleet if origin in _BY_FLEET else 0]

    def _read(self, name: str, block: Block) -> str:
        earlier = _WEIGHTS[: _WEIGHTS.index(name)] if name in _WEIGHTS else ()
        flags = block.values(2, "flags")
        source = block.whole(flags[0], "the source of values", -len(earlier), 1)
        if source < 0:
            return self.origin(earlier[-source - 1])
        if source == 1:
            text = "takes ready-made draws from a file, which a scenario cannot say."
            raise block.error(text, "Give means and CVs in the block instead.")
        yearly = bool(block.whole(flags[1], "the flag for values by year", 0, 1))
        self._values[name] = self._means_and_cvs(name, block, yearly)
        return name

    def _means_and_cvs(self, name: str, block: Block, yearly: bool) -> list[AtAge]:
        general = self._general
        shape = (len(general.years) if yearly else 1, len(general.ages))
        fleets = general.fleets if name in _BY_FLEET else 1
        means = [
            [block.amounts(shape[1], "values at age") for _ in range(shape[0])]
            for _ in range(fleets)
        ]
        cvs = [block.amounts(shape[1], "CVs") for _ in range(fleets)]
        block.finish()
        bound = self._bounds.get(name, 1.0)
        values = [
            AtAge(np.array(mean), np.broadcast_to(cv, shape), yearly=yearly, bound=bound)
            for mean, cv in zip(means, cvs, strict=True)
        ]
        for value in values:
            if (beyond := value.highest_normal() < _OUT_OF_REACH).any():
                is_share = name not in self._bounds
                whose = "the bound of a share" if is_share else "the bound that [BOUNDS] sets"
                raise block.opening.error(
                    f"{block.name} has a mean of {value.means[beyond].max():g}, too far above "
                    f"{whose}, {bound:g}. AGEPRO would draw it again without end.",
                    "Check the value." if is_share else "Raise the bound in [BOUNDS].",
                )
        return values
