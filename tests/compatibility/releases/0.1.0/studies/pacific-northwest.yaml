title: Pacific Northwest example
description: >-
  The northwestern Washington example of the FERC Engineering Guidelines, Chapter R20, Appendix A,
  with the whole logic tree of its Tables 20B-2a and 20B-2b. The chapter gives no coordinates, so
  the site and the geometry of every source are approximate. The shapes of the faults' magnitude
  distributions are assumed, and the NGA-West2 models stand in for the first NGA models. The study
  illustrates the chapter's results and does not reproduce them. It is not for design.

sites: {name: Washington dam, lon: -123.25, lat: 47.5, vs30: 600}

ground_motion:
  - region: crustal
    gmms: {ASK14: 0.2, BSSA14: 0.2, CB14: 0.2, CY14: 0.2, I14: 0.2}
  - region: interface
    gmms: {Youngs97-interface: 0.5, AB03-interface: 0.5}
  - region: slab
    gmms: {Youngs97-slab: 0.5, AB03-slab: 0.5}

hazard:
  imts: [PGA, SA(0.075), SA(0.1), SA(0.2), SA(0.3), SA(0.4), SA(0.5), SA(0.75), SA(1.0), SA(1.5), SA(2.0), SA(3.0)]
  return_periods_yr: [500, 1000, 2000, 5000]

deaggregation:
  imts: [PGA, SA(2.0)]

scenario_spectra:
  return_periods_yr: 2000
  correlation: ferc
  scenarios:
    - {period_s: 0.2, region: slab, mag: 7.3, rrup_km: 50}
    - {period_s: 2.0, source: Cascadia, mag: 8.8, rrup_km: 55}

deterministic:
  earthquakes:
    sources:
      - {name: Cascadia, mag: 9.0}
      - {name: Juan de Fuca onshore deep, mag: 7.5}

sources:
  - type: interface
    name: Cascadia
    region: interface
    top_edge: [[-124.9, 40.6, 5], [-125.2, 43.0, 5], [-125.3, 45.0, 5], [-125.8, 47.2, 5], [-127.6, 49.3, 5]]
    bottom_edge: [[-123.8, 40.6, 25], [-124.1, 43.0, 25], [-124.0, 45.0, 25], [-123.9, 47.5, 25], [-126.5, 49.7, 25]]
    recurrence:
      type: maximum_magnitude
      # As printed, these weights add up to 0.999.
      char_mag: {8.2: 0.105, 8.4: 0.22, 8.5: 0.075, 8.6: 0.07, 8.7: 0.205, 8.8: 0.074, 8.9: 0.175, 9.1: 0.075}
      recurrence_interval_yr: {230: 0.05, 300: 0.15, 340: 0.05, 370: 0.15, 500: 0.45, 660: 0.15}

  - type: fault
    name: Seattle fault
    trace: [[-122.80, 47.59], [-121.95, 47.57]]
    dip: 45
    dip_direction: S
    bottom_km: 18
    rake: 90
    recurrence:
      - type: characteristic
        weight: 0.5
        b: 0.9
        char_mag: {6.9: 0.2, 7.1: 0.6, 7.3: 0.2}
        recurrence_interval_yr: 5000
      - type: characteristic
        weight: 0.5
        b: 0.9
        char_mag: {6.9: 0.2, 7.1: 0.6, 7.3: 0.2}
        slip_rate_mm_yr: {0.7: 0.5, 1.1: 0.5}

  - type: fault
    name: Hood Canal fault
    trace: [[-123.12, 47.36], [-122.65, 47.87]]
    dip: 90
    bottom_km: 15
    rake: 0
    recurrence: {type: characteristic, b: 0.9, char_mag: 7.0, slip_rate_mm_yr: 0.1}

  - type: area
    name: Juan de Fuca onshore deep
    region: slab
    border: [[-124.2, 46.0], [-123.1, 46.0], [-123.1, 48.6], [-124.6, 48.6]]
    spacing_km: 2
    top_km: 40
    bottom_km: 80
    depths:
      - {depth_km: 45, share: 0.25}
      - {depth_km: 55, share: 0.25}
      - {depth_km: 65, share: 0.25}
      - {depth_km: 75, share: 0.25}
    mechanisms: {rake: -90, dip: 90}
    ruptures: {scaling: Strasser10-slab}
    recurrence:
      - {type: exponential, weight: 0.16, b: 1.119, annual_rate: 0.0007, max_mag: {6.7: 0.3, 7.1: 0.6, 7.3: 0.1}}
      - {type: exponential, weight: 0.68, b: 0.899, annual_rate: 0.0035, max_mag: {6.7: 0.3, 7.1: 0.6, 7.3: 0.1}}
      - {type: exponential, weight: 0.16, b: 0.678, annual_rate: 0.0159, max_mag: {6.7: 0.3, 7.1: 0.6, 7.3: 0.1}}

  - type: area
    name: Puget Sound deep
    region: slab
    border: [[-123.1, 46.7], [-122.0, 46.7], [-122.0, 49.0], [-123.1, 49.0]]
    spacing_km: 2
    top_km: 50
    bottom_km: 90
    depths:
      - {depth_km: 55, share: 0.25}
      - {depth_km: 65, share: 0.25}
      - {depth_km: 75, share: 0.25}
      - {depth_km: 85, share: 0.25}
    mechanisms: {rake: -90, dip: 90}
    ruptures: {scaling: Strasser10-slab}
    recurrence:
      - {type: exponential, weight: 0.16, b: 0.547, annual_rate: 0.0650, max_mag: {6.9: 0.3, 7.1: 0.6, 7.3: 0.1}}
      - {type: exponential, weight: 0.68, b: 0.491, annual_rate: 0.0985, max_mag: {6.9: 0.3, 7.1: 0.6, 7.3: 0.1}}
      - {type: exponential, weight: 0.16, b: 0.430, annual_rate: 0.1770, max_mag: {6.9: 0.3, 7.1: 0.6, 7.3: 0.1}}

  - type: area
    name: Cascades background
    border: [[-122.2, 45.5], [-120.3, 45.5], [-120.3, 49.3], [-122.2, 49.3]]
    spacing_km: 2
    bottom_km: 15
    depths: [{depth_km: 5, share: 0.5}, {depth_km: 10, share: 0.5}]
    mechanisms: {rake: 90, dip: 45}
    recurrence:
      - {type: exponential, weight: 0.16, b: 0.92, annual_rate: 0.0019, max_mag: {6.5: 0.5, 7.0: 0.5}}
      - {type: exponential, weight: 0.68, b: 0.87, annual_rate: 0.0028, max_mag: {6.5: 0.5, 7.0: 0.5}}
      - {type: exponential, weight: 0.16, b: 0.83, annual_rate: 0.0039, max_mag: {6.5: 0.5, 7.0: 0.5}}
