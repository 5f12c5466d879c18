# Frozen: drawn values, mixed recruitment and versions across dynamics. Never edit this file.
fishdsl: 1
name: Drawn values
language: ja
units: {weight: kg, biomass: t, numbers: thousands}
stock:
  ages: {first: 1, last: 4, plus_group: true}
  weight: {mean: [0.2, 0.6, 1, 1.5], cv: 0.1, drawn: yearly, draw_name: size}
  catch_weight: {mean: [0.3, 0.7, 1.1, 1.5], cv: 0.1, drawn: yearly, draw_name: size}
  maturity: {resample: {2027: [0, 0.4, 0.9, 1], 2028: [0, 0.6, 1, 1]}}
  natural_mortality: {mean: 0.3, cv: 0.2, drawn: once, at_most: 0.5}
  selectivity: {mean: [0.2, 0.7, 1, 1], cv: 0.1, drawn: once, peak_of_one: true}
  retention: [0.5, 0.9, 1, 1]
  discard_mortality: 0.5
  current_f: 0.4
  initial:
    year: 2030
    numbers:
      females: {samples: [[500, 300, 160, 140], [450, 330, 150, 120]]}
      males: {samples: [[500, 290, 150, 110], [450, 310, 140, 100]]}
dynamics:
  mixed:
    model: mixture
    parts:
      usual:
        model: beverton_holt
        steepness: 0.8
        r0: 1100
        recruitment: {sigma: 0.4, rho: 0.3, clip: 2, last_residual: 0.1, centre: median}
      poor: {model: constant, recruits: {by_year: {2030: 600, 2032: 500}}}
    probabilities: {usual: {by_year: {2030: 0.7, 2032: 0.6}}, poor: {by_year: {2030: 0.3, 2032: 0.4}}}
  stepped:
    model: by_ssb
    breakpoint: 850
    below: {model: resample, recruits_per_ssb: [0.9, 1.2, 1.5]}
    above: {model: resample, recruits: [800, 1000, 1300], breakpoint: 500, interpolate: true}
  curved:
    model: ricker
    steepness: 0.9
    r0: 1100
    recruitment: {residuals: [-0.4, 0, 0.1, 0.3]}
adopted: {Blim: 600}
policies:
  msy: {f: Fmsy, multiplier: 0.8}
objectives:
  safe: {ssb_above: Blim, each_year: true, probability: 0.8}
uncertainty:
  replicates: 20
  seed: 7
  implementation: {cv: 0.1, rho: 0.4, acts_on: f, centre: median}
projection: {until: 2032}
