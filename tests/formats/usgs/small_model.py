# ruff: noqa: E501
"""A made-up model in the USGS's format, near lon 0, lat 0."""

import json

from tests.studies import place

SADIGH = '<GroundMotionModels><ModelSet maxDistance="300"><Model id="SADIGH_97" weight="1"/></ModelSet></GroundMotionModels>'
LEVELS = [0.0001, 0.05, 0.2]


def trace(east_km, south_km=-10, north_km=10):
    points = " ".join("{},{},0".format(*place(east_km, km)) for km in (south_km, north_km))
    return f"<Trace>{points}</Trace>"


def fault(name, mfd, east_km=10):
    geometry = f'<Geometry depth="0" dip="90" rake="0" width="12">{trace(east_km)}</Geometry>'
    return f'<Source id="1" name="{name}">\n{mfd}{geometry}</Source>'


def single(mag=6.2, rate=0.01):
    return f'<IncrementalMfd type="SINGLE" m="{mag}" rate="{rate}" floats="false" weight="1"/>'


def faults(*sources, weight=1, settings=""):
    scaling = '<SourceProperties ruptureScaling="NSHM_FAULT_WC94_LENGTH"/>'
    return (
        f'<FaultSourceSet id="1" name="Faults" weight="{weight}">\n'
        f"<Settings>{settings}{scaling}</Settings>\n{''.join(sources)}</FaultSourceSet>"
    )


def grid(nodes, default, strike="NaN"):
    return (
        f'<GridSourceSet id="1" name="Zone" weight="0.5"><Settings><DefaultMfds>{default}</DefaultMfds>'
        '<SourceProperties focalMechMap="[STRIKE_SLIP:1,REVERSE:0,NORMAL:0]" maxDepth="14" '
        f'magDepthMap="[6.1::[5:1]; 10::[1:1]]" ruptureScaling="NSHM_POINT_WC94_LENGTH" strike="{strike}"/>'
        f"</Settings>{nodes}</GridSourceSet>"
    )


def write(folder, files, name="Small", **blocks):
    model = {
        "name": name,
        "surfaceSpacing": 1,
        "ruptureFloating": "NSHM",
        "ruptureVariability": False,
        "pointSourceType": "FINITE",
        "areaGridScaling": "SCALED_SMALL",
    }
    hazard = {"exceedanceModel": "TRUNCATION_OFF", "imts": ["PGA"], "defaultImls": LEVELS}
    gmms = {f"{path.split('/')[0]}/gmm.xml": SADIGH for path in files if "/" in path}
    config = json.dumps({"model": model, "hazard": hazard} | blocks, indent=1)
    every = gmms | {"config.json": config, "sites.csv": "name,lon,lat\nDam,0,0\n"} | files
    for path, text in every.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text)
    return folder
