extends: ../valid/base.yaml
estimates:
  a: {method: direct_ages, data: {age: [1, 2, 3, 4], count: [400, 300, 200, 100]}}
stock:
  initial: {numbers: {from: a}}  # !! gets only shares
