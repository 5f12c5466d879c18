"""Stock-recruit curves with lognormal error."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.estimators.estimate import Estimate, EstimationError, Fitted, estimator
from fishdsl.estimators.inference import lag_one_correlation, runs_in_streaks
from fishdsl.estimators.recruitment_curves import (
    HIGHEST_RHO,
    SHAPES,
    Curve,
    Model,
    Pairs,
    aicc,
    best_curve,
)
from fishdsl.estimators.recruitment_errors import with_errors, with_errors_at_fixed_b
from fishdsl.estimators.sample import Sample, Selection
from fishdsl.phrases import phrase
from fishdsl.text import amount


@estimator
def stock_recruit(
    ssb: ArrayLike,
    recruits: ArrayLike,
    year: ArrayLike | None = None,
    *,
    model: Model | None = None,
    lag: int = 0,
    years: Selection = None,
    fit: Literal["least_squares", "least_absolute"] = "least_squares",
    autocorrelation: Literal["after", "together"] = "after",
    breakpoint: float | Literal["within_data"] | None = None,
) -> Estimate:
    """`a` and `b` of the median curve, `sigma`, `rho`, and each curve's `aicc`.

    For a hockey stick, `a` is the plateau and `b` the breakpoint, which `breakpoint` fixes.
    With `within_data` it is fixed only if the data show no bend, at the lowest or highest SSB.
    `covariance` is that of (ln a, ln b). The log `residuals` are in the order of
    `recruit_years`, which is None where no `year` is given, and end with `last_residual`.
    With `together`, the curve, `rho` and the marginal `sigma` maximise the AR(1) likelihood.
    """
    _check_choices(model, fit, autocorrelation, breakpoint)
    sample = _paired(Sample(ssb=ssb, recruits=recruits, year=year), lag, years)
    time, spawners, young = sample.in_order("year", "ssb", "recruits")
    pairs = Pairs(
        time,
        spawners,
        np.log(young),
        least_absolute=fit == "least_absolute",
        autocorrelated=autocorrelation == "together",
    )
    if pairs.autocorrelated:
        sample.need_distinct("ssb", 6, "autocorrelation")
    if isinstance(breakpoint, str):
        breakpoint = _edge_of_data(pairs, sample)
    fixed_b: dict[Model, float] = {} if breakpoint is None else {"hockey_stick": breakpoint}
    curves = {name: best_curve(pairs, name, fixed_b.get(name)) for name in SHAPES}
    scores = {name: aicc(pairs, curves[name], b_is_fixed=name in fixed_b) for name in SHAPES}
    if model is None:
        model = min(curves, key=lambda name: (bool(curves[name].fault), scores[name]))
        sample.notes.append(
            phrase(
                "{model} has the lowest AICc of the curves that the data determine.", model=model
            )
        )
    curve = curves[model]
    if curve.fault:
        mend = "Try another `model`, or use `constant` or `resample` dynamics."
        if model == "hockey_stick":
            mend += " Or fix the `breakpoint`."
        raise EstimationError(
            f"The data do not determine a {model} curve: {curve.fault}.", mend, key="model"
        )

    results: dict[str, Any] = {"model": model}
    results |= with_errors_at_fixed_b(pairs, curve) if fixed_b else with_errors(pairs, model, curve)
    results |= _sigma_and_rho(pairs, curve)
    results |= {
        "centre": "median",
        "aicc": scores,
        "residuals": curve.residuals,
        "recruit_years": None if year is None else _whole_if_possible(time + lag),
        "last_residual": curve.residuals[-1],
    }
    sample.notes += _notes(pairs, curve)
    sample.warnings += _warnings(pairs, results)
    grid = np.linspace(1e-9, 1.05, 80) * spawners.max()
    on_curve = curve.a * np.exp(SHAPES[model](grid, curve.b))
    fitted = Fitted("ssb", "recruits", spawners, young, grid, on_curve)
    return sample.estimate("stock_recruit", results, fitted)


def _edge_of_data(pairs: Pairs, sample: Sample) -> float | None:
    """The lowest or highest SSB, if the best breakpoint is not between them."""
    curve = best_curve(pairs, "hockey_stick", None)
    if not curve.fault:
        return None
    sample.warnings.append(
        phrase(
            "The data show no bend: {fault}. The breakpoint is put at their edge, an SSB of {ssb}, "
            "and Fmsy and the levels of SSB rest on that choice.",
            fault=curve.fault,
            ssb=amount(curve.b),
        )
    )
    return curve.b


def _check_choices(
    model: Model | None, fit: str, autocorrelation: str, breakpoint: float | str | None
) -> None:
    if fit not in ("least_squares", "least_absolute"):
        raise EstimationError("`fit` must be least_squares or least_absolute.", key="fit")
    if autocorrelation not in ("after", "together"):
        raise EstimationError("`autocorrelation` must be after or together.", key="autocorrelation")
    if fit == "least_absolute" and autocorrelation == "together":
        message = "The AR(1) likelihood is of normal errors, so it cannot be least absolute."
        raise EstimationError(message, "Leave out `fit` or `autocorrelation`.", key="fit")
    if breakpoint is None:
        return
    if model != "hockey_stick":
        message = "Only a hockey stick has a breakpoint."
        raise EstimationError(message, "Set `model` to hockey_stick.", key="breakpoint")
    if breakpoint == "within_data":
        return
    if isinstance(breakpoint, str) or not 0 < breakpoint < np.inf:
        raise EstimationError("`breakpoint` must be an SSB above zero.", key="breakpoint")


def _paired(sample: Sample, lag: int, years: Selection) -> Sample:
    if "year" not in sample:
        if lag or years is not None:
            key = "lag" if lag else "years"
            raise EstimationError(f"`{key}` needs a `year` column.", key=key)
        sample["year"] = np.arange(sample["ssb"].size, dtype=float)
    sample.need("year")
    sample.need_unrepeated("year")
    by_year = dict(zip(sample["year"].tolist(), sample["recruits"].tolist(), strict=True))
    sample["recruits"] = np.array([by_year.get(year + lag, np.nan) for year in by_year])
    sample.notes.append(
        phrase("Each SSB is paired with the recruits listed {lag} years later.", lag=lag)
        if lag
        else phrase("Each row's SSB and recruits are taken as already paired; `lag` shifts them.")
    )
    sample.need("ssb", "recruits")
    sample.select("year", years, "years")
    sample.need_logarithm_of("ssb", "recruits")
    sample.need_distinct("ssb", 5)
    return sample


def _sigma_and_rho(pairs: Pairs, curve: Curve) -> dict[str, float]:
    errors = pairs.whitened(curve.residuals, curve.rho)
    squares = max(float(errors @ errors), 1e-300)
    if pairs.autocorrelated:
        return {"sigma": np.sqrt(squares / errors.size), "rho": curve.rho}
    rho = lag_one_correlation(pairs.time, errors)
    return {"sigma": np.sqrt(squares / (errors.size - 2)), "rho": rho}


def _notes(pairs: Pairs, curve: Curve) -> list[str]:
    if pairs.least_absolute:
        return [
            phrase(
                "The fit is by least absolute log residuals. sigma still counts outliers in full."
            )
        ]
    if not pairs.autocorrelated:
        return []
    notes: list[str] = [phrase("The curve, rho and the marginal sigma are fitted together.")]
    if curve.rho == 0:
        notes.append(
            phrase("Good and poor years do not come in runs, so rho is at its bound of zero.")
        )
    return notes


def _warnings(pairs: Pairs, results: dict[str, Any]) -> list[str]:
    warnings: list[str] = []
    b, rho = results["b"], results["rho"]
    if pairs.autocorrelated:
        if np.isclose(rho, HIGHEST_RHO):
            warnings.append(
                phrase(
                    "rho is at its bound of {bound}: recruits drift away from any one curve.",
                    bound=HIGHEST_RHO,
                )
            )
    elif runs_in_streaks(rho, results["sigma"], pairs.time.size):
        warnings.append(
            phrase(
                "Good and poor years come in runs (rho {rho:.2f}), so the intervals are too "
                "narrow.",
                rho=rho,
            )
        )
    if results["b_se"] is not None and results["b_se"] > b / 2:
        warnings.append(
            phrase("b is poorly determined: the data say little about the curve's bend.")
        )
    lowest, highest = pairs.ssb.min(), pairs.ssb.max()
    # The margin lets a breakpoint be the lowest or highest SSB, rounded.
    if results["model"] == "hockey_stick" and not 0.99 * lowest <= b <= 1.01 * highest:
        warnings.append(
            phrase(
                "The breakpoint is outside the SSB seen ({lowest} to {highest}), so no data stand "
                "behind one arm of the curve.",
                lowest=amount(lowest),
                highest=amount(highest),
            )
        )
    return warnings


def _whole_if_possible(years: FloatArray) -> FloatArray | IntArray:
    whole = years.astype(np.int64)
    return whole if (whole == years).all() else years
