extends: ../valid/base.yaml
policies:
  a: {f: 35}  # !! above the highest F, 4
