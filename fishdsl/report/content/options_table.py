"""The one table from which a policy is chosen."""

from collections.abc import Callable, Iterator, Sequence

from fishdsl.judging.objectives import Verdict
from fishdsl.phrases import phrase, plural, sentences
from fishdsl.report import digits
from fishdsl.report.content.comparison import Comparison, Option, yearly_growth
from fishdsl.report.content.last_year import baselines
from fishdsl.report.content.policy_rows import mean_yield_column, series_column
from fishdsl.report.document import Cell, Column, Mark, Table
from fishdsl.text import listed, quoted, runs

_Measure = tuple[Column, Callable[[Option], Cell]]


def options_table(comparison: Comparison, options: Sequence[Option], *, long_term: bool) -> Table:
    measures = [*_next_year(comparison)]
    years = comparison.scenario.years
    if long_term and years and years[-1] > comparison.year + 1:
        measures += _long_term(comparison)
    measures += _judged(comparison)
    names = [option.name for option in options]
    chosen = comparison.chosen
    return Table(
        "options",
        "",
        [Column(phrase("Policy")), *(column for column, _ in measures)],
        [[option.name, *(read(option) for _, read in measures)] for option in options],
        [sentences(*_notes(comparison, options))] if options else [],
        chosen=names.index(chosen.name) if chosen else None,
    )


def _next_year(comparison: Comparison) -> Iterator[_Measure]:
    result, year, frame = comparison.result, comparison.year, comparison.scenario.frame
    assert frame
    group = phrase("In {year}", year=year)

    def column(series: str) -> Column:
        return series_column(result, series)._replace(group=group)

    yield column("f"), lambda option: option.own.catch_option.f
    yield column("catch")._replace(kind="catch"), lambda option: option.own.catch_option.catch
    weights: list[_Measure] = []
    if comparison.scenario.has_discards:
        landings = column("landings")._replace(kind="catch")
        weights.append((landings, lambda option: option.own.catch_option.landings))
    if baseline := next(iter(baselines(comparison)), None):
        # It stands after the weight that it is a change of.
        change = Column(baseline.heading, "change", group=group), baseline.change
        weights.insert(1 if baseline.of_landings else 0, change)
    yield from weights
    # The first SSB that the catch affects.
    if frame.fishes_before_spawning(year):
        yield column("ssb"), lambda option: option.mean(lambda each: each.catch_option.ssb)
    else:
        next_ssb = series_column(result, "ssb", year + 1)
        yield next_ssb, lambda option: option.mean(lambda each: each.catch_option.next_ssb)


def _long_term(comparison: Comparison) -> Iterator[_Measure]:
    result, frame = comparison.result, comparison.scenario.frame
    assert frame
    if comparison.is_unlimited:
        yield Column(phrase("Growth a year"), "change"), lambda option: option.mean(yearly_growth)
        return
    yield series_column(result, "ssb", frame.years[-1]), lambda option: option.final_ssb
    mean = mean_yield_column(result)
    name = phrase("{name}, {years}", name=mean.name, years=runs(frame.counted.catch))
    yield mean._replace(name=name), lambda option: option.mean_yield


def _judged(comparison: Comparison) -> Iterator[_Measure]:
    is_random = comparison.result.is_random
    if any(option.risk is not None for option in comparison.options.values()):
        if is_random:
            yield Column(phrase("Risk"), "chance"), lambda option: option.risk
        else:
            yield Column(phrase("Above Blim")), _above_limit

    def objective(name: str) -> _Measure:
        column = Column(name, group=phrase("Objectives"))
        return column, lambda option: verdict_mark(option.verdict(name), is_random)

    yield from map(objective, comparison.scenario.objectives)


def _above_limit(option: Option) -> Mark:
    return Mark(None, phrase("undefined")) if option.risk is None else Mark(not option.risk)


def verdict_mark(verdict: Verdict, is_random: bool) -> Mark:
    if verdict.probability is None:
        return Mark(None, phrase("undefined"))
    if not is_random:
        return Mark(verdict.met)
    chance = digits.chance(verdict.probability, verdict.required)
    return Mark(verdict.met, chance + ("?" if verdict.within_error else ""))


def _notes(comparison: Comparison, options: Sequence[Option]) -> Iterator[str]:
    result, scenario = comparison.result, comparison.scenario
    if comparison.chosen:
        yield phrase("* marks the advice.")
    if result.is_random and any(option.risk is not None for option in options):
        yield phrase("Risk is the chance of SSB below Blim in the worst year.")
    verdicts = [option.verdict(name) for option in options for name in scenario.objectives]
    if result.is_random and verdicts:
        yield phrase("Beside each objective's sign stands the chance of meeting it.")
    if any(verdict.within_error for verdict in verdicts):
        yield phrase("? marks a close call, which more replicates may turn.")
    yield from _notes_on_models(comparison, options)
    if beyond := [
        quoted(option.name) for option in options if not option.own.catch_option.reachable
    ]:
        yield phrase(
            "The catch or target of {names} is out of reach, whatever its row shows.",
            names=listed(beyond),
        )
    if more := len(comparison.options) - len(options):
        yield plural(
            "One more policy stands in the full table that follows.",
            "{count} more policies stand in the full table that follows.",
            more,
        )


def _notes_on_models(comparison: Comparison, options: Sequence[Option]) -> Iterator[str]:
    models = comparison.result.dynamics
    if len(models) == 1:
        return
    yield comparison.whose_sizes
    if comparison.scenario.objectives or any(option.risk is not None for option in options):
        yield phrase("Each risk and verdict is that of the worst model.")
    yield from comparison.whose_risks(options)
    by_model: dict[str, list[str]] = {}
    for option in options:
        own = (each.projected.get(option.name) for each in models.values())
        if any(each is None or each.settled != option.own.settled for each in own):
            by_model.setdefault(option.settled_under, []).append(quoted(option.name))
    for model, names in by_model.items():
        yield phrase(
            "{names}: as set by {model}.",
            names=listed(names, most=5),
            model=quoted(model),
        )
