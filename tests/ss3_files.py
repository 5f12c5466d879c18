"""A small Stock Synthesis run, worked out in plain loops and printed as that program prints it.

It has two sexes, a fleet that discards, a survey and a second fleet. Each age has one length.
"""

from math import exp

from scipy.optimize import brentq

AGES, SEXES, FLEETS = range(5), (1, 2), (1, 3)
PAST, FORECAST, BENCHMARK = range(2018, 2021), range(2021, 2025), 2015
R0, STEEPNESS, SPR, DYING = 1000.0, 0.7, 0.4, 0.5
M = {1: 0.3, 2: 0.35}
WEIGHT = {1: [0.1, 0.5, 1.1, 1.8, 2.6], 2: [0.1, 0.45, 1.0, 1.5, 2.0]}
OUTPUT = [0, 0.05, 0.6, 1.7, 2.6]
RETAINED = {1: [0.0, 0.4, 0.9, 1.0, 1.0], 3: [1.0] * 5}
CAUGHT = {1: [0.1, 0.4, 0.7, 0.8, 0.8], 3: [0.0, 0.1, 0.3, 0.6, 0.9]}
PAST_F = {1: 0.3, 3: 0.1}
START = [380.0, 240.0, 130.0, 50.0, 35.0]  # of each sex


def killed(caught, fleet):
    return [
        c * (kept + (1 - kept) * DYING) for c, kept in zip(caught, RETAINED[fleet], strict=True)
    ]


def mortality(gear, fs, sex):
    return [M[sex] + sum(fs[k] * killed(gear[k], k)[age] for k in FLEETS) for age in AGES]


def dead_catch(numbers, fs, fleet):
    whole = 0
    for sex in SEXES:
        for age, z in enumerate(mortality(CAUGHT, fs, sex)):
            rate = fs[fleet] * killed(CAUGHT[fleet], fleet)[age] * WEIGHT[sex][age]
            whole += numbers[sex][age] * rate * (1 - exp(-z)) / z
    return whole


def shared(f):
    return {fleet: f * own / sum(PAST_F.values()) for fleet, own in PAST_F.items()}


def output_per_recruit(gear, f):
    alive, whole = 0.5, 0
    for age, z in enumerate(mortality(gear, shared(f), 1)):
        whole += OUTPUT[age] * (alive / (1 - exp(-z)) if age == AGES[-1] else alive)
        alive *= exp(-z)
    return whole


SSB0 = R0 * output_per_recruit(CAUGHT, 0)


def spawning(numbers):
    return sum(n * output for n, output in zip(numbers[1], OUTPUT, strict=True))


def recruits(ssb):
    return 4 * STEEPNESS * R0 * ssb / (SSB0 * (1 - STEEPNESS) + ssb * (5 * STEEPNESS - 1))


def forecast(rule=1, benchmark_gear=CAUGHT, target_f=None):
    """By year: numbers, SSB, OFL and the fleets' dead catch. The first year's Fs are fixed."""
    target = target_f or brentq(
        lambda f: R0 * output_per_recruit(benchmark_gear, f) - SPR * SSB0, 0, 9
    )
    numbers, years = {sex: list(START) for sex in SEXES}, {}
    for year in FORECAST:
        ssb = spawning(numbers)
        for sex in SEXES:
            numbers[sex][0] = recruits(ssb) / 2
        ramp = min(max((ssb / SSB0 - 0.1) / 0.3, 0), 1)
        if rule in (1, 3) and ramp < 1:
            ramp *= 0.4 * SSB0 / ssb

        def catch(f, numbers=numbers):
            return sum(dead_catch(numbers, shared(f), fleet) for fleet in FLEETS)

        f = target * ramp * 0.9
        if rule in (3, 4):
            f = brentq(
                lambda f, wanted: catch(f) - wanted, 0, 9, args=(0.9 * catch(target * ramp),)
            )
        fs = {1: 0.2, 3: 0.05} if year == FORECAST[0] else shared(f)
        years[year] = (numbers, ssb, catch(target), [dead_catch(numbers, fs, k) for k in FLEETS])
        left = {
            sex: [
                n * exp(-z) for n, z in zip(numbers[sex], mortality(CAUGHT, fs, sex), strict=True)
            ]
            for sex in SEXES
        }
        numbers = {sex: [0, *own[:-2], own[-2] + own[-1]] for sex, own in left.items()}
    return years


def row(*parts):
    values = [value for part in parts for value in (part if isinstance(part, list) else [part])]
    return " ".join(f"{value:.6g}" if isinstance(value, float) else str(value) for value in values)


def times(one, other):
    return [a * b for a, b in zip(one, other, strict=True)]


def _selectivity(benchmark_gear):
    by_length, by_age = [], []
    for year in (BENCHMARK, FORECAST[0]):
        by_age.append(row("Fecund NA", year, "1 1 1", f"{year}_Fecund", OUTPUT))
        for fleet in FLEETS:
            caught = (benchmark_gear if year == BENCHMARK else CAUGHT)[fleet]
            dead, kept = killed(caught, fleet), times(caught, RETAINED[fleet])
            for sex in SEXES:
                for name, values in {"Lsel": caught, "Dead": dead, "Keep": kept}.items():
                    by_length.append(row(name, fleet, year, sex, f"{year}_{name}", values))
                factors = {"Asel": [1] * 5, "Asel2": caught, "bodywt": WEIGHT[sex]}
                if year != BENCHMARK:
                    factors |= {"sel_nums": caught, "dead_nums": dead, "sel*ret_nums": kept}
                    factors["dead*wt"] = times(dead, WEIGHT[sex])
                    factors["sel*ret*wt"] = times(kept, WEIGHT[sex])
                for name, values in factors.items():
                    by_age.append(row(name, fleet, year, 1, sex, sex, f"{year}_{name}", values))
    return [
        *("LEN_SELEX report:31", "Factor Fleet Yr Sex Label 10 20 30 40 50", *by_length),
        *("AGE_SELEX report:32", "Asel_is_age_selectivity_alone"),
        *("Factor Fleet Yr Seas Sex Morph Label 0 1 2 3 4", *by_age),
    ]


def _biology():
    lines = ["BIOLOGY report:42", "GP Bin Wt_F Wt_M Fec"]
    lines += [row(1, age + 1, WEIGHT[1][age], WEIGHT[2][age], WEIGHT[1][age]) for age in AGES]
    lines += ["Natural_Mortality report:43", "Bio_Pattern Sex Yr 0 1 2 3 4"]
    lines += [row(1, sex, y, [M[sex]] * 5) for sex in SEXES for y in (BENCHMARK, *FORECAST)]
    lines += ["Biology_at_age_in_endyr report:47", "Seas Sex int_Age Wt_Beg Len_Mat Age_Mat"]
    lines += [row(1, sex, age, WEIGHT[sex][age], 1, 1) for sex in SEXES for age in AGES]
    lines.append("AGE_LENGTH_KEY report:50")
    for sex in SEXES:
        lines += [f" Seas: 1 Sub_Seas: 2   Morph: {sex}", "Age: 0 1 2 3 4"]
        lines += [row(10 * (own + 1), [int(age == own) for age in AGES]) for own in AGES[::-1]]
    return lines


def report(years, benchmark_gear):
    lines = [
        *(
            "#V3.30.21.00;_safe;_Stock_Synthesis_by_Richard_Methot",
            "Y DEFINITIONS",
            "Y TIME_SERIES",
        ),
        *("DEFINITIONS report:1", "N_seasons: 1", "Spawn_timing_in_season: 0", "N_areas: 1"),
        "Fleet fleet_type timing area catch_units Fleet_name",
        *("1 1 -1 1 1 no", "2 3 1 1 2 Survey", "3 1 -1 1 1 Line:{a},#2"),
        *("LIKELIHOOD report:2", "PARAMETERS report:5", "Num Label Value"),
        *(f"1 SR_BH_steep {STEEPNESS}", "2 SR_regime 0", "3 ForeRecr_2022 0"),
        *("DERIVED_QUANTITIES report:6", row("SSB_Virgin", SSB0), row("SSB_unfished", SSB0)),
        row("Recr_unfished", R0),
        *(row(f"OFLCatch_{year}", ofl) for year, (_, _, ofl, _) in years.items()),
        "TIME_SERIES report:16",
        "Area Yr Era Seas SpawnBio Recruit_0 dead(B):_1 F:_1 dead(B):_3 F:_3",
        *(row(1, year, "TIME 1 250 700 50", PAST_F[1], 20, PAST_F[3]) for year in PAST),
    ]
    for year, (numbers, ssb, _, catch) in years.items():
        lines.append(row(1, year, "FORE 1", ssb, 2 * numbers[1][0], catch[0], 0, catch[1], 0))
    lines += ["SPAWN_RECRUIT report:19 Function: 3", "Yr SpawnBio", *_selectivity(benchmark_gear)]
    lines += ["NUMBERS_AT_AGE report:35", "Area Bio_Pattern Sex Yr Beg/Mid Era 0 1 2 3 4"]
    for sex in SEXES:
        lines.append(row(1, 1, sex, 2016, "B VIRG", [R0 / 2 * exp(-M[sex] * age) for age in AGES]))
        lines.append(row(1, 1, sex, FORECAST[0], "B FORE", years[FORECAST[0]][0][sex]))
    return "\n".join([*lines, *_biology(), ""])


def files(rule=1, benchmark_gear=CAUGHT, target_f=None):
    controls = f"""\
1 # benchmarks
2 # kind of MSY
{SPR} 0.4
0 0 0 0 -1 0 0 0 0 0
1
{5 if target_f else 1} # kind of forecast
4 # years
{target_f or 0}
0 0 -999 0 0 0
0 # selectivity option
{rule} 0.4 0.1
-1 # buffers
2021 1
2022 0.9
-9999 0
3 3
0 1 # recruitment
0 # anchor
2022 # first year of caps
0 # implementation error
0 1999 2002
1 2
-9999 -1 # fleet caps
-9999 -1
-9999 -1 # groups
99 # basis
2021 1 1 0.2
2021 1 3 0.05
-9999 1 1 0
999
"""
    years = forecast(rule, benchmark_gear, target_f)
    return {"Report.sso": report(years, benchmark_gear), "forecast.ss": controls}
