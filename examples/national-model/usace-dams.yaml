# The three dams of the USACE note on standard spectra, from their coordinates alone.
# First put the USGS model beside this file, in the folder nshm-cous-2018: see docs/national-model.md.
title: Standard spectra for three USACE dams
description: >
  Rock hazard from the USGS 2018 model, and from it the standard spectra and EPGA. Each Vs30 stands
  for the site class that the note gives; none is a measurement.

sites:
  - {name: Mud Mountain Dam, lon: -121.9, lat: 47.1, vs30: 560}
  - {name: Blue River Dam, lon: -122.3, lat: 44.2, vs30: 1100}
  - {name: Montgomery Point Lock and Dam, lon: -91.1, lat: 33.9, vs30: 270}

national_model: {folder: nshm-cous-2018}

hazard:
  imts: [PGA, SA(0.2), SA(1.0)]
  truncation: upper          # as the USGS does
  truncation_sigmas: 3
  fractiles: []
  return_periods_yr: [475, 2475]

standard_spectra:
  site_class: from_vs30
  return_periods_yr: [100, 144, 500, 1000, 2000, 5000, 10000]
  damping_percent: [5, 6]
  distance_km: 25
