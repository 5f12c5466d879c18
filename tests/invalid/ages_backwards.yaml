extends: ../valid/base.yaml
stock:
  ages: {first: 6, last: 1}  # !! must be above `first`
