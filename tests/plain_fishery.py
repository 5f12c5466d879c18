"""The plain second implementation, for fleets, discards, size limits, sexes and yearly values.

As in `plain`, weights are in kg and numbers in thousands. Values at age are lists or numbers, and
policies name numbers only. A fish is a pair of a sex and the index of an age.
"""

import math

from plain import bisect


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
        self.gears = {}

    def split(self, f):
        return {name: f * own / sum(self.current.values()) for name, own in self.current.items()}

    def mean_over_fbar_ages(self, value_of):
        ages = self.stock["fbar_ages"]
        chosen = [one for one in self.fish if ages["first"] <= self.first + one[1] <= ages["last"]]
        return sum(map(value_of, chosen)) / len(chosen)

    def unscaled(self, name, year, fish, limit):
        """The rates of catching, of landing and of dying after release."""
        fleet = self.fleets[name]
        caught, kept = (
            at(fleet["selectivity"], year, fish),
            at(fleet.get("retention", 1), year, fish),
        )
        if limit and name in limit.get("fleets", [name]):
            kept *= is_legal(at(self.stock["length"], year, fish), limit)
        dying = at(fleet.get("discard_mortality", 0), year, fish)
        return caught, caught * kept, caught * (1 - kept) * dying

    def rates(self, name, year, fish, policy):
        key = (name, year, fish, str(policy.get("size_limit")))
        if key not in self.gears:
            todays, scale = self.stock.get("size_limit"), 1
            if "fbar_ages" in self.stock:
                scale = self.mean_over_fbar_ages(
                    lambda one: sum(self.unscaled(name, year, one, todays)[1:])
                )
            rates = self.unscaled(name, year, fish, policy.get("size_limit", todays))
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

    def ssb(self, year, numbers, fs, policy, gear_year=None):
        stock, ssb = self.stock, 0
        time = in_year(stock.get("spawning_time", 0), year)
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
            numbers = self.survivors(year, numbers, fs, {})
        return self.ssb(year, lives, fs, {}), self.whole("landings", year, lives, fs, {})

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
        h, r0 = dynamics["steepness"], dynamics["r0"]
        depletion = ssb / (r0 * self.per_recruit(0)[0])
        return 4 * h * r0 * depletion / (1 - h + (5 * h - 1) * depletion)

    def meeting(self, quotas, fs, year, numbers, policy):
        """Each named fleet's F is scaled by its shortfall, over and over."""
        fs = fs | dict.fromkeys(quotas, 0.1)
        for _ in range(200):
            taken = self.taken(year, numbers, fs, policy)
            ratios = {name: size / taken[name][measure] for name, (measure, size) in quotas.items()}
            fs |= {name: min(4, fs[name] * ratio) for name, ratio in ratios.items()}
            if all(abs(ratio - 1) < 1e-11 for ratio in ratios.values()):
                break
        return fs

    def decide(self, policy, year, numbers, last_fs):
        def whole(measure, f):
            return self.whole(measure, year, numbers, self.split(f), policy)

        measure = "landings" if "landings" in policy else "catch"
        f, quota = policy.get("f", sum(self.current.values())), policy.get(measure)
        if "harvest_rate" in policy:
            quota = policy["harvest_rate"] * self.biomass(year, numbers)
        if policy.get("rule") == "ices":
            last_year = max(year - 1, self.stock["initial"]["year"])
            f *= min(1, self.ssb(year, numbers, last_fs, policy, last_year) / policy["trigger"])
        if policy.get("buffer_on") == "catch":
            quota = policy["buffer"] * whole("catch", f)
        else:
            f *= policy.get("buffer", 1)
        if "allocation" in policy:
            quota = whole("catch", f) if quota is None else quota
            quotas = {
                name: (measure, share * quota) for name, share in policy["allocation"].items()
            }
            return self.meeting(quotas, {}, year, numbers, policy)
        if quota is not None:
            f = bisect(lambda f: whole(measure, f) - quota, 0, 4)
        named = policy.get("fleets", {})
        fs = self.split(f) | {name: own["f"] for name, own in named.items() if "f" in own}
        quotas = {name: next(iter(own.items())) for name, own in named.items() if "f" not in own}
        return self.meeting(quotas, fs, year, numbers, policy) if quotas else fs

    def project(self, policy, dynamics):
        initial, projection = self.stock["initial"], self.scenario["projection"]
        first, lag = initial["year"], self.stock.get("recruit_lag", self.first)
        numbers = {(sex, i): self.sexes[sex] * initial["numbers"][i] for sex, i in self.fish}
        known, fs = projection.get("known_recruits", {}), self.current
        if first in known:
            numbers = self.with_recruits(numbers, known[first])
        spawned = {first - ago: self.ssb(first, numbers, fs, {}) for ago in range(1, lag)}
        years = []
        for year in range(first, first + projection["years"] + 1):
            now = projection.get("interim", {}).get(year, policy)
            fs = self.decide(now, year, numbers, fs)
            spawned[year] = self.ssb(year, numbers, fs, now)
            years.append(self.figures(year, numbers, fs, now))
            recruits = known.get(year + 1) or self.recruits(
                dynamics, spawned[year + 1 - lag], year + 1
            )
            numbers = self.with_recruits(self.survivors(year, numbers, fs, now), recruits)
        return as_series(years)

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


def as_series(years):
    if isinstance(years[0], dict):
        return {key: as_series([year[key] for year in years]) for key in years[0]}
    return [float(value) for value in years]
