title: East Bay example
description: >-
  The San Francisco Bay Area example of the FERC Engineering Guidelines, Chapter R20, Appendix A,
  with the whole logic tree of its Table 20B-5. The chapter gives no coordinates, so the site, the
  fault traces and their depths are approximate. The b-value and the slip rates are assumed, and
  the NGA-West2 models stand in for the first NGA models. The study illustrates the chapter's
  results and does not reproduce them. It is not for design.

sites: {name: East Bay dam, lon: -122.117, lat: 37.768, vs30: 600}

ground_motion:
  gmms: {ASK14: 0.2, BSSA14: 0.2, CB14: 0.2, CY14: 0.2, I14: 0.2}

hazard:
  return_periods_yr: [500, 1000, 2000, 5000]

deaggregation:
  imts: [PGA, SA(1.0)]

scenario_spectra:
  return_periods_yr: 2000
  periods_s: [0.2, 1.0]
  correlation: ferc

deterministic:
  earthquakes:
    recurrence_yr: 200
    sources:
      - {name: San Andreas, slip_rate_mm_yr: 17}
      - {name: Hayward-Rodgers Creek, slip_rate_mm_yr: 9}
      - {name: Calaveras, slip_rate_mm_yr: 6}

# Each fault system is a group with one model, so that its ruptures are reported together.
sources:
  - type: alternatives
    name: San Andreas
    models:
      - name: WG03
        weight: 1
        sources:
          - type: fault
            name: SAS
            trace: [[-121.48, 36.81], [-122.00, 37.18]]
            dip: 90
            bottom_km: 13
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {7.03: 0.8, 6.84: 0.1, 7.22: 0.1}
              recurrence_interval_yr: {1140: 0.8, 260: 0.1, 100000: 0.1}
          - type: fault
            name: SAP
            trace: [[-122.00, 37.18], [-122.49, 37.67], [-122.57, 37.79]]
            dip: 90
            bottom_km: 13
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {7.15: 0.8, 6.95: 0.1, 7.32: 0.1}
              recurrence_interval_yr: {670: 0.8, 160: 0.1, 100000: 0.1}
          - type: fault
            name: SAN
            trace: [[-122.57, 37.79], [-123.81, 39.20]]
            dip: 90
            bottom_km: 13
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {7.45: 0.8, 7.28: 0.1, 7.61: 0.1}
              recurrence_interval_yr: {3320: 0.8, 800: 0.1, 100000: 0.1}
          - type: fault
            name: SAO
            trace: [[-123.81, 39.20], [-124.41, 40.25]]
            dip: 90
            bottom_km: 13
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {7.29: 0.8, 7.12: 0.1, 7.44: 0.1}
              recurrence_interval_yr: {3320: 0.8, 680: 0.1, 100000: 0.1}
          - type: fault
            name: SAS+SAP
            trace: [[-121.48, 36.81], [-122.00, 37.18], [-122.49, 37.67], [-122.57, 37.79]]
            dip: 90
            bottom_km: 13
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {7.42: 0.8, 7.26: 0.1, 7.56: 0.1}
              recurrence_interval_yr: {840: 0.8, 30000: 0.1, 280: 0.1}
          - type: fault
            name: SAN+SAO
            trace: [[-122.57, 37.79], [-123.81, 39.20], [-124.41, 40.25]]
            dip: 90
            bottom_km: 13
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {7.7: 0.8, 7.53: 0.1, 7.86: 0.1}
              recurrence_interval_yr: {870: 0.8, 30000: 0.1, 270: 0.1}
          - type: fault
            name: SAS+SAP+SAN
            trace: [[-121.48, 36.81], [-122.00, 37.18], [-122.49, 37.67], [-122.57, 37.79], [-123.81, 39.20]]
            dip: 90
            bottom_km: 13
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {7.76: 0.8, 7.59: 0.1, 7.92: 0.1}
              recurrence_interval_yr: {30000: 0.8, 10000: 0.1, 100000: 0.1}
          - type: fault
            name: SAP+SAN+SAO
            trace: [[-122.00, 37.18], [-122.49, 37.67], [-122.57, 37.79], [-123.81, 39.20], [-124.41, 40.25]]
            dip: 90
            bottom_km: 13
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {7.83: 0.8, 7.65: 0.1, 8.01: 0.1}
              recurrence_interval_yr: {15000: 0.8, 2700: 0.1, 100000: 0.1}
          - type: fault
            name: SAS+SAP+SAN+SAO
            trace: [[-121.48, 36.81], [-122.00, 37.18], [-122.49, 37.67], [-122.57, 37.79], [-123.81, 39.20], [-124.41, 40.25]]
            dip: 90
            bottom_km: 13
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {7.9: 0.8, 7.72: 0.1, 8.1: 0.1}
              recurrence_interval_yr: {620: 0.8, 10000: 0.1, 200: 0.1}
          - type: fault
            name: San Andreas floating
            trace: [[-121.48, 36.81], [-122.00, 37.18], [-122.49, 37.67], [-122.57, 37.79], [-123.81, 39.20], [-124.41, 40.25]]
            dip: 90
            bottom_km: 13
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: 6.9
              recurrence_interval_yr: {410: 0.8, 7500: 0.1, 100: 0.1}

  - type: alternatives
    name: Hayward-Rodgers Creek
    models:
      - name: WG03
        weight: 1
        sources:
          - type: fault
            name: HS
            trace: [[-121.80, 37.45], [-122.09, 37.68], [-122.21, 37.82]]
            dip: 90
            bottom_km: 12
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {6.67: 0.8, 6.36: 0.1, 6.93: 0.1}
              recurrence_interval_yr: {250: 0.8, 1350: 0.1, 80: 0.1}
          - type: fault
            name: HN
            trace: [[-122.21, 37.82], [-122.43, 38.09]]
            dip: 90
            bottom_km: 12
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {6.49: 0.8, 6.18: 0.1, 6.78: 0.1}
              recurrence_interval_yr: {230: 0.8, 1290: 0.1, 70: 0.1}
          - type: fault
            name: HS+HN
            trace: [[-121.80, 37.45], [-122.09, 37.68], [-122.21, 37.82], [-122.43, 38.09]]
            dip: 90
            bottom_km: 12
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {6.91: 0.8, 6.68: 0.1, 7.12: 0.1}
              recurrence_interval_yr: {340: 0.8, 1560: 0.1, 110: 0.1}
          - type: fault
            name: RC
            trace: [[-122.43, 38.09], [-122.77, 38.59]]
            dip: 90
            bottom_km: 12
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {6.98: 0.8, 6.81: 0.1, 7.14: 0.1}
              recurrence_interval_yr: {180: 0.8, 720: 0.1, 56: 0.1}
          - type: fault
            name: HN+RC
            trace: [[-122.21, 37.82], [-122.43, 38.09], [-122.77, 38.59]]
            dip: 90
            bottom_km: 12
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {7.11: 0.8, 6.94: 0.1, 7.28: 0.1}
              recurrence_interval_yr: {1650: 0.8, 440: 0.1, 100000: 0.1}
          - type: fault
            name: HS+HN+RC
            trace: [[-121.80, 37.45], [-122.09, 37.68], [-122.21, 37.82], [-122.43, 38.09], [-122.77, 38.59]]
            dip: 90
            bottom_km: 12
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {7.26: 0.8, 7.09: 0.1, 7.42: 0.1}
              recurrence_interval_yr: {3000: 0.8, 30000: 0.1, 900: 0.1}
          - type: fault
            name: Hayward floating
            trace: [[-121.80, 37.45], [-122.09, 37.68], [-122.21, 37.82], [-122.43, 38.09], [-122.77, 38.59]]
            dip: 90
            bottom_km: 12
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: 6.9
              recurrence_interval_yr: {4270: 0.8, 10000: 0.1, 1860: 0.1}

  - type: alternatives
    name: Calaveras
    models:
      - name: WG03
        weight: 1
        sources:
          - type: fault
            name: CS
            trace: [[-121.36, 36.79], [-121.45, 36.95]]
            dip: 90
            bottom_km: 11
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {5.79: 0.8, 5.0: 0.1, 6.14: 0.1}
              recurrence_interval_yr: {125: 0.8, 40: 0.1, 100000: 0.1}
          - type: fault
            name: CC
            trace: [[-121.45, 36.95], [-121.79, 37.43]]
            dip: 90
            bottom_km: 11
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {6.23: 0.8, 5.75: 0.1, 6.68: 0.1}
              recurrence_interval_yr: {200: 0.8, 750: 0.1, 85: 0.1}
          - type: fault
            name: CS+CC
            trace: [[-121.36, 36.79], [-121.45, 36.95], [-121.79, 37.43]]
            dip: 90
            bottom_km: 11
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {6.36: 0.8, 5.87: 0.1, 6.75: 0.1}
              recurrence_interval_yr: {590: 0.8, 130: 0.1, 100000: 0.1}
          - type: fault
            name: CN
            trace: [[-121.79, 37.43], [-122.03, 37.80]]
            dip: 90
            bottom_km: 11
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {6.78: 0.8, 6.58: 0.1, 6.97: 0.1}
              recurrence_interval_yr: {230: 0.8, 990: 0.1, 70: 0.1}
          - type: fault
            name: CC+CN
            trace: [[-121.45, 36.95], [-121.79, 37.43], [-122.03, 37.80]]
            dip: 90
            bottom_km: 11
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {6.9: 0.8, 6.68: 0.1, 7.11: 0.1}
              recurrence_interval_yr: {10000: 0.8, 820: 0.1, 100000: 0.1}
          - type: fault
            name: CS+CC+CN
            trace: [[-121.36, 36.79], [-121.45, 36.95], [-121.79, 37.43], [-122.03, 37.80]]
            dip: 90
            bottom_km: 11
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: {6.93: 0.8, 6.72: 0.1, 7.14: 0.1}
              recurrence_interval_yr: {1490: 0.8, 370: 0.1, 100000: 0.1}
          - type: fault
            name: Calaveras floating
            trace: [[-121.36, 36.79], [-121.45, 36.95], [-121.79, 37.43], [-122.03, 37.80]]
            dip: 90
            bottom_km: 11
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: 6.2
              recurrence_interval_yr: {390: 0.8, 1750: 0.1, 140: 0.1}
          - type: fault
            name: CS+CC floating
            trace: [[-121.36, 36.79], [-121.45, 36.95], [-121.79, 37.43]]
            dip: 90
            bottom_km: 11
            rake: 180
            recurrence:
              type: characteristic
              b: 0.9
              mag_step: 0.1
              char_mag: 6.2
              recurrence_interval_yr: {100: 0.8, 570: 0.1, 40: 0.1}
