title: Four sources around a site
description: >-
  The numerical problem of Kumar's lecture on deterministic seismic hazard analysis: two line
  sources, a point source and an area source, with a GMM given as a formula. The coordinates are
  made up to give the lecture's shortest distances. No source needs a rate.

sites: {name: Site, lon: 91.7, lat: 26.2, vs30: 1500}

ground_motion:
  gmms:
    model: Lecture
    formula:
      unit: g
      logarithm: ln
      terms:
        f_r: max(ln(rhyp_km / 100), 0)
      log_median: >-
        c1 + c2 * mag + c3 * mag**2 + c4 * rhyp_km
        + c5 * ln(rhyp_km + c6 * exp(c7 * mag)) + c8 * log10(rhyp_km) * f_r
      sigma: "0.4424"
      coefficients:
        PGA: {c1: -4.2427, c2: 1.31, c3: -0.0097, c4: -0.0031, c5: -1.3159, c6: 0.0172, c7: 1.0279, c8: 0.1083}

deterministic:
  imts: PGA
  percentile: median

# A line source is a narrow vertical fault around its focal depth.
sources:
  - type: fault
    name: S1
    trace: [[90.89164, 25.83802], [90.88535, 26.73729]]
    dip: 90
    top_km: 29.5
    bottom_km: 30.5
    rake: 0
    recurrence: {type: maximum_magnitude, char_mag: 7}

  - type: point
    name: S2
    lon: 91.95126
    lat: 26.51454
    depths: {depth_km: 30}
    bottom_km: 40
    mechanisms: {rake: 0, dip: 90}
    ruptures: {scaling: point}
    recurrence: {type: maximum_magnitude, char_mag: 5}

  - type: area
    name: S3
    border: [[91.90000, 25.93007], [92.39999, 25.92851], [92.39786, 25.56879], [91.89939, 25.57034]]
    depths: {depth_km: 10}
    bottom_km: 20
    mechanisms: {rake: 0, dip: 90}
    ruptures: {scaling: point}
    recurrence: {type: maximum_magnitude, char_mag: 4.5}

  - type: fault
    name: S4
    trace: [[91.35041, 25.79488], [91.15251, 25.38958]]
    dip: 90
    top_km: 9.5
    bottom_km: 10.5
    rake: 0
    recurrence: {type: maximum_magnitude, char_mag: 6}
