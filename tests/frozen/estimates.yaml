# Frozen: every method of estimation in format 1, on made-up data. Never edit this file.
fishdsl: 1
name: Every estimate
units: {length: cm, weight: kg, numbers: thousands}
estimates:
  trend:
    method: population_growth
    data: &series {year: [1, 2, 3, 4, 5, 6], abundance: [1000, 1360, 1700, 2050, 2250, 2430]}
    years: {first: 2, last: 6}
  crowding: {method: density_dependence, data: *series, abundance_of: both_sexes}
  growth: {method: von_bertalanffy, data: fish.csv}
  walford: {method: von_bertalanffy, data: {file: fish.csv, decimal: "."}, fit: walford, ages: [1, 2, 3, 4]}
  weight: {method: length_weight, data: fish.csv}
  eggs: {method: fecundity, data: {file: fish.csv, columns: {eggs: roe}, where: {mature: "yes"}}}
  maturity: {method: maturity_ogive, data: fish.csv, by: length}
  shin:
    method: mean_age
    data: &lengths {length: [21, 23, 25, 27, 29, 31, 33, 35, 37], count: [40, 150, 260, 210, 160, 110, 70, 36, 12]}
    growth: {from: growth}
    oldest_age: 9
    smoothing: 3
    interval: {length_sd: 1.5, sample_size: 100}
  pauly: {method: length_converted_catch_curve, data: *lengths, growth: {from: growth}}
  mean_length: {method: beverton_holt_z, data: *lengths, growth: {from: growth}, from_length: 27}
  m: {method: natural_mortality, formula: then, longevity: 22}
  every_m: {method: natural_mortality, longevity: 12, k: 0.3, linf: 40, temperature: 14}
  curve:
    method: catch_curve
    data: &ages {age: [1, 2, 3, 4, 5, 6+], count: [90, 400, 210, 95, 52, 45]}
    weighted: true
    natural_mortality: {from: m}
  robson: {method: chapman_robson, data: *ages}
  cohort: {method: cohort, data: *ages, ages: {first: 2, last: 5}}
  mixture:
    method: length_mixture
    data: *lengths
    length_at_age: {age: [2, 3, 4], mean: [24, 28, 32], sd: [1.6, 1.8, 2], n: [60, 50, 30]}
  key: {method: age_length_key, data: *lengths, key: fish.csv, bin_width: 5}
  direct: {method: direct_ages, data: *ages, population_size: 9000, design_effect: 2}
  plan: {method: sample_size, proportion: [0.2, 0.1], cv: 0.1}
  kim:
    method: cpue_recruitment
    data:
      year: [1, 2, 3, 4, 5, 6, 7, 8]
      effort: [10, 18, 30, 45, 60, 50, 35, 20]
      catch: [160, 322, 515, 700, 790, 602, 445, 280]
  recruitment:
    method: stock_recruit
    model: ricker
    data: {ssb: [200, 300, 450, 600, 800, 1000, 1300], recruits: [500, 900, 820, 1150, 960, 1300, 850]}
stock:
  ages: {first: 1, last: 6, plus_group: true}
  growth: {from: growth}
  weight: {from: weight}
  fecundity: {from: eggs}
  maturity: {from: maturity}
  natural_mortality: {from: m}
  selectivity: {model: logistic, age50: 1.5, age95: 2.2}
  current_f: {z: {from: curve}}
  initial: {year: 2030, numbers: {from: direct, total: 2000, sampled_from: catch}}
dynamics:
  fitted: {from: recruitment}
  crowded: {from: crowding}
  trend: {model: leslie, lambda: {from: trend, multiplier: 0.9}}
policies:
  now: {f: current}
projection: {years: 3}
