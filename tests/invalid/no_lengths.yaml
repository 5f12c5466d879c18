extends: ../valid/base.yaml
stock:
  growth: null
  weight: {model: power, a: 1e-5, b: 3}  # !! no lengths are known
