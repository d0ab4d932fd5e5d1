title: Simulation, site response and time histories
sites: {name: Dam, lon: -115.8, lat: 40.2, vs30: 760}
sources:
  - type: fault
    name: Range front
    trace: [[-115.9, 40.1], [-115.9, 40.3]]
    dip: 90
    bottom_km: 12
    rake: 0
    recurrence: {type: maximum_magnitude, char_mag: 6.5, slip_rate_mm_yr: 2}
ground_motion: {gmms: BSSA14}
hazard:
  imts: [SA(0.5), SA(1.0)]
  levels_g: [0.001, 0.003, 0.009, 0.027, 0.08, 0.24, 0.7, 2, 6]
  return_periods_yr: 2475
  fractiles: []
  by_source: false
  by_gmm: false
  by_branch: false
simulation:
  model: {region: western}
  periods_s: [1]
  scenarios: {mag: 5.5, rrup_km: 10}
  records: 1
  dt_s: 0.02
  table: {sigma_ln: 0.6, magnitudes: [5, 7], rrup_km: [1, 100]}
site_response:
  earthquake: {mag: 6.5, rrup_km: 10, model: {region: western}}
  profile:
    layers: [{name: Gravel, thickness_m: 8, vs_m_s: 450, unit_weight_kn_m3: 21, curves: seed_idriss_sand}]
    half_space: {vs_m_s: 760}
  rock_pga_g: [0.01, 0.1, 1]
time_histories:
  suites:
    - {target: uhs, mag: 6.5, rrup_km: 10, count: 1, component: single, max_scale_factor: 20, yield_g: [0.1]}
  library:
    recordings:
      - {name: S1, earthquake: Made up, mag: 6.5, rrup_km: 10, vs30: 760, synthetic: {seed: 1, pga_g: 0.3, duration_s: 2}}
