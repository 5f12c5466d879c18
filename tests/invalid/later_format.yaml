extends: ../valid/base.yaml
fishdsl: 2  # !! needs a later fishdsl
