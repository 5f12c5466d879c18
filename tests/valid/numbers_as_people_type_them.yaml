# Means the same as base.yaml.
extends: base.yaml
stock:
  natural_mortality: 3e-1
  current_f: .4
  maturity: [0,0.5,1,1]
  ages: {plus_group: Yes}
  initial: {year: 02020, numbers: [1.5e3, 01000, ５００, "400"]}
