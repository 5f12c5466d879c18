"""What a history's tables imply for one another, and the folding of older ages into the last.

Tables are years × ages arrays on one set of years, under the names of `History`'s fields.
"""

from collections.abc import Mapping

import numpy as np

from fishdsl.arrays import FloatArray

_COUNTS = ("numbers", "catch_numbers", "landed_numbers", "discarded_numbers")
_OWN_NUMBERS = {
    "catch_weight": "catch_numbers",
    "landed_weight": "landed_numbers",
    "discard_weight": "discarded_numbers",
}


def product(*factors: FloatArray) -> FloatArray:
    """Zero times an unknown is zero: no fish weigh nothing, whatever one of them would."""
    stacked = np.array(np.broadcast_arrays(*factors))
    return np.where((stacked == 0).any(axis=0), 0.0, stacked.prod(axis=0))


def ratio(part: FloatArray, whole: FloatArray) -> FloatArray:
    """Unknown where the whole is zero."""
    return part / np.where(whole > 0, whole, np.nan)


def completed(given: Mapping[str, FloatArray]) -> dict[str, FloatArray]:
    """The tables, with those of the catch that follow from the others."""
    tables = dict(given)
    catch, retention = tables.get("catch_numbers"), tables.get("retention")
    landed, discarded = tables.get("landed_numbers"), tables.get("discarded_numbers")
    if landed is None and catch is not None:
        if discarded is not None:
            landed = np.maximum(catch - discarded, 0)
        elif retention is not None:
            landed = product(catch, retention)
    if landed is None:
        return tables
    if discarded is None:
        if catch is not None:
            discarded = np.maximum(catch - landed, 0)
        elif retention is not None:
            discarded = ratio(landed, retention) - landed
        else:
            discarded = np.zeros_like(landed)
    caught = landed + discarded
    tables |= {"landed_numbers": landed, "discarded_numbers": discarded}
    tables.setdefault("catch_numbers", caught)
    has_discards = bool((discarded > 0).any())
    # Without any discards, an age of which nothing was caught would have been landed too.
    all_landed = np.where(np.isnan(caught), np.nan, 1.0)
    tables.setdefault("retention", ratio(landed, caught) if has_discards else all_landed)
    if "catch_weight" not in tables and "landed_weight" in tables:
        landed_weight = tables["landed_weight"]
        discard_weight = tables.get("discard_weight", np.full_like(landed, np.nan))
        mass = product(landed, landed_weight) + product(discarded, discard_weight)
        tables["catch_weight"] = np.where(discarded == 0, landed_weight, ratio(mass, caught))
    return tables


def folded(tables: Mapping[str, FloatArray], columns: int) -> dict[str, FloatArray]:
    """Tables of the same ages cut to this many columns, the last standing for all older ages."""
    older = {name: values[:, columns - 1 :] for name, values in tables.items()}
    if all(values.shape[1] == 1 for values in older.values()):
        return dict(tables)
    counts = completed(older)
    return {
        name: np.column_stack([values[:, : columns - 1], _as_one_age(name, older[name], counts)])
        for name, values in tables.items()
    }


def _as_one_age(name: str, values: FloatArray, counts: Mapping[str, FloatArray]) -> FloatArray:
    def mean_by(numbers: FloatArray) -> FloatArray:
        return ratio(product(values, numbers).sum(axis=1), numbers.sum(axis=1))

    if name in _COUNTS:
        return np.asarray(values.sum(axis=1))
    if name == "retention" and "landed_numbers" in counts:
        means = [mean_by(counts["landed_numbers"] + counts["discarded_numbers"])]
    elif name in _OWN_NUMBERS and _OWN_NUMBERS[name] in counts:
        fish = counts[_OWN_NUMBERS[name]]
        # With no such fish there is nothing to average, and the table's own entry stands.
        means = [np.where(fish.sum(axis=1) == 0, values[:, 0], mean_by(fish))]
    elif name in _OWN_NUMBERS:
        means = []
    else:
        means = [mean_by(counts[kind]) for kind in ("numbers", "catch_numbers") if kind in counts]
    # A value that all the older ages share needs no numbers, and else the first known mean serves.
    result = np.where((values == values[:, :1]).all(axis=1), values[:, 0], np.nan)
    for mean in means:
        result = np.where(np.isnan(result), mean, result)
    return result
