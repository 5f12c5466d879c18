"""Numbers that are shown with no more digits than their standard error supports."""

import math

from fishdsl.report.document import Cell, Column
from fishdsl.text import amount

_FIGURES_OF_AN_ERROR = 2
_MOST_FIGURES = 4


class _Uncertain(float):
    """Still the whole number, so that an export loses nothing."""

    se: float


class UncertainColumn(Column):
    def shown(self, cell: Cell) -> str:
        if not isinstance(cell, _Uncertain):
            return super().shown(cell)
        decimals = _FIGURES_OF_AN_ERROR - 1 - _power_of_ten(cell.se)
        # A value far below its error keeps one figure, since zero would say something else.
        rounded = round(cell, decimals) or float(f"{cell:.1g}")
        figures = _power_of_ten(rounded) + decimals + 1
        return amount(rounded, min(max(figures, 1), _MOST_FIGURES))


def to_error(se: float | None, *values: float | None) -> list[Cell]:
    """Cells for an `UncertainColumn`, which end where the second figure of the error does."""
    cells: list[Cell] = []
    for value in values:
        if se and value and math.isfinite(se) and math.isfinite(value):
            uncertain = _Uncertain(value)
            uncertain.se = se
            cells.append(uncertain)
        else:
            cells.append(value)
    return cells


def _power_of_ten(number: float) -> int:
    return math.floor(math.log10(abs(number)))
