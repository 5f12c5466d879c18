"""A scenario that is checked and complete, ready to run."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from fishdsl.engine.levels import BiomassLevel
from fishdsl.engine.named_rules import NamedPolicy
from fishdsl.engine.noise import Uncertainty
from fishdsl.engine.renewal import Dynamics
from fishdsl.engine.start import Start
from fishdsl.judging.objectives import Objective
from fishdsl.lazy import lazy
from fishdsl.problems import KeyPath, Position, Problem, problem_at
from fishdsl.resolve.management.levels import Adopted, compact
from fishdsl.resolve.units import Units
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.stock_at_age import StockAtAge, stock_at_age

if TYPE_CHECKING:
    from fishdsl.estimators import Estimate


def ssb_unit(units: Units, recipe: Recipe | None) -> str:
    if recipe is None or recipe.biology.spawners != "eggs":
        return units.biomass
    return "eggs" if units.numbers == "fish" else f"{units.numbers} of eggs"


@dataclass(frozen=True, repr=False)
class Scenario:
    """What `fishdsl.load` returns. `file`, `name`, `units` and `warnings` are for callers."""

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
    meaning_of_f: str = ""
    errors_drawn: tuple[str, ...] = ()  # in words
    estimates_drawn: tuple[str, ...] = ()
    recipe: Recipe | None = None
    fleets: tuple[str, ...] = ()  # their names; none without `fleets`
    start: Start | None = None
    years: range | None = None
    advice_year: int = 0
    max_f: float = 0.0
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

    def adopted_biomass(self, name: str) -> BiomassLevel | None:
        found = (each.level for key, each in self.adopted.items() if compact(key) == compact(name))
        level = next(found, None)
        return None if isinstance(level, str) else level
