title: Background seismicity from a catalogue
description: >
  The catalogue is synthetic: it was drawn with a = 3.9 and b = 1.0, with aftershocks, and with the
  completeness given here. None of the numbers is for design.

sites: {name: Dam, lon: -115.8, lat: 40.2, vs30: 760}

ground_motion:
  gmms: {ASK14: 0.25, BSSA14: 0.25, CB14: 0.25, CY14: 0.25}

catalogues:
  name: Background
  events: {file: catalogue-synthetic.csv}
  border: [[-118.35, 38.2], [-113.65, 38.2], [-113.65, 41.8], [-118.35, 41.8]]
  until_year: 2020
  magnitudes: {types: ml, relation: same}
  # Leave this out to have it estimated.
  completeness: {3.0: 1980, 4.0: 1950, 5.0: 1900}
  smoothing:
    - {type: fixed, distance_km: 50, weight: 0.6}
    - {type: adaptive, neighbour: 4, weight: 0.4}
  max_mag: {7.0: 0.7, 7.3: 0.3}
  depths: [{depth_km: 6, share: 0.5}, {depth_km: 11, share: 0.5}]
  mechanisms: {rake: -90, dip: 55}
  bottom_km: 15

hazard:
  imts: [PGA, SA(0.2), SA(1.0)]
