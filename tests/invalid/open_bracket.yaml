extends: ../valid/base.yaml
stock:
  maturity: [0, 0.5, 1, 1  # !! bracket is not properly closed
  current_f: 0.4
