title: A made-up model in the USGS's format
sites: {name: Dam, lon: 0, lat: 0, vs30: 760}
national_model: {folder: small-model}
hazard: {imts: PGA, levels_g: [0.001, 0.1, 3], return_periods_yr: [], fractiles: []}
