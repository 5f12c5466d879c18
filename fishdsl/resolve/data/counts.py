"""Whether each row is one fish, or a class with its count in some column.

The evidence is in the first rows. A table of counts has each class once in each group, while
single fish repeat one another.
"""

from itertools import pairwise

from fishdsl.phrases import phrase, sentences
from fishdsl.reading.across import Across
from fishdsl.reading.decimal_mark import WITH_WORDS
from fishdsl.reading.grid import text_at
from fishdsl.reading.labels import numbered
from fishdsl.reading.scalars import parse_number
from fishdsl.reading.vocabulary import is_missing, known_headings, words
from fishdsl.resolve.data.use import Use
from fishdsl.text import listed, quoted

_CLASSES = ("age", "length")
_LEAST_FILLED = 0.6  # the share of evenly spaced classes that a table of counts has rows for
_MOST_NAMED = 6
_MANY_ROWS = 30  # counts of fish repeat within so many rows; tag numbers do not
_MOST_COLUMNS = 50  # that are searched for a count


def count_column(use: Use, sources: dict[str, int]) -> int | None:
    """The column of counts, where headings and rows speak for one. Doubts draw a warning."""
    layout = use.table.layout
    candidates = layout.columns.get("count", [])
    if candidates and "count" not in layout.by_other_heading:
        return use.only_column("count", candidates)
    rows = _Rows(use, sources)
    if taken := [index for index in candidates if rows.is_count(index)]:
        return use.only_column("count", taken)
    if "share" in sources:
        return None
    unused = sorted(rows.cells.keys() - sources.values())
    if doubtful := [index for index in unused if rows.may_be_count(index)]:
        _warn(use, doubtful)
    return None


def check_counts_across(use: Use, sources: dict[str, int], across: Across) -> None:
    """Beside single fish, columns of years or dates are more likely measurements than counts."""
    rows = _Rows(use, sources)
    if across.axis == "year" and rows.classes and not rows.has_each_class_once(set(across.numbers)):
        names = listed(map(use.table.column_name, across.numbers), most=_MOST_NAMED)
        use.warn(
            phrase(
                "The columns {columns} are read as counts, but the rows repeat as single fish do.",
                columns=names,
            ),
            phrase("List them under `add_up` if they are counts, and under `ignore` if not."),
        )


def _warn(use: Use, doubtful: list[int]) -> None:
    headings = [use.table.headings[index].text for index in doubtful]
    names = [
        quoted(text) if text else phrase("column {name}", name=i + 1)
        for i, text in zip(doubtful, headings, strict=True)
    ]
    named = listed(names, most=_MOST_NAMED)
    text = phrase(
        "{key} has no column `count`, so each row is taken as one fish, without {columns}.",
        columns=named,
    )
    use.context.warn(use.path, text, _mend(use, headings))


def _mend(use: Use, headings: list[str]) -> str:
    if use.table.form == "inline" or not all(headings):
        return phrase("If it counts fish, head it `count`.")
    keys = [text if text.isalpha() else quoted(text) for text in headings[:_MOST_NAMED]]
    setting, every_key = use.setting(f"columns: {{count: {keys[0]}}}"), ", ".join(keys)
    mends = [phrase("If it counts fish, write {setting}.", setting=setting)]
    if len(keys) > 1 and use.needs.spread:
        mends.append(
            phrase("To add up several columns, write `add_up: [{columns}]`.", columns=every_key)
        )
    return sentences(*mends, phrase("If not, write `ignore: [{columns}]`.", columns=every_key))


class _Rows:
    """The first rows of a table, as text."""

    def __init__(self, use: Use, sources: dict[str, int]) -> None:
        layout = use.table.layout
        rows = layout.rows_without_totals()
        self.layout, self.size = layout, len(rows)
        self.classes = {role: sources[role] for role in _CLASSES if role in sources}
        self.is_of_measurements = bool({"weight", "eggs"} & sources.keys())
        searched = {*range(min(len(layout.headings), _MOST_COLUMNS)), *sources.values()}
        searched.update(layout.columns.get("count", ()))
        like_counts = words("like_counts")
        searched.update(
            i for i, heading in enumerate(layout.headings) if heading.is_among(like_counts)
        )
        self.cells = {index: [text_at(cells, index) for cells in rows] for index in searched}

    def is_count(self, index: int) -> bool:
        """For a column whose heading is a usual one for counts."""
        if self.numbers(index) is None:
            return self.is_tabulated(index)  # so that its faulty cells are reported
        if self.layout.headings[index].is_among(words("count_or_serial")):
            is_plausible = not self.is_of_measurements and not self.is_serial(index)
            return is_plausible and self.is_tabulated(index)
        # The size of a sample is often repeated beside each of its fish.
        return self.is_tabulated(index) or not self.comes_in_blocks(index)

    def may_be_count(self, index: int) -> bool:
        heading, numbers = self.layout.headings[index], self.numbers(index)
        if index in self.layout.ignored or not numbers or set(numbers) == {1} or min(numbers) < 0:
            return False
        are_whole = all(number % 1 == 0 for number in numbers)
        like_tags = are_whole and len(set(numbers)) == len(numbers) >= _MANY_ROWS
        if self.is_serial(index) or (like_tags and not self.is_tabulated(index)):
            return False
        if index in self.layout.columns.get("count", ()):
            return True
        if heading.is_among(words("like_counts")):
            return not self.comes_in_blocks(index) or self.is_tabulated(index)
        if self.is_of_measurements or not self.is_tabulated(index):
            return False
        if heading.is_among(known_headings()):
            # One fish of each age is no sample, whatever stands beside it.
            ages = self.cells[self.classes["age"]] if self.classes.keys() == {"age"} else []
            return len(set(ages)) == len(ages) > 2
        return not self.comes_in_blocks(index)

    def numbers(self, index: int) -> list[float] | None:
        """None if the column holds words."""
        cells = [cell for cell in self.cells[index] if not is_missing(cell)]
        leading = [_leading_number(cell) for cell in cells if not cell[0].isalpha()]
        numbers = [number for number in leading if number is not None]
        return numbers if 2 * len(numbers) >= len(cells) else None

    def is_serial(self, index: int) -> bool:
        """Numbers given to the fish: mostly counting up, or a shuffled run with none left out."""
        numbers = self.numbers(index) or []
        steps = [later - earlier for earlier, later in pairwise(numbers)]
        if len(steps) < 2 or any(number % 1 for number in numbers):
            return False
        is_run = len(set(numbers)) == len(numbers) == max(numbers) - min(numbers) + 1
        rises = min(steps) > 0 and not self.is_in_order()
        return steps.count(1) >= 0.7 * len(steps) or (len(steps) >= 5 and (is_run or rises))

    def is_in_order(self) -> bool:
        """Whether the rows are one class after another, as the young classes of a count are."""
        columns = (self.numbers(index) or [] for index in self.classes.values())
        return any(all(a < b for a, b in pairwise(numbers)) for numbers in columns)

    def comes_in_blocks(self, index: int) -> bool:
        changes = sum(a != b for a, b in pairwise(self.cells[index]))
        return self.size > 5 and changes < self.size / 3

    def combinations(self, columns: list[int]) -> int:
        return len(set(zip(*(self.cells[index] for index in columns), strict=True)))

    def groups(self, without: set[int]) -> list[int]:
        """Columns, such as year and sex, that together leave two rows or more to a group."""
        chosen: list[int] = []
        for index in sorted(self.cells.keys() - without, key=lambda i: len(set(self.cells[i]))):
            if self.combinations([*chosen, index]) <= self.size / 2:
                chosen.append(index)
        return chosen

    def has_each_class_once(self, counts: set[int]) -> bool:
        """In each group. One stray repeat is allowed for in a long table."""
        keys = list(self.classes.values())
        rows = self.combinations([*keys, *self.groups(without={*counts, *keys})])
        return bool(keys) and rows >= self.size - self.size // 20

    def is_tabulated(self, count: int) -> bool:
        """Whether the classes are evenly spaced, and each has one row in each group."""
        keys = list(self.classes.values())
        if not self.has_each_class_once({count}):
            return False
        if len(keys) == 2 and len(set(self.cells[self.classes["age"]])) == self.size:
            return True  # a mean length for each age
        return all(_is_evenly_spaced(self.cells[index]) for index in keys)


def _leading_number(cell: str) -> float | None:
    found = WITH_WORDS.match(cell)
    if not found or (found[1] and not numbered(cell)) or cell.count("-") + cell.count("/") > 1:
        return None
    text = found[2].replace(" ", "")
    return parse_number(text.replace(",", ".")) or parse_number(text.replace(",", ""))


def _is_evenly_spaced(cells: list[str]) -> bool:
    numbers = sorted({number for number in map(_leading_number, cells) if number is not None})
    steps = [round(later - earlier, 6) for earlier, later in pairwise(numbers)]
    return bool(steps) and steps.count(min(steps)) >= _LEAST_FILLED * len(steps)
