# yaml-language-server: $schema=../schemas/fishdsl.schema.json
# Three ways to an age composition. The paper's lesson shows in the warnings: where ages overlap
# in length, ages inferred from lengths are too imprecise to use.
fishdsl: 1
name: Sardine, Sea of Japan, 1950-1951
source: Yamanaka, A discussion on the methods estimating age composition from body length
units: {length: cm}

estimates:
  # From the lengths alone, and the known lengths at each age.
  from_lengths:
    method: length_mixture
    data: data/sardine_lengths.csv  # per 1,000 fish; 36 at 18.5 cm, for the misprinted 86
    length_at_age:
      age: [2, 3, 4, 5]
      mean: [19.5, 21.0, 21.5, 22.6]
      sd: [0.93, 0.73, 0.57, 0.57]
      n: [593, 480, 260, 120]

  # From an age-length key. The paper prints the key for age 2 only.
  from_key:
    method: age_length_key
    data: data/sardine_lengths.csv
    key:
      length: [17.5, 18, 18.5, 19, 19.5, 20, 20.5, 21, 21.5, 22, 22.5, 23, 23.5, 24]
      age: [2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2]
      share: [0.80, 0.80, 0.93, 0.92, 0.87, 0.81, 0.59, 0.30, 0.06, 0.01, 0, 0, 0, 0]

  # Or age fish directly: how many it takes.
  fish_to_age:
    method: sample_size
    proportion: [0.5, 0.2, 0.1, 0.05]
    cv: [0.2, 0.1, 0.05]
