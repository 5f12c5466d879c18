"""How the measures that studies follow are headed."""

from fishdsl.report.document import Column
from fishdsl.resolve.scenario import Scenario
from fishdsl.studies.outcome import POINT_MEASURES, Outcome, recommended


def measure_column(measure: str, scenario: Scenario) -> Column:
    units = scenario.units
    columns = {
        "advice_f": Column("Advised F", "f"),
        "advice_catch": Column(f"Catch {scenario.advice_year}", "amount", units.biomass),
        "mean_catch": Column("Mean catch", "amount", units.biomass),
        "final_ssb": Column("Final SSB", "amount", units.biomass),
        "lowest_ssb": Column("Lowest SSB", "amount", units.biomass),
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
    under = (
        f" under {dynamics}"
        if dynamics
        else ", averaged over the dynamics" * (len(scenario.dynamics) > 1)
    )
    return f"The figures are those of {policy}{under}." if policy else ""
