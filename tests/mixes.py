"""Random valid scenarios that mix the features of the language. One seed gives one scenario."""

import copy
import random

FIRST_YEAR, YEARS, AGES = 2000, 6, 4
LENGTHS = {"females": [20, 31, 42, 53], "males": [19, 28, 36, 41]}
LIMITS = [
    {"min": 25},
    {"min": 25, "max": 45},
    {"protect": {"first": 30, "last": 40}},
    {"min": 33, "discard_mortality": 0.15},
]


class Mix:
    """`is_plain` keeps to what the plain implementation knows: numbers, and nothing random."""

    def __init__(self, seed, *, is_plain):
        self.random, self.is_plain = random.Random(seed), is_plain
        self.has_sexes, self.changes = self.chance(0.3), self.chance(0.3)
        self.fleets = ["a", "b", "c"][: self.pick(0, 0, 2, 2, 3)]
        self.spawners = self.pick("both", "both", "both", "females", "eggs")
        self.open_year = FIRST_YEAR + self.pick(0, 0, 1, 1, 2)
        self.terms = self.some(0.4, last_tac=self.between(100, 600), last_advice=300)
        self.adopted = self.some(0.7, Blim=self.between(200, 1200))

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, *choices):
        return copy.deepcopy(self.random.choice(choices))

    def between(self, low, high):
        return round(self.random.uniform(low, high), 3)

    def some(self, probability, **entries):
        return {key: value for key, value in entries.items() if self.chance(probability)}

    def named(self, number, *names):
        return number if self.is_plain or self.chance(0.5) else self.pick(*names)

    def at_age(self, low, high):
        def values():
            return [self.between(low, high) for _ in range(AGES)]

        def by_sex():
            is_split = self.has_sexes and self.chance(0.4)
            return {"females": values(), "males": values()} if is_split else values()

        if self.changes and self.chance(0.3):
            return {"by_year": {FIRST_YEAR: by_sex(), FIRST_YEAR + self.pick(1, 2, 3): by_sex()}}
        return by_sex()

    def gear(self):
        weights = ("catch_weight", "landed_weight", "discard_weight")
        return {
            "selectivity": self.at_age(0.3, 1),
            "discard_mortality": self.at_age(0.1, 1),
            "current_f": self.between(0.05, 0.3),
            **self.some(0.4, retention=self.at_age(0.4, 1)),
            **self.some(0.2, **{key: self.at_age(0.5, 3) for key in weights}),
        }

    def stock(self):
        first = self.pick(0, 1, 1, 2, 3)
        times = {"fishing": self.between(0, 1), "natural": self.between(0, 1)}
        past = {FIRST_YEAR - ago: self.between(300, 2500) for ago in (1, 2, 3)}
        stock = {
            "ages": {"first": first, "last": first + AGES - 1, "plus_group": self.chance(0.7)},
            "length": LENGTHS if self.has_sexes else LENGTHS["females"],
            "weight": self.at_age(0.5, 3),
            "maturity": self.at_age(0.2, 1) if first else [0, 0.5, 0.9, 1],
            "spawners": self.spawners,
            "fecundity": self.at_age(0.5, 3),
            "natural_mortality": self.at_age(0.2, 0.6),
            "initial": {"year": FIRST_YEAR, "numbers": [1000, 700, 400, 300]}
            | self.some(0.4, past_ssb=past, catch=self.between(100, 600)),
            **self.some(0.5, spawning_time=self.pick(0.3, times, times | {"fishing": 0})),
            **self.some(
                0.25,
                spawning_weight=self.at_age(0.5, 3),
                female_fraction=self.between(0.3, 0.7),
                catch_equation="pope",
                recruit_lag=self.pick(1, 2, 3),
                fbar_ages={"first": first + 1, "last": first + 2},
                size_limit={"min": 24},
            ),
        }
        return stock if self.fleets else stock | self.gear()

    def dynamics(self):
        low, high = ({"model": "constant", "recruits": self.between(400, 1500)} for _ in range(2))
        steepness = {"steepness": self.between(0.4, 0.95), "r0": self.between(700, 2000)}
        models = [
            {"model": "beverton_holt", **steepness},
            {"model": "ricker", **steepness},
            {"model": "hockey_stick", "plateau": 1200, "breakpoint": self.between(300, 1500)},
            {"model": "shepherd", "a": 3, "b": 500, "power": self.between(0.8, 1.6)},
            {"model": "constant", "recruits": {"by_year": {2000: 900, 2003: 1400}}},
            low,
        ]
        if self.is_plain:
            return self.pick(*models)
        models += [
            {"model": "by_ssb", "breakpoint": 700, "below": low, "above": models[3]},
            {"model": "leslie", "lambda": self.between(0.9, 1.2)} | self.some(0.5, alpha=1e-4),
            {"model": "resample", "recruits": [500, 900, 1700]} | self.some(0.4, breakpoint=800),
            {"model": "resample", "recruits_per_ssb": [0.4, 0.7, 1.1]},
            {
                "model": "mixture",
                "parts": {"x": high, "y": models[2]},
                "probabilities": {"x": 0.3, "y": 0.7},
            },
        ]
        return self.pick(*models) | self.some(0.2, weight=self.pick(0, 0.5, 3))

    def f(self):
        return self.named(self.between(0.05, 0.7), "current", "Fmsy", "F40%", "F0.1")

    def ssb(self, low, high):
        return self.named(self.between(low, high), "SSBmsy", "40% SSB0")

    def rule(self):
        quota, lag = self.between(50, 600), self.some(0.4, lag=self.pick(1, 2))
        ramp = {"rule": "ramp", "f": self.f(), "lower": self.between(0, 900), "upper": 2500, **lag}
        ices = {"rule": "ices", "f": self.f(), "trigger": self.ssb(500, 3000), **lag}
        target = self.pick({"ssb": self.ssb(700, 3500)}, {"biomass": self.between(1500, 4500)})
        harvested = ["biomass", "fishable"] + ([] if self.spawners == "eggs" else ["ssb"])
        rules = [
            {"f": self.f()} | self.some(0.3, multiplier=0.8),
            self.pick({"f": 0}, {"f": self.f()}),
            {"catch": self.named(quota, "MSY", *self.terms)} | self.some(0.3, multiplier=0.9),
            {"landings": quota / 2},
            {"harvest_rate": self.between(0.02, 0.2), "of": self.pick(*harvested)},
            ices,
            ices | {"zero_below": self.between(500, 2000)},
            ramp | self.some(0.3, floor=0.02, shape="forty_ten"),
            ramp | {"acts_on": "catch"} | self.some(0.3, floor=20, shape="forty_ten"),
            {"rebuild": target | {"year": FIRST_YEAR + 5}},
        ]
        if not self.is_plain:
            rules += [
                {"rule": "forty_ten", "f": self.f()},
                {"rule": "japan_1a", "beta": 0.8},
                {"p_star": {"probability": 0.3, "f_limit": self.f()}},
            ]
        return self.pick(*rules)

    def phase(self):
        policy = self.rule()
        limit = self.pick(*LIMITS) | self.some(0.3 if self.fleets else 0, fleets=["a"])
        policy |= self.some(
            0.2,
            size_limit=limit,
            max_catch_change=self.between(0.05, 0.3),
            min_catch=self.between(50, 250),
            max_catch=self.between(250, 500),
        )
        if not policy.keys() & {"rebuild", "p_star"} and self.chance(0.3):
            policy["buffer"] = self.pick(0.8, {"by_year": {FIRST_YEAR: 0.9, FIRST_YEAR + 3: 0.7}})
            policy |= self.some(0.4, buffer_on="catch")
        if not self.fleets:
            return policy | self.some(0.2, selectivity=self.at_age(0.2, 1))
        shares = {"a": 0.25, "b": 0.75}
        if len(self.fleets) == 3 and self.chance(0.7):
            shares = {"a": 0.2, "b": 0.5, "c": 0.3}
        named = self.random.sample(self.fleets, self.pick(1, len(self.fleets) - 1))
        return policy | self.some(
            0.3, allocation=shares, fleets={name: self.fleet_rule() for name in named}
        )

    def fleet_rule(self):
        return self.pick(
            {"f": self.between(0, 0.2)},
            {"f": "current", "multiplier": 0.5},
            {"catch": self.between(20, 150)},
            {"landings": self.between(10, 80)},
        ) | self.some(0.2, selectivity=self.at_age(0.2, 1))

    def policy(self):
        first, later = self.phase(), self.phase()
        if self.chance(0.7) or ("rebuild" in first and "rebuild" in later):
            return first
        return {"schedule": {self.open_year: first, self.open_year + self.pick(1, 2): later}}

    def objectives(self):
        last, level = FIRST_YEAR + YEARS, self.ssb(300, 1500)
        choices = [
            {"ssb_above": level, "year": last},
            {"ssb_above": self.pick(level, *self.adopted), self.pick("always", "each_year"): True},
            {"biomass_above": self.between(1000, 3000), "year": last - 1},
            {"f_below": self.f(), "each_year": True},
            {"spr_above": self.between(0.2, 0.5)},
            {"mean_catch_above": self.between(50, 300)},
            {"catch_change_below": self.between(0.1, 0.4)},
        ]
        return {
            f"o{index}": objective | {"probability": self.pick(0.5, 0.8, 0.95)}
            for index, objective in enumerate(self.random.sample(choices, self.pick(1, 1, 2, 3)))
        }

    def uncertainty(self):
        implementation = {"cv": 0.2} | self.some(0.4, acts_on="f", centre="median")
        return {"replicates": 30, "recruitment": {"sigma": 0.5, "rho": 0.3}} | self.some(
            0.4,
            initial={"cv": 0.3},
            natural_mortality={"cv": 0.2},
            assessment={"cv": 0.3},
            implementation=implementation,
        )

    def scenario(self):
        interim = {
            year: self.pick({"catch": self.between(100, 500)}, {"f": self.between(0, 0.4)})
            for year in range(FIRST_YEAR, self.open_year)
        }
        known = self.pick({2000: 600}, {2001: 1900, 2003: 500})
        dynamics = ["d", "e", "g"][: 1 if self.is_plain else self.pick(1, 2, 3)]
        scenario = {
            "fishdsl": 1,
            "units": {"length": "cm", "weight": "kg", "numbers": "thousands"},
            "stock": self.stock(),
            "fleets": {name: self.gear() for name in self.fleets},
            "adopted": self.adopted,
            "dynamics": {name: self.dynamics() for name in dynamics},
            "policies": {f"p{index}": self.policy() for index in range(self.pick(1, 3, 4))},
            "projection": {"years": YEARS}
            | self.some(1 if interim else 0, interim=interim)
            | self.some(0.3, known_recruits=known),
            "advice": self.terms,
        }
        if not self.is_plain:
            scenario |= self.some(0.7, objectives=self.objectives())
            scenario |= self.some(0.5, uncertainty=self.uncertainty())
            if self.chance(0.4):
                scenario["advice"] |= {"policy": "p0", "dynamics": self.pick(*dynamics)}
            scenario["advice"] |= self.some(0.2, average="mean")
        return {key: value for key, value in scenario.items() if value}


def mix(seed, *, is_plain=False):
    return Mix(seed, is_plain=is_plain).scenario()
