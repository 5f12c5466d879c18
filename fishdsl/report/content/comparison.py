"""The policies as a manager chooses among them: one catch each, whichever model is true."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from fishdsl.judging.objectives import Verdict
from fishdsl.lazy import lazy
from fishdsl.phrases import phrase
from fishdsl.results.result import Result
from fishdsl.results.types import PolicyResult
from fishdsl.text import listed, quoted


class Option(NamedTuple):
    """A policy with the numbers that one recruitment model gives it, as it fares under each."""

    name: str
    settled_under: str
    under: Mapping[str, PolicyResult]
    weights: Mapping[str, float]  # of the models whose sizes are averaged

    @property
    def own(self) -> PolicyResult:
        return self.under[self.settled_under]

    def mean(self, read: Callable[[PolicyResult], float]) -> float:
        values = [read(self.under[model]) for model in self.weights]
        return float(np.average(values, weights=list(self.weights.values())))

    @property
    def mean_yield(self) -> float:
        return self.mean(lambda each: each.metrics.mean_yield)

    @property
    def final_ssb(self) -> float:
        return self.mean(lambda each: each.metrics.final_ssb)

    def highest(self, read: Callable[[PolicyResult], float | None]) -> float | None:
        values = (read(each) for each in self.under.values())
        return max((value for value in values if value is not None), default=None)

    @property
    def risk(self) -> float | None:
        """Of SSB below Blim in the worst year, under the worst model."""
        return self.highest(lambda each: each.metrics.risk.highest_yearly)

    def verdict(self, objective: str) -> Verdict:
        """That under the model where it does worst. One that is undefined is worst of all."""
        verdicts = (each.objectives[objective] for each in self.under.values())
        return min(verdicts, key=lambda own: -1 if own.probability is None else own.probability)

    @property
    def missed(self) -> list[str]:
        return [name for name in self.own.objectives if not self.verdict(name).met]


def yearly_growth(policy: PolicyResult) -> float:
    """Of biomass, over the last third of the years, when the first year's ages matter least."""
    years = max(len(policy.biomass) // 3, 1)
    earlier, last = policy.biomass[-1 - years], policy.biomass[-1]
    return float((last / earlier) ** (1 / years) - 1) if earlier else -1.0


class Comparison:
    """Of a result that has policies."""

    def __init__(self, result: Result) -> None:
        assert result.basis and result.advice and result.recommendation
        self.result, self.scenario = result, result.scenario
        self.basis, self.advice, self.recommendation = (
            result.basis,
            result.advice,
            result.recommendation,
        )
        self.year = self.advice.year
        self.is_agreed = self.scenario.terms.policy is not None

    @lazy
    def model(self) -> str:
        """The one that figures show: of those that rank, that of the advice or the weightiest."""
        weights = self.basis.weights
        if not self.scenario.objectives and self.advice.dynamics:
            return self.advice.dynamics
        return max(weights, key=lambda name: (name == self.advice.dynamics, weights[name]))

    @lazy
    def weights(self) -> Mapping[str, float]:
        """Without objectives, a policy is not tried under the other models with the same catch."""
        return self.basis.weights if self.scenario.objectives else {self.model: 1.0}

    @property
    def is_unlimited(self) -> bool:
        """Whether the later sizes come from a model with no limit to growth."""
        return self.scenario.dynamics[self.model].renewal.is_unlimited

    @property
    def whose_sizes(self) -> str:
        if len(self.result.dynamics) == 1:
            return ""
        if len(self.weights) > 1:
            return phrase("Sizes are means over the recruitment models.")
        return phrase("Sizes are those of {model}.", model=quoted(self.model))

    def whose_risks(self, options: Iterable[Option]) -> Iterator[str]:
        """Of those that were not tried under every model, and so may look safer than they are."""
        by_models: dict[tuple[str, ...], list[str]] = {}
        for option in options:
            if option.risk is not None and len(option.under) < len(self.result.dynamics):
                by_models.setdefault(tuple(option.under), []).append(option.name)
        for models, names in by_models.items():
            yield phrase(
                "The risk of {names} is measured under {models} alone.",
                names=listed(map(quoted, names), most=5),
                models=listed(map(quoted, models)),
            )

    @lazy
    def options(self) -> dict[str, Option]:
        """Those that are defined, in the order of the file."""
        made = ((name, self._option(name)) for name in self.scenario.policies)
        return {name: option for name, option in made if option}

    def _option(self, name: str) -> Option | None:
        settled_under = self.basis.settled_under.get(name, self.model)
        if self.is_agreed and name == self.advice.policy:
            settled_under = self.advice.dynamics or ""
        own = self.result.dynamics[settled_under].projected.get(name)
        if own is None:
            return None
        under = {}
        for model, dynamics in self.result.dynamics.items():
            same = dynamics.other_versions.get(name, {}).get(settled_under)
            same = same or dynamics.projected.get(name)
            if same and same.settled == own.settled:
                under[model] = same
        is_tried_everywhere = len(under) == len(self.result.dynamics)
        if self.scenario.objectives and not is_tried_everywhere and name != self.advice.policy:
            return None
        weights = {model: weight for model, weight in self.weights.items() if model in under}
        return Option(name, settled_under, under, weights or {settled_under: 1.0})

    @property
    def chosen(self) -> Option | None:
        return self.options.get(self.advice.policy or "") if self.advice.catch is not None else None

    @property
    def lone(self) -> Option | None:
        """The policy of a file that has just one."""
        return next(iter(self.options.values()), None) if len(self.scenario.policies) == 1 else None

    @property
    def nearest(self) -> Option | None:
        return self.options.get(self.recommendation.nearest or "")

    @lazy
    def runner_up(self) -> Option | None:
        """The best of the others that meet every objective."""
        ranked = (self.recommendation.policy, self.recommendation.runner_up)
        return next((self.options[n] for n in ranked if n and n != self.advice.policy), None)

    @lazy
    def status_quo(self) -> Option | None:
        """A policy that goes on at today's F with today's gear."""
        recipe, frame = self.scenario.recipe, self.scenario.frame
        assert recipe and frame
        for option in self.options.values():
            phases = map(option.own.settled.at, range(frame.interim.stop, frame.years.stop))
            if (
                all(
                    phase.seasons is recipe.seasons and phase.steady_f == recipe.stock.current_f
                    for phase in phases
                )
                and recipe.stock.current_f is not None
            ):
                return option
        return None

    def index_of(self, year: int) -> int:
        assert self.scenario.years
        return year - self.scenario.years.start

    def most_telling(self, count: int) -> list[Option]:
        """So many options at most, in the order of the file: those named in the advice, and then
        those whose catch is nearest to it."""
        named = [self.chosen, self.runner_up, self.nearest, self.status_quo]
        first = [option.name for option in named if option]
        catch = self.options[first[0]].own.catch_option.catch if first else 0.0

        def remoteness(name: str) -> tuple[bool, float]:
            return name not in first, abs(self.options[name].own.catch_option.catch - catch)

        kept = sorted(self.options, key=remoteness)[:count] if first else [*self.options][:count]
        return [option for name, option in self.options.items() if name in kept]
