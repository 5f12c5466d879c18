# The made-up stock that the stochastic benchmarks share.
fishdsl: 1
name: Benchmark stock
units: {length: cm, weight: kg, biomass: t, numbers: thousands}
stock:
  ages: {first: 1, last: 20, plus_group: true}
  growth: {model: von_bertalanffy, linf: 85, k: 0.18, t0: -0.4}
  weight: {model: power, a: 9e-6, b: 3.03}
  maturity: {model: logistic, age50: 4, age95: 6}
  natural_mortality: 0.2
  selectivity: {model: logistic, length50: 38, length95: 50}
  initial:
    year: 2025
    numbers: [25000, 20431, 16336, 11968, 8202, 5526, 3709, 2488, 1668, 1118,
              750, 502, 337, 226, 151, 101, 68, 46, 31, 62]
dynamics:
  base: {model: beverton_holt, steepness: 0.75, r0: 30000}
uncertainty: {replicates: 100000, seed: 1, recruitment: {sigma: 0.5}}
projection: {years: 29}
