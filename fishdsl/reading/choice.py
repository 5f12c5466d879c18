"""Choose among a file's sheets, or the ways to split its text, by the evidence for each."""

from dataclasses import dataclass, field
from enum import IntEnum
from itertools import chain

from fishdsl import limits
from fishdsl.phrases import phrase
from fishdsl.problems import Position, Problem, fault
from fishdsl.reading.delimited import delimited_grids
from fishdsl.reading.encodings import decode
from fishdsl.reading.grid import Grid, cell_text
from fishdsl.reading.header import best_layout
from fishdsl.reading.layout import Evidence, Layout
from fishdsl.reading.lowestoft import lowestoft_grid
from fishdsl.reading.request import TableRequest
from fishdsl.reading.scalars import folded, parse_number
from fishdsl.reading.vocabulary import foreign_words
from fishdsl.reading.workbook import is_workbook, workbook_sheets
from fishdsl.text import listed, quoted, suggestion


class _Claim(IntEnum):
    """What says that a grid is the table wanted. The greater wins."""

    NOTHING = 0
    NUMBERS_ACROSS = 1
    A_HEADING_AND_NUMBERS_ACROSS = 2
    USUAL_HEADINGS = 3
    THE_VERY_HEADINGS = 4


@dataclass
class Choice:
    grid: Grid
    layout: Layout | None  # None where no header is looked for, or no row can be one
    encoding: str = ""  # where it had to be worked out
    other_sheets: dict[str, str] = field(default_factory=dict)  # why each is set aside
    warnings: list[Problem] = field(default_factory=list)

    @property
    def is_complete(self) -> bool:
        return self.layout is not None and not self.layout.lacking

    @property
    def sheet_name(self) -> str:
        return self.grid.sheet.name if self.grid.sheet else ""


def choose(content: bytes, file: str, request: TableRequest) -> Choice:
    if is_workbook(content):
        return _choose_sheet(content, file, request)
    if max(map(content.count, (b"\n", b"\r"))) > limits.DATA_ROWS:
        raise fault(Position(file), f"The file passes the limit of {limits.DATA_ROWS:,} rows.")
    asked = [*chain.from_iterable(wanted.names for wanted in request.wanted), *request.words]
    asked += [*request.picks, *request.missing]
    decoded = decode(content, file, request.encoding, asked, foreign_words())
    if request.spread and (grid := lowestoft_grid(decoded.text, file, request.missing)):
        choice = Choice(grid, best_layout(grid, request))
    else:
        choice = _choose_separator(decoded.text, file, request)
    choice.encoding = decoded.guess
    if decoded.guess and not decoded.confirmed:
        message = phrase(
            "The file is not UTF-8; it was read as {encoding}.", encoding=decoded.guess
        )
        mend = phrase("To be sure, write {setting}.", setting=request.setting("encoding: NAME"))
        choice.warnings.append(Problem(Position(file), message, mend))
    return choice


def _choose_separator(text: str, file: str, request: TableRequest) -> Choice:
    """A separator that fails on a stray quotation mark may be the right one."""
    grids, failures = delimited_grids(text, file)
    if not grids:
        raise failures[0]
    choice = _best([_choice_of(grid, request) for grid in grids], request)
    if failures and not _claim(choice, request):
        raise failures[0]
    return choice


def _choice_of(grid: Grid, request: TableRequest) -> Choice:
    return Choice(grid, best_layout(grid, request) if request.wanted else None)


def _best(choices: list[Choice], request: TableRequest) -> Choice:
    """Of equals, the first."""
    if not request.wanted:
        return max(choices, key=lambda choice: _most_numbers(choice.grid))
    possible = [choice for choice in choices if choice.layout]
    return max(possible, key=_weight, default=choices[0])


def _weight(choice: Choice) -> tuple[Evidence, int]:
    """Where nothing is recognised, the split that gives the most headings is the one to quote."""
    assert choice.layout
    evidence = choice.layout.evidence(choice.grid.separator)
    return evidence, 0 if evidence.has_all_needed else len(choice.layout.headings)


def _most_numbers(grid: Grid) -> int:
    """In any one row."""
    rows = (cells[: limits.DATA_COLUMNS + 1] for _, cells in grid.head)
    texts = ([cell_text(cell).replace(",", ".") for cell in cells] for cells in rows)
    return max((sum(parse_number(text) is not None for text in row) for row in texts), default=0)


def _choose_sheet(content: bytes, file: str, request: TableRequest) -> Choice:
    """The sheet that is named, or else the only visible one that holds what is wanted."""
    sheets = workbook_sheets(content, file)
    if request.sheet is not None:
        named = [start for sheet, start in sheets if folded(sheet.name) == folded(request.sheet)]
        if not named:
            message = f"The workbook has no sheet {quoted(request.sheet)}."
            names = [sheet.name for sheet, _ in sheets]
            raise fault(Position(file), message, suggestion(request.sheet, names))
        best = _choice_of(named[0](), request)
        unnamed = (sheet.name for sheet, _ in sheets if sheet.name != best.sheet_name)
        best.other_sheets = dict.fromkeys(unnamed, phrase("is not the one that `sheet` names"))
        return best
    hidden = {
        sheet.name: phrase("is hidden, and is read only if `sheet` names it")
        for sheet, _ in sheets
        if sheet.hidden
    }
    choices = [_choice_of(start(), request) for sheet, start in sheets if not sheet.hidden]
    choose_one = phrase(
        "Choose one with `sheet`: write {setting}.", setting=request.setting("sheet: NAME")
    )
    if not choices:
        raise fault(Position(file), "Every sheet of the workbook is hidden.", choose_one)
    claims = [_claim(choice, request) for choice in choices]
    strongest = [
        choice for choice, claim in zip(choices, claims, strict=True) if claim == max(claims)
    ]
    if max(claims) and len(strongest) > 1:
        names = [quoted(choice.sheet_name) for choice in strongest]
        message = f"The sheets {listed(names)} could each be the table."
        raise fault(Position(file), message, choose_one)
    best = _best(strongest, request)
    others = [choice for choice in choices if choice is not best]
    best.other_sheets = {choice.sheet_name: _what_it_has(choice) for choice in others} | hidden
    if rivals := [
        quoted(choice.sheet_name) for choice in others if _is_rival(choice, best, request)
    ]:
        message = phrase(
            "The sheet {sheet} was read, but {others} would do too.",
            sheet=quoted(best.sheet_name),
            others=listed(rivals),
        )
        best.warnings.append(Problem(Position(file), message, choose_one))
    return best


def _claim(choice: Choice, request: TableRequest) -> int:
    if not request.wanted:
        return _most_numbers(choice.grid)
    layout = choice.layout
    if not layout or layout.lacking:
        return _Claim.NOTHING
    required = {wanted.role for wanted in request.wanted if wanted.required}
    if required <= layout.columns.keys():
        if required & layout.by_other_heading:
            return _Claim.USUAL_HEADINGS
        return _Claim.THE_VERY_HEADINGS
    if required & layout.columns.keys():
        return _Claim.A_HEADING_AND_NUMBERS_ACROSS
    return _Claim.NUMBERS_ACROSS


def _is_rival(other: Choice, best: Choice, request: TableRequest) -> bool:
    """Numbers across could be of anything, so they do not rival a column that says what it is."""
    if not (other.layout and best.layout and other.is_complete):
        return False
    return not (other.layout.across and request.spread in best.layout.columns)


def _what_it_has(choice: Choice) -> str:
    if not choice.layout:
        return phrase("holds no table")
    headings = [quoted(heading.text) for heading in choice.layout.headings if heading.text]
    return phrase("has {headings}", headings=listed(headings, most=8))
