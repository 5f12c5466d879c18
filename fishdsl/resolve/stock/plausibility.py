"""Checks of a stock's values at age. The impossible stops a run; the implausible warns."""

import numpy as np

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.engine.per_recruit import per_recruit
from fishdsl.engine.stock import Stock
from fishdsl.problems import KeyPath, dotted
from fishdsl.resolve.context import Context
from fishdsl.resolve.units import SIZES, conversion
from fishdsl.text import amount, percent

_CONDITION = (0.02, 20)  # 100 × g / cm³, from well below an eel to well above a puffer
_MANY_SURVIVE = 0.1
_TRACE_OF_MATURITY = 0.05


def checked(context: Context, path: KeyPath, values: FloatArray, ages: IntArray) -> FloatArray:
    """One at-age value, by what it stands for."""
    key, highest = path[-1], int(np.argmax(values))
    written = context.found.resolved[path].how in ("written", "file")

    def at(index: int) -> KeyPath:
        by_age = isinstance(context.tree.nearest(path).value, dict)
        return (*path, str(ages[index]) if by_age else index) if written else path

    def named(index: int, complaint: str) -> str:
        return f"At age {ages[index]}, {dotted(path)} is {values[index]:.4g}, {complaint}."

    if not values.any() and key != "natural_mortality":
        if path[0] == "stock":
            raise context.error(path, "is zero at every age.", "Check its values and their unit.")
        context.warn(path, "is zero at every age, so this policy catches nothing.")
    if key == "maturity" and values[highest] > 1:
        mend = "Write shares, such as 0.35 for 35%."
        raise context.error(at(highest), named(highest, "but a share cannot be above 1"), mend)
    if key == "maturity" and ages[0] == 0 and values[0] > 0:
        if written or values[0] > _TRACE_OF_MATURITY:
            mend = "Fish of age 0 cannot be their own parents: set it to 0, or start at age 1."
            raise context.error(at(0), named(0, "but age 0 must be immature"), mend)
        context.found.conventions.append(
            f"Age 0 is immature, though its curve gives {values[0]:.2g}."
        )
        values = np.append(0.0, values[1:])
        resolved = context.found.resolved[path]
        context.record(path, values.tolist(), resolved.how, resolved.detail)
    for name, high, impossible in (("natural_mortality", 4, 100), ("selectivity", 10, 1e4)):
        if key == name and values[highest] > high:
            problem = (at(highest), named(highest, "which is very high"), "Is it a percentage?")
            if values[highest] > impossible:
                raise context.error(*problem)
            context.warn(*problem)
    return values


def check_stock(context: Context, stock: Stock) -> None:
    """What shows only when the values are taken together."""
    m_path = ("stock", "natural_mortality")
    if stock.plus_group and stock.natural_mortality[-1] < 1e-4:
        text = "is about zero in the plus group, whose fish would then never die."
        raise context.error(m_path, text, "Give the last age an M above zero.")
    if stock.natural_mortality.max() < 0.01:
        context.warn(m_path, "is below 0.01 at every age, which is very low.")
    unfished = per_recruit(stock, 0.0)
    if not min(unfished.ssb[0], unfished.eggs[0]) > 1e-60:
        text = "The stock never spawns: no age that fish live to has maturity, weight and eggs."
        raise context.error(("stock", "maturity"), text)
    if not (stock.catch_weight * stock.selectivity).any():
        raise context.error(("stock", "selectivity"), "selects no age that has any weight.")
    outliving = float(unfished.alive[-1, 0] * unfished.rates.survival[-1, 0])
    if not stock.plus_group and outliving > _MANY_SURVIVE:
        context.warn(
            ("stock", "ages", "plus_group"),
            f"is false, but unfished, {percent(outliving)} of recruits would outlive age "
            f"{stock.ages[-1]}. They are taken to die there, which raises reference Fs.",
            "Set it to true, or add older ages.",
        )
    ratio = stock.catch_weight.max() / stock.weight.max()
    if not 0.1 < ratio < 10:
        context.warn(("stock", "catch_weight"), f"is {amount(ratio)} times `weight`.", "Same unit?")
    _check_weight_unit(context, stock)


def _check_weight_unit(context: Context, stock: Stock) -> None:
    units, heaviest = context.units, int(np.argmax(stock.weight))
    grams = stock.weight[heaviest] * conversion("weight", units.weight, "g")
    fish = f"{amount(stock.weight[heaviest])} {units.weight} at age {stock.ages[heaviest]}"
    if stock.length is not None and stock.length[heaviest] > 0 and units.length:
        length = stock.length[heaviest]
        condition = 100 * grams / (length * SIZES["length"][units.length]) ** 3
        plausible = _CONDITION[0] < condition < _CONDITION[1]
        fish += f", for a fish of {amount(length)} {units.length}"
    else:  # only the largest tunas and sharks pass 150 kg, and not while young
        old = stock.ages[-1] >= 10
        plausible = (15 if stock.ages[-1] >= 6 else 0.05) < grams < (1.5e6 if old else 1.5e5)
    if not plausible and units.weight:
        path: KeyPath = ("stock", "weight", "a")
        mend = "Check `units`: are the weights in g and not kg, or the other way round?"
        context.warn(
            path if context.tree.find(path) else path[:2], f"The weight comes to {fish}.", mend
        )
