"""The plain second implementation, for fleets, discards, size limits, sexes and yearly values.

As in `plain`, weights are in kg and numbers in thousands. Values at age are lists or numbers, and
policies name numbers only. A fish is a pair of a sex and the index of an age.
"""

import math
from functools import cached_property

AS_TODAY = {}  # a policy that leaves the gear alone


def in_year(value, year):
    while isinstance(value, dict) and "by_year" in value:
        earlier = [start for start in value["by_year"] if start <= year]
        value = value["by_year"][max(earlier)]
    return value


def at(value, year, fish):
    value = in_year(value, year)
    if isinstance(value, dict):
        return at(value[fish[0]], year, fish)
    return value[fish[1]] if isinstance(value, list) else value


def has_sexes(value):
    return isinstance(value, dict) and ("males" in value or any(map(has_sexes, value.values())))


def is_legal(length, limit):
    protected = limit.get("protect", {"first": 0, "last": -1})
    is_within = limit.get("min", 0) <= length <= limit.get("max", math.inf)
    return is_within and not protected["first"] <= length <= protected["last"]


class Fishery:
    def __init__(self, scenario):
        self.scenario, self.stock = scenario, scenario["stock"]
        self.fleets = {
            name: self.stock | own for name, own in scenario.get("fleets", {"": {}}).items()
        }
        ages, self.female = self.stock["ages"], self.stock.get("female_fraction", 0.5)
        self.first, self.size = ages["first"], ages["last"] - ages["first"] + 1
        self.sexes = {"both": 1}
        if has_sexes(self.stock) or has_sexes(self.fleets):
            self.sexes = {"females": self.female, "males": 1 - self.female}
        self.fish = [(sex, index) for sex in self.sexes for index in range(self.size)]
        self.current = {name: fleet["current_f"] for name, fleet in self.fleets.items()}
        self.gears, self.policies = {}, []

    def split(self, f):
        return {name: f * own / sum(self.current.values()) for name, own in self.current.items()}

    def mean_over_fbar_ages(self, value_of):
        ages = self.stock["fbar_ages"]
        chosen = [one for one in self.fish if ages["first"] <= self.first + one[1] <= ages["last"]]
        return sum(map(value_of, chosen)) / len(chosen)

    def unscaled(self, name, year, fish, policy):
        """The rates of catching, of landing and of dying after release."""
        fleet = self.fleets[name]
        gear = fleet | policy | policy.get("fleets", {}).get(name, {})
        caught = at(gear["selectivity"], year, fish)
        kept = at(fleet.get("retention", 1), year, fish)
        dying = fleet.get("discard_mortality", 0)
        limit = policy.get("size_limit", self.stock.get("size_limit"))
        if limit and name in limit.get("fleets", [name]):
            kept *= is_legal(at(self.stock["length"], year, fish), limit)
            dying = limit.get("discard_mortality", dying)
        return caught, caught * kept, caught * (1 - kept) * at(dying, year, fish)

    def rates(self, name, year, fish, policy):
        key = (name, year, fish, id(policy))
        if key not in self.gears:
            self.policies.append(policy)  # so that no other takes its id
            scale = 1
            if "fbar_ages" in self.stock:
                scale = self.mean_over_fbar_ages(
                    lambda one: sum(self.unscaled(name, year, one, AS_TODAY)[1:])
                )
            rates = self.unscaled(name, year, fish, policy)
            self.gears[key] = [rate / scale for rate in rates]
        return self.gears[key]

    def mortality(self, year, fish, fs, policy):
        return sum(f * sum(self.rates(name, year, fish, policy)[1:]) for name, f in fs.items())

    def m(self, year, fish):
        return at(self.stock["natural_mortality"], year, fish)

    def taken(self, year, numbers, fs, policy):
        """For each fleet: landings, discards, catch and catch_numbers."""
        taken = {name: dict.fromkeys(("landings", "discards", "catch_numbers"), 0) for name in fs}
        for fish, alive in numbers.items():
            f, m = self.mortality(year, fish, fs, policy), self.m(year, fish)
            killed = alive * f / (f + m) * (1 - math.exp(-f - m))
            if self.stock.get("catch_equation") == "pope":
                killed = alive * (1 - math.exp(-f)) * math.exp(-m / 2)
            for name, fleet in self.fleets.items() if f else ():
                _, landed, dead = (
                    killed * fs[name] * r / f for r in self.rates(name, year, fish, policy)
                )
                usual = fleet.get("catch_weight", fleet["weight"])
                taken[name]["landings"] += landed * at(
                    fleet.get("landed_weight", usual), year, fish
                )
                taken[name]["discards"] += dead * at(fleet.get("discard_weight", usual), year, fish)
                taken[name]["catch_numbers"] += landed + dead
        return {
            name: own | {"catch": own["landings"] + own["discards"]} for name, own in taken.items()
        }

    def whole(self, measure, year, numbers, fs, policy):
        return sum(own[measure] for own in self.taken(year, numbers, fs, policy).values())

    def biomass(self, year, numbers):
        return sum(alive * at(self.stock["weight"], year, fish) for fish, alive in numbers.items())

    def ssb(self, year, numbers, fs, policy, gear_year=None, at_start=False):
        stock, ssb = self.stock, 0
        time = 0 if at_start else in_year(stock.get("spawning_time", 0), year)
        time = time if isinstance(time, dict) else {"fishing": time, "natural": time}
        counted = stock.get("spawners", "both")
        size = (
            stock["fecundity"]
            if counted == "eggs"
            else stock.get("spawning_weight", stock["weight"])
        )
        for fish, alive in numbers.items():
            share = (
                1 if counted == "both" else {"both": self.female, "females": 1, "males": 0}[fish[0]]
            )
            before = time["fishing"] * self.mortality(gear_year or year, fish, fs, policy)
            before += time["natural"] * self.m(year, fish)
            mature = at(stock["maturity"], year, fish)
            ssb += alive * math.exp(-before) * share * mature * at(size, year, fish)
        return ssb

    def survivors(self, year, numbers, fs, policy):
        left = dict.fromkeys(self.fish, 0)
        for (sex, index), alive in numbers.items():
            z = self.mortality(year, (sex, index), fs, policy) + self.m(year, (sex, index))
            if index + 1 < self.size or self.stock["ages"]["plus_group"]:
                left[sex, min(index + 1, self.size - 1)] += alive * math.exp(-z)
        return left

    def with_recruits(self, numbers, recruits):
        return numbers | {(sex, 0): share * recruits for sex, share in self.sexes.items()}

    def per_recruit(self, f):
        """SSB and landings, by following one recruit under the last values until it is gone."""
        year, fs, lives = 9999, self.split(f), dict.fromkeys(self.fish, 0)
        numbers = self.with_recruits(lives, 1)
        while sum(numbers.values()) > 1e-13:
            lives = {fish: lives[fish] + numbers[fish] for fish in self.fish}
            numbers = self.survivors(year, numbers, fs, AS_TODAY)
        return self.ssb(year, lives, fs, AS_TODAY), self.whole(
            "landings", year, lives, fs, AS_TODAY
        )

    @cached_property
    def unfished_per_recruit(self):
        return self.per_recruit(0)[0]

    def recruits(self, dynamics, ssb, year):
        model = dynamics["model"]
        if model == "constant":
            return in_year(dynamics["recruits"], year)
        if model == "shepherd":
            return dynamics["a"] * ssb / (1 + (ssb / dynamics["b"]) ** dynamics["power"])
        if model == "by_ssb":
            return self.recruits(
                dynamics["above" if ssb > dynamics["breakpoint"] else "below"], ssb, year
            )
        if model == "hockey_stick":
            return dynamics["plateau"] * min(1, ssb / dynamics["breakpoint"])
        h, r0 = dynamics["steepness"], dynamics["r0"]
        depletion = ssb / (r0 * self.unfished_per_recruit)
        if model == "ricker":
            return r0 * depletion * (5 * h) ** (1.25 * (1 - depletion))
        return 4 * h * r0 * depletion / (1 - h + (5 * h - 1) * depletion)

    def figures(self, year, numbers, fs, policy):
        taken = self.taken(year, numbers, fs, policy)
        measures = ("catch", "landings", "discards", "catch_numbers")
        figures = {key: sum(own[key] for own in taken.values()) for key in measures}
        figures["f"] = sum(fs.values())
        figures["biomass"] = self.biomass(year, numbers)
        figures["ssb"] = self.ssb(year, numbers, fs, policy)
        figures["recruits"] = sum(numbers[sex, 0] for sex in self.sexes)
        if "fbar_ages" in self.stock:
            figures["fbar"] = self.mean_over_fbar_ages(
                lambda one: self.mortality(year, one, fs, policy)
            )
        if "fleets" in self.scenario:
            figures["fleets"] = {
                name: {"f": fs[name], **{key: own[key] for key in measures[:3]}}
                for name, own in taken.items()
            }
        return figures
