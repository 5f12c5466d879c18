"""The blocks of an AGEPRO input file, each read line by line."""

import re

from fishdsl.importers.source import Line, TextFile
from fishdsl.problems import ScenarioError
from fishdsl.text import quoted

# AGEPRO takes a line that holds one of these anywhere as the opening of that block.
_KEYWORD = re.compile(
    "GENERAL|CASEID|BOOTSTRAP|HARVEST|RETROADJUST|NATMORT|BIOLOGICAL|MATURITY|STOCK_WEIGHT|"
    "SSB_WEIGHT|MEAN_WEIGHT|FISHERY|DISCARD|CATCH_WEIGHT|DISC_WEIGHT|RECRUIT|BOUNDS|OPTIONS|"
    "SCALE|PERC|REFPOINT|REBUILD|PSTAR"
)
_VERSION = re.compile(r"AGEPRO\s+VERSION\s+(\d+)\S*", re.IGNORECASE)
_ONLY_A_KEYWORD = re.compile(rf"\[?({_KEYWORD.pattern})\]?")
_CUT_OFF = "Is the file cut off?"


class Block:
    def __init__(self, name: str, opening: Line) -> None:
        self.name, self.opening = f"[{name}]", opening
        self.lines: list[Line] = []
        self.line = opening  # the last that was read
        self._read = 0

    def next_line(self, what: str) -> Line:
        if self._read == len(self.lines):
            mend = f"{_CUT_OFF} Do the years, ages and fleets of [GENERAL] fit this block?"
            raise self.error(f"ends before its {what}.", mend)
        self.line = self.lines[self._read]
        self._read += 1
        return self.line

    def values(self, count: int, what: str) -> list[float]:
        return self.next_line(what).values(count, f"{self.name}, in its {what},")

    def amounts(self, count: int, what: str) -> list[float]:
        """Values that cannot be negative."""
        values = self.values(count, what)
        if min(values) < 0:
            raise self.error(f"has {min(values):g} in its {what}, which cannot be negative.")
        return values

    def whole(self, value: float, what: str, least: int, most: int) -> int:
        return self.line.whole(value, f"In {self.name}, {what}", least, most)

    def error(self, text: str, mend: str = "") -> ScenarioError:
        return self.line.error(f"{self.name} {text}", mend)

    def finish(self) -> None:
        """Numbers that are left over show that the block was written for other sizes."""
        for line in self.lines[self._read :]:
            if re.match(r"\s*[-+.\d]", line.text):
                mend = "Do the years, fleets and flags that [GENERAL] and this block give fit it?"
                raise line.error(f"{self.name} has more lines than it should.", mend)


class Blocks:
    def __init__(self, file: TextFile) -> None:
        self._file = file
        self._blocks: dict[str, Block] = {}
        _check_version(file)
        block = None
        for line in file.lines[1:]:
            if name := _keyword(line, block):
                if name in self._blocks:
                    raise line.error(f"The block [{name}] stands twice.", "Remove one.")
                block = self._blocks[name] = Block(name, line)
            elif block:
                block.lines.append(line)
        if file.ends_in_mid_line and "OPTIONS" not in self._blocks:
            mend = f"{_CUT_OFF} If it is whole, add a line break at its end."
            raise file.last_line.error("The file ends in the middle of a line.", mend)

    def get(self, name: str) -> Block | None:
        return self._blocks.get(name)

    def need(self, name: str) -> Block:
        if name not in self._blocks:
            raise self._file.last_line.error(f"The file has no [{name}] block.", _CUT_OFF)
        return self._blocks[name]


def _keyword(line: Line, block: Block | None) -> str | None:
    text = line.text.strip()
    # A title or a path may hold a keyword, as "GoM haddock FREBUILD" does.
    lines_before_text = {"[CASEID]": 0, "[BOOTSTRAP]": 1}.get(block.name) if block else None
    if block and len(block.lines) == lines_before_text:
        alone = _ONLY_A_KEYWORD.fullmatch(text)
        return alone[1] if alone and text.endswith("]") else None
    if found := _KEYWORD.search(text):
        return found[0]
    if text.startswith("["):
        raise line.error(f"{quoted(text)} is not a block of AGEPRO 4.", "Check its spelling.")
    return None


def _check_version(file: TextFile) -> None:
    first = file.first_line
    version = _VERSION.search(first.text)
    if version is None:
        raise first.error("An AGEPRO file opens with its version, such as AGEPRO VERSION 4.0.")
    if version[1] != "4":
        message = f"This file is of {quoted(version[0])}; only version 4 can be imported."
        raise first.error(message, "Save it from AGEPRO 4.")
