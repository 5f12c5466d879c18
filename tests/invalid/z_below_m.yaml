extends: ../valid/base.yaml
estimates:
  z: {method: cohort, data: {age: [2, 3, 4], count: [90, 80, 70]}}
stock:
  current_f: {z: {from: z}}  # !! below M (0.300)
