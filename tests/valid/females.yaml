# Means the same as base.yaml.
extends: base.yaml
stock:
  initial: {numbers: null, females: [750, 500, 250, 200]}
