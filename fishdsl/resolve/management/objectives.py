"""Resolve the `objectives` and `advice` sections."""

from fishdsl.judging.objectives import Measure, Objective
from fishdsl.judging.questions import Terms
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.resolve.management.levels import Levels, Use
from fishdsl.spec import objectives as spec
from fishdsl.text import quoted, suggestion

_MEASURES: dict[str, Measure] = {
    "ssb_above": "ssb",
    "biomass_above": "biomass",
    "mean_catch_above": "mean_catch",
    "catch_change_below": "catch_variability",
    "f_below": "fbar",
    "spr_above": "spr",
}
_USES: dict[Measure, Use] = {"ssb": "ssb", "biomass": "biomass", "mean_catch": "catch"}


def resolve_objective(
    context: Context, path: KeyPath, written: spec.Objective, levels: Levels, years: range | None
) -> Objective:
    measure, at = _MEASURES[written.kind], (*path, written.kind)
    level = getattr(written, written.kind)
    if measure == "fbar":
        level = levels.f(at, level) if isinstance(level, str) else level
    elif measure in _USES:
        level = levels.biomass(at, level, _USES[measure])

    year, own_years = written.year, None
    if years and year is not None and year not in years:
        text = f"is {year}, but the projection runs from {years[0]} to {years[-1]}."
        raise context.error((*path, "year"), text, "Change it, or `projection.until`.")
    if years and (span := written.years):
        if span.first not in years or span.last not in years:
            text = f"must be whole years within the projection's, {years[0]} to {years[-1]}."
            raise context.error((*path, "years"), text, "Change them, or `projection.until`.")
        own_years = range(int(span.first), int(span.last) + 1)
    if years and measure == "spr" and year is None:
        year, own_years = (own_years or years)[-1], None
    objective = Objective(
        measure=measure,
        level=level,
        probability=written.probability,
        year=year,
        each_year=written.each_year or year is not None,
        years=own_years,
        description=written.description,
    )
    if levels.frame:
        _check_open(context, path, objective, levels.frame.counted.of(measure))
    return objective


def _check_open(context: Context, path: KeyPath, objective: Objective, open_years: range) -> None:
    mend = phrase("The first year that a policy can change is {year}.", year=open_years.start)
    if not objective.counted_years(open_years):
        raise context.error((*path, "years"), "are all years that no policy can change.", mend)
    if objective.year is not None and objective.year < open_years.start:
        context.warn((*path, "year"), phrase("{key} is a year that no policy can change."), mend)


def resolve_terms(context: Context) -> Terms:
    written = context.written.advice
    if written is None:
        return Terms()
    for key, section in (("policy", "policies"), ("dynamics", "dynamics")):
        name, known = getattr(written, key), getattr(context.written, section)
        if name is not None and name not in known:
            text = f"is {quoted(name)}, which is not among the {section}."
            raise context.error(("advice", key), text, suggestion(name, known))
    return Terms(
        policy=written.policy,
        dynamics=written.dynamics,
        last_tac=written.last_tac,
        last_advice=written.last_advice,
        average=written.average,
    )
