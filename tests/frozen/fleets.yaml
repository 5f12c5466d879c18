# Frozen: fleets, discards, sexes, size limits and advice, with nothing random. Never edit this file.
fishdsl: 1
name: Two fleets and two sexes
language: ko
units: {length: cm, weight: kg, biomass: t, numbers: thousands}
stock:
  ages: {first: 1, last: 5, plus_group: true}
  growth:
    females: {model: von_bertalanffy, linf: 70, k: 0.3, t0: -0.3, cv: 0.1}
    males: {model: von_bertalanffy, linf: 58, k: 0.35, t0: -0.3, cv: 0.1}
  weight: {model: power, a: 1e-5, b: 3}
  spawning_weight: {by_year: {2030: [0.1, 0.4, 0.8, 1.2, 1.7], 2032: [0.1, 0.4, 0.8, 1.1, 1.6]}}
  maturity: [0, 0.4, 0.9, 1, 1]
  natural_mortality: {females: 0.25, males: 0.3}
  spawners: females
  recruit_lag: 1
  spawning_time: {by_year: {2030: {fishing: 0.2, natural: 0.3}, 2032: 0.25}}
  size_limit: {min: 28, fleets: [line], discard_mortality: 0.2}
  fbar_ages: {first: 2, last: 4}
  discard_fbar_ages: {first: 1, last: 2}
  initial: {year: 2030, numbers: [1000, 650, 380, 200, 210], past_ssb: 380}
fleets:
  trawl:
    current_f: 0.2
    selectivity: [0.3, 0.8, 1, 1, 1]
    retention: [0.2, 0.7, 1, 1, 1]
    discard_mortality: 0.9
    landed_weight: [0.2, 0.5, 0.9, 1.3, 1.7]
    discard_weight: [0.1, 0.3, 0.5, 0.5, 0.5]
  line:
    current_f: 0.1
    selectivity: {model: logistic, length50: 30, length95: 42}
dynamics:
  base: {model: shepherd, a: 8, b: 80, power: 1.1, weight: 2, description: The one model}
adopted: {Blim: 200, Btrigger: 450, Fpa: 0.25}
long_term: {yield: catch}
projection:
  until: 2033
  interim: {2030: {landings: 300}}
  known_recruits: {2031: 1100}
policies:
  plan: {rule: ices, f: Fpa, trigger: Btrigger, zero_below: Blim, buffer: 0.95, buffer_on: catch}
  tac: {catch: last_tac, multiplier: [0.8, 1], allocation: {trawl: 0.6, line: 0.4}}
  slot:
    description: A protected slot
    f: current
    size_limit: {min: 25, max: 65, protect: {first: 45, last: 50}, discard_mortality: 0.3}
  by_fleet:
    schedule:
      2031: {fleets: {trawl: {f: current, multiplier: 0.5, selectivity: [0, 0.5, 1, 1, 1]}}}
      2032: {fleets: {trawl: {catch: 150}, line: {landings: 80}}}
  rate: {harvest_rate: 0.2, of: fishable, buffer: {by_year: {2031: 1, 2032: 0.9}}}
  ramp: {rule: ramp, f: Fpa, upper: 600, lower: 100, acts_on: catch, shape: forty_ten}
  rebuild: {rebuild: {biomass: 1800, year: 2033}}
objectives:
  gentle: {f_below: 0.28, each_year: true, years: {first: 2031, last: 2032}, description: Low F}
  spawning: {spr_above: 0.25}
advice: {policy: plan, dynamics: base, last_tac: 320, last_advice: 290}
