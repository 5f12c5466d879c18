# Means the same as base.yaml.
extends: base.yaml
policies:
  status_quo: {f: CURRENT}
reference_points: [f35 %]
projection: {until: 2040}
