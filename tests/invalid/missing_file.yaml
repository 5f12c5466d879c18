extends: ../valid/base.yaml
stock:
  weight: {file: nowhere.csv}  # !! nowhere.csv does not exist
