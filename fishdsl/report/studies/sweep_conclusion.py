"""What a sweep found, in a few sentences."""

from collections.abc import Iterator
from typing import Any

from fishdsl.phrases import phrase, plural, sentences
from fishdsl.report.content.explanation import as_written
from fishdsl.report.document import Block, Cautions, Finding
from fishdsl.report.key_words import KeyWords
from fishdsl.report.studies.measures import followed, moved_by, stated
from fishdsl.report.studies.sweep_subject import Subject
from fishdsl.studies.pairs import pairing
from fishdsl.studies.survey import CellValue
from fishdsl.text import listed, shortened


def conclusion(subject: Subject) -> list[Block]:
    best = subject.survey.best
    text, *details = _best(subject, best) if best else _range(subject)
    details += [_recommendations(subject), followed(subject.focus, subject.sweep.base)]
    return [Finding(text, sentences(*details)), Cautions(list(_paired(subject)))]


def _place(subject: Subject, cell: int) -> str:
    def setting(words: KeyWords, value: Any) -> str:
        shown = words.with_unit(shortened(as_written(value)))
        return phrase("{input} = {value}", input=words.name, value=shown)

    values = subject.sweep.grid.values(cell)
    return listed(setting(words, value) for words, value in zip(subject.words, values, strict=True))


def _best(subject: Subject, best: CellValue) -> Iterator[str]:
    survey, column = subject.survey, subject.column("mean_yield")
    yield phrase(
        "The best of the values tried is {place} ({measure}: {value}).",
        place=_place(subject, best.cell),
        measure=column.name,
        value=stated(best.value, column),
    )
    now = subject.focus.value(subject.sweep.base, "mean_yield")
    if best.cell == survey.today_cell:
        yield phrase("That is what the file has.")
    elif change := moved_by(now, best.value, column):
        yield phrase(
            "That is {change} against {value} as the file stands.",
            change=change,
            value=stated(now, column),
        )
        if not survey.meets_objectives(subject.sweep.base):
            yield phrase("As the file stands, the policy misses an objective.")
    yield phrase("Best means the most yield among the values that meet every objective.")
    if not all(survey.is_chosen):
        yield phrase("It is sought with the assumptions as the file has them.")
    if survey.is_at_edge(best.cell):
        yield phrase("It lies at the edge of the values tried, so a better one may lie beyond.")


def _range(subject: Subject) -> Iterator[str]:
    survey = subject.survey
    extremes = survey.ranges[subject.lead] if subject.lead else None
    if not (subject.lead and extremes and extremes.lowest and extremes.highest):
        if any(span.highest for span in survey.ranges.values()):
            yield phrase("The results shown do not change over the values tried.")
        else:
            yield phrase("None of the values tried gives a result.")
        return
    column = subject.column(subject.lead)
    yield phrase(
        "{measure} runs from {low} to {high} over the values tried, against {value} as the file "
        "stands.",
        measure=column.name,
        low=stated(extremes.lowest.value, column),
        high=stated(extremes.highest.value, column),
        value=stated(subject.focus.value(subject.sweep.base, subject.lead), column),
    )
    yield phrase("It is highest at {place}.", place=_place(subject, extremes.highest.cell))
    if survey.candidates and not survey.passing.highest:
        yield phrase("None of the values meets every objective, so none is called best.")
    elif any(survey.is_chosen) and not survey.judges:
        yield phrase("The file sets no objectives, so the highest need not be safe or best.")
    elif not survey.candidates:
        yield phrase("That is only the highest, not the best, since an assumption varies.")


def _recommendations(subject: Subject) -> str:
    counts = subject.survey.recommended
    if not (subject.scenario.objectives and counts):
        return ""
    if list(counts) == [None]:
        return phrase("No policy is recommended at any of them.")
    if len(counts) == 1:
        return phrase("The recommended policy is {policy} throughout.", policy=next(iter(counts)))
    shares = (
        plural(
            "{policy} in {count} case",
            "{policy} in {count} cases",
            count,
            policy=policy or phrase("none"),
        )
        for policy, count in counts.most_common()
    )
    return phrase("The recommended policy varies: {policies}.", policies=listed(shares, most=6))


def _paired(subject: Subject) -> Iterator[str]:
    for axis, words in zip(subject.axes, subject.words, strict=True):
        if pair := pairing(subject.form, axis.path):
            caution = phrase(
                "{input} belongs with {partners}, and is varied apart here. Some of the curves "
                "tried may be ones that the data rule out.",
                input=words.name,
                partners=listed(f"`{key}`" for key in pair.partners),
            )
            exponent = phrase("A small change in an exponent changes every value greatly.")
            is_exponent = pair.model == "power" and pair.distorts_curve
            yield sentences(caution, exponent if is_exponent else "")
