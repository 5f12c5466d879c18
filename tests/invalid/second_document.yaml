extends: ../valid/base.yaml
---  # !! A second document
name: x
