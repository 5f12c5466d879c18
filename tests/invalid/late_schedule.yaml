extends: ../valid/base.yaml
policies:
  a:
    schedule:
      2022: {f: 0.1}  # !! Add an entry for 2020
