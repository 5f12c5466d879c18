# yaml-language-server: $schema=../schemas/fishdsl.schema.json
# A stock described wholly by growth parameters and curves. For a yield isopleth:
#   fishdsl sweep scenarios/size_limit.yaml --report isopleth.html
#     --vary policies.limit_45.f=0.05:1.2:24 --vary policies.limit_45.size_limit.min=25:60:15
fishdsl: 1
name: A lake fishery with size limits
source: Made-up values, typical of a perch-like predator
units: {length: cm, weight: kg, biomass: t, numbers: thousands}

stock:
  ages: {first: 1, last: 20, plus_group: true}
  # cv is the spread of lengths within an age. With it, a size limit acts smoothly.
  growth: {model: von_bertalanffy, linf: 68, k: 0.21, t0: -0.6, cv: 0.1}
  weight: {model: power, a: 6.2e-6, b: 3.12}
  fecundity: {model: power, a: 0.21, b: 3.3}
  maturity: {model: logistic, length50: 42, length95: 50}
  natural_mortality: {model: lorenzen, m: 0.24, age: 6}  # higher for small fish
  selectivity: {model: logistic, length50: 28, length95: 36}  # what anglers hook
  size_limit: {min: 35}  # today's rule: smaller fish are released
  discard_mortality: 10%  # of those that are released
  spawning_time: 0.3
  current_f: 0.45
  initial:
    year: 2026
    equilibrium: {f: current, recruits: 650}

dynamics:
  base: {model: beverton_holt, steepness: 0.7, r0: 1200}

adopted:
  Blim: 10% SSB0

# A policy's size limit replaces today's. At the same F, anglers fish as much as before.
policies:
  status_quo: {f: current}
  less_effort: {f: F35%}
  limit_45: {f: current, size_limit: {min: 45}}
  limit_52: {f: current, size_limit: {min: 52}}
  harvest_slot: {f: current, size_limit: {min: 40, max: 50}}
  protected_slot: {f: current, size_limit: {min: 35, protect: {first: 42, last: 58}}}

objectives:
  recovered: {ssb_above: 15% SSB0, year: 2041}

projection: {years: 25}
