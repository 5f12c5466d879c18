"""A policy in plain words, with the numbers that it was given."""

from collections.abc import Iterator

from fishdsl.engine import levels, named_rules, rules
from fishdsl.engine.levels import BiomassLevel, ShareOf
from fishdsl.engine.named_rules import NamedPhase, NamedRule
from fishdsl.engine.policy import Buffer, CatchLimits, Phase
from fishdsl.phrases import joined, phrase, plural, sentences
from fishdsl.report import digits
from fishdsl.report.content.comparison import Option
from fishdsl.report.document import headed
from fishdsl.results.result import Result
from fishdsl.text import listed, percent

_MOST_PHASES = 4
_MOST_FLEETS = 4


def level_name(level: ShareOf) -> str:
    if level.share == 1:
        return level.name
    return phrase("{share} of {level}", share=percent(level.share), level=level.name)


def adopted_name(result: Result, value: float, use: str) -> str | None:
    """A level that is adopted as a number reaches policies and objectives as that number."""
    adopted = result.scenario.adopted.items()
    names = (name for name, each in adopted if (each.use, each.level) == (use, value))
    return joined("{first}, {second}", names) or None


class PolicyWords:
    def __init__(self, result: Result, option: Option) -> None:
        self.result, self.scenario, self.option = result, result.scenario, option

    def whole(self) -> str:
        """From the year after the interim. A long schedule is cut short."""
        frame = self.scenario.frame
        assert frame
        years = [year for year in self.option.own.settled.years if year in frame.years]
        years = sorted({max(year, frame.interim.stop) for year in (frame.interim.stop, *years)})
        if len(years) == 1:
            return self.in_year(years[0])
        said = [
            phrase("From {year}: {rule}", year=year, rule=self.in_year(year))
            for year in years[:_MOST_PHASES]
        ]
        if later := years[_MOST_PHASES:]:
            said.append(
                plural(
                    "It changes once more, in {year}.",
                    "It changes {count} more times, from {year}.",
                    len(later),
                    year=later[0],
                )
            )
        return sentences(*said)

    def in_year(self, year: int) -> str:
        named = self.scenario.policies[self.option.name].at(year)
        return sentences(*self._parts(named, self.option.own.settled.at(year), year))

    def _parts(self, named: NamedPhase, phase: Phase, year: int) -> Iterator[str]:
        fleets = self.scenario.fleets
        yield self.scenario.gear_words.get(phase.seasons, "")
        yield from self._of_fleets(named, phase)
        if not phase.fleet_rules:
            yield self._rule(named.rule, phase.rule, is_kept_open=_has_floor(phase.limits))
        elif len(phase.fleet_rules) < len(fleets):
            if named.rule == named_rules.ConstantF(levels.CURRENT) and not phase.allocation:
                yield phrase("The other fleets keep today's F.")
            else:
                whole = self._rule(named.rule, phase.rule, is_kept_open=_has_floor(phase.limits))
                yield phrase("The other fleets take their part of this: {rule}", rule=whole)
        if phase.buffer:
            later = (start for start in self.option.own.settled.years if start > year)
            yield _buffer(phase.buffer, range(year, next(later, self.option.own.years[-1] + 1)))
        if phase.allocation:
            shares = (
                f"{name} {percent(float(own))}"
                for name, own in zip(fleets, phase.allocation, strict=False)
            )
            yield phrase("Its shares are {shares}.", shares=listed(shares))
        if phase.limits:
            yield from self._limits(phase.limits)
        if _has_floor(phase.limits) and _can_close(phase.rule):
            yield phrase("Where the rule closes the fishery, no such limit keeps it open.")

    def _of_fleets(self, named: NamedPhase, phase: Phase) -> Iterator[str]:
        quotas = [rule for rule in phase.fleet_rules if isinstance(rule, rules.Quota)]
        measures = {quota.measure for quota in quotas}
        if _MOST_FLEETS < len(quotas) == len(phase.fleet_rules) and len(measures) == 1:
            total = self._quota(rules.Quota(measures.pop(), sum(quota.amount for quota in quotas)))
            yield phrase(
                "Over {count} fleets, each with a quota of its own: {total}",
                count=len(quotas),
                total=total,
            )
            return
        fleets = self.scenario.fleets
        for written, rule in zip(named.fleet_rules, phase.fleet_rules, strict=True):
            fleet = fleets[rule.fleet or 0] if fleets else phrase("the fishery")
            yield phrase("For {fleet}: {rule}", fleet=fleet, rule=self._rule(written, rule))

    def _quota(self, quota: rules.Quota) -> str:
        catch = digits.sized_to_set(float(quota.amount), self.result.units.biomass)
        if quota.measure == "landings":
            return phrase("Land {catch} a year.", catch=catch)
        return phrase("Catch {catch} a year.", catch=catch)

    def _rule(self, named: NamedRule, rule: rules.Rule, *, is_kept_open: bool = False) -> str:
        """`is_kept_open` says whether a limit on the catch can lift an F of zero."""
        match named, rule:
            case named_rules.Rebuild(), rules.SteadyF():
                return self._rebuilding(named, float(rule.f), is_kept_open=is_kept_open)
            case named_rules.ConstantF(), rules.SteadyF():
                if not rule.f and is_kept_open:
                    return phrase("Fish as little as its limits allow.")
                if not rule.f:
                    return phrase("No fishing.")
                return phrase("Fish at an F of {f}.", f=self._f(named, rule))
            case named_rules.ConstantCatch(), rules.Quota():
                return self._quota(rule)
            case _, rules.HarvestRate():
                of = {
                    "biomass": phrase("the stock's weight"),
                    "ssb": phrase("the SSB"),
                    "fishable": phrase("the weight that the gear can catch"),
                }[rule.of]
                return phrase(
                    "Catch {share} of {biomass} each year.",
                    share=percent(float(rule.rate)),
                    biomass=of,
                )
            case named_rules.Ramp(), rules.Ramp():
                return sentences(*self._ramp(named, rule))
            case named_rules.PStar(), rules.BufferedLimit():
                return phrase(
                    "Catch {catch} in {year}, which has a {chance} chance of needing an F above "
                    "{f}. After that, take {share} of the catch at that F.",
                    catch=digits.sized_to_set(float(rule.first_catch), self.result.units.biomass),
                    year=rule.first_year,
                    chance=percent(named.probability),
                    f=self._f(named.f_limit, rule.limit),
                    share=digits.share(float(rule.share)),
                )
        raise TypeError(f"There are no words for {type(rule).__name__}.")

    def _catch(self, value: float) -> str:
        return digits.level(value, self.result.units.biomass)

    def _f(self, named: named_rules.ConstantF, rule: rules.SteadyF) -> str:
        f, multiplier = float(rule.f), named.multiplier
        names = {
            levels.CURRENT: phrase("today's F"),
            levels.INTERIM: phrase("the F of the interim year"),
            levels.FEQUILIBRIUM: phrase("the F that holds the stock steady"),
        }
        if isinstance(named.f, str):
            name: str | None = names.get(named.f, named.f)
        else:
            name = adopted_name(self.result, named.f, "f")
        if name and multiplier != 1:
            name = phrase("{share} of {level}", share=percent(multiplier), level=name)
        return headed(digits.rate(f), name)

    def _ssb(self, named: BiomassLevel | None, value: float, use: str = "ssb") -> str:
        unit = self.scenario.ssb_unit if use == "ssb" else self.result.units.biomass
        name = adopted_name(self.result, value, use)
        if name is None and isinstance(named, ShareOf):
            name = level_name(named)
        return headed(digits.level(value, unit), name)

    def _ramp(self, named: named_rules.Ramp, rule: rules.Ramp) -> Iterator[str]:
        upper = self._ssb(named.upper, float(rule.upper))
        lower = self._ssb(named.lower, float(rule.lower))
        f = self._f(named.target, rule.target)
        yield phrase("Fish at an F of {f} while SSB is above {upper}.", f=f, upper=upper)
        if rule.on_catch:
            floor = self._catch(float(rule.floor))
            yield phrase(
                "Below that, cut the catch, down to {floor} at an SSB of {lower}.",
                floor=floor,
                lower=lower,
            )
        elif rule.floor or rule.lower:
            floor = digits.rate(float(rule.floor)) if rule.floor else "0"
            yield phrase(
                "Below that, cut F, down to {floor} at an SSB of {lower}.", floor=floor, lower=lower
            )
        else:
            yield phrase("Below that, cut F in proportion to SSB.")
        if rule.least_next_ssb is not None:
            least = self._ssb(named.least_next_ssb, float(rule.least_next_ssb))
            yield phrase("Cut it further if next year's SSB would be below {ssb}.", ssb=least)
        if rule.lag:
            yield plural(
                "It goes by the SSB of the year before.",
                "It goes by the SSB of {count} years before.",
                rule.lag,
            )

    def _rebuilding(self, plan: named_rules.Rebuild, f: float, *, is_kept_open: bool) -> str:
        solved = self.option.own.rebuild
        level = solved and solved.year == plan.year and (solved.ssb or solved.biomass)
        if level:
            target = self._ssb(plan.level, level, plan.of)
        elif isinstance(plan.level, ShareOf):
            target = level_name(plan.level)
        else:
            target = self._ssb(None, plan.level, plan.of)
        values = {
            "what": "SSB" if plan.of == "ssb" else phrase("biomass"),
            "target": target,
            "year": plan.year,
        }
        if not f and is_kept_open:
            return phrase(
                "Fish as little as its limits allow, and even so {what} may not reach {target} "
                "in {year}.",
                **values,
            )
        if not f:
            return phrase(
                "No fishing, and even so {what} may not reach {target} in {year}.", **values
            )
        if not self.result.is_random:
            return phrase(
                "Fish at an F of {f}, the highest that brings {what} to {target} in {year}.",
                f=digits.rate(f),
                **values,
            )
        return phrase(
            "Fish at an F of {f}, the highest that brings {what} to {target} in {year} with a "
            "chance of {chance}.",
            f=digits.rate(f),
            chance=percent(plan.probability),
            **values,
        )

    def _limits(self, limits: CatchLimits) -> Iterator[str]:
        if limits.max_change is not None:
            share = percent(float(limits.max_change))
            yield phrase("The catch changes by at most {share} a year.", share=share)
        if limits.least is not None:
            yield phrase("The catch is at least {catch}.", catch=self._catch(float(limits.least)))
        if limits.most is not None:
            yield phrase("The catch is at most {catch}.", catch=self._catch(float(limits.most)))


def _has_floor(limits: CatchLimits | None) -> bool:
    return limits is not None and (limits.max_change is not None or bool(limits.least))


def _can_close(rule: rules.Rule) -> bool:
    if not isinstance(rule, rules.Ramp):
        return False
    return rule.least_next_ssb is not None or bool(rule.lower and not rule.floor)


def _buffer(buffer: Buffer, years: range) -> str:
    first, *later = (float(buffer.share.at(year)) for year in years)
    share = percent(first)
    if buffer.on_catch:
        said = phrase("Then take {share} of that catch, as a buffer.", share=share)
    else:
        said = phrase("Then take {share} of that F, as a buffer.", share=share)
    changed = next((index for index, own in enumerate(later) if own != first), None)
    if changed is None:
        return said
    shares = digits.span(later[changed:], percent)
    change = phrase("From {year} that share is {share}.", year=years[changed + 1], share=shares)
    return sentences(said, change)
