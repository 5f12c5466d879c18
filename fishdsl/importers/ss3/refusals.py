"""The kinds of Stock Synthesis model that a scenario cannot say."""

import re

from fishdsl.importers.source import Line
from fishdsl.importers.ss3.report import Report, Row, Table
from fishdsl.problems import ScenarioError
from fishdsl.text import printable

_BEVERTON_HOLT = 3
_CURVE_PARAMETERS = ("sr_ln(r0)", "sr_bh_steep")
_NO_DEVIATION = 1e-4  # an estimate of zero is seldom exact


def cannot_say(line: Line, what: str, mend: str = "") -> ScenarioError:
    return line.error(f"This run has {what}, which a scenario cannot say.", mend)


def refuse_structure(
    report: Report, definitions: list[Line], series: Table, numbers: Table
) -> None:
    counts = {
        "N_areas": "area",
        "N_seasons": "season",
        "N_bio_patterns": "growth pattern",
        "N_platoons": "platoon",
    }
    for line in definitions:
        label, *rest = line.text.split()
        if (what := counts.get(label.rstrip(":"))) and rest and rest[0] != "1":
            raise cannot_say(line, f"more than one {what}")
    columns = {
        "Area": "area",
        "Seas": "season",
        "Bio_Pattern": "growth pattern",
        "Platoon": "platoon",
        "Settlement": "settlement",
    }
    for table in (series, numbers):
        _refuse_several(table, {name: what for name, what in columns.items() if table.has(name)})
    if report.has("RECRUITMENT_DIST"):
        settlements = report.table("RECRUITMENT_DIST", "Settle_Month")
        if len(settlements.rows) > 1:
            raise cannot_say(settlements.rows[1].line, "more than one settlement")
        for row in settlements.rows:
            if row.number("Age") or row.number("Settle_Month") != 1:
                raise cannot_say(row.line, "settlement after age 0 or after January")
    if any(column.startswith("hrate:") for column in series.columns):
        mend = "A harvest rate is not an F. Run the model with F_Method 2, 3 or 4."
        raise cannot_say(series.header, "Pope's harvest rates", mend)


def refuse_sex_change(parameters: dict[str, Row]) -> None:
    for label, row in parameters.items():
        if label.startswith("herm"):
            raise cannot_say(row.line, "sex change (hermaphroditism)")


def refuse_recruitment(report: Report, parameters: dict[str, Row]) -> None:
    for line in report.section("SPAWN_RECRUIT", until="Yr|year|S/Rcurve")[:3]:
        found = re.search(r"Function:\s*(\S+)|(\S+)\s+#\s*SR_Function", line.text)
        if found and (curve := found[1] or found[2]) != str(_BEVERTON_HOLT):
            what = f"stock-recruit curve {printable(curve)}, and not Beverton-Holt (3)"
            raise line.error(f"This run has {what}, the only one that can be imported.")
    for label, row in parameters.items():
        if label.startswith("sr_regime") and (label != "sr_regime" or row.number("Value")):
            raise cannot_say(row.line, "a regime shift in recruitment")
        if label.startswith(_CURVE_PARAMETERS) and label not in _CURVE_PARAMETERS:
            raise cannot_say(row.line, "a stock-recruit curve that varies in time")
        if label.startswith("forerecr") and abs(row.number("Value")) > _NO_DEVIATION:
            raise cannot_say(row.line, "forecast recruitment deviations")


def _refuse_several(table: Table, columns: dict[str, str]) -> None:
    for column, what in columns.items():
        for row in table.rows:
            if row.word(column) != table.rows[0].word(column):
                raise cannot_say(row.line, f"more than one {what}")
