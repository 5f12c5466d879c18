# Frozen: from a VPA to simulated points and advice. Never edit this file.
fishdsl: 1
name: From catch at age
units: {weight: kg, biomass: t, numbers: thousands}
estimates:
  past: &vpa
    method: vpa
    catch: {file: past/catage.csv, plus_group: true}
    weight: past/wstock.csv
    catch_weight: [0.2, 0.5, 1, 1.6]
    maturity: [0, 0.5, 1, 1]
    natural_mortality: 0.3
    equation: pope
    oldest_f_ratio: 1
    last_f: {selectivity_of_years: {first: 2026, last: 2028}, scale: highest}
    indices:
      young:
        data: {file: indices.csv, row: young}
        of: numbers
        ages: {first: 1, last: 2}
        time: 0.5
        group: survey
      eggs:
        data: {file: indices.csv, row: eggs}
        of: ssb
        time: {fishing: 0.1, natural: 0.2}
        maturity: [0, 0.4, 1, 1]
        group: survey
    fit: likelihood
    fbar_ages: {first: 2, last: 3}
    peels: 2
  untuned: {<<: *vpa, last_f: {mean_of_years: {first: 2027, last: 2028}}, indices: null, fit: null, peels: 0}
  fixed:
    <<: *vpa
    equation: baranov
    last_f: {selectivity: [0.3, 0.8, 1, 1]}
    indices: {eggs: {data: {file: indices.csv, row: eggs}, of: biomass, power: estimated}}
    peels: 0
  ridge: {<<: *vpa, last_f: {ridge: 0.2}, peels: 0}
  curve:
    method: stock_recruit
    data: {from: past}
    model: hockey_stick
    fit: least_absolute
    autocorrelation: after
    breakpoint: within_data
stock:
  from: past
  mean_of_years: 3
  ages: {first: 1, last: 4, plus_group: true}
  fbar_ages: {first: 2, last: 3}
  catch_equation: pope
  initial: {year: 2030, numbers: {from: past}}
dynamics:
  fitted: {from: curve, recruitment: {centre: mean_as_fitted, last_residual: {from: curve}}}
adopted: {Blim: 400}
long_term:
  simulate: {years: 16, last: 4, average: mean, trigger: 600}
policies:
  beta: {rule: japan_1a, beta: 0.8}
advice: {policy: beta, average: mean}
uncertainty: {replicates: 20}
projection: {until: 2032, interim: {2030: {f: current}}}
