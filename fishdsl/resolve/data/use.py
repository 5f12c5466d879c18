"""One use of a table: what it needs, and what the steps of reading it share."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fishdsl.problems import KeyPath, ScenarioError
from fishdsl.reading.table import Table
from fishdsl.records import record
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.account import Account
from fishdsl.spec.data import DataFile
from fishdsl.text import listed, quoted

_QUANTITIES = {
    "length": "length",
    "class_width": "length",
    "mean": "length",
    "sd": "length",
    "weight": "weight",
    "ssb": "biomass",
    "recruits": "numbers",
    "abundance": "numbers",
    "share": "share",
    "mature": "share",
}


@record
class Needs:
    """The columns that a use of a table needs, and those that it takes if they are there."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    spread: str = ""  # what the cells hold when ages or years run across the columns
    quantities: Mapping[str, str] = field(default_factory=lambda: _QUANTITIES)
    # For a role, the others whose names and usual headings it may go by.
    headed_like: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    looked_up: bool = False  # single values are picked by age and year, and rows are not added up

    @property
    def roles(self) -> tuple[str, ...]:
        return (*self.required, *self.optional)


def as_list(value: str | list[str] | None) -> list[str]:
    return [value] if isinstance(value, str) else list(value or ())


@dataclass
class Use:
    context: Context
    path: KeyPath
    table: Table
    options: DataFile
    needs: Needs
    account: Account
    notes: list[str] = field(default_factory=list)  # choices that were made, and are not in doubt

    def setting(self, *choices: str) -> str:
        return self.table.request.setting(*choices)

    def warn(self, message: str, mend: str = "") -> None:
        self.table.warn(message, mend)

    def error(self, message: str, mend: str = "") -> ScenarioError:
        return ScenarioError([self.table.header_problem(message, mend)])

    def only_column(self, role: str, candidates: list[int]) -> int:
        if len(candidates) > 1:
            rivals = listed(map(self.table.column_name, candidates))
            choice = f"columns: {{{role}: {quoted(self.table.headings[candidates[0]].text)}}}"
            mend = f"Rename one, or name the one that is meant: write {self.setting(choice)}."
            raise self.error(f"The columns {rivals} could each be {quoted(role)}.", mend)
        return candidates[0]
