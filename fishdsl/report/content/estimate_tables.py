"""Tables of estimates."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, cast

from fishdsl.phrases import joined, phrase, plural, sentences
from fishdsl.report.content.history_tables import history_tables
from fishdsl.report.content.uncertain import UncertainColumn, to_error
from fishdsl.report.document import Cell, Column, Table, headed
from fishdsl.resolve.data.past_values import HISTORIES
from fishdsl.resolve.units import Units
from fishdsl.text import runs

if TYPE_CHECKING:
    from fishdsl.estimators import Estimate, HistoryEstimate

_LABELS = {
    "z": phrase("Z (per year)"),
    "m": "M",
    "f": "F = Z − M",
    "exploitation_rate": "F / Z",
    "k": phrase("k (per year)"),
    "r_squared": "R²",
    "variance_age_correlation": phrase("variance-age correlation"),
    "variance_age_p": phrase("p of that correlation"),
    "survival": phrase("survival"),
    "catchability": phrase("catchability"),
    "variance_inflation": phrase("variance inflation"),
    "recruitment_age": phrase("recruitment age"),
    "mean_age": phrase("mean age"),
    "first_length": phrase("first length"),
    "mean_length": phrase("mean length"),
    "mean_over_median": phrase("mean over median"),
    "last_residual": phrase("last residual"),
}
_LENGTHS = ("linf", "length50", "length95", "first_length", "mean_length", "bin_width")
_QUANTITY_COLUMNS = [
    Column(phrase("Quantity")),
    UncertainColumn(phrase("Estimate"), "fine"),
    UncertainColumn(phrase("Standard error"), "amount"),
    UncertainColumn(phrase("95% from"), "fine"),
    UncertainColumn(phrase("95% to"), "fine"),
]


def _label(key: str, units: Units) -> str:
    """A parameter of a curve, such as linf or age50, goes by the name that a scenario gives it."""
    return headed(_LABELS.get(key, key), units.length if key in _LENGTHS else None)


def _with_error(label: str, results: Any, name: str) -> list[Cell]:
    se, interval = results.get(f"{name}_se"), results.get(f"{name}_interval") or (None, None)
    return [label, *to_error(se, results[name], se, *interval)]


def estimate_tables(
    name: str, estimate: "Estimate", units: Units, *, details: bool
) -> Iterator[Table]:
    if estimate.method in HISTORIES:
        yield from history_tables(name, cast("HistoryEstimate", estimate), units, details=details)
        return
    results = estimate.results
    context: dict[str, str] = {phrase("Estimate"): name}
    rows = [
        _with_error(_label(key, units), results, key)
        for key, value in results.items()
        if isinstance(value, float) and not key.endswith("_se") and "proportions" not in results
    ]
    rows += [
        _with_error(phrase("M by {formula}", formula=key), each, "m")
        for key, each in results.get("formulas", {}).items()
    ]
    rows += [
        [phrase("AICc of {model}", model=key), value, None, None, None]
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
            [phrase("share of age {age:g}", age=age), *to_error(se, share, se, *interval)]
            for age, share, se, interval in shares
        ]
    variant = next((results[key] for key in ("fit", "model", "formula") if key in results), "")
    title = headed(name, joined("{first}, {second}", [estimate.method, variant]))
    if "table" in results:
        sizes = [[row["proportion"], row["cv"], row["n"]] for row in results["table"]]
        columns = [
            Column(phrase("Share of the age"), "percent"),
            Column(phrase("CV wanted"), "percent"),
            Column(phrase("Fish to age"), "whole"),
        ]
        yield Table("sample_sizes", title, columns, sizes, (), context)
        return
    notes = list(_notes(estimate))
    yield Table("estimates", title, _QUANTITY_COLUMNS, rows, notes, {phrase("Name"): name})
    yield from _further_tables(estimate, context, units, details)


def _notes(estimate: "Estimate") -> Iterator[str]:
    if read := estimate.read:
        tables = [read, *(read.get("other_tables") or {}).values()]
        yield from (each["summary"] for each in tables if "summary" in each)
    if estimate.rows_used:
        left = [
            phrase(
                "Left out ({reason}): row {rows}.",
                reason=each.reason,
                rows=runs(each.rows.tolist()),
            )
            for each in estimate.left_out
        ]
        used = plural("{count} row used.", "{count} rows used.", estimate.rows_used)
        yield sentences(used, *left)
    yield from estimate.notes
    if reason := estimate.results.get("reason"):
        yield reason


def _further_tables(
    estimate: "Estimate", context: dict[str, str], units: Units, details: bool
) -> Iterator[Table]:
    results = estimate.results
    if "parameter_se" in results:
        columns = [
            Column(phrase("Age"), "whole"),
            Column(phrase("From the lengths measured"), "amount"),
            Column(phrase("From the means and SDs"), "amount"),
        ]
        rows = list(
            zip(
                *(results[key].tolist() for key in ("ages", "sampling_se", "parameter_se")),
                strict=True,
            )
        )
        yield Table(
            "mixture_errors",
            phrase("Its two sources of standard error"),
            columns,
            rows,
            (),
            context,
        )
    if results.get("recruits") is not None:
        errors = (
            results["recruits_se"].tolist()
            if "recruits_se" in results
            else [None] * len(results["years"])
        )
        columns = [
            Column(phrase("Year"), "whole"),
            UncertainColumn(phrase("Relative recruits"), "amount"),
            UncertainColumn(phrase("Standard error"), "amount"),
        ]
        by_year = zip(results["years"].tolist(), results["recruits"].tolist(), errors, strict=True)
        rows = [(year, *to_error(se, recruits, se)) for year, recruits, se in by_year]
        yield Table("recruits", phrase("Its recruits"), columns, rows, (), context)
    if "by_age" in results and (details or results["fit"] == "walford"):
        shown = {
            "age": Column(phrase("Age"), "whole"),
            "n": Column(phrase("Fish"), "whole"),
            "mean": Column(phrase("Mean length"), "fine", units.length),
            "variance": Column(phrase("Variance"), "amount"),
            "curve": Column(phrase("On the curve"), "fine", units.length),
            "curve_p": Column(phrase("p, mean on curve"), "f"),
            "chi_square": Column("χ²", "amount"),
            "normality_p": Column(phrase("p, normal"), "f"),
        }
        rows = [tuple(row[key] for key in shown) for row in results["by_age"]]
        yield Table(
            "growth_checks", phrase("Its checks by age"), list(shown.values()), rows, (), context
        )
