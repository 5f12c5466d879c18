extends: ../valid/base.yaml
dynamics:
  l: {model: leslie, lambda: 0.4}  # !! even with no recruits 0.497 of the plus group survives
