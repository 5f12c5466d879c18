"""forecast.ss: the target F, the control rule and the fixed catches, as numbers in order."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from fishdsl import limits
from fishdsl.importers.source import Line, TextFile
from fishdsl.importers.ss3.layout import Layout
from fishdsl.importers.ss3.refusals import cannot_say
from fishdsl.problems import ScenarioError

_END_OF_LIST = -9999
_END_OF_FILE = 999
_FIRST_YEAR = -999
_YEARS_AS_A_LIST = -12345
_RELATIVE_F = 11  # its factor in a list of years
_BASES = {2: "catch", 3: "landings", 99: "f"}
_BASIS_BY_ROW = -1


class Target(IntEnum):
    NONE = -1
    LAST_F = 0
    SPR = 1
    MSY = 2
    BIOMASS = 3
    RECENT_F = 4
    GIVEN_F = 5


_STAND_INS_FOR_MSY = {1: Target.SPR, 3: Target.BIOMASS, 4: Target.LAST_F}


class Fixed(NamedTuple):
    measure: str  # "catch", "landings" or "f"
    amount: float


@dataclass
class Forecast:
    opening: Line
    target: Target
    spr: float
    biomass_share: float  # of unfished SSB
    uses_f01: bool  # in place of the biomass target
    benchmark_f_years: range | None  # None where benchmarks share F as the forecast does
    f_years: range
    given_f: float = 0.0
    relative_f: dict[int, float] | None = None  # by fleet number, in place of `f_years`
    rule: int = 0
    upper: float = 0.0
    lower: float = 0.0
    buffers: dict[int, float] = field(default_factory=dict)  # by year
    recruit_multiplier: float = 1.0
    fixed: dict[int, dict[int, Fixed]] = field(default_factory=dict)  # by year and fleet number


def read_forecast(file: TextFile, layout: Layout) -> Forecast:
    """Early versions lack one value in the middle, which only the end of the file shows."""
    try:
        return _Reader(file, layout).forecast(has_selectivity_option=True)
    except ScenarioError as error:
        try:
            return _Reader(file, layout).forecast(has_selectivity_option=False)
        except ScenarioError as of_early_form:
            is_early = layout.report.version < "3.30.04"
            raise (of_early_form if is_early else error) from None


class _Reader:
    def __init__(self, file: TextFile, layout: Layout) -> None:
        self.layout, self.line = layout, file.last_line
        self._words = (
            (line, word) for line in file.lines for word in line.text.partition("#")[0].split()
        )

    def number(self, what: str) -> float:
        following = next(self._words, None)
        if following is None:
            raise self.line.error(f"The forecast file ends before its {what}.", "Is it cut off?")
        self.line, word = following
        return self.line.value(word, f"The forecast file, as its {what},")

    def whole(self, what: str, least: int, most: int) -> int:
        value = self.number(what)
        return self.line.whole(value, f"The forecast file's {what}", least, most)

    def rows(self, what: str, width: int) -> list[tuple[Line, list[float]]]:
        rows = []
        while (row := [self.number(what) for _ in range(width)])[0] != _END_OF_LIST:
            rows.append((self.line, row))
        return rows

    def years(self, what: str) -> range:
        return self._span(self.number(what), self.number(what), self.line)

    def _span(self, first: float, last: float, line: Line) -> range:
        past = self.layout.past

        def year(written: float) -> int:
            whole = line.whole(written, "A year of the forecast file", -9999, 99_999)
            if whole == _FIRST_YEAR:
                return past[0]
            actual = whole if whole > 0 else past[-1] + whole
            return min(max(actual, past[0]), past[-1])

        if year(first) > year(last):
            raise line.error(f"The years {first:g} to {last:g} run backwards.")
        return range(year(first), year(last) + 1)

    def forecast(self, *, has_selectivity_option: bool) -> Forecast:
        forecast, msy_kind = self._benchmarks()
        if forecast.target in (Target.NONE, Target.LAST_F):
            return forecast  # the file may stop here
        if forecast.target is Target.MSY:
            forecast.target = _STAND_INS_FOR_MSY.get(msy_kind, Target.MSY)
        count, held = self.whole("number of years", 0, limits.YEARS), len(self.layout.forecast)
        if count != held:
            message = f"The forecast file asks for {count} years, but the report has {held}."
            raise self.line.error(message, "The two files disagree. Are they from one run?")
        forecast.given_f = self.number("given F")
        forecast.f_years = self._relative_f_years(has_selectivity_option)
        self._control_rule(forecast)
        self._controls(forecast)
        self._fixed_catches(forecast)
        if self.number("closing 999") != _END_OF_FILE:
            mend = "A value is missing or surplus above. Use the run's forecast.ss_new."
            raise self.line.error("The forecast file should close with 999 here.", mend)
        return forecast

    def _benchmarks(self) -> tuple[Forecast, int]:
        """With the kind of MSY."""
        switch = self.whole("benchmark switch", 0, 3)
        opening, msy_kind = self.line, self.whole("kind of MSY", 0, 5)
        if msy_kind == 5:
            raise cannot_say(self.line, "economic MSY (MEY)")
        spr, biomass_share = self.number("SPR target"), self.number("biomass target")
        if switch == 3:
            self.number("biomass limit")
        _biology, _gear, f_years, _settlement, _curve = (
            self.years("benchmark years") for _ in range(5)
        )
        as_forecast = self.whole("basis of the benchmarks' relative F", 0, 2) == 2
        forecast = Forecast(
            opening=opening,
            target=Target(self.whole("kind of forecast", -1, 5)),
            spr=spr,
            biomass_share=biomass_share,
            uses_f01=switch == 2,
            benchmark_f_years=None if as_forecast else f_years,
            f_years=self.layout.past[-1:],
        )
        return forecast, msy_kind

    def _relative_f_years(self, has_selectivity_option: bool) -> range:
        if self.number("forecast years") == _YEARS_AS_A_LIST:
            years = self.layout.past[-1:]
            for line, (factor, _, first, last) in self.rows("list of forecast years", 4):
                if factor == _RELATIVE_F:
                    years = self._span(first, last, line)
            return years
        self.number("forecast years")
        years = self.years("years of relative F")
        self.years("years of mean recruits")
        if has_selectivity_option:
            self.whole("selectivity option", 0, 1)
        return years

    def _control_rule(self, forecast: Forecast) -> None:
        forecast.rule = self.whole("control rule", 0, 4)
        forecast.upper, forecast.lower = self.number("upper breakpoint"), self.number("lower one")
        if forecast.lower < 0 or (forecast.rule and forecast.upper < 0):
            raise cannot_say(self.line, "a negative breakpoint in its control rule")
        years, buffer = self.layout.forecast, self.number("buffer")
        forecast.buffers = dict.fromkeys(years, buffer if buffer >= 0 else 1.0)
        if buffer < 0:
            listed = {abs(year): share for _, (year, share) in self.rows("list of buffers", 2)}
            for year in years:  # each holds until the next
                if earlier := [start for start in listed if start <= year]:
                    forecast.buffers[year] = listed[max(earlier)]

    def _controls(self, forecast: Forecast) -> None:
        if self.whole("number of loops", 0, 3) == 1:  # the first loop gives only the OFL
            forecast.rule = 0
        self.number("first loop with deviations")
        option = self.whole("recruitment option", -1, 4)
        if option > 1:
            raise cannot_say(self.line, f"forecast recruitment option {option}, not its curve")
        multiplier = self.number("multiplier of recruits")
        forecast.recruit_multiplier = multiplier if option == 1 else 1.0
        if self.number("anchor") in (1, 3) and forecast.rule:
            raise cannot_say(self.line, "a control rule with an anchor other than unfished SSB")
        first_capped_year = self.number("first year of caps")
        if self.number("implementation error") > 0:
            mend = "Run it with none, and add `uncertainty.implementation` to the scenario."
            raise cannot_say(self.line, "Stock Synthesis's implementation error", mend)
        for _ in range(3):
            self.number("rebuilder's values")
        is_listed = self.whole("basis of relative F", 0, 2) == 2
        self.number("basis of catch tuning")
        if is_listed:
            forecast.relative_f = {
                self._fleet(line, fleet): f
                for line, (_season, fleet, f) in self.rows("list of relative F", 3)
                if f > 0
            }
        self._caps(are_active=first_capped_year < self.layout.forecast.stop)

    def _caps(self, *, are_active: bool) -> None:
        for whose in ("fleet", "area"):
            for line, (_, cap) in self.rows(f"list of {whose} caps", 2):
                if cap > 0 and are_active:
                    raise cannot_say(line, f"a cap on the catch of one {whose}")
        groups = 0
        for line, (_fleet, group) in self.rows("list of allocation groups", 2):
            groups = max(groups, line.whole(group, "An allocation group", -1, limits.FLEETS))
        if groups > 1 and are_active:
            raise cannot_say(self.line, "allocation among several groups")
        if groups > 0:
            self.rows("list of the groups' shares", groups + 1)

    def _fixed_catches(self, forecast: Forecast) -> None:
        basis = self.number("basis of fixed catches")
        fishing = [fleet.number for fleet in self.layout.fleets]
        in_numbers = [fleet.number for fleet in self.layout.fleets if fleet.counts_numbers]
        for line, row in self.rows("list of fixed catches", 5 if basis == _BASIS_BY_ROW else 4):
            year, _season, number, amount = row[:4]
            if year % 1 or int(year) not in self.layout.forecast or amount < 0:
                continue  # as Stock Synthesis does
            if not amount and number not in fishing:
                continue
            fleet, own_basis = (
                self._fleet(line, number),
                row[-1] if basis == _BASIS_BY_ROW else basis,
            )
            if own_basis not in _BASES:
                raise line.error(f"The basis of this fixed catch is {own_basis:g}, not 2, 3 or 99.")
            measure = _BASES[int(own_basis)]
            if amount and measure != "f" and fleet in in_numbers:
                mend = "Give it as an F (basis 99), and run the model again."
                raise cannot_say(line, "a fixed catch (a quota) in numbers of fish", mend)
            forecast.fixed.setdefault(int(year), {})[fleet] = Fixed(measure, amount)

    def _fleet(self, line: Line, number: float) -> int:
        if number not in [fleet.number for fleet in self.layout.fleets]:
            mend = "The two files disagree. Are they from one run?"
            raise line.error(f"The report has no fishing fleet {number:g}.", mend)
        return int(number)
