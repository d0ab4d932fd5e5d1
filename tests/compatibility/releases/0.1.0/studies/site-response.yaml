# The hazard is computed for the rock, and carried to the surface of the soil above it.
title: An embankment's foundation of stiff alluvium
description: A made-up fault and profile.

# The Vs30 is the rock's, not the soil's.
sites: {name: Example dam, lon: -111.60, lat: 41.25, vs30: 760}

sources:
  - type: fault
    name: Range front
    trace: [[-111.98, 41.55], [-111.92, 41.25], [-111.86, 40.90]]
    dip: 50
    dip_direction: W
    bottom_km: 15
    rake: -90
    recurrence:
      {type: characteristic, b: 0.8, char_mag: 7.1, slip_rate_mm_yr: {0.7: 0.2, 1.4: 0.6, 2.0: 0.2}}

ground_motion:
  gmms: {ASK14: 0.5, CY14: 0.5}

hazard:
  return_periods_yr: [2475, 10000]

site_response:
  earthquake: {mag: 7.0, rrup_km: 27, model: {region: western}}
  profile:
    water_table_m: 4
    layers:
      - {name: Sand, thickness_m: 5, vs_m_s: 260, unit_weight_kn_m3: 19,
         curves: darendeli, plasticity_index: 0}
      - {name: Stiff clay, thickness_m: 9, vs_m_s: 320, unit_weight_kn_m3: 19.5,
         curves: darendeli, plasticity_index: 25, ocr: 2}
      - {name: Gravel, thickness_m: 12, vs_m_s: 480, unit_weight_kn_m3: 21,
         curves: menq, uniformity_coefficient: 15, d50_mm: 8}
    half_space: {vs_m_s: 760}
  rock_pga_g: [0.001, 0.01, 0.04, 0.1, 0.2, 0.35, 0.6, 1.0, 1.5]
  randomisation: {profiles: 20, sigma_ln_vs: 0.2, sigma_ln_depth: 0.1}
