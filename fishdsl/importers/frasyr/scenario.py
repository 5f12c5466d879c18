"""A frasyr file set as a scenario that goes from catch at age to the ABC."""

import math
import os
from typing import Any

import numpy as np

from fishdsl.importers.draft import Draft, advice_year_of
from fishdsl.importers.frasyr import files
from fishdsl.importers.frasyr.analysis import Analysis, analysis_of
from fishdsl.importers.source import Source
from fishdsl.importers.tables.place import title_of
from fishdsl.importers.tables.questions import span, units
from fishdsl.importers.yaml_text import Noted

_BETAS = [1, 0.9, 0.8, 0.7, 0.6, 0.5, 0]
_GENERATIONS = 20
_YEARS_WITHOUT_M = 100
_OLDEST = 100  # the age to which the plus group is followed, for the generation time
_YEARS_TO_TARGET = 10


def recognises(source: Source) -> bool:
    if os.path.isdir(source.path):
        kinds = ("catch", "weight", "maturity")
        return any(file.quantity in kinds for file in files.named_files(source))
    file = files.named(source.name)
    return file is not None and file.quantity == "catch"


def write(draft: Draft) -> None:
    own_units, analysis = units(draft), analysis_of(draft)
    interim = analysis.years[-1] + 1
    advice_year = advice_year_of(draft.source, range(interim + 1, interim + 2), interim + 1)
    target_year = advice_year + _YEARS_TO_TARGET
    ages = span(analysis.ages[0], analysis.ages[-1])
    catch = draft.optional(f"projection.interim.{interim}.catch")

    draft.heading = "Imported from frasyr's tables."
    draft.notes.append(f"The catch ends in {interim - 1}, and the ABC is for {advice_year}.")
    draft.notes.append(
        "The tables hold no settings, so the VPA's equation, the curve and the years of the means "
        "are only the usual ones. Set them against the assessment's."
    )
    draft.sections = {
        "name": draft.optional("name", f"{title_of(draft.source)}, the ABC for {advice_year}"),
        "source": f"frasyr's tables, {draft.source.name}",
        "units": own_units,
        "estimates": {"past": analysis.estimate, "curve": _curve(draft)},
        "stock": {
            "from": Noted("past", "Weight, maturity, M and current F are means of the last years."),
            "mean_of_years": draft.optional("stock.mean_of_years", 3),
            "ages": ages | {"plus_group": True},
            "fbar_ages": Noted(ages, "F is shown as the mean of all ages."),
            "catch_equation": analysis.equation,
            "initial": {"year": interim, "numbers": {"from": "past"}},
        },
        "dynamics": {"fitted": _dynamics(draft)},
        "long_term": _long_term(draft, analysis),
        "policies": Noted(
            {"beta": {"rule": "japan_1a", "beta": _BETAS}},
            "Rule 1A, on the simulated points. Where points have been adopted, write Fmsy under "
            "`adopted`, give the rule `limit` and `ban`, and put the target in the objective.",
        ),
        "objectives": {
            "target": {"ssb_above": "SSBmsy", "year": target_year, "probability": "50%"}
        },
        "advice": Noted({"policy": "beta 0.8", "average": "mean"}, "The ABC is the mean catch."),
        "uncertainty": {"replicates": draft.optional("uncertainty.replicates", 2000)},
        "projection": {
            "interim": Noted(
                {interim: {"f": "current"} if catch is None else {"catch": catch}},
                "The year before the ABC's: {f: current}, or {catch: ...} if that is known.",
            ),
            "until": target_year,
        },
    }


def _curve(draft: Draft) -> dict[str, Any]:
    key = "estimates.curve"
    model = draft.optional(f"{key}.model", "hockey_stick")
    bend = draft.optional(f"{key}.breakpoint", "within_data" if model == "hockey_stick" else None)
    return {
        "method": "stock_recruit",
        "data": {"from": "past"},
        "model": Noted(
            model,
            "hockey_stick, beverton_holt or ricker. For frasyr's L1 add `fit: least_absolute`, "
            "and for AR(1) fitted with the curve, `autocorrelation: together`.",
        ),
        "breakpoint": Noted(bend, "Only for a hockey stick: an SSB, or fitted `within_data`."),
        **{name: draft.optional(f"{key}.{name}") for name in ("fit", "autocorrelation")},
    }


def _dynamics(draft: Draft) -> dict[str, Any]:
    key = "dynamics.fitted.recruitment"
    recruitment = {
        **{name: draft.optional(f"{key}.{name}") for name in ("sigma", "rho")},
        "centre": "mean_as_fitted",
        "last_residual": {"from": "curve"},
    }
    comment = (
        "As in frasyr, the fitted curve is the mean, and the errors go on from the last residual. "
        "Sigma and rho are the fit's unless given: add `rho: 0` for no autocorrelation."
    )
    return {"from": "curve", "recruitment": Noted(recruitment, comment)}


def _long_term(draft: Draft, analysis: Analysis) -> Noted:
    generation = _generation_time(analysis)
    comment = f"Each F is held for `years`, which should be about {_GENERATIONS} generations"
    years = _YEARS_WITHOUT_M
    if generation:
        years = 10 * math.ceil(_GENERATIONS * generation / 10)
        comment += f" of {generation:.1f} years"
    years = draft.optional("long_term.simulate.years", years)
    return Noted({"simulate": {"years": years, "last": 1, "average": "mean"}}, f"{comment}.")


def _generation_time(analysis: Analysis) -> float | None:
    """The mean age of unfished mature fish, by number."""
    if not {"maturity", "natural_mortality"} <= analysis.last_values.keys():
        return None
    added = max(_OLDEST - analysis.ages[-1], 0)
    maturity, m = (
        np.pad(analysis.last_values[key], (0, added), mode="edge")
        for key in ("maturity", "natural_mortality")
    )
    mature = maturity * np.exp(m - np.cumsum(m))
    mean_age = float(mature @ (analysis.ages[0] + np.arange(m.size)) / mature.sum())
    return mean_age if math.isfinite(mean_age) and mean_age > 0 else None
