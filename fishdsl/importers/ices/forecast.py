"""The usual ICES forecast: its reference points, its interim year and its catch options."""

from typing import Any, NamedTuple

from fishdsl.importers.draft import Draft
from fishdsl.importers.tables.questions import Span, ask_span
from fishdsl.importers.yaml_text import Blank, Noted, Offered
from fishdsl.problems import RequestError

_NEEDED_POINTS = {
    "Fmsy": "as the mean F over `fbar_ages`",
    "Btrigger": "MSY Btrigger, an SSB",
    "Blim": "an SSB",
}
_OPTIONAL_FS = ("Fmsy lower", "Fmsy upper", "Fpa", "Flim")
_TAC_CHANGES = [0.8, 0.85, 1, 1.15, 1.2]


class Spawning(NamedTuple):
    """The shares of the year's F and M that come before it."""

    fishing: float
    natural: float

    @property
    def is_late(self) -> bool:
        return self.fishing > 0 and self.natural >= 0.5


def fbar_ages(draft: Draft) -> Span | Blank:
    return ask_span(draft, "stock.fbar_ages", "the ages that F is the mean of")


def plus_group(draft: Draft, last_age: int) -> str | Blank:
    question = f"true if age {last_age} holds all older fish too, else false"
    return draft.ask("stock.ages.plus_group", question)


def interim_entry(draft: Draft, year: int) -> Noted:
    key = f"projection.interim.{year}"
    f, limit = draft.optional(f"{key}.f"), draft.optional(f"{key}.max_catch")
    if f is not None and f"{key}.catch" in draft.source.fills:
        raise RequestError(f"--fill gives both an F and a catch for {year}. Keep one.")
    entry: dict[str, Any] = {"f": f, "max_catch": limit}
    if f is None:
        entry["catch"] = draft.ask(f"{key}.catch", f"the catch expected in {year}, with discards")
    comment = (
        "The interim year has a `catch`, or `f: current` for the status quo. "
        "With that, `max_catch` can hold it to the TAC."
    )
    return Noted({year: entry}, comment)


def advice_sections(
    draft: Draft, year: int, spawning: Spawning, *, projection: dict[str, Any]
) -> dict[str, Any]:
    """All that follows the dynamics, for advice on `year`."""
    points: dict[str, Any] = {
        name: draft.ask(f"adopted.{name}", question) for name, question in _NEEDED_POINTS.items()
    }
    for name in (*_OPTIONAL_FS, "Bpa"):
        points[name] = draft.optional(f"adopted.{name}", Offered())
    last = {key: draft.optional(f"advice.{key}", Offered()) for key in ("last_tac", "last_advice")}
    known = {name for name, value in (points | last).items() if not isinstance(value, Offered)}
    return {
        "adopted": Noted(
            points,
            "From the advice sheet. For each other point that the stock has, take the # from its "
            "line here and from its row under `policies`.",
        ),
        "projection": projection | {"until": year + 1},
        "policies": Noted(_options(year, spawning, known), f"The catch options for {year}."),
        "advice": Noted(
            {"policy": "msy_approach", **last},
            f"With the TAC and the advice for {year - 1}, the table shows changes against them.",
        ),
    }


def _options(year: int, spawning: Spawning, known: set[str]) -> dict[str, Any]:
    def given(name: str, policy: dict[str, Any]) -> Any:
        return policy if name in known else Offered(policy)

    ssb_year = year if spawning.is_late else year + 1

    def leaving(level: str) -> dict[str, Any]:
        return {"rebuild": {"ssb": level, "year": ssb_year}}

    rule: dict[str, Any] = {
        "rule": "ices",
        "f": "Fmsy",
        "trigger": "Btrigger",
        "zero_below": "Blim",
    }
    about_rule = "Fmsy, cut in proportion below Btrigger, and further if SSB would end under Blim."
    if spawning.is_late:
        rule["lag"] = 1
        about_rule += f" The fish spawn late in the year, so it reads the SSB of {year - 1}."
    # The SSB to keep must be one that no option can change.
    can_keep_ssb = spawning.is_late or not spawning.fishing
    return {
        "msy_approach": Noted(rule, about_rule),
        "no_fishing": {"f": 0},
        "fmsy": {"f": "Fmsy"},
        **{name.lower().replace(" ", "_"): given(name, {"f": name}) for name in _OPTIONAL_FS},
        "same_f": {"f": "interim"},
        "to_blim": Noted(leaving("Blim"), f"These find the F that leaves an SSB in {ssb_year}."),
        "to_bpa": given("Bpa", leaving("Bpa")),
        "to_btrigger": leaving("Btrigger"),
        "same_ssb": leaving(f"SSB {ssb_year - 1}") if can_keep_ssb else None,
        "tac_times": Noted(
            given("last_tac", {"catch": "last_tac", "multiplier": _TAC_CHANGES}),
            "This needs `advice.last_tac`.",
        ),
    }
