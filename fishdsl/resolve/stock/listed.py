"""Values at age that are written out: one number, a list, or a number for each age."""

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.problems import KeyPath, dotted, fault
from fishdsl.resolve.context import Context
from fishdsl.spec.values import NOT_A_SHARE, Range, as_number, as_percentage
from fishdsl.text import counted, quoted, runs


def span_of(ages: range) -> str:
    return f"ages {ages[0]} to {ages[-1]}"


def refuse_percentages(context: Context, path: KeyPath) -> None:
    """For a value at age that is not a share."""
    node = context.tree.nearest(path)
    parts = node.value.values() if isinstance(node.value, dict) else node.value
    for part in parts if isinstance(node.value, dict | list) else [node]:
        if isinstance(part.value, str) and as_percentage(part.value) is not None:
            message = f"{dotted(path)} is {quoted(part.value)}, but needs a number of at least 0."
            raise fault(part.position, message, NOT_A_SHARE)


def listed_values(
    context: Context, path: KeyPath, value: float | list[float] | dict[str, float], ages: range
) -> FloatArray:
    size = len(ages)
    if isinstance(value, dict):
        return _by_age(context, path, value, ages)
    if not isinstance(value, list):
        return np.full(size, float(value))
    if len(value) != size:
        mend = (
            f"Add a value for age {runs(ages[len(value) :])}"
            if len(value) < size
            else f"Remove {len(value) - size}, or change `stock.ages`"
        ) + f", or write them by age: {{{ages[0]}: ..., {ages[1]}: ...}}"
        text = f"has {counted(len(value), 'value')}, but {span_of(ages)} need {size}."
        raise context.error(path, text, context.length_mend(path, len(value) > size, mend))
    return np.array(value, dtype=float)


def _by_age(context: Context, path: KeyPath, value: dict[str, float], ages: range) -> FloatArray:
    by_age: dict[float | None, float] = {}
    for key, number in value.items():
        age = as_number(key.rstrip("+"))
        if age not in ages or age in by_age:
            wrong = " twice" if age in by_age else f", but the stock has {span_of(ages)}"
            position = context.tree.locate((*path, key), key=True)
            raise fault(position, f"{dotted(path)} has age {quoted(key)}{wrong}.")
        by_age[age] = number
    if missing := [age for age in ages if age not in by_age]:
        text = f"has no value for age {runs(missing)}."
        raise context.error(path, text, f"Give one for each of {span_of(ages)}.")
    return np.array([by_age[age] for age in ages], dtype=float)


def ages_among(context: Context, path: KeyPath, span: Range | None, ages: range) -> range | None:
    if span is None:
        return None
    if span.first not in ages or span.last not in ages:
        text = f"must be whole ages within the stock's, {ages[0]} to {ages[-1]}."
        raise context.error(path, text)
    return range(int(span.first), int(span.last) + 1)
