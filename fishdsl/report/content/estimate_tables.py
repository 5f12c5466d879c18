"""Tables of estimates."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, cast

from fishdsl.report.content.history_tables import history_tables
from fishdsl.report.document import Cell, Column, Table
from fishdsl.resolve.data.past_values import HISTORIES
from fishdsl.resolve.units import Units
from fishdsl.text import counted, runs

if TYPE_CHECKING:
    from fishdsl.estimators import Estimate, HistoryEstimate

_LABELS = {
    "z": "Z (per year)",
    "m": "M",
    "f": "F = Z − M",
    "exploitation_rate": "F / Z",
    "k": "k (per year)",
    "r_squared": "R²",
    "variance_age_correlation": "variance-age correlation",
    "variance_age_p": "p of that correlation",
}
_LENGTHS = ("linf", "length50", "length95", "first_length", "mean_length", "bin_width")
_ERROR_COLUMNS = [
    Column("Standard error", "amount"),
    Column("95% from", "fine"),
    Column("95% to", "fine"),
]


def _with_error(label: Cell, results: Any, name: str) -> list[Cell]:
    low, high = results.get(f"{name}_interval") or (None, None)
    return [label, results[name], results.get(f"{name}_se"), low, high]


def estimate_tables(
    name: str, estimate: "Estimate", units: Units, *, details: bool
) -> Iterator[Table]:
    if estimate.method in HISTORIES:
        yield from history_tables(name, cast("HistoryEstimate", estimate), units, details=details)
        return
    results, context = estimate.results, {"Estimate": name}
    rows = []
    for key, value in results.items():
        if isinstance(value, float) and not key.endswith("_se") and "proportions" not in results:
            label = _LABELS.get(key, key.replace("_", " "))
            rows.append(
                _with_error(
                    label
                    + (f" ({units.length})" if key in _LENGTHS and bool(units.length) else ""),
                    results,
                    key,
                )
            )
    rows += [
        _with_error(f"M by {key}", each, "m") for key, each in results.get("formulas", {}).items()
    ]
    rows += [
        [f"AICc of {key}", value, None, None, None]
        for key, value in results.get("aicc", {}).items()
    ]
    if "proportions" in results:
        shares = zip(
            *(
                results[key].tolist()
                for key in ("ages", "proportions", "proportions_se", "proportions_interval")
            ),
            strict=True,
        )
        rows += [
            [f"share of age {age:g}", share, se, *interval] for age, share, se, interval in shares
        ]
    variant = next(
        (f", {results[key]}" for key in ("fit", "model", "formula") if key in results), ""
    )
    title = f"{name} ({estimate.method}{variant})"
    if "table" in results:
        sizes = [[row["proportion"], row["cv"], row["n"]] for row in results["table"]]
        columns = [
            Column("Share of the age", "percent"),
            Column("CV wanted", "percent"),
            Column("Fish to age", "whole"),
        ]
        yield Table("sample_sizes", title, columns, sizes, (), context)
        return
    columns = [Column("Quantity"), Column("Estimate", "fine"), *_ERROR_COLUMNS]
    yield Table("estimates", title, columns, rows, list(_notes(estimate)), {"Name": name})
    yield from _further_tables(estimate, context, units, details)


def _notes(estimate: "Estimate") -> Iterator[str]:
    if read := estimate.read:
        tables = [read, *(read.get("other_tables") or {}).values()]
        yield from (each["summary"] for each in tables if "summary" in each)
    if estimate.rows_used:
        left = [
            f"Left out ({each.reason}): row {runs(each.rows.tolist())}."
            for each in estimate.left_out
        ]
        yield " ".join([f"{counted(estimate.rows_used, 'row')} used.", *left])
    yield from estimate.notes
    if reason := estimate.results.get("reason"):
        yield reason


def _further_tables(
    estimate: "Estimate", context: dict[str, str], units: Units, details: bool
) -> Iterator[Table]:
    results = estimate.results
    if "parameter_se" in results:
        columns = [
            Column("Age", "whole"),
            Column("From the lengths measured", "amount"),
            Column("From the means and SDs", "amount"),
        ]
        rows = list(
            zip(
                *(results[key].tolist() for key in ("ages", "sampling_se", "parameter_se")),
                strict=True,
            )
        )
        yield Table(
            "mixture_errors", "Its two sources of standard error", columns, rows, (), context
        )
    if results.get("recruits") is not None:
        errors = (
            results["recruits_se"].tolist()
            if "recruits_se" in results
            else [None] * len(results["years"])
        )
        columns = [
            Column("Year", "whole"),
            Column("Relative recruits", "amount"),
            _ERROR_COLUMNS[0],
        ]
        rows = list(
            zip(results["years"].tolist(), results["recruits"].tolist(), errors, strict=True)
        )
        yield Table("recruits", "Its recruits", columns, rows, (), context)
    if "by_age" in results and (details or results["fit"] == "walford"):
        shown = {
            "age": Column("Age", "whole"),
            "n": Column("Fish", "whole"),
            "mean": Column("Mean length", "fine", units.length),
            "variance": Column("Variance", "amount"),
            "curve": Column("On the curve", "fine", units.length),
            "curve_p": Column("p, mean on curve", "f"),
            "chi_square": Column("χ²", "amount"),
            "normality_p": Column("p, normal", "f"),
        }
        rows = [tuple(row[key] for key in shown) for row in results["by_age"]]
        yield Table("growth_checks", "Its checks by age", list(shown.values()), rows, (), context)
