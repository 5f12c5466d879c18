"""Project every policy under one dynamics, and sum each up."""

from collections.abc import Callable

import numpy as np

from fishdsl.arrays import median
from fishdsl.engine import levels
from fishdsl.engine.objectives import Risk, Verdict, judge, risks_of
from fishdsl.engine.projection import Outlook, Projection, settled, side_by_side, steady_f_of
from fishdsl.engine.rules import Policy, Rebuild, needed_biomass
from fishdsl.engine.stock import Undefined
from fishdsl.engine.tally import MEDIAN, Tally, Watch
from fishdsl.engine.year import SERIES
from fishdsl.resolve.scenario import Scenario
from fishdsl.results.points import biomass_or_reason, describe
from fishdsl.results.types import CatchOption, Metrics, Point, PolicyResult, Step, UndefinedPolicy
from fishdsl.text import amount, percent

Results = dict[str, PolicyResult | UndefinedPolicy]

_OVERFLOW = (
    "The stock grows without bound, past any number that can be computed. "
    "Shorten the projection, or give the dynamics density dependence."
)


class PolicyRuns:
    """The policies under one dynamics, with numbers for their names and ready to project."""

    def __init__(self, scenario: Scenario, outlook: Outlook) -> None:
        self.scenario, self.outlook = scenario, outlook
        self.undefined: Results = {}
        self.ready: dict[str, Policy] = {}
        for name, policy in scenario.policies.items():
            try:
                outlook.points.starting_numbers()
                self.ready[name] = settled(policy, outlook.points)
            except Undefined as reason:
                self.undefined[name] = UndefinedPolicy(str(reason))
        fs = {name: steady_f_of(policy) for name, policy in self.ready.items()}
        self.steady = {name: f for name, f in fs.items() if f is not None}
        self.usual = {n: f for n, f in self.steady.items() if self.ready[n][0].selectivity is None}
        together = self.usual and not outlook.is_random
        self.together = side_by_side(outlook, list(self.usual.values())) if together else None

    def results(self, blim: float | None, *, brief: bool) -> Results:
        results, points = dict(self.undefined), self.outlook.points
        equilibria = describe(points, dict(self.usual), steady=not brief)
        for name in self.steady.keys() - self.usual.keys():
            own_gear = points.with_gear(self.ready[name][0].selectivity)
            equilibria |= describe(own_gear, {name: self.steady[name]}, steady=not brief)

        def sum_up(projection: Projection, names: list[str]) -> None:
            try:
                summary = _Summary(self.scenario, projection, blim, brief)
                for column, name in enumerate(names):
                    results[name] = summary.result(column, self.ready[name], equilibria.get(name))
            except Undefined as reason:
                results.update(dict.fromkeys(names, UndefinedPolicy(str(reason))))

        if self.together:
            sum_up(self.together, list(self.usual))
        for name in [name for name in self.ready if name not in results]:
            sum_up(Projection(self.outlook, self.ready[name]), [name])
        return {name: results[name] for name in self.scenario.policies}


class _Summary:
    """Runs a projection, and gives the result of each policy in it."""

    def __init__(
        self, scenario: Scenario, projection: Projection, blim: float | None, brief: bool
    ) -> None:
        self.scenario, self.projection, self.outlook = scenario, projection, projection.outlook
        outlook, policies = self.outlook, projection.policies
        tally = self.tally = Tally(
            len(outlook.years), policies, outlook.replicates, outlook.threads
        )
        judges = {name: self._judge(name) for name in scenario.objectives}
        above_blim = None if blim is None else tally.watch("ssb", blim)
        target, chance = (None, 0.0) if brief else self._rebuild_target()
        above_target = None if target is None else tally.watch("ssb", target)
        for span in projection.spans():
            tally.add(span)
            if tally.overflowed.all():
                raise Undefined(_OVERFLOW)
        tally.summary.flags.writeable = False
        self.verdicts = {name: verdicts() for name, verdicts in judges.items()}
        self.metrics = self._metrics(above_blim, above_target, chance)
        self.steps = {} if brief else projection.steps
        self.years = np.arange(outlook.years.start, outlook.years.stop)
        self.biomass = np.array(projection.numbers) * outlook.points.stock.biomass_at_age[:, None]

    def _judge(self, name: str) -> Callable[[], list[Verdict]]:
        objective = self.scenario.objectives[name]
        try:
            level = needed_biomass(self.outlook.points, objective.level)
        except Undefined as reason:
            undefined = Verdict(objective.probability, reason=str(reason))
            return lambda: [undefined] * self.projection.policies
        return judge(objective, level, self.tally, self.outlook.start.year)

    def _rebuild_target(self) -> tuple[float | None, float]:
        """The plan's own target, or else the highest SSB objective for a year, or else SSBmsy."""
        rules = [phase.rule for phase in self.projection.policy if isinstance(phase.rule, Rebuild)]
        msy = self.scenario.adopted_biomass(levels.SSBMSY) or levels.ShareOf(levels.SSBMSY)
        objectives = [each for each in self.scenario.objectives.values() if each.measure == "ssb"]
        for choices in (
            [(rule.ssb, rule.probability) for rule in rules[:1]],
            [(each.level, each.probability) for each in objectives if each.year is not None],
            [(msy, 0.5)],
        ):
            found = [(biomass_or_reason(self.outlook.points, level)[0], p) for level, p in choices]
            if defined := [(ssb, chance) for ssb, chance in found if ssb is not None]:
                return max(defined)
        return None, 0.5

    def _metrics(self, blim: Watch | None, target: Watch | None, chance: float) -> list[Metrics]:
        tally, policies = self.tally, self.projection.policies
        no_risk = Risk(reason="Risk needs a limit: add `Blim` under `adopted`.")
        if self.scenario.adopted_biomass("Blim") is not None:
            no_risk = Risk(reason="Blim is undefined under these dynamics.")
        rebuilt: list[int | None] = [None] * policies
        never = "There is no target to rebuild to: no plan, SSB objective or SSBmsy."
        if target:
            reached = (target.yearly_share >= chance - 1e-12).T.tolist()
            years = self.outlook.years
            rebuilt = [years[each.index(True)] if True in each else None for each in reached]
            surely = f" with a chance of {percent(chance)}" * (tally.replicates > 1)
            never = f"SSB does not reach {amount(target.level)}{surely} in any year."
        columns = (
            (tally.mean_catch.sum(1) / tally.replicates).tolist(),
            median(tally.catch_variability).tolist(),
            tally.summary[SERIES.index("ssb"), MEDIAN, -1].tolist(),
            median(tally.lowest["ssb"]).tolist(),
            rebuilt,
            [target and target.level] * policies,
            (tally.shortfalls / (tally.years * tally.replicates)).tolist(),
            risks_of(blim, tally) if blim else [no_risk] * policies,
            [never if year is None else None for year in rebuilt],
        )
        return [Metrics(*values) for values in zip(*columns, strict=True)]

    def _verdict(self, name: str, column: int) -> Verdict:
        """A plan that was solved for this very objective meets it with any draws."""
        verdict, objective = self.verdicts[name][column], self.scenario.objectives[name]
        for plan in self.projection.rebuilding:
            aim = ("ssb", plan.ssb, plan.year, plan.probability)
            if plan.f is not None and aim == (objective.measure, verdict.level, *objective[2:]):
                return verdict._replace(within_error=False)
        return verdict

    def result(
        self, column: int, policy: Policy, equilibrium: Point | None
    ) -> PolicyResult | UndefinedPolicy:
        if self.tally.overflowed[column]:
            return UndefinedPolicy(_OVERFLOW)
        summary, year = self.tally.summary[..., column], self.outlook.advice_year
        medians = dict(zip(SERIES, summary[:, MEDIAN], strict=True))
        index = year - self.outlook.start.year
        f, catch, ssb = (float(medians[name][index]) for name in ("f", "catch", "ssb"))
        steps = []
        for when, own in self.steps.items():
            steps += [
                Step(when, step, quantity, float(values[column])) for step, quantity, values in own
            ]
            for step, series in (("Catch taken", "catch"), ("F that takes it", "f")):
                steps.append(Step(when, step, series, float(medians[series][when - self.years[0]])))
        return PolicyResult(
            years=self.years,
            **medians,
            summary=summary,
            biomass_at_age=self.biomass[..., column],
            metrics=self.metrics[column],
            objectives={name: self._verdict(name, column) for name in self.verdicts},
            catch_option=CatchOption(year, f, catch, ssb, float(medians["ssb"][index + 1])),
            steps=tuple(steps),
            rebuild=next(iter(self.projection.rebuilding), None),
            equilibrium=equilibrium,
            settled=policy,
        )
