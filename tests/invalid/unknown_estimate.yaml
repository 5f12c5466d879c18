extends: ../valid/base.yaml
estimates:
  life: {method: natural_mortality, formula: then, longevity: 9}
stock:
  natural_mortality: {from: lfie}  # !! Did you mean "life"?
