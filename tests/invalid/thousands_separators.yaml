extends: ../valid/base.yaml
stock:
  initial:
    numbers: [1,500, 1,000, 500, 400]  # !! Thousands separators or decimal commas
