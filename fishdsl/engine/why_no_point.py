"""The reasons that a search for a steady-state point finds none."""

from fishdsl.phrases import phrase

DIES_OUT = phrase("The stock cannot replace itself even with no fishing.")


def spawning_stays_above(share: float, max_f: float) -> str:
    return phrase(
        "SSB per recruit stays above {percent:g}% of unfished at every F up to the "
        "highest allowed ({most:g}).",
        percent=100 * share,
        most=max_f,
    )


def yield_still_rises(max_f: float) -> str:
    return phrase(
        "Yield per recruit has no peak: it is still rising at every F up to the "
        "highest allowed ({most:g}).",
        most=max_f,
    )


def slope_stays_steep(max_f: float) -> str:
    return phrase(
        "The slope of yield per recruit stays above a tenth of its first at every F "
        "up to the highest allowed ({most:g}).",
        most=max_f,
    )


def stock_persists(max_f: float) -> str:
    return phrase(
        "The stock can replace itself at every F up to the highest allowed ({most:g}).", most=max_f
    )


def catch_still_rises(max_f: float) -> str:
    return phrase(
        "Equilibrium catch has no peak: it is still rising at every F up to the "
        "highest allowed ({most:g}).",
        most=max_f,
    )


def never_steady(max_f: float) -> str:
    return phrase(
        "The stock does not hold steady at today's size at any F up to the highest "
        "allowed ({most:g}).",
        most=max_f,
    )


def catch_stays_above(share: float, max_f: float) -> str:
    return phrase(
        "Beyond Fmsy, equilibrium catch stays above {percent:g}% of MSY at every F "
        "up to the highest allowed ({most:g}).",
        percent=100 * share,
        most=max_f,
    )
