# yaml-language-server: $schema=../schemas/fishdsl.schema.json
# Total mortality from a length composition and a growth curve.
# The warnings are the point: they show where the paper's data and method fall short.
fishdsl: 1
name: Horse mackerel, Korean coast, 1972-1974
source: Shin, Estimation of the survival rate in fish population, Tables 3 and 7
units: {length: cm}

estimates:
  growth:
    method: von_bertalanffy
    data: data/horse_mackerel_length_at_age.csv
    fit: walford
    ages: {first: 1.5, last: 3.5}  # the two older ages grow faster, which leaves no asymptote

  # As in the paper, which gives Z = 2.22327.
  z_as_published:
    method: mean_age
    data: data/horse_mackerel_lengths.csv  # with the 44.5 cm class that the paper's averages need
    growth: {from: growth}
    smoothing: 3
    oldest_age: 7.5
    start: midpoint
    interval: {length_sd: 1.66849, sample_size: 164.6}

  # The same from the lower edge of the modal class, which removes the paper's upward bias.
  z:
    method: mean_age
    data: data/horse_mackerel_lengths.csv
    growth: {from: growth}
    smoothing: 3
    oldest_age: 7.5
    interval: {length_sd: 1.66849, sample_size: 164.6}
