"""Natural mortality from longevity or growth."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from fishdsl.estimators.estimate import Estimate, EstimationError, estimator
from fishdsl.estimators.inference import quantity
from fishdsl.phrases import phrase
from fishdsl.text import listed

# A formula has no sample of its own, so its error is an assumed SD of ln M about it.
_LONGEVITY_ERROR = 0.31
_GROWTH_ERROR = 0.6


class Formula(NamedTuple):
    needs: tuple[str, ...]
    m: Callable[..., float]
    log_error: float


def _pauly(linf: float, k: float, temperature: float) -> float:
    return float(10**-0.0066 * linf**-0.279 * k**0.6543 * temperature**0.4634)


def _of_longevity(m: Callable[[float], float]) -> Formula:
    return Formula(("longevity",), m, _LONGEVITY_ERROR)


FORMULAS = {
    "tanaka": _of_longevity(lambda age: 2.5 / age),
    "akamine": _of_longevity(lambda age: -math.log(0.05) / age),
    "hoenig": _of_longevity(lambda age: math.exp(1.46 - 1.01 * math.log(age))),
    "then": _of_longevity(lambda age: 4.899 * age**-0.916),
    "hamel_cope": _of_longevity(lambda age: 5.40 / age),
    "jensen": Formula(("k",), lambda k: 1.5 * k, _GROWTH_ERROR),
    "pauly": Formula(("linf", "k", "temperature"), _pauly, _GROWTH_ERROR),
}


@estimator
def natural_mortality(
    *,
    formula: str | None = None,
    longevity: float | None = None,
    k: float | None = None,
    linf: float | None = None,
    temperature: float | None = None,
) -> Estimate:
    """`m` by one formula, or under `formulas` all that the inputs allow. `linf` is in cm."""
    inputs = {"longevity": longevity, "k": k, "linf": linf, "temperature": temperature}
    if any(value is not None and value <= 0 for value in inputs.values()):
        raise EstimationError("Longevity, k, linf and temperature must be above zero.")
    if formula is not None and formula not in FORMULAS:
        raise EstimationError(f"The formula must be {listed(FORMULAS, 'or')}.", key="formula")
    by_formula: dict[str, dict[str, Any]] = {}
    for name in [formula] if formula else FORMULAS:
        needs, m_from, log_error = FORMULAS[name]
        lacking = [f"`{need}`" for need in needs if inputs[need] is None]
        if lacking and formula:
            raise EstimationError(f"The {name} formula needs {listed(lacking)}.", key="formula")
        if not lacking:
            m = m_from(*(inputs[need] for need in needs))
            by_formula[name] = quantity("m", m, m * log_error, positive=True)
    if not by_formula:
        raise EstimationError("No formula can work without `longevity`, `k` or `growth`.")
    note = phrase(
        "The error of M is an assumed scatter about the formula, not one from these data."
    )
    if len(by_formula) == 1:
        ((name, only),) = by_formula.items()
        return Estimate("natural_mortality", {"formula": name, **only}, notes=(note,))
    reason = phrase("Several formulas are shown; choose one with `formula`.")
    results = {"m": None, "reason": reason, "formulas": by_formula}
    return Estimate("natural_mortality", results, notes=(note,))
