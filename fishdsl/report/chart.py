"""A figure as data. `drawing.py` turns it into a picture."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

Style = Literal[
    "line",
    "path",
    "points",
    "mark",
    "bars",
    "stack",
    "level",
    "band",
    "divide",
    "span",  # a bar across, from `low` to `high`, in the row `y`; hatched if its look is odd
    "ring",
    "star",
    "crosses",
    "hatch",  # over the part of the grid `x` by `y` where `low` is true
]


class Series(NamedTuple):
    """`look` picks a colour, dash and marker that stay with a policy; None is neutral grey."""

    style: Style
    x: Any
    y: Any
    label: str = ""
    look: int | None = None
    low: Any = None  # with `high`: a band about a line, or error bars
    high: Any = None
    texts: Sequence[str] = ()  # beside each span


class Surface(NamedTuple):
    x: Sequence[float]
    y: Sequence[float]
    z: Any  # y × x, with NaN where undefined
    label: str


class Chart(NamedTuple):
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series] = ()
    caption: str = ""
    log_x: bool = False
    log_y: bool = False
    from_zero: bool = True
    top: float | None = None  # where the y axis ends, if short of the data
    x_names: Sequence[str] = ()  # for an axis of categories
    y_names: Sequence[str] = ()
    quadrants: bool = False  # the four fields of a Kobe plot
    surface: Surface | None = None
