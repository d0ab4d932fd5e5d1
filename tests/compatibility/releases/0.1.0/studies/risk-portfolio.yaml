title: A portfolio ranked by risk
description: Four made-up dams near one made-up fault. None of the numbers is for design.

sites:
  vs30: 700
  points:
    - {name: Alder Creek, lon: -121.50, lat: 39.00}
    - {name: Birch Flat, lon: -121.66, lat: 38.88}
    - {name: Cedar Gorge, lon: -121.25, lat: 39.20, vs30: 1100}
    - {name: Dogwood, lon: -121.90, lat: 39.25}

ground_motion:
  gmms: {ASK14: 0.25, BSSA14: 0.25, CB14: 0.25, CY14: 0.25}

sources:
  - type: fault
    name: Valley fault
    trace: [[-121.80, 38.70], [-121.62, 39.02], [-121.55, 39.35]]
    dip: 90
    bottom_km: 14
    rake: 180
    recurrence:
      type: characteristic
      b: 0.9
      char_mag: {6.9: 0.3, 7.1: 0.4, 7.3: 0.3}
      slip_rate_mm_yr: {1: 0.2, 2.5: 0.6, 5: 0.2}

hazard:
  imts: [PGA, SA(0.2), SA(0.3)]

risk:
  # A dam stands at the site of its own name, unless it gives another as site.
  dams:
    - name: Alder Creek
      modes:
        - name: Liquefaction
          imt: PGA
          events: [{median: 0.65, beta_r: 0.35, beta_u: 0.3}, {probability: 0.1}]
          life_loss: {low: 20, value: 70, high: 200}
    - name: Birch Flat
      modes:
        - name: Crest settlement
          events:
            displacement:
              {model: bray_travasarou_2007, yield_coefficient: 0.15, period_s: 0.2, freeboard_m: 2.5}
          life_loss: {low: 1, value: 3, high: 8}
    - name: Cedar Gorge
      combination: competing
      modes:
        - name: Sliding on the base
          imt: SA(0.2)
          events: {median: 2.0, beta_r: 0.3, beta_u: 0.3}
          life_loss: {value: 900, beta: 0.6}
        - name: Upper lift joint
          imt: SA(0.2)
          events: {median: 1.6, beta_r: 0.35, beta_u: 0.3}
          life_loss: {value: 60, beta: 0.6}
    - name: Dogwood
      modes:
        - name: Cracking and erosion
          imt: PGA
          events:
            table: {load: [0.1, 0.2, 0.4, 0.8, 3], probability: [0, 0.001, 0.01, 0.08, 0.6]}
            beta_u: 0.3
          life_loss: 12

  limits:
    - {name: Failure probability, annual_failure_probability: 1e-4, source: "USACE, Reclamation"}
    - {name: Annualised life loss, annual_life_loss: 1e-3, source: "USACE, Reclamation"}
