# The stochastic method gives accelerograms, and a table that is one of the hazard's GMMs.
title: A project's own eastern GMM, by simulation
description: A made-up zone around a dam on hard rock. The parameters are illustrative.

sites: {name: Example dam, lon: -83.0, lat: 35.3, vs30: 2800}

sources:
  - type: area
    name: Host zone
    border: [[-84.5, 34.2], [-81.5, 34.2], [-81.5, 36.4], [-84.5, 36.4]]
    spacing_km: 5
    bottom_km: 20
    depths: {depth_km: 10}
    mechanisms: {rake: 0, dip: 90}
    recurrence: {type: exponential, b: 1.0, max_mag: 7.2, annual_rate: 0.01}

simulation:
  model: {region: eastern, stress_bar: 180}
  scenarios:
    - {mag: 6.0, rrup_km: 20}
    - {mag: 7.0, rrup_km: 80}
  records: 7
  seed: 1
  table: {sigma_ln: 0.65}

ground_motion:
  gmms:
    - {model: simulation, label: Simulated, weight: 0.6}
    - {model: simulation, label: Simulated low, ln_median_shift: -0.4, weight: 0.2}
    - {model: simulation, label: Simulated high, ln_median_shift: 0.4, weight: 0.2}

hazard:
  imts: [PGA, SA(0.05), SA(0.1), SA(0.2), SA(0.5), SA(1.0), SA(2.0)]
  return_periods_yr: [2475, 10000]
