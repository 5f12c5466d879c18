# yaml-language-server: $schema=../schemas/fishdsl.schema.json
# The harvest rules that agencies use, on one stock that is assessed with error.
fishdsl: 1
name: Harvest rules for a schooling pelagic
source: Made-up values
units: {weight: g, biomass: kt, numbers: millions}

stock:
  ages: {first: 0, last: 6, plus_group: true}
  weight: [25, 110, 240, 360, 460, 540, 630]
  maturity: [0, 0.2, 0.9, 1, 1, 1, 1]
  natural_mortality: [0.7, 0.5, 0.4, 0.4, 0.4, 0.4, 0.4]
  selectivity: [0.1, 0.5, 0.9, 1, 1, 1, 1]
  fbar_ages: {first: 2, last: 5}
  spawning_time: 0.4
  current_f: 0.5
  initial:
    year: 2026
    numbers: [3200, 1400, 700, 300, 120, 50, 35]
    catch: 170  # last year's, for the limit on change

dynamics:
  beverton_holt: {model: beverton_holt, steepness: 0.7, r0: 4500}
  ricker: {model: ricker, steepness: 0.8, r0: 4000}

adopted:
  Blim: 170
  Btrigger: 300
  # An agency finds these once, with recruits varying, and then adopts them. To find them anew, remove
  # the three and the rule's `limit` and `ban`, and add
  #   long_term: {simulate: {years: 30, last: 1, average: mean}}
  # They lie between what that gives under the two dynamics.
  Fmsy: 0.327
  SBlimit: 150
  SBban: 16

policies:
  constant_fmsy: {f: Fmsy}
  quota: {catch: 70}
  ices: {rule: ices, f: F40%, trigger: Btrigger}
  ices_stable: {rule: ices, f: F40%, trigger: Btrigger, max_catch_change: 30%}
  forty_ten: {rule: forty_ten, f: F40%}
  japan_1a: {rule: japan_1a, beta: 0.8, limit: SBlimit, ban: SBban}

objectives:
  safe: {ssb_above: Blim, always: true, probability: 0.95}
  steady: {catch_change_below: 0.35}

uncertainty:
  replicates: 600
  seed: 1
  recruitment: {sigma: 0.4, rho: 0.3}
  assessment: {cv: 0.2, rho: 0.5}
  implementation: {cv: 0.05}

projection: {years: 25}
