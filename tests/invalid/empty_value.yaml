extends: ../valid/base.yaml
stock:
  spawning_time:  # !! has no value
