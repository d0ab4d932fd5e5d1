title: Hazard, spectra and risk
sites: {name: Piñon Dam, lon: -115.8, lat: 40.2, vs30: 760}
fault_files:
  file: faults-made-up.geojson
  assume: {bottom_km: 15, slip_rate_mm_yr: 0.1}
ground_motion: {gmms: {BSSA14: 0.5, CY14: 0.5}}
hazard:
  imts: [PGA, SA(0.2), SA(1.0)]
  levels_g: [0.001, 0.01, 0.1, 0.3, 1, 3, 10]
  return_periods_yr: 2475
  fractiles: [0.85]
  end_branches: 4
deaggregation: {imts: PGA, trend_return_periods_yr: [2475]}
scenario_spectra: {periods_s: 0.2}
deterministic: {}
standard_spectra: {site_class: B, return_periods_yr: 2475}
usgs_comparison:
  downloads:
    curves: {imt: PGA, lon: -115.8, lat: 40.2, vs30: 760, levels_g: [0.01, 1], annual_rates: [1e-2, 1e-4]}
fault_displacement: {faults: Range Front fault, levels_m: [0.01, 0.1, 1, 10], return_periods_yr: 10000}
risk:
  samples: 100
  fractiles: [0.85]
  reservoir: {level_m: [120, 130], fraction_exceeded: [1, 0.01]}
  load_ranges: {return_periods_yr: [1000]}
  modes:
    name: Pier
    imt: PGA
    events: {analyses: {load: [0.5, 1.0, 1.5], runs: 7, failures: [1, 3, 6]}}
    life_loss: {pool_m: [120, 130], values: [5, 20]}
    economic_loss: 60e6
  slopes: {name: Wing, model: bray_travasarou_2007, yield_coefficient: 0.12, period_s: 0, mags: 7}
  displacements_cm: [10, 100]
  alternatives: [{name: Sirens, life_loss_factor: 0.5, annual_cost: 1e5}]
  targets: {imt: PGA, beta: 0.5}
  hadjian: {zeta: 0.4, medians: 0.8, failure_return_periods_yr: [5000]}
  limits: {name: Failure, annual_failure_probability: 1e-4}
