"""What every estimate of Z reports beside it."""

from dataclasses import replace
from typing import Any

from fishdsl.estimators.estimate import Estimate, EstimationError
from fishdsl.estimators.inference import exponential
from fishdsl.phrases import phrase


def with_survival(results: dict[str, Any]) -> dict[str, Any]:
    if not results["z"] > 0:
        raise EstimationError(
            "The numbers do not fall with age, so Z is not above zero.",
            "Start at an age or length that the gear catches fully.",
        )
    return results | exponential("survival", "z", results, -1)


def with_fishing(estimate: Estimate, m: float | None) -> Estimate:
    """Add F = Z − M and the exploitation rate F / Z. Their errors take M as known."""
    if m is None:
        return estimate
    z, se, interval = estimate.z, estimate.z_se, estimate.z_interval
    if z < m:
        reason = phrase("Z ({z:.3f}) is below M ({m:.3f}), which would make F negative.", z=z, m=m)
        added: dict[str, Any] = {"m": m, "f": None, "exploitation_rate": None, "reason": reason}
        warnings = (*estimate.warnings, reason)
        return replace(estimate, results={**estimate.results, **added}, warnings=warnings)
    ends = interval and tuple(max(end, m) for end in interval)
    added = {
        "m": m,
        "f": z - m,
        "f_se": se,
        "f_interval": ends and tuple(end - m for end in ends),
        "exploitation_rate": 1 - m / z,
        "exploitation_rate_se": se and se * m / z**2,
        "exploitation_rate_interval": ends and tuple(1 - m / end for end in ends),
    }
    return replace(estimate, results={**estimate.results, **added})
