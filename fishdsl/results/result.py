"""The whole result of a run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fishdsl.problems import Problem
from fishdsl.resolve.scenario import Scenario
from fishdsl.resolve.units import Units
from fishdsl.results import plain
from fishdsl.results.plain_estimates import of_estimate
from fishdsl.results.types import Basis, DynamicsResult, Headline, Point, Recommendation
from fishdsl.seasons.stock_at_age import StockAtAge
from fishdsl.version import FORMAT_VERSION

if TYPE_CHECKING:
    from fishdsl.estimators import Estimate


@dataclass(frozen=True, eq=False)
class Result:
    name: str
    units: Units
    estimates: "Mapping[str, Estimate]"
    stock: StockAtAge | None
    reference_points: Mapping[str, Point]
    adopted: Mapping[str, Point]
    dynamics: Mapping[str, DynamicsResult]
    recommendation: Recommendation | None
    scenario: Scenario = field(repr=False)
    warnings: tuple[Problem, ...] = ()
    conventions: tuple[str, ...] = ()
    provenance: Mapping[str, Any] = field(default_factory=dict)
    advice: Headline | None = None
    basis: Basis | None = field(default=None, repr=False)

    @property
    def is_random(self) -> bool:
        return any(each.replicates > 1 for each in self.dynamics.values())

    def to_dict(self) -> dict[str, Any]:
        """The JSON result, as plain dictionaries and lists."""
        whole: dict[str, Any] = {
            "fishdsl": FORMAT_VERSION,
            "name": self.name,
            "units": self.units.stated(),
            "warnings": [
                {"message": each.sentence, "file": each.position.file, "line": each.position.line}
                for each in self.warnings
            ],
            "conventions": self.conventions,
            "provenance": self.provenance,
            "estimates": {name: of_estimate(each) for name, each in self.estimates.items()},
        }
        if self.scenario.read:
            whole["read"] = self.scenario.read
        if self.stock:
            whole["stock"] = plain.of_stock(self.stock)
            whole["reference_points"] = {
                n: plain.of_point(p) for n, p in self.reference_points.items()
            }
            whole["adopted"] = {
                name: plain.of_adopted(point, self.scenario.adopted[name].kind)
                for name, point in self.adopted.items()
            }
            whole["dynamics"] = {
                name: plain.of_dynamics(each) for name, each in self.dynamics.items()
            }
        if self.advice:
            whole["advice"] = self.advice
        if self.recommendation:
            whole["recommendation"] = {"policy": None} | plain.present(
                self.recommendation._asdict()
            )
        return dict(plain.as_plain(whole))
