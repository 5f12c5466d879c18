extends: ../valid/base.yaml
stock:
  maturity: [0, 0.5, 1]  # !! has 3 values, but ages 1 to 4 need 4. Add a value for age 4
