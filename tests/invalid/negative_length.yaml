extends: ../valid/base.yaml
stock:
  growth:
    t0: 1.5  # !! gives a negative length at age 1
