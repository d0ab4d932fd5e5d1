# ruff: noqa: E501
"""Small jobs that show OpenQuake's conventions. As a script, it records OpenQuake's answers.

DAMQUAKE_OPENQUAKE_PYTHON=... python -m tests.reading.openquake.small_jobs WORK_FOLDER [NAME ...]
"""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

ANSWERS = Path(__file__).with_name("small_jobs.json")
SETTINGS = {
    "calculation_mode": "classical",
    "sites": "10.3 45",
    "rupture_mesh_spacing": 1,
    "complex_fault_mesh_spacing": 1,
    "area_source_discretization": 20,
    "width_of_mfd_bin": 0.2,
    "reference_vs30_type": "measured",
    "reference_vs30_value": 760,
    "reference_depth_to_1pt0km_per_sec": 50,
    "reference_depth_to_2pt5km_per_sec": 1,
    "source_model_logic_tree_file": "tree.xml",
    "gsim": "BooreAtkinson2008",
    "investigation_time": 1,
    "intensity_measure_types_and_levels": '{"PGA": [0.001, 0.1, 0.3, 0.6]}',
    "truncation_level": 3,
    "maximum_distance": 300,
    "use_rates": "true",
}
NRML = '<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">{}</nrml>'
TREE = """<logicTree logicTreeID="t"><logicTreeBranchSet uncertaintyType="sourceModel" branchSetID="s">
<logicTreeBranch branchID="b"><uncertaintyModel>source.xml</uncertaintyModel><uncertaintyWeight>1</uncertaintyWeight>
</logicTreeBranch></logicTreeBranchSet></logicTree>"""


def job(*sources, files=None, **settings):
    """The text of each file. A setting of None is left out."""
    lines = [
        f"{key} = {value}" for key, value in (SETTINGS | settings).items() if value is not None
    ]
    model = f'<sourceModel name="m"><sourceGroup tectonicRegion="Active Shallow Crust">\n{"".join(sources)}</sourceGroup></sourceModel>'
    own = {"job.ini": "\n".join(["[general]", *lines, ""]), "tree.xml": NRML.format(TREE)}
    return own | {"source.xml": NRML.format(model)} | (files or {})


def written(files, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder / "job.ini"


def listed(mags, rates):
    return f"<arbitraryMFD><occurRates>{rates}</occurRates><magnitudes>{mags}</magnitudes></arbitraryMFD>"


def distributed(kind, name, geometry, mfd, layer=(0, 20), aspect=1.5, planes=((20, 50, 90),)):
    mechanisms = "".join(
        f'<nodalPlane probability="{1 / len(planes)}" strike="{strike}" dip="{dip}" rake="{rake}"/>'
        for strike, dip, rake in planes
    )
    return f"""<{kind}Source id="{name}" name="{name}"><{kind}Geometry>{geometry}
<upperSeismoDepth>{layer[0]}</upperSeismoDepth><lowerSeismoDepth>{layer[1]}</lowerSeismoDepth></{kind}Geometry>
<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>{aspect}</ruptAspectRatio>{mfd}<nodalPlaneDist>{mechanisms}</nodalPlaneDist>
<hypoDepthDist><hypoDepth probability="1" depth="{sum(layer) / 2}"/></hypoDepthDist></{kind}Source>"""


def point(mfd, place="10 45", name="p", **more):
    return distributed(
        "point", name, f"<gml:Point><gml:pos>{place}</gml:pos></gml:Point>", mfd, **more
    )


def area(border, mfd, **more):
    ring = f"<gml:LinearRing><gml:posList>{border}</gml:posList></gml:LinearRing>"
    return distributed(
        "area", "a", f"<gml:Polygon><gml:exterior>{ring}</gml:exterior></gml:Polygon>", mfd, **more
    )


def multi_point(places, mags, **more):
    """One magnitude at each point."""
    count = len(mags)
    mfd = f"""<multiMFD kind="arbitraryMFD" size="{count}"><magnitudes>{" ".join(map(str, mags))}</magnitudes>
<occurRates>{"0.001 " * count}</occurRates><lengths>{"1 " * count}</lengths></multiMFD>"""
    return distributed("multiPoint", "m", f"<gml:posList>{places}</gml:posList>", mfd, **more)


def characteristic(*surfaces):
    return f'<characteristicFaultSource id="c" name="c">{listed(7.2, 0.01)}<rake>90</rake><surface>{"".join(surfaces)}</surface></characteristicFaultSource>'


def plane(left, right, shift, top_km, bottom_km):
    """The bottom edge lies `shift` degrees east and north of the top edge."""
    corners = "".join(
        f'<{edge}{side} lon="{lon + down * shift[0]:.4f}" lat="{lat + down * shift[1]:.4f}" depth="{km}"/>'
        for edge, down, km in (("top", 0, top_km), ("bottom", 1, bottom_km))
        for side, (lon, lat) in (("Left", left), ("Right", right))
    )
    return f"<planarSurface>{corners}</planarSurface>"


def line(points):
    return f"<gml:LineString><gml:posList>{points}</gml:posList></gml:LineString>"


def youngs_coppersmith(char_mag, width=0.1, rate='characteristicRate="0.004"', min_mag=5.0, b=1.0):
    return f'<YoungsCoppersmithMFD minMag="{min_mag}" bValue="{b}" binWidth="{width}" characteristicMag="{char_mag}" {rate}/>'


ONE_SECOND = {"intensity_measure_types_and_levels": '{"SA(1.0)": [0.03, 0.06, 0.1, 0.2, 0.4]}'}
AROUND = "10.6 45.6, 9.7 45.1, 10.1 44.4, 10.1 44.9, 10.25 45.15, 10.2 45.4, 9.95 44.7, 10.45 45.3"
SURFACES = {
    "two-planes": (
        plane((10, 44.8), (10, 45), (0.15, 0), 0, 12),
        plane((10, 45), (10, 45.3), (0.1, 0), 5, 25),
    ),
    "deep-planes": (
        plane((10, 44.2), (10, 45), (0.3, 0), 50, 70),
        plane((10, 45), (10, 45.3), (0.3, 0), 70, 110),
    ),
    "zigzag": (
        plane((10.05, 44.75), (9.98, 44.95), (0.16, 0.028), 1, 14),
        plane((10, 45), (10.15, 45.15), (0.12, -0.06), 3, 18),
        plane((10.15, 45.15), (10.2, 45.3), (0.12, -0.02), 0, 10),
    ),
    "opposed-planes": (
        plane((10.4, 45.1), (10, 45), (-0.05, 0.1), 2, 15),
        plane((9.8, 44.95), (9.95, 44.95), (0, -0.08), 0, 12),
    ),
    "one-plane": (plane((10.3, 45.3), (10, 45), (-0.14, 0.07), 2, 15),),
    "bent-fault": (
        f"<simpleFaultGeometry>{line('10 44.75 9.95 45 10.3 45.25')}<dip>40</dip><upperSeismoDepth>2</upperSeismoDepth><lowerSeismoDepth>16</lowerSeismoDepth></simpleFaultGeometry>",
    ),
    "curved-fault": (
        f"<complexFaultGeometry><faultTopEdge>{line('10 44.75 1 9.95 45 5 10.2 45.3 9')}</faultTopEdge><faultBottomEdge>{line('10.2 44.75 18 10.2 45 20 10.4 45.2 24')}</faultBottomEdge></complexFaultGeometry>",
    ),
}
GMMS = {
    "cb14": "CampbellBozorgnia2014",
    "ask14": "AbrahamsonEtAl2014",
    "slab": "AbrahamsonEtAl2015SSlab",
}
LONG = {"layer": (10, 30), "aspect": 2, "planes": ((0, 90, 0),)}
NEAR = point(listed(5.5, 0.01), "10.5 45", "near")
FAR = {"sites": "10 45", "maximum_distance": 200}
ZONE = "9.8 47.1 10.2 47.1 10.2 48.5 9.8 48.5"
SOILS = "lon,lat,vs30,vs30measured,z1pt0,z2pt5\n10.3,45,300,0,400,4\n10.1,45.2,500,1,200,2\n"
SITES_CSV = ONE_SECOND | {"sites": None, "sites_csv": "s.csv", "files": {"s.csv": SOILS}}
SOIL_XML = '<siteModel><site lon="10.3" lat="45" vs30="400" z1pt0="300" z2pt5="2"/></siteModel>'
MODERATE = point(listed(6.5, 0.01))
BINNED = {
    "calculation_mode": "disaggregation",
    "intensity_measure_types_and_levels": None,
    "investigation_time": 50,
    "iml_disagg": '{"PGA": 0.1}',
    "mag_bin_width": 0.5,
    "distance_bin_width": 20,
    "coordinate_bin_width": 10,
    "num_epsilon_bins": 1,
    "disagg_outputs": "Mag_Dist_Eps",
    "num_rlzs_disagg": 0,
}
ON_EDGES = point(listed("6.2 7.0 7.3", "0.001 0.01 0.0001"))
TENTHS = point(listed(" ".join(str(mag / 10) for mag in range(60, 73)), "0.001 " * 13))


def floating(kind, surface):
    source = f"""<{kind}FaultSource id="f" name="f">{SURFACES[surface][0]}<magScaleRel>WC1994</magScaleRel>
<ruptAspectRatio>1.5</ruptAspectRatio>{listed("6.5 7.0", "0.01 0.002")}<rake>90</rake></{kind}FaultSource>"""
    return job(source, sites=AROUND, gsim=GMMS["ask14"], **ONE_SECOND)


JOBS = {
    **{
        f"{name}-{short}": job(
            characteristic(*surfaces),
            sites=AROUND,
            gsim=gsim,
            **({} if short == "slab" else ONE_SECOND),
        )
        for name, surfaces in SURFACES.items()
        for short, gsim in GMMS.items()
        if (name, short)
        not in (("deep-planes", "cb14"), ("deep-planes", "ask14"), ("two-planes", "ask14"))
    },
    "meridian-without-rounding": job(
        characteristic(
            plane((0, 44.8), (0, 45), (0.15, 0), 0, 12), plane((0, 45), (0, 45.3), (0.1, 0), 5, 25)
        ),
        sites="0.1 44.9, 0.25 45.15, 0.1 45.4",
        gsim=GMMS["ask14"],
        **ONE_SECOND,
    ),
    "region": job(
        MODERATE,
        sites=None,
        region="9.8 44.8, 10.2 44.8, 10.3 45.2, 9.8 45.1",
        region_grid_spacing=20,
    ),
    "area-south-of-the-equator": job(
        area("9 -30.5 12 -30.5 12 -29.5 9 -29.5", listed(6.5, 0.1)), sites="10.3 -29.4"
    ),
    "area-with-long-sides": job(
        area("7 44.5 12 44.5 12 45.1 7 45.1", listed(6.5, 0.1)), sites="10.3 45.2, 7 45"
    ),
    "floating-bent-fault-ask14": floating("simple", "bent-fault"),
    "floating-curved-fault-ask14": floating("complex", "curved-fault"),
    "box-on-a-bin-centre": job(point(youngs_coppersmith(7.0)), minimum_magnitude=6.7),
    "box-from-moment-in-an-area": job(
        area(
            "9.8 44.8 10.2 44.8 10.2 45.2 9.8 45.2",
            youngs_coppersmith(6.6, rate='totalMomentRate="1e17"'),
        )
    ),
    "least-mag-on-a-bin-centre": job(
        point('<truncGutenbergRichterMFD aValue="4" bValue="1" minMag="4.0" maxMag="7.0"/>'),
        width_of_mfd_bin=0.1,
        minimum_magnitude=5.55,
    ),
    "far-point": job(point(listed(9.4, 0.0001), "10 60", **LONG), NEAR, **FAR),
    "point-on-both-sides-of-the-limit": job(
        point(listed(8.6, 0.001), "10 47.75", **LONG), NEAR, **FAR | {"sites": "10 45, 10 45.1"}
    ),
    "far-point-with-limits-by-magnitude": job(
        point(listed(8.6, 0.001), "10 47.2", **LONG),
        NEAR,
        sites="10 45, 10 45.2",
        maximum_distance="[(5, 100), (10, 170)]",
    ),
    "far-area": job(area(ZONE, listed(8.6, 0.001), **LONG), NEAR, **FAR),
    "area-near-one-site": job(
        area(ZONE, listed(8.6, 0.001), **LONG), NEAR, **FAR | {"sites": "10 45, 10 45.5"}
    ),
    "far-multi-point": job(multi_point("10 47.2 10 50", (8.6, 9.0), **LONG), NEAR, **FAR),
    "multi-point-partly-near": job(
        multi_point("10 46 10 47.2 10 48 10 50", (6, 8.6, 8.6, 9.0), **LONG), **FAR
    ),
    "sites-csv-vs30": job(
        MODERATE, **SITES_CSV | {"files": {"s.csv": "lon,lat,vs30\n10.3,45,300\n"}}
    ),
    "sites-csv-z1": job(MODERATE, gsim="ChiouYoungs2014", reference_vs30_type=None, **SITES_CSV),
    "sites-csv-z2p5": job(MODERATE, gsim="CampbellBozorgnia2014", **SITES_CSV),
    "sites-csv-without-reference-vs30": job(
        MODERATE, gsim="ChiouYoungs2014", reference_vs30_value=None, **SITES_CSV
    ),
    "site-model": job(
        MODERATE,
        gsim="ChiouYoungs2014",
        sites=None,
        site_model_file="s.csv",
        files={"s.csv": SOILS},
        **ONE_SECOND,
    ),
    "site-model-7-km-away": job(
        MODERATE,
        gsim="ChiouYoungs2014",
        sites="10.39 45",
        site_model_file="s.csv",
        files={"s.csv": SOILS},
        **ONE_SECOND,
    ),
    "site-model-without-vs30-type": job(
        MODERATE,
        gsim="AbrahamsonEtAl2014",
        sites=None,
        site_model_file="s.xml",
        files={"s.xml": NRML.format(SOIL_XML)},
    ),
    "bins-mag-on-edge": job(ON_EDGES, **BINNED),
    "bins-least-mag-on-edge": job(
        point(listed("6.0 6.5 7.0", "0.01 0.01 0.01")), **BINNED | {"num_epsilon_bins": 4}
    ),
    "bins-tenths": job(TENTHS, **BINNED | {"mag_bin_width": 0.1}),
    "bins-three-tenths": job(TENTHS, **BINNED | {"mag_bin_width": 0.3}),
    "bins-given-edges": job(
        ON_EDGES,
        point(listed(7.0, 0.05), "11.2 45", "far"),
        **BINNED
        | {
            "mag_bin_width": None,
            "distance_bin_width": None,
            "num_epsilon_bins": None,
            "disagg_bin_edges": "{'mag': [6.5, 7.0, 7.5], 'dist': [0, 10, 30, 50], 'eps': [-3, -1, 0, 2, 3]}",
        },
    ),
    "bins-epsilon-star": job(TENTHS, **BINNED | {"epsilon_star": "true", "num_epsilon_bins": 6}),
}

_RUN_ALL = """
import sys
from openquake.commands.run import main
for job in sys.argv[1:]:
    main(job, exports=["csv"], loglevel="error", param=["export_dir=" + job.replace("job.ini", "theirs")])
"""


def _exported(folder):
    """Probabilities: of curves by 'lon lat', or of bins by the 'mag dist eps' of their centres."""
    (file,) = [*folder.glob("Mag_Dist_Eps-0*.csv")] or folder.glob("hazard_curve-mean*.csv")
    rows = list(csv.DictReader(file.read_text().splitlines()[1:]))
    if "mag" in rows[0]:
        bins = {
            " ".join(f"{float(row[key]):g}" for key in ("mag", "dist", "eps")): float(
                [*row.values()][-1]
            )
            for row in rows
        }
        return {centre: poe for centre, poe in bins.items() if poe}
    return {
        f"{float(row['lon'])} {float(row['lat'])}": [
            float(row[key]) for key in row if key.startswith("poe-")
        ]
        for row in rows
    }


if __name__ == "__main__":
    work, names = Path(sys.argv[1]).absolute(), sys.argv[2:] or list(JOBS)
    subprocess.run(
        [
            os.environ["DAMQUAKE_OPENQUAKE_PYTHON"],
            "-I",
            "-c",
            _RUN_ALL,
            *(written(JOBS[name], work / name) for name in names),
        ],
        env=os.environ | {"CI": "1", "OQ_DISTRIBUTE": "no", "OQ_DATADIR": str(work)},
        check=True,
    )
    answers = json.loads(ANSWERS.read_text()) if ANSWERS.exists() else {}
    answers |= {name: _exported(work / name / "theirs") for name in names}
    lines = (f"{json.dumps(name)}: {json.dumps(answers[name])}" for name in JOBS)
    ANSWERS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
