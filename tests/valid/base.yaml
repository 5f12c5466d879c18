# The invalid files extend this one, so that each holds only its fault.
fishdsl: 1
units: {length: cm, weight: kg, numbers: thousands}
stock:
  ages: {first: 1, last: 4, plus_group: true}
  growth: {model: von_bertalanffy, linf: 60, k: 1.2, t0: -0.5}
  weight: {model: power, a: 1e-5, b: 3}
  maturity: [0, 0.5, 1, 1]
  natural_mortality: 0.3
  selectivity: [0.2, 1, 1, 1]
  current_f: 0.4
  initial: {year: 2020, numbers: [1500, 1000, 500, 400]}
dynamics:
  base: {model: beverton_holt, steepness: 0.8, r0: 2000}
policies:
  status_quo: {f: current}
