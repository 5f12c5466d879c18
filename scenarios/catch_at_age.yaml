# yaml-language-server: $schema=../schemas/fishdsl.schema.json
# From catch at age to an ABC, by Japan's rule 1A. THE DATA ARE SIMULATED, from these values:
#   mortality    M 0.4; full F rose from 0.35 to 1.05, and fell back to 0.55 by 2025
#   selectivity  0.3, 0.7, 1, 1, 1
#   recruitment  a hockey stick with plateau 800 million and breakpoint 85,000 t, sigma 0.3
#   errors       a CV of 0.05 in the catch, and of 0.15 in the indices
fishdsl: 1
name: From catch at age to an ABC (simulated data)
source: Simulated; the true values stand at the top of the file
units: {weight: g, numbers: millions, biomass: t}

estimates:
  past:
    method: vpa
    catch: data/simulated_catch_at_age.csv
    weight: data/simulated_weight_at_age.csv
    maturity: [0, 0.3, 0.9, 1, 1]
    natural_mortality: 0.4
    equation: pope
    # The pattern of F in 2025 is that of the years before, and the indices tell its level.
    last_f: {selectivity_of_years: {first: 2020, last: 2024}, scale: highest}
    indices:
      juveniles:
        data: {file: data/simulated_indices.csv, row: juveniles}
        of: numbers
        ages: {first: 0, last: 0}
      eggs: {data: {file: data/simulated_indices.csv, row: eggs}, of: ssb}
  curve: {method: stock_recruit, data: {from: past}, model: hockey_stick}

stock:
  from: past        # weight, maturity, M, selectivity and current F,
  mean_of_years: 3  # each as the mean of the last three years
  ages: {first: 0, last: 4, plus_group: true}
  fbar_ages: {first: 0, last: 4}
  catch_equation: pope
  initial: {year: 2026, numbers: {from: past}}  # the survivors of 2025

dynamics:
  fitted:
    from: curve
    recruitment: {centre: mean_as_fitted, last_residual: {from: curve}}

long_term:
  simulate: {years: 60, last: 1, average: mean}  # about 20 generations

policies:
  beta: {rule: japan_1a, beta: [1, 0.8, 0.6]}  # Fmsy, the limit and the ban are the simulated ones
  status_quo: {f: current}

objectives:
  target: {ssb_above: SSBmsy, year: 2037, probability: 50%}

advice: {policy: beta 0.8, average: mean}

uncertainty: {replicates: 2000}

projection:
  until: 2037
  interim: {2026: {f: current}}  # so the ABC is for 2027
