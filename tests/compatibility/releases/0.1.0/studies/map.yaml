title: Hazard maps of a river basin
description: Probabilistic and deterministic maps for two made-up faults and a background zone.

sites:
  vs30: 760
  grid: {west: -112.4, east: -111.2, south: 40.8, north: 41.6, spacing_deg: 0.05}

sources:
  - type: fault
    name: Range front
    trace: [[-111.98, 41.55], [-111.92, 41.25], [-111.86, 40.90]]
    dip: 50
    dip_direction: W
    bottom_km: 15
    rake: -90
    recurrence: {type: characteristic, b: 0.8, char_mag: 7.1, slip_rate_mm_yr: 1.4}
  - type: fault
    name: Back valley
    trace: [[-111.55, 41.35], [-111.42, 41.08]]
    dip: 60
    dip_direction: E
    bottom_km: 15
    rake: -90
    recurrence: {type: characteristic, b: 0.8, char_mag: 6.7, slip_rate_mm_yr: 0.3}
  - type: area
    name: Background
    border: [[-113.0, 40.3], [-110.6, 40.3], [-110.6, 42.1], [-113.0, 42.1]]
    spacing_km: 4
    bottom_km: 15
    depths: {depth_km: 8}
    mechanisms: {rake: -90, dip: 50}
    recurrence: {type: exponential, b: 0.9, max_mag: 6.0, annual_rate: 0.02}

ground_motion:
  gmms: {ASK14: 0.5, CY14: 0.5}

hazard:
  imts: [PGA, SA(1.0)]
  return_periods_yr: [2475, 10000]
  # A map needs only the mean.
  fractiles: []
  by_source: false
  by_gmm: false
  by_branch: false

deterministic:
  earthquakes:
    sources: {name: Background, least_epicentral_km: 15}
  epsilon_without_slip_rate: 0

maps: {}
