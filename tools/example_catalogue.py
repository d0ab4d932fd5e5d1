"""Prints examples/catalogue-synthetic.csv: python -m tools.example_catalogue"""

import numpy as np

from tests.analyses.catalogues.synthetic import catalogue

if __name__ == "__main__":
    made, _ = catalogue(1, side_km=400, centre=(-116.0, 40.0), belt=0.5)
    print("time,latitude,longitude,mag,magType,type,place")
    for index, (year, lon, lat, mag) in enumerate(zip(*made.values(), strict=True)):
        time = np.datetime64(f"{int(year)}-01-01T00:00:00") + int(year % 1 * 365 * 86400)
        scale = "mw" if mag >= 4.5 else "ml"
        print(f"{time}Z,{lat:.3f},{lon:.3f},{mag:.2f},{scale},earthquake,synthetic")
        if index % 100 == 99:
            print(f"{time + 86400}Z,40.700,-116.300,3.10,ml,quarry blast,synthetic")
