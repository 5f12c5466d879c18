extends: ../valid/base.yaml
policies:
  a: {f: Fmys}  # !! Did you mean "Fmsy"?
  b: {f: F35}  # !! Did you mean "F35%"?
