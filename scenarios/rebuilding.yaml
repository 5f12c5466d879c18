# yaml-language-server: $schema=../schemas/fishdsl.schema.json
# A rebuilding plan under uncertainty, tried under two views of recruitment.
# Each view gives the plan its own F. Only an F that works under both can be recommended.
fishdsl: 1
name: Rebuilding a depleted groundfish
source: Made-up values
units: {length: cm, weight: kg, biomass: t, numbers: thousands}

stock:
  ages: {first: 2, last: 14, plus_group: true}
  growth: {model: von_bertalanffy, linf: 92, k: 0.17, t0: -0.3}
  weight: {model: power, a: 8.5e-6, b: 3.04}
  maturity: {model: logistic, age50: 4.5, age95: 6.5}
  natural_mortality: 0.2
  selectivity: {model: logistic, length50: 42, length95: 54}
  fbar_ages: {first: 5, last: 9}
  spawning_time: 0.2
  current_f: 0.42
  initial:
    year: 2026
    numbers: [9000, 7600, 5200, 3100, 1700, 900, 480, 260, 140, 75, 40, 22, 25]
    past_ssb: {2025: 14500}  # fish of age 2 in 2027 were spawned in 2025

dynamics:
  productive: {model: beverton_holt, steepness: 0.8, r0: 16000}
  slow: {model: beverton_holt, steepness: 0.65, r0: 16000}

adopted:
  Blim: 11000
  Btarget: 35000

policies:
  status_quo: {f: current}
  closure: {f: 0}
  steady: {f: [0.10, 0.14]}  # a list gives one policy for each value
  rebuild:
    description: The highest F that reaches the target in time, and then F40%
    schedule:
      2027: {rebuild: {ssb: Btarget, year: 2036, probability: 75%}}
      2037: {f: F40%}
  p_star:
    description: The catch of 2027 has a 25% chance of needing more than F40%
    p_star: {probability: 25%, f_limit: F40%}

advice: {last_tac: 6000}

objectives:
  rebuilt: {ssb_above: Btarget, year: 2036, probability: 70%}
  fishery: {mean_catch_above: 3000}

uncertainty:
  replicates: 5000
  seed: 1
  recruitment: {sigma: 0.5, rho: 0.3}
  initial: {cv: 0.2}

projection:
  until: 2045
  interim: {2026: {catch: 6000}}  # already set, so the advice is for 2027
