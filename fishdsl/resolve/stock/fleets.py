"""Resolve the fleets, or the stock's own gear, and size limits."""

import math
from dataclasses import replace
from typing import NamedTuple

from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath, fault
from fishdsl.records import record
from fishdsl.resolve.context import Context, needed, sound
from fishdsl.resolve.stock.at_age import AtAgeReader
from fishdsl.seasons.curves import Window
from fishdsl.seasons.gear import Gear
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.values import Value, change_years
from fishdsl.spec import fleets as spec
from fishdsl.spec.stock import Stock
from fishdsl.text import listed, quoted, suggestion

CATCHING = tuple(spec.Catching.model_fields)


class SizeLimit(NamedTuple):
    path: KeyPath
    legal: Window
    fleets: tuple[int, ...]
    discard_mortality: Value | None


@record
class Fishery:
    """The fleets as they are written. With no `fleets`, the stock's gear is the only one."""

    reader: AtAgeReader
    names: tuple[str, ...]  # none without `fleets`
    gears: tuple[Gear, ...]  # before any size limit
    current_fs: tuple[float | None, ...]
    limit: SizeLimit | None = None  # today's

    @property
    def context(self) -> Context:
        return self.reader.context

    def index(self, path: KeyPath, name: str) -> int:
        """Of a fleet that is named at this path."""
        if name not in self.names:
            mend = suggestion(name, self.names) or "Add a `fleets` section, or leave this out."
            position = self.context.tree.locate(path, key=path[-1] == name)
            raise fault(position, f"There is no fleet {quoted(name)}.", mend)
        return self.names.index(name)

    def size_limit(self, path: KeyPath, written: spec.SizeLimit) -> SizeLimit:
        reader, path = self.reader, (*path, "size_limit")
        reader.need_lengths(path)
        reader.check_reached((*path, "min"), written.min or 0)
        if written.protect:
            reader.check_reached((*path, "protect", "first"), written.protect.first)
        if written.min is None:  # or else it lies above a length that was checked
            reader.check_not_tiny((*path, "max"), written.max or 0)
        gap = (written.protect.first, written.protect.last) if written.protect else None
        fleets = tuple(range(len(self.gears)))
        if written.fleets is not None:
            names = [written.fleets] if isinstance(written.fleets, str) else written.fleets
            fleets = tuple(self.index((*path, "fleets", i), name) for i, name in enumerate(names))
            if not fleets:
                raise self.context.error((*path, "fleets"), "names no fleet.", "Leave it out.")
        dying = None
        if written.discard_mortality is not None:
            dying = reader.read((*path, "discard_mortality"), written.discard_mortality)
        if not reader.has_spread:
            self.context.found.conventions.append(
                phrase(
                    "A size limit acts on the mean length of each age; `growth.cv` would spread it."
                )
            )
        return SizeLimit(
            path, Window(written.min or 0.0, written.max or math.inf, gap), fleets, dying
        )

    def under(self, limit: SizeLimit | None, gears: tuple[Gear, ...] = ()) -> tuple[Gear, ...]:
        """These gears, or else the usual ones, with a size limit worked in."""
        gears = gears or self.gears
        if limit is None or limit.legal == Window():
            return gears
        return tuple(
            self._limited(index, gear, limit) if index in limit.fleets else gear
            for index, gear in enumerate(gears)
        )

    def _limited(self, index: int, gear: Gear, limit: SizeLimit) -> Gear:
        today = self.limit.discard_mortality if self.limit and index in self.limit.fleets else None
        dying = limit.discard_mortality or today or gear.discard_mortality
        if dying is None:
            raise self.context.error(
                limit.path,
                f"makes {self._whose(index)} release fish, but nothing says how many die.",
                "Add `discard_mortality`, such as 10%, to the limit or to the stock.",
            )
        if limit.discard_mortality and gear.discard_mortality and self.discards(gear):
            self.context.warn(
                (*limit.path, "discard_mortality"),
                phrase(
                    "{key} also serves the fish that the `retention` of {fleet} releases.",
                    fleet=self._whose(index),
                ),
                phrase("Leave it out to keep the fleet's own."),
            )
        return gear._replace(legal=limit.legal, discard_mortality=dying)

    def _whose(self, index: int) -> str:
        return (
            phrase("fleet {name}", name=quoted(self.names[index]))
            if self.names
            else phrase("the fishery")
        )

    def discards(self, gear: Gear) -> bool:
        return gear.retention is not None and self.is_ever_below_one(gear.retention)

    def is_ever_below_one(self, share: Value) -> bool:
        whens = (w for year in change_years([share]) for w in self.reader.sizes.of_sexes(year))
        drawn = any(part.is_drawn for part in share.parts())
        return drawn or any(share.mean(when).min() < 1 for when in whens)

    def check_discards(self) -> None:
        for index, gear in enumerate(self.under(self.limit)):
            if gear.discard_mortality is None and self.discards(gear):
                own: KeyPath = ("fleets", self.names[index], "retention") if self.names else ()
                raise self.context.error(
                    own if own and self.context.tree.find(own) else ("stock", "retention"),
                    f"has {self._whose(index)} release fish, but nothing says how many die.",
                    "Add `discard_mortality`: 1 if they all do.",
                )

    def check_fished(self, recipe: Recipe) -> None:
        """F can be a mean over `fbar_ages` only if every fleet kills some of them."""
        if not (ages := recipe.stock.fbar_ages):
            return
        for season in recipe.seasons.central.values:
            for index, fleet in enumerate(season.fleets):
                if not recipe.stock.mean_over(ages, fleet.killed).any():
                    by = f" by {self._whose(index)}" if self.names else ""
                    text = f"names only ages that are not fished{by}."
                    raise self.context.error(("stock", "fbar_ages"), text)


def read_keys(
    reader: AtAgeReader, path: KeyPath, written: object, keys: tuple[str, ...]
) -> dict[str, Value] | None:
    """Those of these values at age that are given; None if any is faulty."""
    values, done = {}, 0
    for key in keys:
        with reader.context.attempt():
            if (value := getattr(written, key)) is not None:
                values[key] = reader.read((*path, key), value)
            done += 1
    return values if done == len(keys) else None


def resolve_fishery(
    reader: AtAgeReader, stock: Stock, defaults: dict[str, Value] | None
) -> Fishery:
    """`defaults` are the stock's values, or None where they are faulty."""
    context, fleets = reader.context, reader.context.written.fleets
    own = {
        name: read_keys(reader, ("fleets", name), sound(fleet), ("selectivity", *CATCHING))
        for name, fleet in fleets.items()
    }
    if fleets:
        for key in ("selectivity", "current_f"):
            if getattr(stock, key) is not None:
                mend = f"Give each fleet its own `{key}`, and remove this one."
                raise context.error(
                    ("stock", key), f"cannot stand beside the fleets {listed(fleets)}.", mend
                )
        gears = tuple(_gear(needed(defaults) | needed(values)) for values in own.values())
        current_fs = tuple(fleet.current_f for fleet in fleets.values())
    else:
        if stock.selectivity is None:
            mend = "Fish are caught at F times it. Or give each fleet its own, under `fleets`."
            raise fault(context.tree.locate(("stock",)), "stock needs `selectivity`.", mend)
        gears = (_gear(needed(defaults)),)
        current_fs = (stock.current_f if isinstance(stock.current_f, float) else None,)
    fishery = Fishery(reader, tuple(fleets), gears, current_fs)
    if stock.size_limit:
        fishery = replace(fishery, limit=fishery.size_limit(("stock",), stock.size_limit))
    fishery.check_discards()
    return fishery


def _gear(values: dict[str, Value]) -> Gear:
    catch_weight = values.get("catch_weight") or values["weight"]
    return Gear(
        selectivity=values["selectivity"],
        landed_weight=values.get("landed_weight") or catch_weight,
        discard_weight=values.get("discard_weight") or catch_weight,
        retention=values.get("retention"),
        discard_mortality=values.get("discard_mortality"),
    )
