"""Put a column into the scenario's units, from whichever of them the file states."""

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.column_words import column_word
from fishdsl.phrases import phrase, sentences
from fishdsl.reading.cells import Values
from fishdsl.reading.grid import cell_text
from fishdsl.reading.headings import units_in_title
from fishdsl.reading.vocabulary import Unit, unit_named
from fishdsl.resolve.data.account import UsedColumn
from fishdsl.resolve.data.use import Use
from fishdsl.resolve.units import conversion, unit_word
from fishdsl.text import listed, quoted, with_unit

_KINDS = {"weight": "mass", "biomass": "mass"}  # the other quantities are kinds of their own
_YEARS = {"years": 1.0, "months": 12.0, "weeks": 365.25 / 7, "days": 365.25}  # in a year
_NAMED_MULTIPLES = {1e3: phrase("thousands"), 1e6: phrase("millions")}
_SPANS_OF_TIME = {
    "years": phrase("years"),
    "months": phrase("months"),
    "weeks": phrase("weeks"),
    "days": phrase("days"),
}
_PERCENT = Unit("share", "%")


def converted(use: Use, role: str, heading: str, read: Values, written_unit: str) -> Values:
    """A cell's own unit comes first; then `units`, the heading's, and last that of a title."""
    quantity = "age" if role == "age" else use.needs.quantities.get(role, "")
    plain = np.isfinite(read.numbers)
    divisors = np.ones(read.numbers.size) if read.units else np.ones(1)
    stated = []
    for written, cells in read.units.items():
        unit = _of_cells(use, quantity, heading, written)
        if unit:
            divisors[cells], plain = _divisor(use, quantity, unit), plain & ~cells
            stated.append(unit)
    if plain.any():
        unit = _of_column(use, role, quantity, heading, written_unit, read.numbers[plain])
        if unit:
            divisors[plain if read.units else 0] = _divisor(use, quantity, unit)
        elif stated and not np.allclose(divisors, 1) and set(stated) != {_PERCENT}:
            use.warn(
                phrase(
                    "Some cells under {heading} state a unit, and those that state none are taken "
                    "to be in the scenario's.",
                    heading=quoted(heading),
                ),
                phrase(
                    "Give theirs: write {setting}.", setting=use.setting(f"units: {{{role}: UNIT}}")
                ),
            )
        stated += [unit] if unit else []
    if read.scaled:
        _tell_of_scaling(use, role, heading, stated)
    changed = bool((divisors != 1).any())
    target = _target(use, quantity) or phrase("a share")
    units = listed(dict.fromkeys(map(_spoken, stated))) or None
    use.account.columns[role] = UsedColumn(heading, units, target if changed else None)
    if not changed:
        return read
    if use.table.form == "inline":  # a file's conversions are in the line on how it was read
        use.notes.append(
            phrase("{heading} is converted to {unit}.", heading=quoted(heading), unit=target)
        )
    widths = None if read.widths is None else read.widths / divisors
    return read._replace(numbers=read.numbers / divisors, widths=widths)


def _fits(unit: Unit | None, quantity: str) -> bool:
    return unit is not None and unit.kind == _KINDS.get(quantity, quantity)


def _target(use: Use, quantity: str) -> str | None:
    if quantity == "age":
        return _unit_word("years")
    unit = use.context.units.of(quantity) or use.context.found.heading_units.get(quantity)
    return unit and unit_word(unit)


def _divisor(use: Use, quantity: str, unit: Unit) -> float:
    """Dividing keeps 152 mm at exactly 15.2 cm, where multiplying by 0.1 would not."""
    if unit.kind == "share":
        return 100.0
    if unit.kind == "age":
        return _YEARS[unit.name]
    if not quantity:
        return 1 / unit.multiple
    if _target(use, quantity) is None:
        use.context.found.heading_units[quantity] = unit.name
    return float(f"{conversion(quantity, _target(use, quantity), unit.name) / unit.multiple:.15g}")


def _spoken(unit: Unit) -> str:
    if unit.kind == "numbers" and unit.multiple in _NAMED_MULTIPLES:
        return _NAMED_MULTIPLES[unit.multiple]
    word = _unit_word(unit.name)
    return word if unit.multiple == 1 else with_unit(f"{unit.multiple:,.0f}", word)


def _unit_word(name: str) -> str:
    return _SPANS_OF_TIME.get(name) or unit_word(name) or name


def _of_cells(use: Use, quantity: str, heading: str, written: str) -> Unit | None:
    unit = unit_named(written)
    if _fits(unit, quantity) or (unit == _PERCENT and quantity in ("", "share")):
        return unit
    if not quantity:
        return unit if unit and unit.kind == "numbers" else None
    message = phrase(
        "Cells under {heading} show {written}, which is no unit of {quantity}.",
        heading=quoted(heading),
        written=quoted(written),
        quantity=column_word(quantity),
    )
    if unit and unit.kind != "numbers" and not use.table.sheet:
        raise use.error(message, "Check that this is the right column.")
    use.warn(
        sentences(message, phrase("Their numbers are read as they show.")),
        phrase("Check the cells' format."),
    )
    return None


def _of_column(
    use: Use, role: str, quantity: str, heading: str, written: str, numbers: FloatArray
) -> Unit | None:
    if (given := use.options.units.get(role)) is not None:
        unit = unit_named(given)
        if given == "share" and quantity in ("", "share"):
            return None
        if not (_fits(unit, quantity) or (unit == _PERCENT and not quantity)):
            text = f"is {quoted(given)}, which is not a known unit of {quantity or role}."
            raise use.context.error((*use.path, "units", role), text)
        return unit
    unit = unit_named(written)
    settle = phrase(
        "Give its unit: write {setting}.", setting=use.setting(f"units: {{{role}: UNIT}}")
    )
    if unit == _PERCENT and quantity in ("", "share") and role != "count":
        return _percent_or_share(use, role, quantity, heading, numbers)
    if _fits(unit, quantity):
        return unit
    # Brackets after an age often say how it was read, as in "Age (otolith)".
    is_remark = quantity == "age" and len(written) > 3 and unit is None
    if written and quantity not in ("", "share") and not is_remark:
        use.warn(
            phrase(
                "The unit in {heading} is not known, so it is not converted.",
                heading=quoted(heading),
            ),
            settle,
        )
        return None
    return _of_title(use, role, quantity, heading) if quantity not in ("", "age") else None


def _percent_or_share(
    use: Use, role: str, quantity: str, heading: str, numbers: FloatArray
) -> Unit | None:
    choices = use.setting(f'units: {{{role}: "%"}}', f"units: {{{role}: share}}")
    mend = phrase("Write {setting} to say which is meant.", setting=choices)
    if not quantity:
        use.warn(
            phrase(
                "{heading} is in percent, but its values are read as they stand.",
                heading=quoted(heading),
            ),
            mend,
        )
        return None
    if 0 < numbers.max() <= 1:
        message = phrase(
            "{heading} says percent, but no value is above 1, so they are read as shares.",
            heading=quoted(heading),
        )
        use.warn(message, mend)
        return None
    return _PERCENT


def _of_title(use: Use, role: str, quantity: str, heading: str) -> Unit | None:
    """A title may speak of another column than this one, so a conversion by it is told."""
    table = use.table
    titles = [" ".join(map(cell_text, cells)) for _, cells in table.titles]
    if table.layout.across and table.layout.corner is not None and role == use.needs.spread:
        corner = table.headings[table.layout.corner]
        if _fits(unit := unit_named(corner.unit or corner.text), quantity):
            return unit
    units = {unit_named(word) for title in titles for word in units_in_title(title)}
    fitting = [unit for unit in units if unit and _fits(unit, quantity)]
    if quantity in ("weight", "biomass"):  # no fish weighs tonnes, and no stock grams
        fitting = [
            unit for unit in fitting if (unit.name in ("t", "kt")) == (quantity == "biomass")
        ]
    if len(fitting) != 1 or quantity == "share" or fitting[0] == Unit("numbers", "fish"):
        return None
    if _target(use, quantity) is None:
        return None
    if _divisor(use, quantity, fitting[0]) != 1:
        use.warn(
            phrase(
                "The title gives the unit {unit}, so {heading} is converted from that to {target}.",
                unit=_spoken(fitting[0]),
                heading=quoted(heading),
                target=_target(use, quantity),
            ),
            phrase(
                "To confirm or change it, write {setting}.",
                setting=use.setting(f"units: {{{role}: UNIT}}"),
            ),
        )
    return fitting[0]


def _tell_of_scaling(use: Use, role: str, heading: str, stated: list[Unit]) -> None:
    if role in use.options.units or any(unit != Unit("numbers", "fish") for unit in stated):
        use.notes.append(
            phrase(
                "The number format under {heading} shows thousands or millions of what is stored; "
                "the numbers are read as shown.",
                heading=quoted(heading),
            )
        )
    else:
        mend = phrase(
            "Give the unit that they show in: write {setting}.",
            setting=use.setting(f"units: {{{role}: UNIT}}"),
        )
        use.warn(
            phrase(
                "The number format under {heading} shows thousands or millions of what is stored, "
                "and the numbers are read as shown.",
                heading=quoted(heading),
            ),
            mend,
        )
