"""The plain second implementation of policies, written from the manual. Nothing is random."""

import math
from typing import NamedTuple

from plain_fishery import AS_TODAY, Fishery, in_year

MAX_F = 4


def root(function, low, high):
    """Where a function that rises is zero, or else the nearer bound. By the Illinois method."""
    below, above, side = function(low), function(high), 0
    if below >= 0 or above <= 0:
        return low if below >= 0 else high
    for _ in range(200):
        middle = (low * above - high * below) / (above - below)
        value = function(middle)
        if value == 0 or high - low < 1e-12 * high:
            break
        if value > 0:
            high, above, below, side = middle, value, below / (2 if side > 0 else 1), 1
        else:
            low, below, above, side = middle, value, above / (2 if side < 0 else 1), -1
    return middle


class Year(NamedTuple):
    """The stock at the start of a year, and what is remembered of the years before."""

    fishery: Fishery
    dynamics: dict
    year: int
    numbers: dict
    spawned: dict  # SSB by year
    last_fs: dict
    last_policy: dict
    last_catch: float | None

    def whole(self, measure, fs, policy):
        return self.fishery.whole(measure, self.year, self.numbers, fs, policy)

    def ssb(self, fs, policy):
        return self.fishery.ssb(self.year, self.numbers, fs, policy)

    def ssb_under_last_f(self):
        gear_year = max(self.year - 1, self.fishery.stock["initial"]["year"])
        return self.fishery.ssb(self.year, self.numbers, self.last_fs, self.last_policy, gear_year)

    def following(self, fs, policy):
        fishery, year = self.fishery, self.year + 1
        spawned = self.spawned | {self.year: self.ssb(fs, policy)}
        left = fishery.survivors(self.year, self.numbers, fs, policy)
        catch = self.whole("catch", fs, policy)
        after = Year(fishery, self.dynamics, year, left, spawned, fs, policy, catch)
        lag = fishery.stock.get("recruit_lag", fishery.first)
        parents = spawned[year - lag] if lag else after.ssb_under_last_f()
        known = fishery.scenario["projection"].get("known_recruits", {})
        recruits = known.get(year, fishery.recruits(self.dynamics, parents, year))
        return after._replace(numbers=fishery.with_recruits(left, recruits))


def first_year(fishery, dynamics):
    initial = fishery.stock["initial"]
    year, known = initial["year"], fishery.scenario["projection"].get("known_recruits", {})
    numbers = {(sex, i): fishery.sexes[sex] * initial["numbers"][i] for sex, i in fishery.fish}
    if year in known:
        numbers = fishery.with_recruits(numbers, known[year])
    now = Year(
        fishery, dynamics, year, numbers, {}, fishery.current, AS_TODAY, initial.get("catch")
    )
    unknown = dict.fromkeys(range(year - 9, year), now.ssb_under_last_f())
    return now._replace(spawned=unknown | initial.get("past_ssb", {}))


class Quota(NamedTuple):
    """For fleets whose Fs keep the ratio of `efforts`."""

    efforts: dict
    measure: str
    size: float

    def taken(self, now, fs, policy):
        taken = now.fishery.taken(now.year, now.numbers, fs, policy)
        return sum(taken[name][self.measure] for name in self.efforts)

    def met(self, now, fs, policy):
        def at(f):
            highest = max(self.efforts.values())
            return fs | {name: f * own / highest for name, own in self.efforts.items()}

        return at(root(lambda f: self.taken(now, at(f), policy) - self.size, 0, MAX_F))


def meeting(now, quotas, fs, policy):
    """Each quota is met in turn, over and over."""
    fs = dict.fromkeys(now.fishery.fleets, 0) | fs
    for _ in range(200):
        before = fs
        for quota in quotas:
            fs = quota.met(now, fs, policy)
        if len(quotas) < 2 or all(math.isclose(fs[k], before[k], rel_tol=1e-10) for k in fs):
            break
    return fs


def harvested(now, policy):
    fishery, year = now.fishery, now.year
    if policy["of"] == "biomass":
        return fishery.biomass(year, now.numbers)
    if policy["of"] == "ssb":
        return fishery.ssb(year, now.numbers, now.last_fs, policy, at_start=True)
    joint = {
        fish: sum(
            f * fishery.rates(name, year, fish, policy)[0] for name, f in fishery.current.items()
        )
        for fish in fishery.fish
    }
    peak = max(joint.values())
    return fishery.biomass(year, {fish: n * joint[fish] / peak for fish, n in now.numbers.items()})


def ramped(now, policy, f):
    """What a rule sets: ("f" or "catch", its size)."""
    fishery, lag = now.fishery, policy.get("lag", 0)
    ssb = now.spawned[now.year - lag] if lag else now.ssb_under_last_f()
    if policy["rule"] == "ices":
        f *= min(1, ssb / policy["trigger"])

        def lacking(f):
            fs = fishery.split(f)
            return policy["zero_below"] - now.following(fs, policy).ssb(fs, policy)

        return "f", root(lacking, 0, f) if "zero_below" in policy else f
    lower, upper, floor = policy.get("lower", 0), policy["upper"], policy.get("floor", 0)
    share = min(1, max(0, (ssb - lower) / (upper - lower)))
    if policy.get("shape") == "forty_ten" and lower < ssb < upper:
        share *= upper / ssb
    measure = policy.get("acts_on", "f")
    target = f if measure == "f" else now.whole("catch", fishery.split(f), policy)
    return measure, floor + (target - floor) * share


def asked(now, policy):
    """The rule's F, catch or landings, after any buffer, and whether it closed the fishery."""
    fishery = now.fishery
    measure = next((key for key in ("catch", "landings") if key in policy), "f")
    size = policy.get(measure, sum(fishery.current.values())) * policy.get("multiplier", 1)
    if "harvest_rate" in policy:
        measure, size = "catch", policy["harvest_rate"] * harvested(now, policy)
    if "rule" in policy:
        measure, size = ramped(now, policy, size)
    is_closed = "rule" in policy and size == 0
    if "buffer" in policy:
        is_on_f = (
            policy.get("buffer_on", "f" if "f" in policy or measure == "f" else "catch") == "f"
        )
        if is_on_f and measure != "f":
            fs = meeting(now, [Quota(fishery.current, measure, size)], {}, policy)
            measure, size = "f", sum(fs.values())
        elif measure == "f" and not is_on_f:
            measure, size = "catch", now.whole("catch", fishery.split(size), policy)
        size *= in_year(policy["buffer"], now.year)
    return measure, size, is_closed


def by_the_rule(now, policy, measure, size):
    """Each fleet's F, before any fleet is told otherwise."""
    fishery = now.fishery
    if "allocation" in policy:
        if measure == "f":
            measure, size = "catch", now.whole("catch", fishery.split(size), policy)
        shares = policy["allocation"].items()
        quotas = [Quota({name: 1}, measure, share * size) for name, share in shares]
        return meeting(now, quotas, {}, policy)
    if measure == "f":
        return fishery.split(size)
    return meeting(now, [Quota(fishery.current, measure, size)], {}, policy)


def with_named_fleets(now, policy, fs):
    fs, quotas = dict(fs), []
    for name, own in policy.get("fleets", {}).items():
        key = next(key for key in ("f", "catch", "landings") if key in own)
        size = now.fishery.current[name] if own[key] == "current" else own[key]
        size *= own.get("multiplier", 1)
        if key == "f":
            fs[name] = size
        else:
            quotas.append(Quota({name: 1}, key, size))
    return meeting(now, quotas, fs, policy)


def within_limits(catch, policy, last_catch):
    if "max_catch_change" in policy and last_catch:
        change = policy["max_catch_change"] * last_catch
        catch = min(max(catch, last_catch - change), last_catch + change)
    return min(max(catch, policy.get("min_catch", 0)), policy.get("max_catch", math.inf))


def limited(now, policy, allowed, fs):
    """Catches are scaled to the limit. Named fleets keep theirs while the others can bear it."""
    taken = now.fishery.taken(now.year, now.numbers, fs, policy)

    def in_proportion(catches, whole):
        shares = {name: catch / sum(catches.values()) for name, catch in catches.items() if catch}
        return [Quota({name: 1}, "catch", whole * share) for name, share in shares.items()]

    named = {name: taken[name]["catch"] for name in policy.get("fleets", {})}
    kept = min(allowed, sum(named.values()))
    quotas = in_proportion(named, kept)
    if "allocation" in policy and not named:
        catches = {name: own["catch"] for name, own in taken.items()}
        quotas += in_proportion(catches if any(fs.values()) else policy["allocation"], allowed)
    else:
        if not any(f for name, f in fs.items() if name not in named):
            fs = by_the_rule(now, policy, "catch", 1e-6)  # the ratio in which they would fish
        others = {name: f for name, f in fs.items() if name not in named}
        quotas += [Quota(others, "catch", allowed - kept)] if any(others.values()) else []
    return meeting(now, quotas, {}, policy)


def decide(now, policy, last_catch):
    """Each fleet's F."""
    measure, size, is_closed = asked(now, policy)
    fs = with_named_fleets(now, policy, by_the_rule(now, policy, measure, size))
    catch = now.whole("catch", fs, policy)
    allowed = catch if is_closed else within_limits(catch, policy, last_catch)
    return fs if allowed == catch else limited(now, policy, allowed, fs)


def phases(scenario, policy):
    """What is done in each year."""
    first, projection = scenario["stock"]["initial"]["year"], scenario["projection"]
    schedule = {"by_year": policy.get("schedule", {first: policy})}
    return {
        year: projection.get("interim", {}).get(year) or in_year(schedule, year)
        for year in range(first, first + projection["years"] + 1)
    }


def follow(fishery, by_year, dynamics):
    scenario, now, years = fishery.scenario, first_year(fishery, dynamics), []
    advice_year = now.year + len(scenario["projection"].get("interim", {}))
    for year, policy in by_year.items():
        last_tac = scenario.get("advice", {}).get("last_tac") if year == advice_year else None
        fs = decide(now, policy, last_tac or now.last_catch)
        years.append(fishery.figures(year, now.numbers, fs, policy))
        now = now.following(fs, policy)
    return as_series(years)


def rebuilding(fishery, by_year, dynamics, plan):
    """The years of the plan get the highest constant F that reaches its target."""
    measure = "ssb" if "ssb" in plan else "biomass"

    def at(f):
        return {
            year: policy | {"f": f} if policy.get("rebuild") == plan else policy
            for year, policy in by_year.items()
        }

    def lacking(f):
        until = {year: policy for year, policy in at(f).items() if year <= plan["year"]}
        return plan[measure] - follow(fishery, until, dynamics)[measure][-1]

    most = MAX_F / max(fishery.split(1).values())
    f = root(lacking, 0, most)
    return at(f) if f < most else None


def project(fishery, policy, dynamics):
    """It may hold one rebuilding plan. A target that every F meets leaves it undefined."""
    by_year = phases(fishery.scenario, policy)
    if plan := next((own["rebuild"] for own in by_year.values() if "rebuild" in own), None):
        by_year = rebuilding(fishery, by_year, dynamics, plan)
    return follow(fishery, by_year, dynamics) if by_year else {"f": None}


def catch_to_set(scenario, series, year):
    """With nothing random, it is what the policy takes in the advice year."""
    index = year - scenario["stock"]["initial"]["year"]
    option = {key: series[key][index] for key in ("f", "catch", "landings", "discards", "ssb")}
    option |= {"year": year, "next_ssb": series["ssb"][index + 1]}
    time = in_year(scenario["stock"].get("spawning_time", 0), year)
    affected = index if (time["fishing"] if isinstance(time, dict) else time) else index + 1
    if affected:
        option["ssb_change"] = series["ssb"][affected] / series["ssb"][affected - 1] - 1
    for key, change in (("last_tac", "tac_change"), ("last_advice", "advice_change")):
        if last := scenario.get("advice", {}).get(key):
            option[change] = option["catch"] / last - 1
    if blim := scenario.get("adopted", {}).get("Blim"):
        option["risk"] = float(series["ssb"][affected] < blim * (1 - 1e-7))
    return option


def as_series(years):
    if isinstance(years[0], dict):
        return {key: as_series([year[key] for year in years]) for key in years[0]}
    return [float(value) for value in years]
