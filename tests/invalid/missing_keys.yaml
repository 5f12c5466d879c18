fishdsl: 1  # !! needs `units.weight`
stock:
  ages: {first: 1, last: 2}  # !! needs `plus_group`
  weight: 1
  maturity: 1
  natural_mortality: 0.2
  selectivity: 1
