extends: ../valid/base.yaml
stock:
  ages: {first: 0, last: 3}
  maturity: [0.1, 0.5, 1, 1]  # !! age 0 must be immature
