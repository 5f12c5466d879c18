# Frozen: an assessment's history, tables and fitted errors. Never edit this file.
fishdsl: 1
name: From an assessment
units: {length: cm, weight: kg, biomass: t, numbers: thousands}
estimates:
  past:
    method: assessment
    files: {file: past, encoding: utf-8, decimal: "."}
  singly:
    method: assessment
    ages: {first: 1, last: 3}
    files:
      numbers: past/natage.csv
      f: past/fatage.csv
      natural_mortality: past/natmort.csv
      maturity: past/maturity.csv
      weight: past/wstock.csv
      catch_numbers: past/catage.csv
      catch_weight: past/wstock.csv
      landed_weight: past/wstock.csv
      discard_weight: past/wstock.csv
      retention: past/landfrac.csv
      f_before_spawning: past/propf.csv
      m_before_spawning: past/propf.csv
  landed:
    method: assessment
    files:
      numbers: past/natage.csv
      f: past/fatage.csv
      natural_mortality: past/natmort.csv
      maturity: past/maturity.csv
      weight: past/wstock.csv
      landed_numbers: past/catage.csv
      landed_weight: past/wstock.csv
      discarded_numbers: past/landfrac.csv
      discard_weight: past/wstock.csv
  curve: {method: stock_recruit, data: {from: past}, model: ricker, autocorrelation: together}
  growth:
    method: von_bertalanffy
    data: {file: staged.csv, missing: [unread], units: {length: mm}, ignore: [males, females], hidden: read}
  ogive:
    method: maturity_ogive
    by: length
    data: {file: staged.csv, mature: [III, IV], columns: {mature: stage}, units: {length: mm}, ignore: [males, females]}
  ages:
    method: direct_ages
    data: {file: staged.csv, add_up: [males, females], missing: unread}
stock:
  from: past
  resample_years: {first: 2027, last: 2029}
  ages: {first: 1, last: 4, plus_group: true}
  growth: {model: von_bertalanffy, linf: 60, k: 0.35, t0: -0.2, error: {from: growth}}
  weight: {from: past, year: 2029}
  spawning_weight: {model: power, a: 1.5e-5, b: 3}
  maturity: {from: past, mean_of_years: 2}
  natural_mortality: {file: past/natmort.csv, year: 2029, plus_group: true}
  landed_weight: {file: past/wstock.csv, resample_years: {first: 2027, last: 2029}}
  discard_weight: {from: past, resample_years: {first: 2027, last: 2029}}
  spawning_time: {from: past, mean_of_years: 3}
  fbar_ages: {first: 2, last: 3}
  current_f: {from: past, year: 2029, multiplier: 0.9}
  initial: {year: 2030, numbers: {from: past}}
dynamics:
  fitted: {model: ricker, a: 3, b: 0.0012, error: {from: curve}, recruitment: {residuals: {from: curve}}}
  recent: {model: resample, recruits: {from: past, years: 5, multiplier: 0.9}}
  level: {model: constant, recruits: {from: past, mean_of_years: 4}}
policies:
  same: {f: current}
uncertainty: {replicates: 20, estimates: true}
projection:
  until: 2031
  known_recruits: {2030: {from: past, geometric_mean_of_years: 5}}
