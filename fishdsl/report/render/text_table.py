"""Lay a table out in a terminal's width, with nothing cut off."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len

from fishdsl.report.render.wrapping import folded, pieces

GAP = 2
LONGEST_WORD = 38  # a longer name is folded
_NARROWEST_TEXT = 18


class TextColumn(NamedTuple):
    heading: str
    cells: Sequence[str]
    styles: Sequence[str]  # of each cell
    group: str
    is_text: bool  # or else numbers, which stand to the right and are never folded
    keeps_with: str  # neighbours with the same are read together, so are not split

    def widths(self) -> tuple[int, int]:
        """The least width that keeps numbers whole, and the width that folds no cell."""
        widest = max(map(cell_len, self.cells), default=0)
        words = (word.rstrip() for text in (self.heading, *self.cells) for word in pieces(text))
        word = min(max(map(cell_len, words), default=0), LONGEST_WORD)
        heading = cell_len(self.heading)
        least = max(word, min(widest, _NARROWEST_TEXT) if self.is_text else widest, heading // 4, 1)
        return least, max(least, widest, min(heading, max(10, heading // 2 + 3)))


class Laid(NamedTuple):
    column: TextColumn
    width: int


def parts(columns: Sequence[TextColumn], labels: int, width: int) -> Iterator[list[Laid]]:
    """A table too wide for the screen comes in parts, each with its leading columns."""
    least, wanted = map(list, zip(*(column.widths() for column in columns), strict=True))
    groups = [column.group for column in columns]
    for group, run in groupby(range(len(groups)), groups.__getitem__):
        places = list(run)
        word = max((cell_len(piece.rstrip()) for piece in pieces(group)), default=0)
        for widths, needed in ((least, word), (wanted, cell_len(group))):
            room = sum(widths[place] + GAP for place in places) - GAP
            widths[places[0]] += max(min(needed, LONGEST_WORD) - room, 0)
    for indices in _parted(columns, least, labels, width):
        widths = _shared_out([least[i] for i in indices], [wanted[i] for i in indices], width)
        yield [Laid(columns[index], own) for index, own in zip(indices, widths, strict=True)]


def group_lines(part: Sequence[Laid], rule: str) -> list[str]:
    """The headings that stand over several columns, each drawn out to their width."""
    if not any(laid.column.group for laid in part):
        return []
    spans = []
    for group, run in groupby(part, lambda laid: laid.column.group):
        room = sum(laid.width + GAP for laid in run) - GAP
        lines = folded(group, room)
        if group and (spare := room - cell_len(lines[-1])) > 1:
            lines[-1] += " " + rule * (spare - 1)
        spans.append([line + " " * (room - cell_len(line)) for line in lines])
    height = max(map(len, spans))
    padded = [[" " * cell_len(lines[0])] * (height - len(lines)) + lines for lines in spans]
    return [(" " * GAP).join(line).rstrip() for line in zip(*padded, strict=True)]


def _parted(
    columns: Sequence[TextColumn], least: Sequence[int], labels: int, width: int
) -> list[list[int]]:
    def fits(indices: list[int]) -> bool:
        return sum(least[index] + GAP for index in indices) - GAP <= width

    leading = list(range(labels))
    while leading and not fits([*leading, max(range(len(least)), key=least.__getitem__)]):
        leading.pop()
    parted = [list(leading)]
    bonds = [column.keeps_with for column in columns]
    for index in range(len(leading), len(least)):
        run = [index]
        if bonds[index] and bonds[index] != bonds[index - 1]:
            run = list(next(groupby(range(index, len(bonds)), bonds.__getitem__))[1])
        if len(parted[-1]) > len(leading) and not fits([*parted[-1], *run]):
            parted.append(list(leading))
        parted[-1].append(index)
    return parted


def _shared_out(least: list[int], wanted: list[int], width: int) -> list[int]:
    widths = list(least)
    for _ in range(width - sum(least) - GAP * (len(least) - 1)):
        neediest = max(range(len(widths)), key=lambda index: wanted[index] / widths[index])
        if widths[neediest] >= wanted[neediest]:
            break
        widths[neediest] += 1
    return widths
