"""File sets to import, of the made history, with the values that fill their blanks."""

import made_history as made
import numpy as np
from made_history import SURVIVORS, TRUE, M, N

UNITS = {"units.weight": "kg", "units.numbers": "thousands"}
POINTS = {"adopted.Fmsy": "0.25", "adopted.Btrigger": "4000", "adopted.Blim": "100"}
FORECAST = UNITS | POINTS | {"stock.fbar_ages": "2-4", "projection.interim.2021.catch": "500"}
PLUS_GROUP = {"stock.ages.plus_group": "true"}
RECRUIT_YEARS = {"dynamics.assumed.recruits.geometric_mean_of_years": "2005-2018"}
ICES = FORECAST | RECRUIT_YEARS
TUNED = UNITS | {
    "estimates.past.equation": "baranov",
    "estimates.past.last_f.selectivity_of_years": "2017-2019",
    "estimates.past.indices.index_1.of": "numbers",
    "estimates.past.indices.index_1.ages": "2-3",
    "estimates.past.indices.index_2.of": "ssb",
}
# The inputs of a forecast from 2021: the history's survivors, and its last three years' means.
MEAN = {name: values[-3:].mean(axis=0) for name, values in TRUE.items()}
RECRUITS = float(np.exp(np.log(N[:14, 0]).mean()))


def first(name, files):
    return {name: files[name]} | files


def forecast_table():
    text = ""
    columns = [MEAN[name] for name in ("natural_mortality", "maturity")]
    columns += [[0.2] * 5, [0.5] * 5, MEAN["weight"], MEAN["f"], MEAN["catch_weight"]]
    for year in (2021, 2022, 2023):
        numbers = [RECRUITS, *(SURVIVORS if year == 2021 else "----")]
        rows = zip(made.AGES, numbers, *columns, strict=True)
        text += f'{year}\n"Age","N","M","Mat","PF","PM","SWt","Sel","CWt"\n'
        text += "".join(",".join(map(str, row)) + "\n" for row in rows) + '""\n'
    return {"inputs.csv": text}


def frasyr():
    ssb = (N * TRUE["weight"] * TRUE["maturity"]).sum(axis=1)
    return {
        "ex_caa.csv": made.years_across(TRUE["catch_numbers"].T),
        "ex_waa.csv": made.years_across(TRUE["weight"].T),
        "ex_maa.csv": made.years_across(TRUE["maturity"].T),
        "ex_M.csv": made.years_across(M.T),
        "cpue.csv": made.years_across([N[:, 1:3].sum(axis=1) / 50, ssb / 7], ["young", "eggs"]),
    }


SETS = {
    "flstock": (made.flstock(), ICES | PLUS_GROUP),
    "index": (first("index.txt", made.indexed()), ICES | PLUS_GROUP),
    "sam": (made.sam(), ICES),
    "taf": (made.taf(), ICES),
    "forecast_table": (forecast_table(), FORECAST | PLUS_GROUP),
    "frasyr": (frasyr(), TUNED),
}
