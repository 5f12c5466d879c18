extends: ../valid/base.yaml
objectives:
  o: {ssb_above: 100}  # !! needs either `year`, `each_year: true` or `always: true`
