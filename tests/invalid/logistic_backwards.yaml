extends: ../valid/base.yaml
stock:
  maturity: {model: logistic, age50: 3, age95: 2}  # !! must be above age50
