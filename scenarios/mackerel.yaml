# yaml-language-server: $schema=../schemas/fishdsl.schema.json
# Total mortality from a length composition and a growth curve.
# The warnings are the point: they show where the paper's data and method fall short.
fishdsl: 1
name: Mackerel, Korean coast, 1972-1974
source: Shin, Estimation of the survival rate in fish population, Tables 2 and 7
units: {length: cm}

estimates:
  growth:
    method: von_bertalanffy
    data: data/mackerel_length_at_age.csv
    fit: walford

  # As in the paper, which gives Z = 0.87909.
  z_as_published:
    method: mean_age
    data: data/mackerel_lengths.csv  # 29 fish at 38.5 cm, as the paper's averages need
    growth: {from: growth}
    smoothing: 3
    oldest_age: 7.5
    start: midpoint
    interval: {length_sd: 1.08456, sample_size: 92}

  # The same from the lower edge of the modal class, which removes the paper's upward bias.
  z:
    method: mean_age
    data: data/mackerel_lengths.csv
    growth: {from: growth}
    smoothing: 3
    oldest_age: 7.5
    interval: {length_sd: 1.08456, sample_size: 92}

  # Two other methods on the same data.
  z_by_catch_curve:
    method: length_converted_catch_curve
    data: data/mackerel_lengths.csv
    growth: {from: growth}
  z_by_mean_length:
    method: beverton_holt_z
    data: data/mackerel_lengths.csv
    growth: {from: growth}

  m: {method: natural_mortality, longevity: 10, growth: {from: growth}}
