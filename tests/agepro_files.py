"""A small AGEPRO run, whose blocks a test can change."""

WEIGHT, CATCH_WEIGHT, MATURITY = [0.2, 0.8, 1.5], [0.4, 1.0, 1.7], [0.1, 0.7, 1.0]
SELECTIVITY, DISCARDED = [[0.1, 0.4, 0.8], [1.0, 0.5, 0.2]], [[0.5, 0.2, 0.0], [0.0, 0.0, 0.0]]
NUMBERS = [900.0, 500.0, 400.0]  # thousands


def row(values):
    return " ".join(map(str, values))


def at_age(*means, cv=0, by_year=0, fleets=1):
    return "\n".join([f"0 {by_year}", *map(row, means), *[row([cv] * 3)] * fleets])


def recruit(number, data, scales="1000 1 50"):
    return f"{scales}\n{number}\n1\n1\n1\n{data}"


BLOCKS = {
    "CASEID": "A REBUILD trial: #1",
    "GENERAL": "2020 2022 1 3 1 2 1 1 77",
    "BOOTSTRAP": "1 100\nC:\\Users\\someone\\RECRUIT\\START.bsn",
    "STOCK_WEIGHT": at_age(WEIGHT),
    "SSB_WEIGHT": "-1 0",
    "MEAN_WEIGHT": at_age(CATCH_WEIGHT),
    "CATCH_WEIGHT": "-3 0",
    "DISC_WEIGHT": "-1 0",
    "NATMORT": at_age([0.2] * 3, [0.3] * 3, [0.3] * 3, by_year=1),
    "BIOLOGICAL": "0\n0.1\n0.4",
    "MATURITY": at_age(MATURITY),
    "FISHERY": at_age(*SELECTIVITY, fleets=2),
    "DISCARD": at_age(*DISCARDED, fleets=2),
    "RECRUIT": recruit(5, "1200 300 0"),
    "HARVEST": "0 1 2\n0.2 90 80\n0.1 30 0",
    "REFPOINT": "500 0 0 0.3",
    "OPTIONS": "0 0 0",
}


def files(samples=None, version="4.0", **changes):
    """By name. None removes a block."""
    blocks = {name: body for name, body in (BLOCKS | changes).items() if body is not None}
    text = "".join(f"[{name}]\n{body}\n" for name, body in blocks.items())
    rows = samples or [[10 * number for number in NUMBERS]]
    return {
        "run.INP": f"AGEPRO VERSION {version}\n{text}".replace("\n", "\r\n"),
        "start.BSN": "".join(f"{row(values)}\n" for values in rows),
    }
