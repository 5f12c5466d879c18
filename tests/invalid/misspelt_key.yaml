extends: ../valid/base.yaml
stock:
  spawing_time: 0.2  # !! Did you mean "spawning_time"?
