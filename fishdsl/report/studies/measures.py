"""How the measures that studies follow are headed and compared."""

from fishdsl.phrases import phrase, sentences
from fishdsl.report import digits
from fishdsl.report.document import Column
from fishdsl.resolve.scenario import Scenario
from fishdsl.studies.outcome import POINT_MEASURES, Focus, Outcome, recommended
from fishdsl.text import with_unit

INVALID, UNDEFINED = phrase("invalid"), phrase("undefined")
_ROUNDING = 1e-6


def measure_column(measure: str, scenario: Scenario, advice_year: int | None) -> Column:
    """`advice_year` is None where it varies."""
    units = scenario.units
    catch = phrase("Catch in {year}", year=advice_year) if advice_year else phrase("Advised catch")
    mean_yield = phrase("Mean landings") if scenario.yield_is_landings else phrase("Mean catch")
    columns = {
        "advice_f": Column(phrase("Advised F"), "f"),
        "advice_catch": Column(catch, "catch", units.biomass),
        "mean_catch": Column(phrase("Mean catch"), "amount", units.biomass),
        "mean_yield": Column(mean_yield, "amount", units.biomass),
        "final_ssb": Column(phrase("Final SSB"), "amount", scenario.ssb_unit),
        "lowest_ssb": Column(phrase("Lowest SSB"), "amount", scenario.ssb_unit),
        "risk": Column(phrase("Risk in the worst year"), "chance"),
        "ypr": Column(phrase("Yield per recruit"), "amount", units.weight),
        "current_ypr": Column(phrase("Yield per recruit at current F"), "amount", units.weight),
        "current_spr": Column(phrase("SSB per recruit at current F"), "percent"),
    }
    return columns.get(measure) or Column(measure, "f" if measure in POINT_MEASURES else "fine")


def is_share(column: Column) -> bool:
    return column.kind in ("chance", "percent")


def stated(value: float | None, column: Column) -> str:
    """With its unit, for a sentence."""
    return UNDEFINED if value is None else with_unit(column.shown(value), column.unit)


def plotted(column: Column) -> tuple[Column, float]:
    """The column as an axis shows it, and the factor for its values."""
    return (column._replace(unit="%"), 100.0) if is_share(column) else (column, 1.0)


def differ(before: float | None, after: float | None) -> bool:
    if before is None or after is None:
        return before != after
    return abs(after - before) > _ROUNDING * max(abs(before), abs(after))


def moved_by(before: float | None, after: float | None, column: Column) -> str | None:
    """A share moves in percentage points, since 1% to 2% is no "100% more"."""
    if before is None or after is None:
        return None
    if is_share(column):
        points = 100 * (after - before)
        number = f"{points:+.{1 if abs(points) < 9.95 else 0}f}" if abs(points) >= 0.05 else "0"
        return phrase("{number} points", number=number)
    if not before:
        return None if after else digits.change(0)
    return digits.change((after - before) / abs(before))


def recommendation_word(outcome: Outcome) -> str:
    return INVALID if "invalid" in outcome else recommended(outcome) or phrase("none")


def under_model(title: str, model: str | None, *, is_alone: bool) -> str:
    """A lone recruitment model goes without saying."""
    return title if is_alone else phrase("{title} under {model}", title=title, model=model)


def followed(focus: Focus, base: Outcome) -> str:
    """Whose numbers a study shows."""
    if not focus.policy:
        return ""
    whose = phrase("The figures are those of policy {policy}.", policy=focus.policy)
    return sentences(whose, models_followed(focus, base))


def models_followed(focus: Focus, base: Outcome) -> str:
    """A lone recruitment model goes without saying."""
    if len(base.get("dynamics", ())) < 2:
        return ""
    if focus.dynamics:
        return phrase("The recruitment model followed is {model}.", model=focus.dynamics)
    ranked = list(base.get("advice", {}).get("weights") or base["dynamics"])
    which = phrase("Figures are averaged over the recruitment models, by their weights.")
    if len(ranked) == 1:
        which = phrase("The recruitment model followed is {model}.", model=ranked[0])
    return sentences(
        which,
        phrase("A risk is the highest under any model, and a recommended catch is the one to set."),
    )
