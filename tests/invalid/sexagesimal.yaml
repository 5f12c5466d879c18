extends: ../valid/base.yaml
stock:
  female_fraction: 1:1  # !! is "1:1", but needs a number above 0 and at most 1
