extends: ../valid/base.yaml
stock:
  current_f: 0,4  # !! Write it with a decimal point
policies:
  low: {f: 0,25}  # !! this number is cut in two
