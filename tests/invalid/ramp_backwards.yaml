extends: ../valid/base.yaml
policies:
  a: {rule: ramp, f: 0.2, lower: 900, upper: 100}  # !! above the top of the ramp
