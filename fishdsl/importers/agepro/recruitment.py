"""AGEPRO's recruitment models as dynamics, in thousands of fish and tonnes of SSB."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fishdsl import limits
from fishdsl.importers.agepro.blocks import Block
from fishdsl.importers.agepro.sizes import General
from fishdsl.importers.draft import by_year
from fishdsl.importers.yaml_text import Noted

Dynamics = dict[str, Any]

_REFUSED = {
    1: "a Markov matrix",
    9: "which AGEPRO has withdrawn",
    **dict.fromkeys(range(16, 20), "a regression on predictors"),
}
_ROUNDING = 0.02  # by which a year's probabilities may miss 1
_TRACE_OF_SIGMA = 1e-9


def read_dynamics(block: Block, general: General) -> Noted:
    multiplier, divisor = block.amounts(2, "multiplier of recruits and divisor of SSB")
    if not (multiplier and divisor):
        raise block.error("needs a multiplier of recruits and a divisor of SSB above 0.")
    written = block.values(general.recruitment_models, "model numbers")
    numbers = [block.whole(number, "a recruitment model's number", 1, 21) for number in written]
    for number in numbers:
        if number in _REFUSED:
            text = f"uses recruitment model {number}, {_REFUSED[number]}; a scenario cannot say it."
            raise block.error(text, "Choose another model.")
    chances = [_chances(block, len(numbers)) for _ in general.years]
    reader = _Models(block, general, thousands=multiplier / 1000, tonnes=divisor)
    models = [reader.read(number) for number in numbers]
    block.finish()

    # Each line of chances is for a year of spawning, and a scenario names the year of entering.
    years = _entering(general)
    used = [index for index in range(len(models)) if any(row[index] for row in chances)]
    if len(used) == 1:
        return Noted(models[used[0]], f"AGEPRO's recruitment model {numbers[used[0]]}.")
    names = {index: f"model_{numbers[index]}" for index in used}
    if len(set(names.values())) < len(names):
        names = {index: f"part_{index + 1}_{name}" for index, name in names.items()}
    mixture = {
        "model": "mixture",
        "parts": {name: models[index] for index, name in names.items()},
        "probabilities": {
            name: by_year(years, (row[index] for row in chances)) for index, name in names.items()
        },
    }
    return Noted(mixture, "Each year of each replicate picks one of AGEPRO's recruitment models.")


def _entering(general: General) -> range:
    """The years in which the recruits of each year's spawning enter."""
    return range(
        general.years.start + general.recruit_lag, general.years.stop + general.recruit_lag
    )


def _chances(block: Block, count: int) -> list[float]:
    chances = block.amounts(count, "probabilities of the models")
    if count == 1:
        return [1.0]
    if abs(sum(chances) - 1) > _ROUNDING:
        raise block.error(f"has probabilities that add up to {sum(chances):g}, not 1.")
    return [chance / sum(chances) for chance in chances]


@dataclass(frozen=True)
class _Models:
    block: Block
    general: General
    thousands: float  # of fish, in one of the models' units of recruits
    tonnes: float  # in one of their units of SSB

    def read(self, number: int) -> Dynamics:
        readers: dict[int, Callable[[], Dynamics]] = {
            2: lambda: self._per_ssb(*self._counts(1)),
            3: lambda: {"model": "resample", "recruits": self._recruits(*self._counts(1))},
            4: lambda: self._two_stages(self._per_ssb),
            5: self._beverton_holt,
            6: self._ricker,
            7: self._shepherd,
            8: lambda: self._lognormal(has_variance=False),
            10: lambda: self._autocorrelated(self._beverton_holt()),
            11: lambda: self._autocorrelated(self._ricker()),
            12: lambda: self._autocorrelated(self._shepherd()),
            13: lambda: self._autocorrelated(self._lognormal(has_variance=True)),
            14: lambda: self._between(*self._counts(1)),
            15: lambda: self._two_stages(self._between),
            20: self._fixed,
            21: lambda: self._between(*self._counts(1)) | {"breakpoint": self._breakpoint()},
        }
        return readers[number]()

    def _counts(self, how_many: int) -> list[int]:
        counts = self.block.values(how_many, "number of observations")
        most = limits.SCENARIO_VALUES
        return [self.block.whole(count, "a number of observations", 1, most) for count in counts]

    def _recruits(self, count: int) -> list[float]:
        return [value * self.thousands for value in self.block.amounts(count, "recruits")]

    def _breakpoint(self) -> float:
        return self.block.amounts(1, "SSB at the breakpoint")[0] * self.tonnes

    def _between(self, count: int) -> Dynamics:
        return {"model": "resample", "interpolate": True, "recruits": self._recruits(count)}

    def _per_ssb(self, count: int) -> Dynamics:
        recruits, ssbs = self._recruits(count), self.block.amounts(count, "past SSB")
        if not all(ssb * self.tonnes for ssb in ssbs):
            raise self.block.error("has a past SSB of 0, which gives no recruits per SSB.")
        ratios = [fish / (ssb * self.tonnes) for fish, ssb in zip(recruits, ssbs, strict=True)]
        return {"model": "resample", "interpolate": True, "recruits_per_ssb": ratios}

    def _two_stages(self, stage: Callable[[int], Dynamics]) -> Dynamics:
        below, above = map(stage, self._counts(2))
        return {"model": "by_ssb", "breakpoint": self._breakpoint(), "below": below, "above": above}

    def _fixed(self) -> Dynamics:
        years, recruits = _entering(self.general), self._recruits(*self._counts(1))
        if len(recruits) < len(years) - self.general.recruit_lag:
            raise self.block.error(f"has fixed recruits for {len(recruits)} of {len(years)} years.")
        count = min(len(years), len(recruits))
        if count > 1 and years[count - 1] not in self.general.years and not recruits[count - 1]:
            count -= 1  # a stand-in for fish that enter after the last year
        return {"model": "constant", "recruits": by_year(years[:count], recruits[:count])}

    def _beverton_holt(self) -> Dynamics:
        alpha, beta, variance = self.block.amounts(3, "alpha, beta and variance")
        curve = {"model": "beverton_holt", "a": alpha * self.thousands, "b": beta * self.tonnes}
        if not beta:
            curve = {"model": "constant", "recruits": curve["a"]}
        return curve | _noise(math.sqrt(variance))

    def _ricker(self) -> Dynamics:
        alpha, beta, variance = self.block.amounts(3, "alpha, beta and variance")
        a, b = alpha * self.thousands / self.tonnes, beta / self.tonnes
        return {"model": "ricker", "a": a, "b": b} | _noise(math.sqrt(variance))

    def _shepherd(self) -> Dynamics:
        alpha, power, k, variance = self.block.amounts(4, "alpha, beta, k and variance")
        a, b = alpha * self.thousands / self.tonnes, k * self.tonnes
        return {"model": "shepherd", "a": a, "b": b, "power": power} | _noise(math.sqrt(variance))

    def _lognormal(self, *, has_variance: bool) -> Dynamics:
        """Model 8 gives the SD of the logarithm, and model 13 its variance."""
        log_median, spread = self.block.values(2, "mean and spread of log recruits")
        if spread < 0 or log_median > math.log(limits.LARGEST_NUMBER):
            raise self.block.error("needs the mean of log recruits, and a spread of at least 0.")
        curve = {"model": "constant", "recruits": math.exp(log_median) * self.thousands}
        return curve | _noise(math.sqrt(spread) if has_variance else spread)

    def _autocorrelated(self, curve: Dynamics) -> Dynamics:
        rho, last = self.block.values(2, "autocorrelation and last residual")
        if not rho:
            return curve
        # With no variance the last residual still dies away year by year.
        noise = curve.get("recruitment") or _noise(_TRACE_OF_SIGMA)["recruitment"]
        return curve | {"recruitment": noise | {"rho": rho, "last_residual": last}}


def _noise(sigma: float) -> Dynamics:
    return {"recruitment": {"sigma": sigma, "centre": "median"}} if sigma else {}
