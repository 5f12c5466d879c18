# Means the same as base.yaml.
extends: base.yaml
stock:
  natural_mortality: 0.3
　current_f: 0.4
