"""Dynamics that come from an estimate."""

from typing import Any

import numpy as np

from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.resolve.stock.leslie import GIVE_LAMBDA
from fishdsl.spec import dynamics as spec
from fishdsl.spec.uncertainty import RecruitmentNoise


def spelt_out(
    context: Context, path: KeyPath, written: spec.EstimatedDynamics, noise: RecruitmentNoise | None
) -> dict[str, Any]:
    """An entry that comes from an estimate, as it would be written by hand."""
    estimate = context.estimate(path, written, "a model of renewal", "stock_recruit", *GIVE_LAMBDA)
    shown = written.model_dump(include={"description", "weight"}, exclude_defaults=True)
    if estimate.method in GIVE_LAMBDA:
        keys = ("lambda", "alpha") if "alpha" in estimate.results else ("lambda",)
        plain: dict[str, Any] = {"model": "leslie"} | {key: {"from": written.from_} for key in keys}
        if written.recruitment:
            shown["recruitment"] = written.recruitment.model_dump(exclude_none=True, by_alias=True)
        return plain | shown
    # The fit is of the median. Only where the file asks for the mean is the curve raised to it.
    centre = (noise and noise.centre) or "median"
    a = estimate.a * float(np.exp(estimate.sigma**2 / 2) if centre == "mean" else 1)
    notes = {
        "median": phrase("{name} follows the median of the fitted recruits.", name=path[1]),
        "mean": phrase("{name} follows the mean of the fitted recruits.", name=path[1]),
        "mean_as_fitted": phrase(
            "{name} takes the fitted curve, not raised, as the mean of recruits.", name=path[1]
        ),
    }
    keys = ("plateau", "breakpoint") if estimate.model == "hockey_stick" else ("a", "b")
    plain = {"model": estimate.model, keys[0]: a, keys[1]: estimate.b}
    if not all(1e-30 < value < 1e30 for value in (a, estimate.b)) or estimate.sigma > 3:
        raise context.error(path, "has a fit too extreme to project with.", "Check its data.")
    if noise or context.written.uncertainty:
        given = noise.model_dump(exclude_none=True, by_alias=True) if noise else {}
        if "sigma" in given:
            given.setdefault("rho", 0.0)
        elif "residuals" not in given:
            given = {"sigma": estimate.sigma, "rho": estimate.rho} | given
        plain["recruitment"] = given | {"centre": "mean" if centre == "mean_as_fitted" else centre}
    if context.draws_estimates():
        plain["error"] = {"from": written.from_}
    context.found.conventions.append(notes[centre])
    return plain | shown
