# yaml-language-server: $schema=../schemas/fishdsl.schema.json
# Run this file with:  fishdsl run scenarios/white_croaker.yaml
# Text after # is a comment. `fishdsl explain` shows how each number is worked out.
fishdsl: 1  # the version of the file format
name: White croaker, Korean waters
source: Lee and Zhang (2001)

# Every number below, and every result, is in these units.
units: {length: cm, weight: g, biomass: t}

stock:
  # The paper follows ages 1 to 6, and lets no fish live longer.
  ages: {first: 1, last: 6, plus_group: false}

  # A list has one value for each age, youngest first.
  # The paper gives no lengths; these are the ones that its eggs at age (Table 3) imply.
  length: [12.1895, 16.5747, 19.7348, 22.5514, 24.3292, 25.8892]
  weight: [29.79, 75.52, 127.96, 191.54, 241.13, 290.78]  # Table 1
  maturity: [0.04, 0.35, 0.64, 0.80, 0.89, 1.00]  # the share that spawns, Table 3
  fecundity: {model: power, a: 14.5123, b: 3.2777}  # eggs = a × length^b
  female_fraction: 0.5
  natural_mortality: 0.458  # M; one number serves every age

  # Each age dies of fishing at F times its selectivity (Table 4).
  selectivity: [1.000, 1.760, 0.811, 0.705, 0.724, 1.000]
  current_f: 0.922  # F in 1995

  initial:
    year: 1995
    females: [45877811, 7997881, 29697, 522, 415, 344]  # Table 1; no commas within a number

# Two views of how the stock renews itself. Every policy is run under both.
# lambda is next year's stock over this year's, as seen from 1984 to 1995: a fall of 13% a year.
# The first view is the paper's warning: with nothing to limit growth, its later years are unreal.
dynamics:
  density_independent: {model: leslie, lambda: 0.8672}
  density_dependent: {model: leslie, lambda: 0.8692, alpha: 5.234e-10}  # alpha adds crowding

# The paper takes these two levels from an earlier study. Its own tables give 0.322 for F35% and
# 0.366 for F0.1, so the results show both pairs.
adopted:
  published F35%: 0.252
  published F0.1: 0.368

# The ways of fishing to compare. The names on the left are yours to choose.
policies:
  status_quo: {f: current}
  hold_steady: {f: Fequilibrium}  # the F at which the stock neither rises nor falls
  half_effort: {f: current, multiplier: 0.5}
  published_f01: {f: published F0.1}
  f01: {f: F0.1}
  published_f35: {f: published F35%}
  f35: {f: F35%}

# What a policy must achieve to be recommended. This one is an example, not the paper's.
objectives:
  recovered: {ssb_above: 10000, year: 2005}

projection: {years: 30}
