fishdsl: 1
estimates:
  a: {method: catch_curve, data: {from: a}}  # !! in a cycle: a → a
