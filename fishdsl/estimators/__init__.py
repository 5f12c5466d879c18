"""Estimators of stock parameters: arrays in, a frozen `Estimate` out.

NaN marks a missing value. Rows that cannot be used are listed in the result, and data that a
method cannot work with raise `EstimationError`. docs/methods.md and docs/history.md give the
equations.
"""

from fishdsl.estimators.abundance import density_dependence, population_growth
from fishdsl.estimators.age_composition import age_length_key, direct_ages, sample_size
from fishdsl.estimators.age_table import AgeTable
from fishdsl.estimators.cohorts.analysis import vpa
from fishdsl.estimators.cohorts.indices import Index
from fishdsl.estimators.cohorts.last_f import (
    FixedSelectivity,
    MeanOfYears,
    Ridge,
    SelectivityOfYears,
)
from fishdsl.estimators.cpue import cpue_recruitment
from fishdsl.estimators.estimate import Estimate, EstimationError
from fishdsl.estimators.growth import von_bertalanffy
from fishdsl.estimators.history import History, HistoryEstimate, assessment
from fishdsl.estimators.life_history import natural_mortality
from fishdsl.estimators.maturity import maturity_ogive
from fishdsl.estimators.mixture import length_mixture
from fishdsl.estimators.power import fecundity, length_weight
from fishdsl.estimators.recruitment import stock_recruit
from fishdsl.estimators.z_from_ages import catch_curve, chapman_robson, cohort
from fishdsl.estimators.z_from_lengths import (
    beverton_holt_z,
    length_converted_catch_curve,
    mean_age,
)

__all__ = [
    "AgeTable",
    "Estimate",
    "EstimationError",
    "FixedSelectivity",
    "History",
    "HistoryEstimate",
    "Index",
    "MeanOfYears",
    "Ridge",
    "SelectivityOfYears",
    "age_length_key",
    "assessment",
    "beverton_holt_z",
    "catch_curve",
    "chapman_robson",
    "cohort",
    "cpue_recruitment",
    "density_dependence",
    "direct_ages",
    "fecundity",
    "length_converted_catch_curve",
    "length_mixture",
    "length_weight",
    "maturity_ogive",
    "mean_age",
    "natural_mortality",
    "population_growth",
    "sample_size",
    "stock_recruit",
    "von_bertalanffy",
    "vpa",
]
