# USACE standard spectra need no sources: only Ss and S1 on firm rock, and a site class.
title: Standard spectra for a dam on soft rock
description: The rock motions are illustrative. Take a real site's from the USGS.

sites: {name: Example dam, lon: -121.9, lat: 47.1, vs30: 560}

standard_spectra:
  site_class: C
  # In place of these, name a USGS download:  hazard: {file: usgs.json}
  rock:
    - {return_period_yr: 100, ss_g: 0.25, s1_g: 0.07}
    - {return_period_yr: 475, ss_g: 0.58, s1_g: 0.18}
    - {return_period_yr: 2475, ss_g: 1.10, s1_g: 0.36}
  chances:
    - {percent: 50, years: 100}   # the operating basis earthquake
    - {percent: 10, years: 100}
  return_periods_yr: 2475
  damping_percent: [5, 10]
  distance_km: 25
