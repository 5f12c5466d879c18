"""Resolve the `policies` section, and the interim years that come before every policy."""

from itertools import pairwise

from fishdsl.engine import levels
from fishdsl.engine.named_rules import (
    ConstantCatch,
    ConstantF,
    NamedPhase,
    NamedPolicy,
    NamedRule,
    Rebuild,
    ShareOfBiomass,
)
from fishdsl.engine.policy import Buffer, CatchLimits
from fishdsl.engine.timeline import Timeline
from fishdsl.phrases import phrase
from fishdsl.problems import AlreadyReported, KeyPath
from fishdsl.records import record
from fishdsl.resolve.context import Context, needed
from fishdsl.resolve.management.frame import INTERIM, Frame
from fishdsl.resolve.management.options import OptionReader, Options
from fishdsl.resolve.years import number_timeline, year_keys
from fishdsl.spec import policies as spec
from fishdsl.text import listed, quoted

Phases = dict[int, NamedPhase]
_NONE_SHARED = Options()


@record
class PolicyReader:
    context: Context
    options: OptionReader
    frame: Frame | None  # None where it is faulty

    def interim(self) -> Phases:
        written, phases = self.context.written.projection.interim, {}
        for year, key in year_keys(self.context, INTERIM, written).items():
            if isinstance(written[key], spec.Rebuild):
                text = "is a rebuilding plan, which depends on later years and so is not settled."
                raise self.context.error((*INTERIM, key), text, "Give its F or its catch.")
            phases[year] = self._phase((*INTERIM, key), written[key], year, _NONE_SHARED)
        return phases

    def policy(self, path: KeyPath, written: spec.Options, interim: Phases | None) -> NamedPolicy:
        if isinstance(written, spec.Schedule):
            own = self._schedule(path, written)
        else:
            first = self.frame.interim.stop if self.frame else 0
            own = {first: self._phase(path, written, first, _NONE_SHARED)}
        return Timeline.of(needed(interim) | own)

    def _schedule(self, path: KeyPath, written: spec.Schedule) -> Phases:
        shared, phases = self.options.options(path, written), {}
        path = (*path, "schedule")
        places = {
            year: (*path, key)
            for year, key in year_keys(self.context, path, written.schedule).items()
        }
        for year, at in places.items():
            with self.context.attempt():
                phases[year] = self._phase(at, written.schedule[str(at[-1])], year, shared)
        if len(phases) < len(places):
            raise AlreadyReported
        self._check_order(phases, places, needed(self.frame))
        return phases

    def _check_order(self, phases: Phases, places: dict[int, KeyPath], frame: Frame) -> None:
        first, start = min(phases), frame.interim.stop
        if first > start:
            whole = "the advice" if frame.interim else "the projection"
            text = f"The schedule starts in {first}, but {whole} in {start}."
            raise self.context.error(places[first], text, f"Add an entry for {start}.")
        if frame.interim and first < start:
            text = f"is settled already: `projection.interim` runs to {start - 1}."
            raise self.context.error(places[first], text, f"Start the schedule in {start}.")
        for year in phases:
            if year > (last := frame.years[-1]):
                text = phrase(
                    "{key} starts after the last year, {last}, so it does nothing.", last=last
                )
                self.context.warn(places[year], text)
        plans = [(year, p.rule) for year, p in phases.items() if isinstance(p.rule, Rebuild)]
        for (_, earlier), (year, later) in pairwise(plans):
            if later != earlier and year <= earlier.year:
                text = f"starts before an earlier plan's target year, {earlier.year}."
                raise self.context.error(places[year], text)

    def _phase(
        self, path: KeyPath, written: spec.Options, year: int, shared: Options
    ) -> NamedPhase:
        rule, is_sound = None, False
        with self.context.attempt():
            rule, is_sound = self.options.rules.rule(path, written, year), True
        options = self.options.options(path, written).over(shared)
        limits = self._limits(path, options)
        if not is_sound:
            raise AlreadyReported
        fleets = range(len(self.options.fishery.gears))
        if len(fleets) > 1:
            self._check_fleets(path, rule, options)
        if rule is None:
            has_current = any(f is not None for f in self.options.fishery.current_fs)
            rule = ConstantF(levels.CURRENT if has_current else 0.0)
        shares = options.allocation
        return NamedPhase(
            seasons=self.options.seasons(options),
            rule=rule,
            buffer=self._buffer(path, written, rule, year),
            allocation=tuple(shares.get(fleet, 0.0) for fleet in fleets) if shares else None,
            fleet_rules=options.fleet_rules or (),
            limits=limits,
        )

    def _limits(self, path: KeyPath, options: Options) -> CatchLimits | None:
        change, least, most = options.max_catch_change, options.min_catch, options.max_catch
        if least is not None and most is not None and least > most:
            text = f"has a min_catch of {least:g}, above its max_catch of {most:g}."
            raise self.context.error(path, text)
        if (change, least, most) == (None, None, None):
            return None
        advice, last_tac = self.context.written.advice, None
        if advice and advice.last_tac is not None:
            last_tac = (needed(self.frame).advice_year, advice.last_tac)
        return CatchLimits(max_change=change, least=least, most=most, last_tac=last_tac)

    def _buffer(
        self, path: KeyPath, written: spec.Options, rule: NamedRule, year: int
    ) -> Buffer | None:
        if not isinstance(written, spec.Buffered) or written.buffer is None:
            return None
        first = max(year, needed(self.frame).years.start)
        share = number_timeline(self.context, (*path, "buffer"), written.buffer, first)
        if 0 < (least := min(share.values)) <= 0.35:
            text = phrase(
                "{key} multiplies what the rule gives, so {share:g} cuts it by {cut:.0%}.",
                share=least,
                cut=1 - least,
            )
            self.context.warn(
                (*path, "buffer"),
                text,
                phrase("For a cut of {cut:.0%}, write {share:g}.", cut=least, share=1 - least),
            )
        is_quota = isinstance(rule, ConstantCatch | ShareOfBiomass)
        on_catch = is_quota if written.buffer_on is None else written.buffer_on == "catch"
        return Buffer(Timeline(share.years, share.values), on_catch)

    def _check_fleets(self, path: KeyPath, rule: NamedRule | None, options: Options) -> None:
        """The stock's F is split by `current_f`, so a fleet without one must be named."""
        fishery = self.options.fishery
        named = {fleet_rule.fleet for fleet_rule in options.fleet_rules or ()}
        if len(named) == len(fishery.names):
            if rule is not None:
                self.context.warn(
                    path, phrase("{key} names every fleet, so its own rule does nothing.")
                )
            return
        target = getattr(rule, "target", rule)
        is_closure = target in (
            ConstantF(0.0),
            ConstantCatch("catch", 0.0),
            ConstantCatch("landings", 0.0),
        )
        if is_closure or (isinstance(target, ConstantF) and target.f == levels.INTERIM):
            return
        is_rate = isinstance(rule, ShareOfBiomass) and rule.of != "fishable"
        needs_no_f = is_rate or isinstance(rule, ConstantCatch)
        if options.allocation and (needs_no_f or any(fishery.current_fs)):
            return
        lacking = [
            name
            for index, (name, f) in enumerate(zip(fishery.names, fishery.current_fs, strict=True))
            if index not in named and (f is None or not (rule is None or any(fishery.current_fs)))
        ]
        if lacking:
            text = f"does not say what {listed(map(quoted, lacking))} should do."
            mend = "Give each a `current_f`, 0 if it does not fish, or name it under `fleets`."
            if None not in fishery.current_fs:
                mend = "Every `current_f` is 0, so none tells how F is shared. Name the fleets."
            raise self.context.error(path, text, mend)
