extends: ../valid/base.yaml
stock:
  maturity: {1: 0, 2: 0.5, 4: 1}  # !! has no value for age 3
