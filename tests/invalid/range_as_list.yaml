extends: ../valid/base.yaml
stock:
  fbar_ages: [2, 4]  # !! is a list, but needs a mapping with keys such as `first` and `last`
