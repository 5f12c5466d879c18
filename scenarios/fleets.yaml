# yaml-language-server: $schema=../schemas/fishdsl.schema.json
# Two fleets on one stock: a trawl that discards small fish, and gillnets that take large ones.
fishdsl: 1
name: A plaice-like stock with two fleets
source: Made-up values
units: {weight: kg, biomass: t, numbers: thousands}

stock:
  ages: {first: 1, last: 8, plus_group: true}
  weight: [0.05, 0.14, 0.25, 0.37, 0.49, 0.60, 0.70, 0.86]
  maturity: [0, 0.4, 0.8, 1, 1, 1, 1, 1]
  natural_mortality: 0.15
  fbar_ages: {first: 3, last: 6}  # F is the mean fishing mortality of these ages
  initial:
    year: 2026
    numbers: [52000, 41000, 26000, 15500, 8800, 5100, 2900, 4100]

# The stock's F is the sum of these: 0.36.
fleets:
  trawl:
    current_f: 0.27
    selectivity: [0.2, 0.7, 1, 1, 0.9, 0.8, 0.8, 0.8]  # what the gear catches
    retention: [0, 0.3, 0.8, 1, 1, 1, 1, 1]  # the share of that which is landed
    discard_mortality: 85%  # the share of the rest that dies
    discard_weight: [0.05, 0.12, 0.18, 0.22, 0.22, 0.22, 0.22, 0.22]
  gillnet:
    current_f: 0.09
    selectivity: [0, 0.05, 0.4, 0.9, 1, 1, 1, 0.9]

dynamics:
  base: {model: hockey_stick, breakpoint: 15000, plateau: 55000}

adopted: {Fmsy: 0.24, Blim: 15000, Btrigger: 21000}

projection:
  until: 2036
  interim: {2026: {f: current}}  # this year is under way, so the advice is for 2027

policies:
  plan: {rule: ices, f: Fmsy, trigger: Btrigger, description: The agreed management plan}
  tac: {catch: last_tac, multiplier: [0.7, 0.8]}
  less_trawl:
    description: Trawl effort is halved, and the gillnets go on as now
    fleets: {trawl: {f: current, multiplier: 0.5}}
  shared:
    description: A quota on landings, half for each fleet
    landings: 5500
    allocation: {trawl: 50%, gillnet: 50%}

advice: {policy: plan, last_tac: 8000, last_advice: 7200}

objectives:
  safe: {ssb_above: Blim, each_year: true, probability: 95%}
  no_overfishing: {f_below: Fmsy, each_year: true, probability: 50%}

uncertainty:
  replicates: 1000
  seed: 1
  recruitment: {sigma: 0.4}
