"""Project every policy under one dynamics, and sum each up."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine import levels
from fishdsl.engine.objectives import Risk, Verdict, judge, risk_of
from fishdsl.engine.projection import Outlook, Projection, settled, side_by_side, steady_f_of
from fishdsl.engine.rules import Policy, Rebuild, Steps, needed_biomass
from fishdsl.engine.stock import Undefined
from fishdsl.engine.tally import QUANTILES, Tally, median
from fishdsl.engine.year import SERIES
from fishdsl.resolve.scenario import Scenario
from fishdsl.results.points import biomass_or_reason, describe
from fishdsl.results.types import CatchOption, Metrics, Point, PolicyResult, Step, UndefinedPolicy
from fishdsl.text import amount, percent

_MEDIAN = QUANTILES.index(0.5)
_QUANTILE_KEYS = tuple(map(str, QUANTILES))


def project_policies(
    scenario: Scenario, outlook: Outlook, blim: float | None
) -> dict[str, PolicyResult | UndefinedPolicy]:
    results: dict[str, PolicyResult | UndefinedPolicy] = {}
    ready: dict[str, Policy] = {}
    for name, policy in scenario.policies.items():
        try:
            outlook.points.starting_numbers()
            ready[name] = settled(policy, outlook.points)
        except Undefined as reason:
            results[name] = UndefinedPolicy(str(reason))
    steady = {name: f for name, policy in ready.items() if (f := steady_f_of(policy)) is not None}
    usual = {name: f for name, f in steady.items() if ready[name][0].selectivity is None}
    equilibria = describe(outlook.points, dict(usual))
    for name in steady.keys() - usual.keys():
        equilibria |= describe(
            outlook.points.with_gear(ready[name][0].selectivity), {name: steady[name]}
        )

    together = list(usual) if not outlook.is_random else []
    if together:
        shared = side_by_side(outlook, list(usual.values()))
        shared_spans, shared_numbers = list(shared.spans()), np.array(shared.numbers)
    for name, policy in ready.items():
        summing = _Summary(scenario, outlook, policy, blim, equilibria.get(name))
        try:
            if name in together:
                at = slice(together.index(name), together.index(name) + 1)
                summing.take(span[:, :, at] for span in shared_spans)
                steps: Steps = [("Target", "f", np.array([usual[name]]))]
                results[name] = summing.result(shared, shared_numbers[:, :, at], steps)
            else:
                own = Projection(outlook, policy, outlook.replicates)
                summing.take(own.spans())
                results[name] = summing.result(own, np.array(own.numbers), own.advice_steps)
        except Undefined as reason:
            results[name] = UndefinedPolicy(str(reason))
    return {name: results[name] for name in scenario.policies}


@dataclass
class _Summary:
    scenario: Scenario
    outlook: Outlook
    policy: Policy
    blim: float | None
    equilibrium: Point | None

    def __post_init__(self) -> None:
        outlook = self.outlook
        self.tally = Tally(len(outlook.years), outlook.replicates, outlook.threads)
        self.verdicts = {name: self._follow(name) for name in self.scenario.objectives}
        self.above_blim = None if self.blim is None else self.tally.watch("ssb", self.blim)
        self.target, self.target_chance = self._rebuild_target()
        self.above_target = None if self.target is None else self.tally.watch("ssb", self.target)

    def take(self, spans: Iterable[FloatArray]) -> None:
        for span in spans:
            self.tally.add(span)

    def _follow(self, name: str) -> Callable[[], Verdict]:
        objective = self.scenario.objectives[name]
        try:
            level = needed_biomass(self.outlook.points, objective.level)
        except Undefined as reason:
            undefined = Verdict(objective.probability, reason=str(reason))
            return lambda: undefined
        return judge(objective, level, self.tally, self.outlook.start.year)

    def _rebuild_target(self) -> tuple[float | None, float]:
        """The plan's own target, or else the highest SSB objective for a year, or else SSBmsy."""
        rules = [phase.rule for phase in self.policy if isinstance(phase.rule, Rebuild)]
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

    def result(self, projection: Projection, numbers: FloatArray, steps: Steps) -> PolicyResult:
        outlook, summary = self.outlook, self.tally.summary
        summary.flags.writeable = False
        medians = dict(zip(SERIES, summary[:, _MEDIAN], strict=True))
        index = outlook.advice_year - outlook.start.year
        f, catch, ssb = (float(medians[name][index]) for name in ("f", "catch", "ssb"))
        taken = [Step("Catch taken", "catch", catch), Step("F that takes it", "f", f)]
        return PolicyResult(
            years=np.arange(outlook.years.start, outlook.years.stop),
            **medians,
            mean=dict(zip(SERIES, summary[:, -1], strict=True)),
            quantiles={
                name: dict(zip(_QUANTILE_KEYS, rows[:-1], strict=True))
                for name, rows in zip(SERIES, summary, strict=True)
            },
            biomass_at_age=numbers[:, :, 0] * outlook.points.stock.biomass_at_age,
            metrics=self._metrics(float(medians["ssb"][-1])),
            objectives={name: verdict() for name, verdict in self.verdicts.items()},
            catch_option=CatchOption(
                outlook.advice_year, f, catch, ssb, float(medians["ssb"][index + 1])
            ),
            steps=(*(Step(step, of, median(values)) for step, of, values in steps), *taken),
            rebuild=next(iter(projection.rebuilding), None),
            equilibrium=self.equilibrium,
            settled=self.policy,
        )

    def _metrics(self, final_ssb: float) -> Metrics:
        tally, rebuilt, reason = self.tally, None, None
        if self.above_target is None:
            reason = "There is no target to rebuild to: no plan, SSB objective or SSBmsy."
        elif (reached := self.above_target.yearly_share >= self.target_chance - 1e-12).any():
            rebuilt = self.outlook.years[int(np.argmax(reached))]
        else:
            chance = f" with a chance of {percent(self.target_chance)}" * (tally.replicates > 1)
            reason = f"SSB does not reach {amount(self.above_target.level)}{chance} in any year."
        no_risk = Risk(reason="Risk needs a limit: add `Blim` under `adopted`.")
        if self.scenario.adopted_biomass("Blim") is not None:
            no_risk = Risk(reason="Blim is undefined under these dynamics.")
        return Metrics(
            float(tally.mean_catch.sum()) / tally.replicates,
            median(tally.catch_variability),
            final_ssb,
            median(tally.lowest["ssb"]),
            rebuilt,
            self.target,
            tally.shortfalls / (tally.years * tally.replicates),
            risk_of(self.above_blim, tally) if self.above_blim else no_risk,
            reason,
        )
