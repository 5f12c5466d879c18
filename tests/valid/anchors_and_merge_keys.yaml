# Means the same as base.yaml.
extends: base.yaml
stock:
  weight: &weight {<<: {model: power, a: 1e-5, b: 2}, b: 3}
  catch_weight: *weight
  <<: {natural_mortality: 0.3}
