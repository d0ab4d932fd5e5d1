title: Time histories from synthetic motions
description: >
  Two suites for one spectrum: scaled pairs, and matched single components. The motions are
  synthetic noise with made-up earthquakes and stations, and are not for design.

time_histories:
  suites:
    - target: {file: time-histories-target.csv}  # or one of the study's spectra: UHS 2475 yr
      mag: 7.0
      rrup_km: 20
      min_period_s: 0.1
      max_period_s: 2
      yield_g: [0.05, 0.1]
    - target: {file: time-histories-target.csv}
      method: match
      component: single
      mag: 7.0
      rrup_km: 20
      min_period_s: 0.05
      max_period_s: 3

  # With real records, this is one line: library: {file: records/_SearchResults.csv}
  library:
    recordings:
      - {name: S01, earthquake: Made-up A, mag: 6.8, rrup_km: 14, vs30: 760, synthetic: {seed: 1, pga_g: 0.21, duration_s: 10}}
      - {name: S02, earthquake: Made-up A, mag: 6.8, rrup_km: 22, vs30: 640, synthetic: {seed: 2, pga_g: 0.15, duration_s: 10}}
      - {name: S03, earthquake: Made-up A, mag: 6.8, rrup_km: 27, vs30: 910, synthetic: {seed: 3, pga_g: 0.12, duration_s: 11}}
      - {name: S04, earthquake: Made-up A, mag: 6.8, rrup_km: 18, vs30: 450, synthetic: {seed: 4, pga_g: 0.18, duration_s: 10}}
      - {name: S05, earthquake: Made-up B, mag: 7.0, rrup_km: 12, vs30: 700, synthetic: {seed: 5, pga_g: 0.26, duration_s: 10}}
      - {name: S06, earthquake: Made-up B, mag: 7.0, rrup_km: 17, vs30: 820, synthetic: {seed: 6, pga_g: 0.2, duration_s: 11}}
      - {name: S07, earthquake: Made-up B, mag: 7.0, rrup_km: 25, vs30: 610, synthetic: {seed: 7, pga_g: 0.14, duration_s: 12}}
      - {name: S08, earthquake: Made-up B, mag: 7.0, rrup_km: 21, vs30: 1050, synthetic: {seed: 8, pga_g: 0.17, duration_s: 11}}
      - {name: S09, earthquake: Made-up B, mag: 7.0, rrup_km: 55, vs30: 760, synthetic: {seed: 9, pga_g: 0.07, duration_s: 14}}
      - {name: S10, earthquake: Made-up C, mag: 7.2, rrup_km: 16, vs30: 660, synthetic: {seed: 10, pga_g: 0.23, duration_s: 11}}
      - {name: S11, earthquake: Made-up C, mag: 7.2, rrup_km: 24, vs30: 780, synthetic: {seed: 11, pga_g: 0.16, duration_s: 12}}
      - {name: S12, earthquake: Made-up C, mag: 7.2, rrup_km: 28, vs30: 520, synthetic: {seed: 12, pga_g: 0.14, duration_s: 13}}
      - {name: S13, earthquake: Made-up C, mag: 7.2, rrup_km: 19, vs30: 880, synthetic: {seed: 13, pga_g: 0.2, duration_s: 12}}
      - {name: S14, earthquake: Made-up D, mag: 6.9, rrup_km: 15, vs30: 730, synthetic: {seed: 14, pga_g: 0.21, duration_s: 10}}
      - {name: S15, earthquake: Made-up D, mag: 6.9, rrup_km: 23, vs30: 690, synthetic: {seed: 15, pga_g: 0.15, duration_s: 11}}
      - {name: S16, earthquake: Made-up E, mag: 6.1, rrup_km: 18, vs30: 800, synthetic: {seed: 16, pga_g: 0.13, duration_s: 7}}
