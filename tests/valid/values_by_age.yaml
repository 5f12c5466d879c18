# Means the same as base.yaml.
extends: base.yaml
stock:
  maturity: {3: 1, 1: 0, 2: 0.5, 4+: 1}
  selectivity:
    - 0.2
    - 1
    - 1
    - 1
