"""Checks of a stock's values at age. The impossible stops a run; the implausible warns."""

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.per_recruit import unfished
from fishdsl.engine.stock import Season
from fishdsl.phrases import phrase, sentences
from fishdsl.problems import KeyPath, dotted
from fishdsl.resolve.context import Context
from fishdsl.resolve.units import SIZES, conversion
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.values import Value, When
from fishdsl.spec.at_age import SHARE_KEYS
from fishdsl.text import amount, measured, percent

_CONDITION = (0.02, 20)  # 100 × g / cm³, from well below an eel to well above a puffer
_MANY_SURVIVE = 0.1
_TRACE_OF_MATURITY = 0.05
_NEVER_ZERO = (
    "length",
    "weight",
    "spawning_weight",
    "catch_weight",
    "maturity",
    "fecundity",
    "selectivity",
)
# The most that is likely, and the most that is possible.
_TOO_HIGH = {"natural_mortality": (4, 100), "selectivity": (10, 1e4), "cv": (2, 10)}


def checked(
    context: Context,
    path: KeyPath,
    key: str,
    values: FloatArray,
    ages: range,
    recruit_lag: int,
    is_listed: bool,
) -> FloatArray:
    """One at-age value, by the key that says what it stands for."""
    highest = int(values.argmax())

    def at(index: int) -> KeyPath:
        by_age = isinstance(context.tree.nearest(path).value, dict)
        return (*path, str(ages[index]) if by_age else index) if is_listed else path

    def named(index: int, complaint: str) -> str:
        return f"At age {ages[index]}, {dotted(path)} is {values[index]:.4g}, {complaint}."

    if not values[highest] and key in _NEVER_ZERO:
        if path[0] == "stock" or key != "selectivity":
            raise context.error(path, "is zero at every age.", "Check its values and their unit.")
        context.warn(path, phrase("{key} is zero at every age, so it catches nothing."))
    if key in SHARE_KEYS and values[highest] > 1:
        mend = "Write shares, such as 0.35 or 35%."
        raise context.error(at(highest), named(highest, "but a share cannot be above 1"), mend)
    if key == "maturity" and recruit_lag == 0 and values[0] > 0:
        age = ages[0]
        if is_listed or values[0] > _TRACE_OF_MATURITY:
            mend = f"Fish of age {age} cannot be their own parents: set it to 0, or start later."
            raise context.error(at(0), named(0, f"but age {age} must be immature"), mend)
        note = phrase(
            "Age {age} is immature, though its curve gives {share:.2g}.", age=age, share=values[0]
        )
        context.found.conventions.append(note)
        values = np.append(0.0, values[1:])
    high, impossible = _TOO_HIGH.get(key, (np.inf, np.inf))
    if values[highest] > high:
        problem = (
            at(highest),
            phrase(
                "At age {age}, {name} is {value:.4g}, which is very high.",
                age=ages[highest],
                name=dotted(path),
                value=values[highest],
            ),
            phrase("Is it a percentage?"),
        )
        if values[highest] > impossible:
            raise context.error(*problem)
        context.warn(*problem)
    return values


def check_stock(context: Context, recipe: Recipe, other_weights: dict[KeyPath, Value]) -> None:
    """What shows only when the values are taken together."""
    for year, season in recipe.seasons.central.items():
        _check_season(context, season)
        for when in recipe.biology.sizes.of_sexes(year):
            weight = recipe.biology.weight.mean(when)[:, 0]
            for path, other in other_weights.items():
                ratio = other.mean(when).max() / weight.max()
                # Released fish may all be small ones, or none may be weighed.
                if ratio > 10 or (0 < ratio < (0.004 if path[-1] == "discard_weight" else 0.1)):
                    context.warn(
                        path,
                        phrase("{key} is {ratio} times `weight`.", ratio=amount(ratio)),
                        phrase("Same unit?"),
                    )
            _check_weight_unit(context, when, weight)


def _check_season(context: Context, season: Season) -> None:
    m_path, stock = ("stock", "natural_mortality"), season.stock
    if stock.plus_group and stock.by_sex(season.natural_mortality)[:, -1].min() < 1e-4:
        text = "is about zero in the plus group, whose fish would then never die."
        raise context.error(m_path, text, "Give the last age an M above zero.")
    if season.natural_mortality.max() < 0.01:
        context.warn(m_path, phrase("{key} is below 0.01 at every age, which is very low."))
    life = unfished(season)
    if not min(life.ssb[0], life.eggs[0]) > 1e-60:
        text = "The stock never spawns: no age that fish live to has maturity, weight and eggs."
        raise context.error(("stock", "maturity"), text)
    if not any(fleet.killed_weight.any() for fleet in season.fleets):
        path = ("fleets",) if context.written.fleets else ("stock", "selectivity")
        raise context.error(path, "kills no age that has any weight.")
    if stock.plus_group:
        return
    outliving = float(stock.by_sex(life.alive * life.fishing.survival)[:, -1].sum())
    if outliving > _MANY_SURVIVE:
        context.warn(
            ("stock", "ages", "plus_group"),
            phrase(
                "{key} is false, but unfished, {share} of recruits would outlive age {age}. "
                "They are taken to die there, which raises reference Fs.",
                share=percent(outliving),
                age=stock.ages[-1],
            ),
            phrase("Set it to true, or add older ages."),
        )


def _check_weight_unit(context: Context, when: When, weight: FloatArray) -> None:
    units, heaviest, oldest = context.units, int(weight.argmax()), when.ages[-1, 0]
    grams = weight[heaviest] * conversion("weight", units.weight, "g")
    length = when.lengths.mean[heaviest, 0] if when.lengths else 0.0
    if length > 0 and units.length:
        condition = 100 * grams / (length * SIZES["length"][units.length]) ** 3
        plausible = _CONDITION[0] < condition < _CONDITION[1]
    else:  # only the largest tunas and sharks pass 150 kg, and not while young
        plausible = (15 if oldest >= 6 else 0.05) < grams < (1.5e6 if oldest >= 10 else 1.5e5)
    if plausible or not units.weight:
        return
    values = {"weight": measured(weight[heaviest], units.weight), "age": when.ages[heaviest, 0]}
    text = phrase("The weight comes to {weight} at age {age:g}.", **values)
    if length > 0 and units.length:
        text = phrase(
            "The weight comes to {weight} at age {age:g}, for a fish of {length}.",
            length=measured(length, units.length),
            **values,
        )
    path: KeyPath = ("stock", "weight", "a")
    mend = phrase("Check `units`: are the weights in g and not kg, or the other way round?")
    if context.tree.find(path) and units.length:
        fitted = phrase(
            "Or was `a` fitted to lengths in another unit than {unit}?", unit=units.length
        )
        context.warn(path, text, sentences(mend, fitted))
    else:
        context.warn(path[:2], text, mend)
