"""Read the names of F and biomass levels, adopted ones included."""

from typing import Literal, NamedTuple

from fishdsl.engine import levels
from fishdsl.engine.levels import BiomassLevel, FLevel, ShareOf
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context, needed, sound
from fishdsl.resolve.management.frame import Frame
from fishdsl.resolve.management.level_names import (
    BIOMASS_NAMES,
    compact,
    computed_biomass,
    computed_f,
    likely_use,
    split_share,
    sure_kind,
)
from fishdsl.text import quoted, runs

Use = Literal["f", "ssb", "biomass", "catch"]
_PAST_CATCHES = ("last_tac", "last_advice")


class Adopted(NamedTuple):
    kind: str | None  # "f" or "biomass"; None where neither its name nor its use surely tells
    level: FLevel | BiomassLevel
    use: Use | None  # what it is a level of, as far as its use or its name suggests


class Levels:
    def __init__(self, context: Context, max_f: float) -> None:
        self.context, self.max_f = context, max_f
        self.highest_f = max_f  # of the whole stock, which is more where fleets share it
        self.frame: Frame | None = None  # known once the years before the advice are read
        self.frame_is_faulty = False
        self.names: dict[str, str] = {}
        self.kinds: dict[str, str] = {}
        self.uses: dict[str, Use] = {}
        self.computed_used: list[str] = []
        self.is_faulty = True
        with context.attempt():
            for name in context.written.adopted:
                if self.names.setdefault(compact(name), name) != name:
                    twin = quoted(self.names[compact(name)])
                    text = f"repeats {twin}; letter case and spaces do not set names apart."
                    context.found.errors.append(context.problem(("adopted", name), text))
                if kind := sure_kind(name):
                    self.kinds[name] = kind
            self.is_faulty = False

    def f(self, path: KeyPath, value: float | str, *, of_one_fleet: bool = False) -> FLevel:
        if isinstance(value, str) and (name := self._adopted(path, value, "f")):
            self._spelt(path, name)
            path, value = ("adopted", name), sound(self.context.written.adopted[name])
        if not isinstance(value, str):
            if value > (highest := self.max_f if of_one_fleet else self.highest_f):
                text = f"is {value:g}, above the highest F, {highest:g}."
                raise self.context.error(path, text, "Check it, or raise `projection.max_f`.")
            return value
        if (name := computed_f(value)) is None:
            text = f"is {quoted(value)}, which is neither a number nor a known F."
            raise self.context.error(path, text, self._mend_for_f(value))
        if name == levels.CURRENT:
            self._need_current_f(path)
        if name == levels.INTERIM and not ((frame := self._frame()) and frame.interim):
            mend = "It is the F of the last year under `projection.interim`, for the years after."
            raise self.context.error(path, "is interim, but no interim year comes before it.", mend)
        if name in levels.ONLY_SIMULATED:
            self._need_simulation(path, name)
        self.computed_used.append(name)
        self._spelt(path, name)
        return name

    def _frame(self) -> Frame | None:
        return needed(self.frame) if self.frame_is_faulty else self.frame

    def _mend_for_f(self, written: str) -> str:
        from fishdsl.resolve.management.level_mends import mend_for_f

        return mend_for_f(written, self._adopted_names("f"))

    def _need_simulation(self, path: KeyPath, name: str) -> None:
        simulate = getattr(self.context.written.long_term, "simulate", None)
        if simulate is None:
            mend = f"Add `long_term: {{simulate: {{}}}}`, or give {name} under `adopted`."
            raise self.context.error(path, f"is {name}, which only a simulation can find.", mend)
        if "blim" not in self.names:
            raise self.context.error(path, f"is {name}, which needs `Blim` under `adopted`.")
        if name == levels.FP05_WITH_TRIGGER and simulate.trigger is None:
            raise self.context.error(path, f"is {name}, which needs `long_term.simulate.trigger`.")

    def _need_current_f(self, path: KeyPath) -> None:
        written = self.context.written
        owners = map(sound, written.fleets.values()) if written.fleets else [written.stock]
        if all(owner and owner.current_f is None for owner in owners):
            whose = "no fleet has a" if written.fleets else "the stock has no"
            raise self.context.error(path, f"is current, but {whose} `current_f`.", "Add it.")

    def biomass(self, path: KeyPath, value: float | str, use: Use = "ssb") -> BiomassLevel:
        if not isinstance(value, str):
            return value
        share, base = (1.0, value) if compact(value) in self.names else split_share(value)
        level: BiomassLevel
        if name := self._adopted(path, base, use):
            level = self.biomass(("adopted", name), sound(self.context.written.adopted[name]), use)
        elif name := computed_biomass(base):
            level = self._computed(path, name, use)
        elif use == "catch" and compact(base) in _PAST_CATCHES:
            name = compact(base)
            level = self._past_catch(path, name)
        else:
            text = f"is {quoted(value)}, which is neither a number nor a known "
            text += "catch." if use == "catch" else "biomass."
            raise self.context.error(path, text, self._mend_for_biomass(share, base, use))
        self._spelt(path, name if share == 1 else f"{100 * share:.12g}% {name}")
        return (
            level._replace(share=share * level.share)
            if isinstance(level, ShareOf)
            else share * level
        )

    def _mend_for_biomass(self, share: float, base: str, use: Use) -> str:
        from fishdsl.resolve.management.level_mends import mend_for_biomass

        computed = (*_PAST_CATCHES, levels.MSY) if use == "catch" else BIOMASS_NAMES
        return mend_for_biomass(share, base, computed, self._adopted_names("biomass"))

    def _computed(self, path: KeyPath, name: str, use: Use) -> BiomassLevel:
        stock = self.context.written.stock
        is_ssb = name != levels.MSY
        if stock and stock.spawners == "eggs" and is_ssb != (use == "ssb"):
            own, wanted = ("eggs", "a weight") if is_ssb else ("weight", "a number of eggs")
            raise self.context.error(path, f"needs {wanted}, but {name} is in {own} here.")
        if not is_ssb and use != "catch":
            text = phrase(
                "{key} is a share of MSY, which is a catch, where a size of the stock is needed."
            )
            self.context.warn(
                path, text, phrase("For the SSB that yields 60% of it, write SSB at 60% MSY.")
            )
        if (year := levels.year_of_ssb(name)) is None:
            return ShareOf(name)
        if (frame := self._frame()) is None:
            raise self.context.error(path, f"cannot name {name} here.", "Write it as a number.")
        if year in frame.past_ssb:
            return frame.past_ssb[year]
        if year not in (unchanged := frame.years_of_unchanged_ssb):
            known = sorted({*(y for y in frame.past_ssb if y > year - 20), *unchanged})
            if year < frame.years.start:
                why, mend = "is not known", "Give it under `stock.initial.past_ssb`."
            else:
                why = "depends on the policy"
                mend = f"Name {runs(known)}." if known else "Name a year that `past_ssb` gives."
            raise self.context.error(path, f"names the SSB of {year}, which {why}.", mend)
        return ShareOf(name)

    def _past_catch(self, path: KeyPath, name: str) -> float:
        value: float | None = getattr(self.context.written.advice, name, None)
        if value is None:
            mend = f"Add `advice: {{{name}: ...}}`."
            raise self.context.error(path, f"is {name}, which the file does not give.", mend)
        return value

    def adopted(self) -> dict[str, Adopted]:
        """Every adopted level. Call it last, since a level's use may settle its kind."""
        result = {}
        for name, value in self.context.written.adopted.items():
            with self.context.attempt():
                kind, path, value = self.kinds.get(name), ("adopted", name), sound(value)
                if kind is None and isinstance(value, str):
                    kind = "f" if computed_f(value) else "biomass"
                use = "f" if kind == "f" else self.uses.get(name)
                if use is None:
                    use = "ssb" if sure_kind(name) else likely_use(name, value)
                level = (
                    self.f(path, value) if kind == "f" else self.biomass(path, value, use or "ssb")
                )
                result[name] = Adopted(kind, level, use)
        return result

    def _adopted(self, path: KeyPath, written: str, use: Use) -> str | None:
        if self.is_faulty:
            sound(self.context.written.adopted)
        name = self.names.get(compact(written)) if path[0] != "adopted" else None
        kind = "f" if use == "f" else "biomass"
        if name and self.kinds.setdefault(name, kind) != kind:
            wanted, other = ("an F", "a biomass") if kind == "f" else ("a biomass", "an F")
            raise self.context.error(path, f"needs {wanted}, but {quoted(name)} is {other}.")
        if name and (use == "ssb" or (name not in self.uses and compact(name) != "blim")):
            self.uses[name] = use
        return name

    def _adopted_names(self, kind: str) -> list[str]:
        return [name for name in self.names.values() if self.kinds.get(name, kind) == kind]

    def _spelt(self, path: KeyPath, name: str) -> None:
        if self.context.tree.find(path):
            self.context.record(path, name, "written")
