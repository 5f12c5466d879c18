extends: ../valid/base.yaml
stock:
  current_f: 0.4
  current_f: 0.5  # !! written twice; the first is on line 3
