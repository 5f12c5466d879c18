"""An estimate as it stands in the JSON result."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fishdsl.estimators import Estimate

_MOST_ROWS_LISTED = 10_000


def of_estimate(estimate: "Estimate") -> dict[str, Any]:
    left_out = [
        {"reason": each.reason, "count": each.rows.size, "rows": each.rows[:_MOST_ROWS_LISTED]}
        for each in estimate.left_out
    ]
    plain = {"method": estimate.method, **estimate.results, "rows_used": estimate.rows_used}
    plain |= {"left_out": left_out, "warnings": estimate.warnings, "notes": estimate.notes}
    if estimate.read:
        plain["read"] = estimate.read
    if estimate.fitted:
        plain["fitted"] = estimate.fitted
    return plain
