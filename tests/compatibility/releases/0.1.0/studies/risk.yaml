title: From faults to the FN chart
description: >-
  A made-up embankment dam with a gated spillway, near two made-up faults. Every number is an
  illustration, and none is for design.

sites: {name: Alder Creek, lon: -121.50, lat: 39.00, vs30: 620}

ground_motion:
  gmms: {ASK14: 0.25, BSSA14: 0.25, CB14: 0.25, CY14: 0.25}

sources:
  - type: fault
    name: Valley fault
    trace: [[-121.80, 38.70], [-121.62, 39.02], [-121.55, 39.35]]
    dip: 90
    bottom_km: {12: 0.5, 15: 0.5}
    rake: 180
    recurrence:
      type: characteristic
      b: 0.9
      char_mag: {6.9: 0.3, 7.1: 0.4, 7.3: 0.3}
      slip_rate_mm_yr: {1: 0.2, 2.5: 0.6, 5: 0.2}
  - type: fault
    name: Ridge thrust
    trace: [[-121.32, 38.85], [-121.36, 39.15]]
    dip: 45
    dip_direction: E
    bottom_km: 14
    rake: 90
    recurrence:
      type: characteristic
      b: 0.9
      char_mag: {6.6: 0.5, 6.8: 0.5}
      slip_rate_mm_yr: {0.2: 0.3, 0.5: 0.4, 1: 0.3}

hazard:
  # Bray and Macedo's model takes Sa at 1.3 times the sliding mass's period: 0.39 s here.
  imts: [PGA, SA(0.1), SA(0.2), SA(0.4), SA(1.0), SA(2.0)]

risk:
  reservoir:
    level_m: [280, 290, 296, 298, 300, 302]
    fraction_exceeded: [1, 0.8, 0.3, 0.02, 0.002, 0.0001]
  exposure: {day: 0.6, night: 0.4}

  modes:
    - name: Crest settlement
      imt: SA(0.4)
      events:
        - name: freeboard lost
          displacement:
            yield_coefficient: {0.10: 0.3, 0.14: 0.4, 0.18: 0.3}
            period_s: 0.3
            crest_m: 303
            settlement_ratio: 0.7
            beta_u: 0.3
        - {name: breach, probability: 0.9}
      life_loss: &breach
        day: {pool_m: [280, 296, 302], values: [5, 60, 150], beta: 0.5}
        night: {pool_m: [280, 296, 302], values: [10, 140, 320], beta: 0.5}
      economic_loss: 400e6
      individual_fatality: 0.5

    - name: Foundation liquefaction
      imt: PGA
      events:
        - {name: liquefaction, median: 0.65, beta_r: 0.35, beta_u: 0.3}
        - name: flow slide overtops
          by_pool:
            - {pool_m: 280, probability: 0.002}
            - {pool_m: 296, probability: 0.08}
            - {pool_m: 302, probability: 0.6}
        - {name: cracks erode, probability: {0.005: 0.3, 0.02: 0.4, 0.05: 0.3}}
      paths:
        - {events: [liquefaction, flow slide overtops]}
        - {events: [liquefaction, cracks erode], unless: flow slide overtops}
      life_loss: *breach
      economic_loss: 400e6
      individual_fatality: 0.5

    - &pier
      name: Spillway pier
      imt: SA(0.2)
      events:
        - name: pier fails
          analyses: {load: [1.0, 1.5, 2.0, 2.5, 3.0], runs: 11, failures: [0, 1, 4, 7, 9]}
          beta_u: 0.2
        - name: gates release
          by_pool:
            - {pool_m: 280, probability: 0}
            - {pool_m: 294, probability: 0}
            - {pool_m: 302, probability: 0.8}
      life_loss: {low: 1, value: 4, high: 15}
      economic_loss: 60e6
      economic_loss_without_failure: 10e6
      individual_fatality: 0.1

  alternatives:
    - name: Pool restriction
      reservoir: {level_m: [280, 288, 292, 302], fraction_exceeded: [1, 0.6, 0.01, 0.00001]}
      annual_cost: 1.2e6
    - name: Warning system
      life_loss_factor: 0.5
      capital_cost: 1.5e6
      annual_cost: 40000
      service_life_yr: 20
      discount_rate: 0.03
    - name: Stone columns
      without_modes: Foundation liquefaction
      capital_cost: 25e6
      service_life_yr: 100
      discount_rate: 0.03

  # The level for a new structure, which the uniform hazard spectra then include.
  targets:
    name: New intake
    imt: SA(0.2)
    beta: 0.5
    annual_life_loss: 1e-3
    life_loss: 5
    share: 0.5

  hadjian: {zeta: 0.4, failure_return_periods_yr: [2000, 10000], medians: 0.8}

  # Replace these with your regulator's, and cite them.
  limits:
    - {name: Failure probability, annual_failure_probability: 1e-4, source: "USACE, Reclamation"}
    - {name: Annualised life loss, annual_life_loss: 1e-3, source: "USACE, Reclamation"}
    - {name: Individual risk, individual_risk: 1e-4, source: Illustration}
    - name: Societal risk
      fn_line: {life_loss: [1, 1000], annual_rate: [1e-3, 1e-6]}
      source: Illustration
  regions: {name: "Rare, very large losses", least_life_loss: 1000, most_annual_rate: 1e-6}
  currency: USD
  value_of_statistical_life: 13e6
