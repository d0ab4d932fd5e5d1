title: A map from a catalogue
sites:
  vs30: 760
  grid: {west: -116.1, east: -115.9, south: 39.9, north: 40.1, spacing_deg: 0.2}
ground_motion: {gmms: BSSA14}
catalogues:
  name: Background
  events: {file: catalogue-synthetic.csv}
  border: [[-116.6, 39.5], [-115.4, 39.5], [-115.4, 40.5], [-116.6, 40.5]]
  until_year: 2020
  magnitudes: {types: ml, relation: same}
  completeness: {3.0: 1980, 4.0: 1950, 5.0: 1900}
  spacing_km: 25
  max_mag: 7
  depths: {depth_km: 8}
  mechanisms: {rake: -90, dip: 55}
  bottom_km: 15
hazard: {imts: PGA, levels_g: [0.001, 0.01, 0.1, 1], return_periods_yr: 2475, fractiles: [], by_branch: false}
maps: {}
