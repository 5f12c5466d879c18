extends: ../valid/base.yaml
estimates:
  dd:  # !! needs `abundance_of`
    method: density_dependence
    data: {year: [1, 2, 3, 4], abundance: [100, 170, 260, 350]}
dynamics:
  base: {from: dd}
