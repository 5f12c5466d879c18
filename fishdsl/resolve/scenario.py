"""A scenario that is checked and complete, ready to run."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fishdsl.engine.levels import BiomassLevel
from fishdsl.engine.named_rules import NamedPhase, NamedPolicy, Ramp
from fishdsl.engine.noise import Uncertainty
from fishdsl.engine.outlook import Setting
from fishdsl.engine.renewal import Dynamics
from fishdsl.engine.simulation import LongTerm
from fishdsl.engine.start import Start
from fishdsl.engine.stock import Seasons
from fishdsl.judging.objectives import Objective
from fishdsl.judging.questions import Terms
from fishdsl.lazy import lazy
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath, Position, Problem, problem_at
from fishdsl.resolve.management.frame import Frame
from fishdsl.resolve.management.level_names import compact
from fishdsl.resolve.management.levels import Adopted
from fishdsl.resolve.past import Past
from fishdsl.resolve.units import Units
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.stock_at_age import StockAtAge, stock_at_age

if TYPE_CHECKING:
    from fishdsl.estimators import Estimate


def ssb_unit(units: Units, recipe: Recipe | None) -> str:
    if recipe is None or recipe.biology.spawners != "eggs":
        return units.biomass
    counts = {"thousands": phrase("thousands of eggs"), "millions": phrase("millions of eggs")}
    return counts.get(units.numbers) or phrase("eggs")


@dataclass(frozen=True, repr=False)
class Scenario:
    """What `fishdsl.load` returns.

    Callers may use `file`, `name`, `units`, `warnings` and `past`.
    """

    file: str
    name: str
    units: Units
    warnings: tuple[Problem, ...]
    locate: Callable[[KeyPath], Position]  # where a key stands, for a run's own warnings
    inputs: Mapping[str, bytes]  # each file that was read
    source: str
    description: str
    estimates: "Mapping[str, Estimate]"
    conventions: tuple[str, ...]  # the choices that were made in reading it
    read: Mapping[str, Any]  # how each table of the stock was read
    language: str = "en"  # of what is shown to people
    meaning_of_f: str = ""
    errors_drawn: tuple[str, ...] = ()  # in words
    estimates_drawn: tuple[str, ...] = ()
    recipe: Recipe | None = None
    fleets: tuple[str, ...] = ()  # their names; none without `fleets`
    start: Start | None = None
    past: Past | None = None  # the history behind the starting numbers, where they come from one
    frame: Frame | None = None
    long_term: LongTerm | None = None
    terms: Terms = field(default_factory=Terms)
    descriptions: Mapping[KeyPath, str] = field(default_factory=dict)  # of named entries
    gear_words: Mapping[Seasons, str] = field(default_factory=dict)  # of policies' own gears
    release_words: str = ""  # of today's size limit and discards
    reference_points: tuple[str, ...] = ()
    adopted: dict[str, Adopted] = field(default_factory=dict)
    dynamics: dict[str, Dynamics] = field(default_factory=dict)
    policies: dict[str, NamedPolicy] = field(default_factory=dict)
    objectives: dict[str, Objective] = field(default_factory=dict)
    uncertainty: Uncertainty = field(default_factory=Uncertainty)

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r} from {self.file}>"

    @lazy
    def stock(self) -> StockAtAge | None:
        return stock_at_age(self.recipe, self.fleets) if self.recipe else None

    @property
    def years(self) -> range | None:
        return self.frame.years if self.frame else None

    @property
    def advice_year(self) -> int:
        return self.frame.advice_year if self.frame and self.policies else 0

    @property
    def max_f(self) -> float:
        return float(self.recipe.stock.max_f) if self.recipe else 0.0

    @property
    def phases(self) -> list[NamedPhase]:
        """Those of every policy."""
        return [phase for policy in self.policies.values() for phase in policy.values]

    @lazy
    def setting(self) -> Setting | None:
        if self.recipe is None:
            return None
        phases = self.phases
        return Setting(
            seasons=self.recipe.seasons,
            start=self.start,
            uncertainty=self.uncertainty,
            rule_lag=max((p.rule.lag for p in phases if isinstance(p.rule, Ramp)), default=0),
            has_drawn_gear=any(phase.seasons.draw for phase in phases),
        )

    @property
    def is_random(self) -> bool:
        return self.setting is not None and any(map(self.setting.is_random, self.dynamics.values()))

    @property
    def yield_is_landings(self) -> bool:
        """Whether yield leaves out released fish, and so differs from the catch."""
        recipe = self.recipe
        return bool(self.has_discards and recipe and recipe.stock.yield_is == "landings")

    @lazy
    def has_discards(self) -> bool:
        """Whether any fish are released, today or under any policy."""
        by_gear = {phase.seasons for phase in self.phases}
        if self.recipe:
            by_gear.add(self.recipe.seasons)
        seasons = (season for of_gear in by_gear for season in of_gear.central.values)
        return any(
            fleet.discarded_weight is not None and (fleet.selectivity > fleet.landed).any()
            for season in seasons
            for fleet in season.fleets
        )

    @property
    def ssb_unit(self) -> str:
        return ssb_unit(self.units, self.recipe)

    def problem(self, path: KeyPath, text: str, mend: str = "") -> Problem:
        return problem_at(self.locate(path), path, text, mend)

    def relative_path(self, path: str) -> str:
        """An input's path as seen from the scenario's folder, written alike on every system."""
        try:
            return os.path.relpath(path, os.path.dirname(self.file) or ".").replace(os.sep, "/")
        except ValueError:  # on another Windows drive
            return path

    def adopted_as(self, name: str) -> Adopted | None:
        """The adopted level of this name, however it is spelt."""
        spellings = (key for key in self.adopted if compact(key) == compact(name))
        return next((self.adopted[key] for key in spellings), None)

    def adopted_biomass(self, name: str) -> BiomassLevel | None:
        adopted = self.adopted_as(name)
        return None if adopted is None or isinstance(adopted.level, str) else adopted.level
