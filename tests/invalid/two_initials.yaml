extends: ../valid/base.yaml
stock:
  initial:  # !! has `numbers` and `females`, but takes only one
    females: [1, 1, 1, 1]
