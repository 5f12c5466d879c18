extends: ../valid/base.yaml
estimates:
  z: {method: cohort, data: {age: [2, 3, 4], count: [90, 50, 30]}}
stock:
  growth: {from: z}  # !! needs a growth curve, but "z" is a cohort estimate
