"""AGEPRO's harvest table, with any search for a rebuilding F or for P* catches, as policies."""

from typing import Any, NamedTuple

import numpy as np

from fishdsl import limits
from fishdsl.arrays import FloatArray
from fishdsl.importers.agepro.blocks import Block, Blocks
from fishdsl.importers.agepro.sizes import General
from fishdsl.importers.yaml_text import number_text

Entries = dict[int, dict[str, Any]]  # a policy's, for each year

# Each in the order of its codes, from 0.
_MEASURES = ("f", "landings", "catch")
_TARGETS = ("ssb", "biomass", "mean biomass")


class Harvest(NamedTuple):
    policies: dict[str, Entries]
    open_year: int | None = None  # the first that a search decides
    # What a search divides among the fleets: their Fs, or else their shares of the catch.
    fleet_fs: FloatArray | None = None
    catch_shares: FloatArray | None = None
    f_limit: float = 0.0


class _Table(NamedTuple):
    general: General
    measures: dict[int, str]  # by year
    amounts: dict[int, FloatArray]  # of each fleet

    def entries(self) -> Entries:
        entries: Entries = {}
        for year, measure in self.measures.items():
            targets = [{measure: amount} for amount in self.amounts[year].tolist()]
            by_fleet = dict(zip(self.general.fleet_names, targets, strict=True))
            entries[year] = targets[0] if len(targets) == 1 else {"fleets": by_fleet}
        return entries

    def shares(self, year: int, block: Block) -> FloatArray:
        amounts = self.amounts[year]
        if amounts.size == 1:
            return np.ones(1)
        if not amounts.any():
            raise block.error(
                f"has nothing to share among the fleets by: [HARVEST] is 0 in {year}."
            )
        return amounts / float(amounts.sum())


def read_harvest(blocks: Blocks, general: General) -> Harvest:
    table = _read_table(blocks.need("HARVEST"), general)
    rebuild, p_star = blocks.get("REBUILD"), blocks.get("PSTAR")
    if rebuild and p_star:
        raise p_star.error("cannot stand beside [REBUILD].", "Import each search by itself.")
    if rebuild:
        return _rebuilding(rebuild, table)
    if p_star:
        return _p_star(p_star, table)
    return Harvest({"as_run": table.entries()})


def _read_table(block: Block, general: General) -> _Table:
    years = general.years
    codes = block.values(len(years), "type of each year")
    measures = [_MEASURES[block.whole(code, "a year's type", 0, 2)] for code in codes]
    amounts = [block.amounts(len(years), "values by year") for _ in range(general.fleets)]
    block.finish()
    return _Table(
        general=general,
        measures=dict(zip(years, measures, strict=True)),
        amounts=dict(zip(years, np.array(amounts).T, strict=True)),
    )


def _rebuilding(block: Block, table: _Table) -> Harvest:
    years = table.general.years
    written_year, target, kind, percent = block.amounts(4, "year, target, kind and percent")
    target_year = block.whole(written_year, "the target year", years[0] + 1, years[-1])
    measure = _TARGETS[block.whole(kind, "the kind of target", 0, 2)]
    if measure == "mean biomass":
        text = "has a target of mean biomass, which a scenario cannot say."
        raise block.error(text, "Use a target of SSB, or of biomass on 1 January.")
    searched = [year for year in range(years[1], target_year + 1) if table.measures[year] == "f"]
    if not searched:
        raise block.error(
            f"has no F to find: each year from {years[1]} to {target_year} is a quota."
        )
    shares = table.shares(searched[0], block)
    for year in searched:
        if not np.allclose(table.shares(year, block), shares, rtol=0, atol=1e-3):
            raise block.error(
                f"shares its F among the fleets in one way in {searched[0]} and in another in "
                f"{year}, which a scenario cannot say.",
                "Give the fleets' Fs in [HARVEST] one ratio in all years of the plan.",
            )
    plan = {measure: target, "year": target_year, "probability": percent / 100}
    entries = table.entries() | {year: {"rebuild": plan} for year in searched}
    return Harvest({"rebuild": entries}, searched[0], fleet_fs=table.amounts[searched[0]])


def _p_star(block: Block, table: _Table) -> Harvest:
    general, years = table.general, table.general.years
    count = block.whole(block.values(1, "count")[0], "the count", 1, limits.NAMED_ENTRIES)
    probabilities = block.amounts(count, "probabilities")
    (f_limit,) = block.amounts(1, "F limit")
    year = block.whole(block.values(1, "year")[0], "the year", years[0], years[-1])
    if table.measures[year] == "f":
        text = f"looks for a catch in {year}, but [HARVEST] gives that year an F."
        raise block.error(text, "Make it a year of quota.")
    shares, allocation = table.shares(year, block), None
    if general.fleets > 1:
        if general.has_discards and table.measures[year] == "landings":
            raise block.error(
                "shares landings among fleets that discard; a scenario's P* can share only catch.",
                f"Make {year} a year of type 2, landings plus discards, in [HARVEST].",
            )
        allocation = dict(zip(general.fleet_names, shares.tolist(), strict=True))
    policies = {}
    for probability in probabilities:
        entry = {"p_star": {"probability": probability, "f_limit": f_limit}}
        policies[f"P* {number_text(probability)}"] = table.entries() | {
            year: entry | {"allocation": allocation}
        }
    if len(policies) < count:
        raise block.opening.error("[PSTAR] lists one probability twice.", "Remove one.")
    return Harvest(policies, year, catch_shares=shares, f_limit=f_limit)
