"""A scenario's key in words, with its unit: "Natural mortality, M (per year)"."""

from typing import Any, NamedTuple

from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath, dotted
from fishdsl.report.document import headed
from fishdsl.resolve.scenario import Scenario
from fishdsl.spec.scenario import Written
from fishdsl.spec.structure import chosen_form, inner_type, marker_of
from fishdsl.spec.values import IN_THE_SAME_UNIT, Measure
from fishdsl.text import with_unit

_PER_YEAR = phrase("per year")
_FIRST_YEAR = 1000  # a number below it is an age

# By the keys that follow the section, and the entry's name where it has one.
_QUANTITIES = {
    "natural_mortality": phrase("Natural mortality, M"),
    "natural_mortality.m": phrase("Natural mortality, M"),
    "natural_mortality.age": phrase("Reference age of M"),
    "ages": phrase("Ages"),
    "ages.first": phrase("Youngest age"),
    "ages.last": phrase("Oldest age"),
    "ages.plus_group": phrase("Plus group"),
    "growth": phrase("Growth"),
    "length": phrase("Length at age"),
    "weight": phrase("Weight of a fish"),
    "spawning_weight": phrase("Weight at spawning"),
    "catch_weight": phrase("Weight in the catch"),
    "landed_weight": phrase("Weight of a landed fish"),
    "discard_weight": phrase("Weight of a discarded fish"),
    "maturity": phrase("Maturity"),
    "fecundity": phrase("Fecundity"),
    "female_fraction": phrase("Share of females"),
    "spawning_time": phrase("Time of spawning"),
    "selectivity": phrase("Selectivity"),
    "selectivity.age": phrase("Age at first capture"),
    "selectivity.length": phrase("Length at first capture"),
    "retention": phrase("Share of the catch kept"),
    "discard_mortality": phrase("Share of discards that die"),
    "current_f": phrase("Current F"),
    "current_f.z": phrase("Total mortality, Z"),
    "size_limit": phrase("Size limit"),
    "size_limit.min": phrase("Minimum size"),
    "size_limit.max": phrase("Maximum size"),
    "initial": phrase("Starting stock"),
    "initial.year": phrase("Starting year"),
    "initial.numbers": phrase("Starting numbers"),
    "initial.females": phrase("Starting numbers of females"),
    "initial.biomass": phrase("Starting biomass"),
    "initial.past_ssb": phrase("Past SSB"),
    "initial.equilibrium.f": phrase("F before the start"),
    "initial.equilibrium.recruits": phrase("Recruits before the start"),
    "steepness": phrase("Steepness"),
    "r0": phrase("Unfished recruits, R0"),
    "recruits": phrase("Recruits"),
    "recruits_per_ssb": phrase("Recruits per spawner"),
    "plateau": phrase("Plateau of recruitment"),
    "breakpoint": phrase("SSB at the breakpoint"),
    "lambda": phrase("Yearly growth rate, λ"),
    "alpha": phrase("Crowding, α"),
    "first_year_survival": phrase("First-year survival"),
    "recruitment.sigma": phrase("Variation in recruits, σ"),
    "recruitment.rho": phrase("Autocorrelation of recruits"),
    "f": phrase("Fishing mortality, F"),
    "catch": phrase("Catch"),
    "landings": phrase("Landings"),
    "multiplier": phrase("Multiplier"),
    "harvest_rate": phrase("Harvest rate"),
    "beta": phrase("Safety factor, β"),
    "buffer": phrase("Buffer"),
    "trigger": phrase("Trigger SSB"),
    "upper": phrase("Trigger SSB"),
    "limit": phrase("Trigger SSB"),
    "min_catch": phrase("Lowest catch allowed"),
    "max_catch": phrase("Highest catch allowed"),
    "max_catch_change": phrase("Greatest yearly change in catch"),
    "ssb_above": phrase("SSB required"),
    "biomass_above": phrase("Biomass required"),
    "probability": phrase("Chance required"),
}
# Keys that mean something else in one section.
_OF_SECTION = {
    "dynamics.weight": phrase("Weight in the ranking"),
    "dynamics.a": phrase("Recruitment curve, a"),
    "dynamics.b": phrase("Recruitment curve, b"),
    "objectives.year": phrase("Year judged"),
    "uncertainty.replicates": phrase("Number of simulations"),
    "uncertainty.initial": phrase("Error in the starting numbers"),
    "uncertainty.natural_mortality": phrase("Error in M"),
    "uncertainty.assessment": phrase("Assessment error"),
    "uncertainty.implementation": phrase("Implementation error"),
    "projection.years": phrase("Years projected"),
    "projection.max_f": phrase("Highest F possible"),
    "projection.known_recruits": phrase("Known recruits"),
    "estimates.data": phrase("Data"),
    "estimates.files": phrase("Data"),
}
_PARTS = {
    "a": phrase("scale a"),
    "b": phrase("exponent b"),
    "linf": "L∞",
    "k": "K",
    "t0": "t0",
    "cv": "CV",
    "rho": phrase("autocorrelation"),
    "length50": phrase("length at 50%"),
    "length95": phrase("length at 95%"),
    "age50": phrase("age at 50%"),
    "age95": phrase("age at 95%"),
    "peak": phrase("peak"),
    "left_sd": phrase("width of the rise"),
    "right_sd": phrase("width of the fall"),
    "age": phrase("age"),
    "females": phrase("females"),
    "males": phrase("males"),
    "mean": phrase("mean"),
    "by_year": "",
}
_ENTRIES = {
    "policies": phrase("Policy"),
    "dynamics": phrase("Recruitment model"),
    "fleets": phrase("Fleet"),
    "objectives": phrase("Objective"),
    "estimates": phrase("Estimate"),
    "adopted": phrase("Adopted level"),
}


class KeyWords(NamedTuple):
    name: str
    unit: str | None

    @property
    def heading(self) -> str:
        return headed(self.name, self.unit)

    def with_unit(self, number: str) -> str:
        if self.unit == _PER_YEAR:  # other languages put it before the number
            return phrase("{number} per year", number=number)
        return with_unit(number, self.unit)


def key_words(path: KeyPath, form: Any, scenario: Scenario) -> KeyWords:
    """`form` is the scenario as plain values. A key that has no words is named by its path."""
    return KeyWords(_name(path, scenario) or dotted(path), _unit(path, form, scenario))


def _name(path: KeyPath, scenario: Scenario) -> str | None:
    section, *keys = map(str, path)
    if section not in _ENTRIES or not keys:
        return _quantity(section, keys)
    owner, *keys = keys
    if not keys:
        return phrase("{kind} {name}", kind=_ENTRIES[section], name=owner)
    quantity = _quantity(section, keys)
    if quantity is None or (section == "dynamics" and list(scenario.dynamics) == [owner]):
        return quantity
    # Translators: an input of a named policy, fleet or model, as in "Minimum size of limit_45".
    return phrase("{quantity} of {owner}", quantity=quantity, owner=owner)


def _quantity(section: str, keys: list[str]) -> str | None:
    for length in range(len(keys), 0, -1):
        key = ".".join(keys[:length])
        name = _OF_SECTION.get(f"{section}.{key}")
        if name is None and section != "estimates":
            name = _QUANTITIES.get(key)
        if name:
            return _with_parts(name, keys[length:])
    return None


def _with_parts(name: str, keys: list[str]) -> str | None:
    for key in keys:
        part = _PARTS.get(key)
        if key.isdecimal():
            part = key if int(key) >= _FIRST_YEAR else phrase("age {age}", age=key)
        if part is None:
            return None
        if part:
            name = phrase("{quantity}, {part}", quantity=name, part=part)
    return name


def _unit(path: KeyPath, form: Any, scenario: Scenario) -> str | None:
    unit: str | None = None
    kind: Any = Written
    for key in path:
        kind = inner_type(chosen_form(kind, form), key)
        form = form.get(key) if isinstance(form, dict) else None
        if measure := marker_of(kind, Measure):
            is_ssb = measure.quantity == "spawners"
            unit = scenario.ssb_unit if is_ssb else scenario.units.of(measure.quantity)
        elif path[0] == "stock" and key in ("natural_mortality", "m", "k", "z"):
            unit = _PER_YEAR
        elif key not in IN_THE_SAME_UNIT and not str(key).isdecimal():
            unit = None
    return unit or None
