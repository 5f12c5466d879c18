# yaml-language-server: $schema=../schemas/fishdsl.schema.json
# From raw samples to a comparison of policies. THE DATA ARE SIMULATED, from these values:
#   growth       linf 60 cm, k 0.25, t0 -0.5, with a CV of 0.08
#   weight       0.00001 × length^3.05 kg
#   maturity     half at age 3, 95% at age 4.5
#   mortality    M 0.27 and F 0.35, so Z 0.62; selectivity half at age 2, 95% at age 3
#   recruitment  Beverton-Holt with a 9,000 and b 2,500, sigma 0.35
fishdsl: 1
name: From samples to advice (simulated data)
source: Simulated; the true values stand at the top of the file
units: {length: cm, weight: kg, biomass: t, numbers: thousands}

estimates:
  # 3,000 fish from the catch were measured. A random 800 were also aged, weighed and staged.
  growth: {method: von_bertalanffy, data: data/simulated_fish.csv}
  weight: {method: length_weight, data: data/simulated_fish.csv}
  maturity: {method: maturity_ogive, data: data/simulated_fish.csv, by: age}
  catch_ages: {method: age_length_key, data: data/simulated_fish.csv, bin_width: 6}
  z: {method: catch_curve, data: {from: catch_ages}, ages: {first: 4, last: 10}}
  m: {method: natural_mortality, formula: hamel_cope, longevity: 20}
  recruitment: {method: stock_recruit, data: data/simulated_recruits.csv, model: beverton_holt}

stock:
  ages: {first: 1, last: 10, plus_group: true}
  growth: {from: growth, cv: 0.08}
  weight: {from: weight}
  maturity: {from: maturity}
  natural_mortality: {from: m}
  selectivity: {model: logistic, age50: 2, age95: 3}
  current_f: {z: {from: z}}
  initial:
    year: 2026
    biomass: {from: catch_ages, total: 5500, sampled_from: catch}  # the total is from a survey

dynamics:
  fitted: {from: recruitment}

adopted:
  Blim: 2000

policies:
  status_quo: {f: current}
  f40: {f: F40%}
  msy_rule: {rule: ices, f: Fmsy, trigger: 4000}
  fixed_share: {harvest_rate: 15%, of: biomass}

objectives:
  safe: {ssb_above: Blim, always: true, probability: 0.9}

uncertainty:
  replicates: 5000
  estimates: true  # carry the errors of M and Z through to the advice
  initial: {cv: 0.15}

projection: {years: 15}
