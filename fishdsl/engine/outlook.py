"""All that the projections under one dynamics share, and the values that it gives to names."""

from dataclasses import field

from fishdsl.engine.first_year import BLOCK, first_state
from fishdsl.engine.noise import CERTAIN, NO_DRAWS, Draws, Uncertainty
from fishdsl.engine.policy import Policy
from fishdsl.engine.projection import Projection
from fishdsl.engine.reference_points import PerRecruitPoints, SteadyPoints
from fishdsl.engine.renewal import Dynamics
from fishdsl.engine.replicates import Replicates
from fishdsl.engine.start import Start
from fishdsl.engine.state import State
from fishdsl.engine.stock import Seasons
from fishdsl.engine.threads import Threads
from fishdsl.lazy import lazy
from fishdsl.records import identity_record


@identity_record
class Setting:
    """What holds under every dynamics."""

    seasons: Seasons  # under the stock's own gear
    start: Start | None
    uncertainty: Uncertainty
    rule_lag: int = 0  # the most years back that any rule reads
    has_drawn_gear: bool = False  # whether that of any policy is drawn
    _points: dict[Seasons, PerRecruitPoints] = field(default_factory=dict, init=False)

    def per_recruit(self, seasons: Seasons) -> PerRecruitPoints:
        """Reference points go by the last values that the file gives."""
        if seasons not in self._points:
            self._points[seasons] = PerRecruitPoints(seasons.central.last)
        return self._points[seasons]

    def is_random(self, dynamics: Dynamics) -> bool:
        has_samples = self.start is not None and self.start.samples > 1
        is_drawn = self.seasons.draw or self.has_drawn_gear
        return bool(has_samples or is_drawn or self.uncertainty or dynamics.is_random)

    def blocks(self) -> list[Draws]:
        seed, replicates = self.uncertainty.seed, self.uncertainty.replicates
        return [
            Draws(seed, block, min(BLOCK, replicates - first))
            for block, first in enumerate(range(0, replicates, BLOCK))
        ]


class Outlook:
    def __init__(self, setting: Setting, dynamics: Dynamics, threads: Threads) -> None:
        self.setting, self.dynamics, self.threads = setting, dynamics, threads
        self.is_random = setting.is_random(dynamics)
        self.replicates = setting.uncertainty.replicates if self.is_random else 1
        self.steady = SteadyPoints(
            setting.per_recruit(setting.seasons), dynamics.renewal, setting.start
        )
        self._steady = {setting.seasons: self.steady}

    def steady_under(self, seasons: Seasons) -> SteadyPoints:
        """The same points, worked out anew for another gear."""
        if seasons not in self._steady:
            per_recruit, start = self.setting.per_recruit(seasons), self.setting.start
            self._steady[seasons] = SteadyPoints(
                per_recruit, self.steady.renewal, start, self.steady
            )
        return self._steady[seasons]

    @lazy
    def sampling(self) -> Replicates:
        """The replicates, with the starting samples that they share."""
        return Replicates(self.replicates, self.steady.today.start.samples)

    def first_state(self, draws: Draws) -> State:
        setting = self.setting
        return first_state(
            today=self.steady.today,
            seasons=setting.seasons,
            dynamics=self.dynamics,
            uncertainty=setting.uncertainty if self.is_random else CERTAIN,
            draws=draws,
            rule_lag=setting.rule_lag,
        )

    @lazy
    def _blocks(self) -> list[Draws]:
        """All policies share them, and so what they keep of a costly draw."""
        return self.setting.blocks()

    @lazy
    def certain_state(self) -> State:
        """The one first state, where nothing is random."""
        return self.first_state(NO_DRAWS)

    def projection(self, policy: Policy) -> Projection:
        if not self.is_random:
            return Projection(policy, [self.certain_state], self.threads)
        states = self.threads.map(self.first_state, self._blocks)
        return Projection(policy, states, self.threads)
