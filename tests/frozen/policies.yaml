# Frozen: every dynamics and policy in format 1, with nothing random. Never edit this file.
fishdsl: 1
name: Every policy
units: {length: mm, weight: g, biomass: kg, numbers: fish}
stock:
  ages: {first: 2, last: 7, plus_group: true}
  growth: {model: von_bertalanffy, linf: 500, k: 0.3, t0: -0.2, cv: 0.1}
  weight: {model: power, a: 1e-5, b: 3}
  catch_weight: {file: weights.dat, mean_of_years: {first: 2028, last: 2029}}
  maturity: {2: 0.1, 3: 0.6, 4: 1, 5: 1, 6: 1, 7: 1}
  natural_mortality: {model: lorenzen, m: 0.25, age: 5}
  selectivity: {model: dome, by: length, peak: 380, left_sd: 70, right_sd: 200}
  fbar_ages: {first: 3, last: 5}
  spawning_time: 0.3
  current_f: 0.5
  initial:
    year: 2030
    biomass: [1400, 1900, 1500, 900, 500, 450]
    past_ssb: {2029: 3900}
    catch: 1500
dynamics:
  beverton_holt: {model: beverton_holt, steepness: 0.7, r0: 12000}
  ricker: {model: ricker, a: 3, b: 6e-5}
  hockey_stick: {model: hockey_stick, plateau: 11000, breakpoint: 5000}
  leslie: {model: leslie, lambda: 1.05, alpha: 2e-5}
reference_points: [F30%]
adopted: {Blim: 3000, Fpa: 0.3}
policies:
  half: {f: current, multiplier: 0.5}
  mesh: {f: F35%, selectivity: {model: knife_edge, length: 350}}
  ramp: {rule: ramp, f: Fpa, upper: SSBmsy, lower: Blim, floor: 0.02, lag: 1, min_catch: 300}
  ices: {rule: ices, f: Fmsy, trigger: 8000, max_catch_change: 0.2, max_catch: 1400}
  forty_ten: {rule: forty_ten, f: F40%}
  japan: {rule: japan_1a, beta: 0.8}
  plan: {schedule: {2030: {catch: 900}, 2031: {rebuild: {ssb: 6000, year: 2033}}}}
objectives:
  recovered: {ssb_above: 5500, year: 2033}
  safe: {biomass_above: Blim, always: true}
  fishery: {mean_catch_above: 600}
  steady: {catch_change_below: 0.5}
projection: {until: 2033, max_f: 3}
