"""How the measures that studies follow are headed."""

from fishdsl.report.document import Column
from fishdsl.resolve.scenario import Scenario
from fishdsl.studies.outcome import POINT_MEASURES, Outcome, recommended


def measure_column(measure: str, scenario: Scenario, advice_year: int | None) -> Column:
    """`advice_year` is None where it varies."""
    units, catch = scenario.units, f"Catch {advice_year}" if advice_year else "Advised catch"
    columns = {
        "advice_f": Column("Advised F", "f"),
        "advice_catch": Column(catch, "amount", units.biomass),
        "mean_catch": Column("Mean catch", "amount", units.biomass),
        "final_ssb": Column("Final SSB", "amount", scenario.ssb_unit),
        "lowest_ssb": Column("Lowest SSB", "amount", scenario.ssb_unit),
        "risk": Column("Risk, worst year", "percent"),
        "ypr": Column("Yield per recruit", "amount", units.weight),
        "current_ypr": Column("Yield per recruit at current F", "amount", units.weight),
        "current_spr": Column("SSB per recruit at current F", "percent"),
    }
    return columns.get(measure) or Column(measure, "f" if measure in POINT_MEASURES else "fine")


def recommendation_word(outcome: Outcome) -> str:
    return "invalid" if "invalid" in outcome else recommended(outcome) or "none"


def followed(policy: str | None, dynamics: str | None, scenario: Scenario) -> str:
    """A sentence on whose numbers a study shows."""
    if not policy:
        return ""
    if dynamics or len(scenario.dynamics) < 2:
        return f"The figures are those of {policy}{f' under {dynamics}' if dynamics else ''}."
    return (
        f"The figures are those of {policy}, averaged over the dynamics that rank. A risk is the "
        "highest under any, and a recommended catch is the one to set."
    )
