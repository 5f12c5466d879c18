extends: ../valid/base.yaml
dynamics:
  other: {model: rickers, a: 1, b: 1}  # !! Did you mean "ricker"?
