extends: ../valid/base.yaml
objectives:
  o: {ssb_above: 100}  # !! needs either `year` or `always: true`
