title: Risk from a hazard curve alone
description: >-
  A made-up gravity dam under Hadjian's hazard curve 5, of low seismicity. It needs no sites,
  sources or ground-motion models. None of the numbers is for design.

risk:
  name: Elm Falls
  hazard: {file: risk-hazard-curve.csv, imt: PGA}
  reservoir: {level_m: [120, 130, 133, 136], fraction_exceeded: [1, 0.5, 0.01, 0.0001]}
  modes:
    - name: Sliding
      imt: PGA
      events:
        by_pool:
          - {pool_m: 120, median: 1.0, beta_r: 0.3, beta_u: 0.3}
          - {pool_m: 136, median: 0.5, beta_r: 0.3, beta_u: 0.3}
      life_loss: {pool_m: [120, 136], values: [10, 90], beta: 0.5}
  # With no deaggregation, the magnitudes of a displacement model are given.
  slopes:
    name: Wing embankment
    model: bray_travasarou_2007
    yield_coefficient: 0.12
    period_s: 0.03
    mags: {6.0: 0.5, 7.0: 0.5}
  targets: {imt: PGA, beta: 0.5, annual_failure_rate: 1e-4}
  hadjian: {zeta_load: 0.38, failure_return_periods_yr: 1000}
  limits:
    - {name: Failure probability, annual_failure_probability: 1e-4, source: "USACE, Reclamation"}
    - {name: Annualised life loss, annual_life_loss: 1e-3, source: "USACE, Reclamation"}
