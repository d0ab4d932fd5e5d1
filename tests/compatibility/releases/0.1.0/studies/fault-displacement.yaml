title: Faults from a GeoJSON file, one of which crosses the dam
description: The faults and the dam are made up. None of the numbers is for design.

sites: {name: Dam, lon: -115.8, lat: 40.2, vs30: 760}

ground_motion:
  gmms: {ASK14: 0.25, BSSA14: 0.25, CB14: 0.25, CY14: 0.25}

fault_files:
  file: faults-made-up.geojson
  assume:
    bottom_km: 15
    slip_rate_mm_yr: {0.05: 0.5, 0.2: 0.5}

hazard:
  imts: [PGA, SA(0.2), SA(1.0)]

fault_displacement:
  faults: Range Front fault
  model: {Youngs03-average: 0.5, Youngs03-maximum: 0.5}
  surface_rupture: {WC93: 0.5, Youngs03-great-basin: 0.5}

risk:
  modes:
    - name: Filter sheared by the fault
      imt: fault_displacement
      events: [{median: 2.5, beta_r: 0.4, beta_u: 0.3}, {probability: 0.3}]
      life_loss: 15
    - name: Slope failure
      imt: PGA
      events: {median: 1.6, beta_r: 0.35, beta_u: 0.3}
      life_loss: 15
