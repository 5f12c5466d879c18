"""Name the policy with the most catch among those that meet every objective."""

from collections.abc import Mapping
from typing import NamedTuple

from fishdsl.judging.objectives import Verdict
from fishdsl.results.evaluation import Evaluation, Under
from fishdsl.results.types import Recommendation
from fishdsl.text import amount, listed, quoted


class _Record(NamedTuple):
    """One policy across all dynamics."""

    name: str
    mean_catch: float
    verdicts: list[tuple[str, str, Verdict]]  # with the objective and the dynamics of each

    @property
    def misses(self) -> list[tuple[str, str, Verdict]]:
        return [each for each in self.verdicts if not each[2].met]

    def distance(self) -> tuple[float, float, str]:
        """First the probability that is lacking; where that ties, how far the levels are missed."""
        missed = [verdict for _, _, verdict in self.misses]
        lacking = sum(verdict.required - (verdict.probability or 0) for verdict in missed)
        pairs = [(verdict.median or 0, verdict.level or 0) for verdict in missed]
        gaps = sum(abs(got - level) / max(got, level, 1e-300) for got, level in pairs)
        return round(lacking, 9), gaps, self.name


def recommend(evaluation: Evaluation) -> Recommendation:
    scenario, dynamics = evaluation.scenario, evaluation.under
    if not scenario.objectives:
        return Recommendation(None, "No policy is recommended, since the file sets no objectives.")
    records = [record for name in scenario.policies if (record := _record(name, dynamics))]
    several = len(dynamics) > 1
    everywhere = " under every dynamics" * several
    if not records:
        return Recommendation(None, f"No policy can be run{everywhere}, so none is recommended.")
    judged = {record.name for record in records}
    unjudged = listed(
        (quoted(name) for name in sorted(scenario.policies) if name not in judged), most=4
    )
    aside = f" Left aside as undefined: {unjudged}." * bool(unjudged)
    # Catches that differ only by rounding tie, and names settle it, so order never matters.
    records.sort(key=lambda record: (-float(f"{record.mean_catch:.9g}"), record.name))
    best = next((record for record in records if not record.misses), None)
    rivals = records[: records.index(best)] if best else records
    close = [r.name for r in rivals if all(verdict.within_error for _, _, verdict in r.misses)]
    if best:
        catch = f"{amount(best.mean_catch)} {scenario.units.biomass} a year"
        catch = "averaged over the dynamics" if several else catch
        reason = (
            f"Policy {quoted(best.name)} gives the highest mean catch ({catch}) of those that "
            f"meet every objective{everywhere}."
        )
        if any(verdict.within_error for _, _, verdict in best.verdicts):
            close.insert(0, best.name)
        return Recommendation(best.name, reason + _doubt(close) + aside, None, bool(close))
    nearest = min(records, key=_Record.distance)
    missed = (
        quoted(objective) + f" under {quoted(under)}" * several + " (undefined)" * (v.met is None)
        for objective, under, v in nearest.misses
    )
    reason = (
        f"No policy meets every objective{everywhere}. The nearest is {quoted(nearest.name)}, "
        f"which misses {listed(missed, most=4)}."
    )
    return Recommendation(None, reason + _doubt(close) + aside, nearest.name, bool(close))


def _record(name: str, dynamics: Mapping[str, Under]) -> _Record | None:
    catches, verdicts = [], []
    for under, each in dynamics.items():
        if (result := each.projected.get(name)) is None:
            return None
        catches.append(result.answer.totals.mean_yield)
        verdicts += [(objective, under, verdict) for objective, verdict in result.verdicts.items()]
    return _Record(name, sum(catches) / len(catches), verdicts)


def _doubt(names: list[str]) -> str:
    return (
        f" The verdict on {listed(map(quoted, names), most=4)} lies within Monte Carlo error; "
        "more replicates may change it."
    ) * bool(names)
