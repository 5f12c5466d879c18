"""A slow, plain second implementation of the population model. It shares no code with fishdsl.

It takes a scenario as a dictionary in which every at-age value is a list, weights are in kg,
numbers in thousands and biomass in tonnes, so that no factor is needed.
"""

import math


def bisect(function, low, high):
    """The root of a function that changes sign once between low and high."""
    rising = function(high) > function(low)
    for _ in range(80):
        middle = (low + high) / 2
        if (function(middle) > 0) == rising:
            high = middle
        else:
            low = middle
    return (low + high) / 2


def maximise(function, low, high):
    for _ in range(80):
        left, right = low + (high - low) / 3, high - (high - low) / 3
        low, high = (left, high) if function(left) < function(right) else (low, right)
    return (low + high) / 2


class Model:
    def __init__(self, stock, dynamics=None, max_f=4):
        self.stock, self.dynamics, self.max_f = stock, dynamics, max_f
        self.first, self.plus = stock["ages"]["first"], stock["ages"]["plus_group"]
        self.size = stock["ages"]["last"] - self.first + 1
        self.m, self.selectivity = stock["natural_mortality"], stock["selectivity"]
        self.weight, self.female = stock["weight"], stock.get("female_fraction", 0.5)
        self.mature_weight = [w * p for w, p in zip(self.weight, stock["maturity"], strict=True)]
        fecundity = stock.get("fecundity", self.weight)
        self.eggs = [self.female * e * p for e, p in zip(fecundity, stock["maturity"], strict=True)]

    def z(self, index, f):
        return self.m[index] + f * self.selectivity[index]

    def spawning(self, per_fish, numbers, f):
        time = self.stock.get("spawning_time", 0)
        return sum(n * per_fish[i] * math.exp(-time * self.z(i, f)) for i, n in enumerate(numbers))

    def catch(self, numbers, f):
        weight, total = self.stock.get("catch_weight", self.weight), 0
        for i, n in enumerate(numbers):
            z = self.z(i, f)
            total += n * weight[i] * f * self.selectivity[i] / z * (1 - math.exp(-z))
        return total

    def one_recruit(self, f, growth=1):
        """Numbers at age, with a plus group followed year by year until none are left."""
        numbers, alive, age = [0.0] * self.size, 1.0, 0
        while age < self.size or (self.plus and alive > 1e-15 * numbers[-1]):
            index = min(age, self.size - 1)
            numbers[index] += alive
            alive *= math.exp(-self.z(index, f)) / growth
            age += 1
        return numbers

    def spr(self, f):
        return self.spawning(self.mature_weight, self.one_recruit(f), f)

    def ypr(self, f):
        return self.catch(self.one_recruit(f), f)

    def f_at_spr(self, share):
        return bisect(lambda f: self.spr(f) - share * self.spr(0), 0, self.max_f)

    def f01(self):
        def slope(f):
            return (self.ypr(f + 1e-5) - self.ypr(f - 1e-5)) / 2e-5

        return bisect(lambda f: slope(f) - slope(0) / 10, 0, self.max_f)

    def first_year_survival(self):
        if "first_year_survival" in self.dynamics:
            return self.dynamics["first_year_survival"]
        growth, f = self.dynamics["lambda"], self.stock["current_f"]
        return growth**self.first / self.spawning(self.eggs, self.one_recruit(f, growth), f)

    def recruits(self, spawners):
        d = self.dynamics
        if d["model"] == "leslie":
            return self.first_year_survival() * spawners
        if d["model"] == "constant":
            return d["recruits"]
        if d["model"] == "hockey_stick":
            return d["plateau"] * min(1, spawners / d["breakpoint"])
        h, r0 = d["steepness"], d["r0"]
        depletion = spawners / (r0 * self.spr(0))
        if d["model"] == "ricker":
            return r0 * depletion * (5 * h) ** (1.25 * (1 - depletion))
        return 4 * h * r0 * depletion / (1 - h + (5 * h - 1) * depletion)

    def steady_ssb(self, f):
        """Under a curve: the SSB whose recruits give that SSB again."""
        spr = self.spr(f)
        if self.recruits(1e-9) * spr <= 1e-9:
            return 0
        return bisect(lambda ssb: self.recruits(ssb) * spr / ssb - 1, 1e-9, 1e9)

    def steady_catch(self, f):
        return self.steady_ssb(f) * self.ypr(f) / self.spr(f)

    def f_for(self, numbers, catch):
        if self.catch(numbers, self.max_f) < catch:
            return self.max_f
        return bisect(lambda f: self.catch(numbers, f) - catch, 0, self.max_f) if catch else 0

    def decide(self, policy, numbers, read, last_catch):
        """This year's F. Policies name numbers only."""
        closed, rule, f = False, policy.get("rule"), policy.get("f", 0)
        if rule == "ices":
            f *= min(1, read / policy["trigger"])
        catch = policy.get("catch", self.catch(numbers, f))
        if rule == "forty_ten":
            b = read / self.steady_ssb(0)
            share = min(1, max(0, (0.4 / b) * (b - 0.1) / 0.3))
            catch, closed = catch * share, share == 0
        if rule == "ramp":
            place = min(1, max(0, (read - policy["lower"]) / (policy["upper"] - policy["lower"])))
            floor = policy.get("floor", 0)
            closed = place == 0 and floor == 0
            if policy.get("acts_on") == "catch":
                catch = floor + (catch - floor) * place
            else:
                catch = self.catch(numbers, floor + (f - floor) * place)
        if "max_catch_change" in policy and last_catch:
            change = policy["max_catch_change"] * last_catch
            catch = min(max(catch, last_catch - change), last_catch + change)
        catch = min(max(catch, policy.get("min_catch", 0)), policy.get("max_catch", math.inf))
        return 0 if closed else self.f_for(numbers, catch)

    def project(self, policy, years):
        initial, leslie = self.stock["initial"], self.dynamics["model"] == "leslie"
        per_fish = self.eggs if leslie else self.mature_weight
        numbers, f = list(initial["numbers"]), self.stock.get("current_f", 0)
        last_catch, past = initial.get("catch"), initial.get("past_ssb", {})
        first_ssb = self.spawning(self.mature_weight, numbers, f)
        spawned = {
            -ago: past.get(initial["year"] - ago, self.spawning(per_fish, numbers, f))
            for ago in range(1, self.first)
        }
        series = {"f": [], "biomass": [], "ssb": [], "catch": [], "recruits": []}
        for year in range(years + 1):
            now = policy
            if "schedule" in policy:
                starts = [start for start in policy["schedule"] if start <= initial["year"] + year]
                now = policy["schedule"][max(starts)]
            read = self.spawning(self.mature_weight, numbers, f)
            if now.get("lag"):
                read = series["ssb"][year - now["lag"]] if year >= now["lag"] else first_ssb
            f = now["f"] if list(now) == ["f"] else self.decide(now, numbers, read, last_catch)
            last_catch = self.catch(numbers, f)
            series["f"].append(f)
            series["biomass"].append(sum(n * w for n, w in zip(numbers, self.weight, strict=True)))
            series["ssb"].append(self.spawning(self.mature_weight, numbers, f))
            series["catch"].append(last_catch)
            series["recruits"].append(numbers[0])
            spawned[year] = self.spawning(per_fish, numbers, f)

            crowding = 1 + self.dynamics.get("alpha", 0) * self.female * sum(numbers)
            spawned = {when: value / crowding for when, value in spawned.items()}
            left = [n * math.exp(-self.z(i, f)) / crowding for i, n in enumerate(numbers)]
            numbers = [0, *left[:-1]]
            numbers[-1] += left[-1] if self.plus else 0
            if self.first == 0:
                spawned[year + 1] = self.spawning(per_fish, numbers, f)
            numbers[0] = self.recruits(spawned[year + 1 - self.first])
        return series
