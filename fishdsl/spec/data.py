"""How a scenario names a table of data."""

from typing import Annotated, Any, Literal

from pydantic import Field

from fishdsl.spec.base import Model, OneOf, wrong_form
from fishdsl.spec.from_history import or_reference
from fishdsl.spec.values import Count, FromEstimate, Text, Truth, one_or_list

_Words = Annotated[str | list[str], one_or_list(Text)]


class FileOptions(Model):
    """Keys that settle what a file leaves open."""

    sheet: Text | None = Field(default=None, description="The sheet of a workbook.")
    encoding: Text | None = Field(
        default=None, description="Such as utf-8, cp949, shift_jis, euc_jp or cp1252."
    )
    decimal: Literal[".", ","] | None = Field(
        default=None, description="The decimal mark, in quotes."
    )
    header_row: Count | None = Field(
        default=None, description="The row of headings, counted from 1."
    )
    missing: _Words | None = Field(
        default=None,
        description="More words or numbers that mean not known, such as `[unread, -9]`.",
    )
    hidden: Literal["read", "skip"] | None = Field(
        default=None, description="What to do with a workbook's hidden rows and columns."
    )


class DataFile(FileOptions):
    """A table in a CSV, TSV, xlsx, xls or Lowestoft file."""

    file: Text = Field(description="Its path, from the folder of the scenario.")
    columns: dict[str, Text] = Field(
        default={},
        description="The file's heading for each column needed, such as `{count: catch}`.",
    )
    where: dict[str, _Words] = Field(
        default={}, description="Keep only rows with these values, such as `{river: Lumber}`."
    )
    units: dict[str, Text] = Field(
        default={}, description="The unit that a column is written in, such as `{length: mm}`."
    )
    ignore: _Words | None = Field(default=None, description="The headings of columns not to use.")
    add_up: _Words | None = Field(
        default=None, description="Columns whose sum is the count, such as `[males, females]`."
    )
    mature: _Words | None = Field(
        default=None, description="The gonad stages that are mature; every other is immature."
    )
    plus_group: Truth | None = Field(
        default=None, description="Whether the table's oldest age holds all older fish too."
    )


InlineTable = dict[str, list[Any]]


def pick_table(value: Any) -> Any:
    if isinstance(value, dict):
        inline = "file" not in value and any(isinstance(item, list) for item in value.values())
        return InlineTable if inline else DataFile
    if not isinstance(value, str) or not value:
        raise wrong_form(value, "a path, {file: ...} or columns such as {age: [1, 2, 3]}")
    return Text


_TABLE = OneOf((Text, DataFile, InlineTable), pick_table)
Source = str | DataFile | InlineTable
Data = Annotated[Source, _TABLE]
DataOrEstimate = Annotated[Source | FromEstimate, or_reference(FromEstimate, _TABLE)]
