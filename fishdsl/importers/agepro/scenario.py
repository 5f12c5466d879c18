"""An AGEPRO run as a scenario."""

from typing import Any

import numpy as np

from fishdsl.arrays import TINY, FloatArray
from fishdsl.importers.agepro.blocks import Blocks
from fishdsl.importers.agepro.harvest import Harvest, read_harvest
from fishdsl.importers.agepro.recruitment import read_dynamics
from fishdsl.importers.agepro.sizes import General, read_general, read_starting_numbers
from fishdsl.importers.agepro.stock import StockWriter
from fishdsl.importers.draft import UNITS, Draft, advice_year_of, projection_of, scheduled
from fishdsl.importers.source import Source
from fishdsl.importers.yaml_text import Noted

_MAX_F = 5  # AGEPRO's, for each fleet


def recognises(source: Source) -> bool:
    return source.name.lower().endswith(".inp") or b"AGEPRO" in source.opening().upper()[:100]


def write(draft: Draft) -> None:
    source = draft.source
    blocks = Blocks(source.text(source.path))
    general = read_general(blocks.need("GENERAL"))
    writer = StockWriter(draft, blocks, general)
    dynamics = read_dynamics(blocks.need("RECRUIT"), general)
    harvest = read_harvest(blocks, general)
    numbers = read_starting_numbers(source, blocks, general)
    years = general.years
    if harvest.open_year is None:
        advice_year = advice_year_of(source, years, usual=years[0])
    else:  # the year that a search decides cannot be a settled one
        advice_year = advice_year_of(
            source, range(years[0], harvest.open_year + 1), harvest.open_year
        )
    title = blocks.get("CASEID")

    draft.heading = f"Imported from the AGEPRO run {source.name}."
    draft.sections = {
        "name": title.lines[0].text.strip() if title and title.lines else source.name,
        "source": f"AGEPRO input file {source.name}",
        "units": UNITS,
        "stock": writer.stock(numbers),
        "fleets": _fleets(writer, harvest, numbers),
        "dynamics": {"agepro": dynamics},
        "adopted": _thresholds(draft, blocks),
        "policies": Noted(
            {name: scheduled(entries, advice_year) for name, entries in harvest.policies.items()},
            "A fleet's F multiplies its selectivity, whose peak is 1. The stock's F is their sum.",
        ),
        "uncertainty": {"replicates": len(numbers) * general.simulations, "seed": general.seed},
        "projection": _projection(harvest, advice_year),
    }
    _add_notes(draft, blocks, general, harvest)


def _fleets(writer: StockWriter, harvest: Harvest, numbers: FloatArray) -> Any:
    names = writer.general.fleet_names
    if len(names) == 1:
        return None
    fleets = {name: writer.gear(index, f"{name}_") for index, name in enumerate(names)}
    fs = harvest.fleet_fs
    if harvest.catch_shares is not None:
        fs = _fs_for_shares(writer, harvest.catch_shares, numbers) * harvest.f_limit
    if fs is None:
        return Noted(fleets, "Give each a `current_f` to get reference points, or to set one F.")
    for fleet, f in zip(fleets.values(), fs.tolist(), strict=True):
        fleet["current_f"] = f
    return Noted(
        fleets, "AGEPRO has no current F. These only give the fleets' ratio in its search."
    )


def _fs_for_shares(writer: StockWriter, shares: FloatArray, numbers: FloatArray) -> FloatArray:
    """The fleets' parts of a small F at which they take these shares of the starting stock."""
    rates = []
    for fleet in range(shares.size):
        selectivity = writer.values.of("FISHERY", fleet).means[0]
        weight = writer.values.of("CATCH_WEIGHT", fleet).means[0]
        rates.append(numbers.mean(0) @ (selectivity * weight) / (selectivity.max() + TINY))
    fs = shares / (np.array(rates) + TINY)
    return np.asarray(fs / fs.sum())


def _thresholds(draft: Draft, blocks: Blocks) -> dict[str, float] | None:
    if (block := blocks.get("REFPOINT")) is None:
        return None
    ssb, biomass, mean_biomass, f = block.amounts(4, "thresholds")
    if mean_biomass:
        draft.notes.append("The threshold of mean biomass is left out: no result is of that.")
    levels = {"SSB threshold": ssb, "Biomass threshold": biomass, "F threshold": f}
    return {name: level for name, level in levels.items() if level} or None


def _projection(harvest: Harvest, advice_year: int) -> dict[str, Any]:
    projection = projection_of(next(iter(harvest.policies.values())), advice_year)
    return projection | {"max_f": _MAX_F}


def _add_notes(draft: Draft, blocks: Blocks, general: General, harvest: Harvest) -> None:
    if harvest.open_year is None and draft.source.advice_year is None:
        draft.notes.append(
            f"AGEPRO does not say which years are settled, so the advice is for {general.years[0]}."
            " To advise on a later year, import with --advice-year."
        )
    if general.recruit_lag == 0:
        draft.notes.append(
            "Recruits of age 0 live on into age 1 here. AGEPRO loses them, and so gives less."
        )
    if blocks.get("OPTIONS") is None:
        draft.notes.append("The file has no [OPTIONS], as AGEPRO's own have. Is it cut off?")
