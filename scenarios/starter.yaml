# yaml-language-server: $schema=../schemas/fishdsl.schema.json
# A scenario to start from. Replace these made-up numbers with those of your stock.
# Text after # is a comment. Indent with spaces, and put a space after each colon.
fishdsl: 1
name: My stock
units: {length: cm, weight: kg, biomass: t, numbers: thousands}

stock:
  ages: {first: 1, last: 6, plus_group: true}  # true: age 6 also holds all older fish
  weight: [0.12, 0.35, 0.66, 0.98, 1.27, 1.65]  # one value for each age
  maturity: [0, 0.2, 0.7, 1, 1, 1]  # the share that spawns
  natural_mortality: 0.3  # one number serves every age
  selectivity: [0.1, 0.5, 1, 1, 1, 1]  # how much of F each age bears
  current_f: 0.6
  initial:
    year: 2026
    numbers: [8000, 5600, 3100, 1250, 500, 340]

# How spawners turn into young fish. Every policy is run under each entry.
dynamics:
  base: {model: beverton_holt, steepness: 0.75, r0: 11000}

# The ways of fishing to compare. The names are yours.
policies:
  status_quo: {f: current}
  f35: {f: F35%}
  quota: {catch: 1500}

# What a policy must achieve to be recommended.
objectives:
  recovered: {ssb_above: 30% SSB0, year: 2036}

projection: {years: 15}  # to advise for 2027, add inside the braces: interim: {2026: {f: current}}
