# Frozen: every source of uncertainty in format 1, and what seed 7 draws. Never edit this file.
extends: policies.yaml
name: Every uncertainty
stock:
  initial: {biomass: null, numbers: {samples: samples.txt}}
dynamics:
  ricker: null
  hockey_stick: null
  leslie: null
  constant: {model: constant, recruits: 9000, recruitment: {sigma: 0.2, centre: median}}
  resample: {model: resample, recruits: [4000, 9000, 15000], interpolate: true}
policies:
  mesh: null
  ramp: null
  forty_ten: null
  japan: null
  p_star: {p_star: {probability: 0.3, f_limit: Fpa}}
uncertainty:
  replicates: 13000
  seed: 7
  recruitment: {sigma: 0.5, rho: 0.3}
  initial: {cv: 0.1}
  natural_mortality: {cv: 0.1}
  assessment: {cv: 0.2, rho: 0.4}
  implementation: {cv: 0.05}
