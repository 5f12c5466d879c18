extends: ../valid/base.yaml
stock:
  maturity: [0, 50, 100, 100]  # !! a share cannot be above 1
  natural_mortality: -0.3  # !! is -0.3, but needs a number of at least 0
  selectivity: [1, 1]  # !! has 2 values
  curent_f: 0.2  # !! Did you mean "current_f"?
  initial: {numbers: [1, 2, 3]}  # !! has 3 values
dynamics:
  base: {model: beverton_holt, steepness: 1.2, r0: 5}  # !! above 0.2 and at most 1
policies:
  a: {rule: ices, f: 0.2, trigger: Btriger}  # !! neither a number nor a known biomass
objectives:
  o: {ssb_above: 5, year: 2090}  # !! the projection runs from 2020 to 2040
