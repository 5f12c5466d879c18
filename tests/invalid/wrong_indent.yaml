extends: ../valid/base.yaml
stock:
  plus_group: false  # !! It belongs under `ages`
