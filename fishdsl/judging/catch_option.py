"""The catch to set in the advice year, and its own risk."""

from typing import NamedTuple

from fishdsl.arrays import TINY, FloatArray, median
from fishdsl.engine.catch_to_set import catch_to_set, ssb_after
from fishdsl.engine.projection import Projection
from fishdsl.judging.questions import Questions
from fishdsl.judging.tally import Bound


class ToSet(NamedTuple):
    """Of one trial: the average of what its replicates would set."""

    f: float
    catch: float
    landings: float
    discards: float
    f_landings: float
    f_discards: float
    mean_weight: float  # of a landed fish, as biomass per unit of numbers; zero if none is landed
    short: float  # above a half where max_f cannot take a quota
    risk: float | None  # of SSB below Blim, if this one catch is put on every replicate
    fleets: tuple[float, ...]  # the catch of each; as medians, they may not quite add up


def catches_to_set(projection: Projection, questions: Questions, trials: int) -> list[ToSet]:
    """`projection` stands at the start of the advice year."""

    def average(blocks: list[FloatArray]) -> FloatArray:
        values = projection.joined(blocks).reshape(trials, -1)
        middle = median(values)
        # Taken about the median, the mean of equal values is just that value.
        return (
            middle + (values - middle[:, None]).mean(1) if questions.average == "mean" else middle
        )

    options = projection.ask(catch_to_set)
    figures = {name: average([o.figures[name] for o in options]) for name in ToSet._fields[:-2]}
    by_fleet = [
        average(list(own)).tolist() for own in zip(*(o.fleets for o in options), strict=True)
    ]
    risks: list[float | None] = [None] * trials
    if questions.blim is not None:
        parts = [
            average([aim.amount for aim in aims])
            for aims in zip(*(o.aims for o in options), strict=True)
        ]
        amounts = [figures["catch"] * (part / (sum(parts) + TINY)) for part in parts]
        aims_of_block = {
            id(state): [
                aim._replace(amount=amount)
                for aim, amount in zip(option.aims, amounts, strict=True)
            ]
            for state, option in zip(projection.states, options, strict=True)
        }
        ssb = projection.ask(
            lambda state, phase: ssb_after(
                state, phase, aims_of_block[id(state)], questions.first_ssb_year
            )
        )
        is_safe = Bound("ssb", questions.blim).holds(projection.joined(ssb).reshape(trials, -1))
        risks = (1 - is_safe.mean(1)).tolist()
    columns = (values.tolist() for values in figures.values())
    return list(map(ToSet, *columns, risks, zip(*by_fleet, strict=True)))
