"""Read the names of F and biomass levels, adopted ones included."""

import re
from typing import NamedTuple

from fishdsl.engine import levels
from fishdsl.engine.levels import BiomassLevel, FLevel, ShareOf
from fishdsl.problems import KeyPath
from fishdsl.reading.scalars import folded
from fishdsl.resolve.context import Context, sound
from fishdsl.text import quoted, suggestion

_F_NAMES = (levels.CURRENT, levels.F01, levels.FMAX, *levels.OF_DYNAMICS)
_BIOMASS_NAMES = (levels.SSB0, levels.SSBMSY, levels.MSY)
_SPR = re.compile(r"f(\d{1,3}(?:\.\d{1,6})?)%", re.ASCII)
_SHARE = re.compile(r"(\d{1,4}(?:\.\d{1,9})?)%(.+)", re.ASCII)
_SURELY_F = re.compile(r"f(msy|lim|pa|max|mgt|target|tgt|cap|crash|\d.*|_.*)")
_SURELY_BIOMASS = re.compile(r"(ss)?b(msy|lim|limit|pa|ban|trigger|target|0|_.*)|msybtrigger")


class Adopted(NamedTuple):
    kind: str | None  # "f" or "biomass"; None where neither its name nor its use tells
    level: FLevel | BiomassLevel


def compact(name: str) -> str:
    return folded(name).replace(" ", "")


def computed_f(name: str) -> str | None:
    """The standard spelling of a computed F, if the name is one."""
    if (spr := _SPR.fullmatch(compact(name))) and 0 < float(spr[1]) <= 100:
        return f"F{float(spr[1]):g}%"
    return next((known for known in _F_NAMES if compact(known) == compact(name)), None)


class Levels:
    def __init__(self, context: Context, max_f: float) -> None:
        self.context, self.max_f = context, max_f
        self.names: dict[str, str] = {}
        self.kinds: dict[str, str] = {}
        self.computed_used: list[str] = []
        self.is_faulty = True
        with context.attempt():
            for name in context.written.adopted:
                if self.names.setdefault(compact(name), name) != name:
                    twin = quoted(self.names[compact(name)])
                    text = f"repeats {twin}; letter case and spaces do not set names apart."
                    context.found.errors.append(context.problem(("adopted", name), text))
                if _SURELY_F.fullmatch(compact(name)):
                    self.kinds[name] = "f"
                elif _SURELY_BIOMASS.fullmatch(compact(name)):
                    self.kinds[name] = "biomass"
            self.is_faulty = False

    def f(self, path: KeyPath, value: float | str) -> FLevel:
        if isinstance(value, str) and (name := self._adopted(path, value, "f")):
            self._spelt(path, name)
            path, value = ("adopted", name), sound(self.context.written.adopted[name])
        if not isinstance(value, str):
            if value > self.max_f:
                text = f"is {value:g}, above the highest F, {self.max_f:g}."
                raise self.context.error(path, text, "Check it, or raise `projection.max_f`.")
            return value
        if (name := computed_f(value)) is None:
            known = [*_F_NAMES, "F35%", *self._adopted_names("f")]
            text = f"is {quoted(value)}, which is neither a number nor a known F."
            spr = re.fullmatch(r"f(\d\d?)", compact(value))
            mend = f'Did you mean "F{spr[1]}%"?' if spr else suggestion(value, known)
            raise self.context.error(path, text, mend)
        if name == levels.CURRENT:
            self._need_current_f(path)
        self.computed_used.append(name)
        self._spelt(path, name)
        return name

    def _need_current_f(self, path: KeyPath) -> None:
        written = self.context.written
        owners = map(sound, written.fleets.values()) if written.fleets else [written.stock]
        if all(owner and owner.current_f is None for owner in owners):
            whose = "no fleet has a" if written.fleets else "the stock has no"
            raise self.context.error(path, f"is current, but {whose} `current_f`.", "Add it.")

    def biomass(self, path: KeyPath, value: float | str) -> BiomassLevel:
        if not isinstance(value, str):
            return value
        share, base = 1.0, value
        if (part := _SHARE.fullmatch(compact(value))) and compact(value) not in self.names:
            share, base = float(part[1]) / 100, part[2]
        prefix = f"{100 * share:.12g}% " if share != 1 else ""
        if name := self._adopted(path, base, "biomass"):
            self._spelt(path, prefix + name)
            level = self.biomass(("adopted", name), sound(self.context.written.adopted[name]))
            if isinstance(level, ShareOf):
                return ShareOf(level.name, share * level.share)
            return share * level
        for name in _BIOMASS_NAMES:
            if compact(name) == compact(base):
                self._spelt(path, prefix + name)
                return ShareOf(name, share)
        known = [*_BIOMASS_NAMES, "40% SSB0", *self._adopted_names("biomass")]
        text = f"is {quoted(value)}, which is neither a number nor a known biomass."
        mend = f"{suggestion(value, known)} A level of your own goes under `adopted`."
        raise self.context.error(path, text, mend)

    def adopted(self) -> dict[str, Adopted]:
        """Every adopted level. Call it last, since a level's use may settle its kind."""
        result = {}
        for name, value in self.context.written.adopted.items():
            with self.context.attempt():
                kind, path = self.kinds.get(name), ("adopted", name)
                if kind is None and isinstance(sound(value), str):
                    kind = "f" if computed_f(str(value)) else "biomass"
                read = self.f if kind == "f" else self.biomass
                result[name] = Adopted(kind, read(path, sound(value)))
        return result

    def _adopted(self, path: KeyPath, written: str, kind: str) -> str | None:
        if self.is_faulty:
            sound(self.context.written.adopted)
        name = self.names.get(compact(written)) if path[0] != "adopted" else None
        if name and self.kinds.setdefault(name, kind) != kind:
            wanted, other = ("an F", "a biomass") if kind == "f" else ("a biomass", "an F")
            raise self.context.error(path, f"needs {wanted}, but {quoted(name)} is {other}.")
        return name

    def _adopted_names(self, kind: str) -> list[str]:
        return [name for name in self.names.values() if self.kinds.get(name, kind) == kind]

    def _spelt(self, path: KeyPath, name: str) -> None:
        if self.context.tree.find(path):
            self.context.record(path, name, "written")
