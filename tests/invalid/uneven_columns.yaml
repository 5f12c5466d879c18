fishdsl: 1
estimates:
  a:
    method: catch_curve
    data:
      age: [1, 2, 3]
      count: [9, 5]  # !! has 2 values, but `age` has 3
