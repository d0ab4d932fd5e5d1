# ruff: noqa: E501
import numpy as np
import pytest
from scipy import stats

from damquake.errors import InputError
from damquake.gmm import registry
from damquake.reading.inputs import read_input
from damquake.reading.openquake.gmm_names import CLASSES
from damquake_services import Client
from tests.studies import damquake, place, sadigh_rock_pga

LEVELS = [0.0001, 0.1, 0.3]
JOB = f"""[general]
calculation_mode = classical
sites = {place(6, 0)[0]} 0
reference_vs30_value = 760
reference_depth_to_1pt0km_per_sec = 48
width_of_mfd_bin = 0.5
rupture_mesh_spacing = 1
source_model_logic_tree_file = tree.xml
gsim = SadighEtAl1997
investigation_time = 50
truncation_level = 3
maximum_distance = 200
intensity_measure_types_and_levels = {{
  "PGA": {LEVELS}}}
"""
GR = '<truncGutenbergRichterMFD aValue="3" bValue="1" minMag="5.0" maxMag="6.0"/>'


def point(identifier="1", mfd=GR):
    return f"""<pointSource id="{identifier}" name="P{identifier}">
<pointGeometry><gml:Point><gml:pos>0 0</gml:pos></gml:Point>
<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth></pointGeometry>
<magScaleRel>PointMSR</magScaleRel><ruptAspectRatio>1</ruptAspectRatio>{mfd}
<nodalPlaneDist><nodalPlane probability="1" strike="0" dip="90" rake="0"/></nodalPlaneDist>
<hypoDepthDist><hypoDepth probability="1" depth="8"/></hypoDepthDist></pointSource>"""


def model(*sources):
    return f'<nrml><sourceModel><sourceGroup tectonicRegion="Crust">\n{"".join(sources)}</sourceGroup></sourceModel></nrml>'


def branch_set(kind, branches, more=""):
    listed = "".join(
        f'<logicTreeBranch branchID="{kind}{number}"><uncertaintyModel>{value}</uncertaintyModel>'
        f"<uncertaintyWeight>{weight}</uncertaintyWeight></logicTreeBranch>"
        for number, (value, weight) in enumerate(branches.items())
    )
    return f'<logicTreeBranchSet uncertaintyType="{kind}" branchSetID="{kind}" {more}>{listed}</logicTreeBranchSet>'


def job(folder, *sets, models=None, more="", **files):
    models = models or {"model.xml": (model(point()), 1)}
    first = branch_set("sourceModel", {name: weight for name, (_, weight) in models.items()})
    files |= {name: text for name, (text, _) in models.items()}
    files |= {
        "tree.xml": f"<nrml><logicTree>{first}{''.join(sets)}</logicTree></nrml>",
        "job.ini": JOB + more,
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder / "job.ini"


def expected(rates):
    motions = {mag: sadigh_rock_pga(mag, 10) for mag in rates}
    tail = stats.truncnorm(-3, 3).sf
    return sum(
        rates[mag] * tail((np.log(LEVELS) - median) / sigma)
        for mag, (median, sigma) in motions.items()
    )


def gr(a=3, b=1, max_mag=6):
    return {
        m + 0.25: 10 ** (a - b * m) - 10 ** (a - b * (m + 0.5)) for m in np.arange(5, max_mag, 0.5)
    }


def curves(path):
    return Client().run(path).hazard.measures[0]


@pytest.mark.parametrize(
    ("mfd", "rates"),
    [
        (GR, gr()),
        (GR.replace("6.0", "6.2"), gr()),
        (GR.replace("6.0", "6.25"), gr(max_mag=6.5)),
        (
            '<incrementalMFD minMag="5.5" binWidth="0.2"><occurRates>0.1 0 0.02</occurRates></incrementalMFD>',
            {5.5: 0.1, 5.9: 0.02},
        ),
        (
            "<arbitraryMFD><occurRates>0.1 0.3</occurRates><magnitudes>6.1 5.2</magnitudes></arbitraryMFD>",
            {6.1: 0.1, 5.2: 0.3},
        ),
        (
            '<YoungsCoppersmithMFD minMag="5.5" bValue="1" binWidth="0.5" characteristicMag="6.25" characteristicRate="0.01"/>',
            {5.75: 0.02 / np.log(10) * (10**-0.5 - 10**-1), 6.25: 0.01},
        ),
    ],
)
def test_magnitude_distributions(tmp_path, mfd, rates):
    path = job(tmp_path, models={"model.xml": (model(point(mfd=mfd)), 1)})
    np.testing.assert_allclose(curves(path).mean[0], expected(rates), rtol=1e-3)


def test_a_relative_change_keeps_the_moment_and_moves_all_sources_together(tmp_path):
    two_sources = {"model.xml": (model(point("1"), point("2")), 1)}
    own = branch_set("abGRAbsolute", {"3 1": 1}, 'applyToSources="2"')
    path = job(
        tmp_path,
        own,
        branch_set("maxMagGRRelative", {"0": 0.5, "+0.5": 0.5}),
        models=two_sources,
        more="quantiles = 0.5 0.999999",
    )
    a = 3 + np.log10((10**3 - 10**2.5) / (10**3.25 - 10**2.5))
    both = np.array([2 * expected(gr()), 2 * expected(gr(a, 1, 6.5))])
    found = curves(path)
    np.testing.assert_allclose(found.mean[0], both.mean(axis=0), rtol=1e-3)
    np.testing.assert_allclose(found.fractiles[0], np.sort(both, axis=0), rtol=1e-3)


def test_source_models_and_sets_for_one_of_them(tmp_path):
    models = {"a.xml": (model(point()), 0.25), "b.xml": (model(point()), 0.75)}
    only_b = branch_set(
        "abGRAbsolute", {"2 0.8": 0.5, "4 1.1": 0.5}, 'applyToBranches="sourceModel1"'
    )
    mean = 0.25 * expected(gr()) + 0.375 * (expected(gr(2, 0.8)) + expected(gr(4, 1.1)))
    np.testing.assert_allclose(
        curves(job(tmp_path, only_b, models=models)).mean[0], mean, rtol=1e-3
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [("= 200", "= [(5, 5), (6, 15)]"), ("= 200", "= 200\nminimum_magnitude = 5.5")],
)
def test_limits_on_magnitude_and_distance(tmp_path, old, new):
    job(tmp_path).write_text(JOB.replace(old, new))
    np.testing.assert_allclose(
        curves(tmp_path / "job.ini").mean[0], expected({5.75: gr()[5.75]}), rtol=1e-3
    )


def test_depths_are_in_metres_and_sites_take_the_nearest_soil(tmp_path):
    soils = {"soil.csv": "lon,lat,vs30,z1pt0,vs30measured\n0.05,0,400,300,1\n1,1,900,20,0\n"}
    assert read_input(job(tmp_path)).study.sites.sites().z1_km == [0.048]
    sites = read_input(
        job(tmp_path, more="site_model_file = soil.csv", **soils)
    ).study.sites.sites()
    assert (sites.vs30, sites.z1_km, sites.vs30_measured) == ([400], [0.3], [True])


def test_an_unknown_depth_is_not_the_job_s_reference_depth(tmp_path):
    soils = {"soil.csv": "lon,lat,vs30,z1pt0\n0.05,0,400,-999\n"}
    study = read_input(job(tmp_path, more="site_model_file = soil.csv", **soils)).study
    assert np.isnan(study.sites.sites().z1_km).all()


def test_only_a_site_that_calls_its_depth_unknown_loses_the_reference_depth(tmp_path):
    listed = '<site lon="0" lat="0" vs30="400" z1pt0="-999"/><site lon="1" lat="0" vs30="400"/>'
    path = job(tmp_path, **{"soil.xml": f"<nrml><siteModel>{listed}</siteModel></nrml>"})
    path.write_text(JOB.replace(JOB.splitlines()[2], "site_model_file = soil.xml"))
    np.testing.assert_array_equal(read_input(path).study.sites.sites().z1_km, [np.nan, 0.048])


def test_a_magnitude_listed_twice_at_a_point_has_both_rates(tmp_path):
    mfd = '<multiMFD kind="arbitraryMFD" size="1"><magnitudes>6 6</magnitudes><occurRates>0.1 0.3</occurRates><lengths>2</lengths></multiMFD>'
    source = point(mfd=mfd).replace("pointSource", "multiPointSource")
    source = source.replace("pointGeometry", "multiPointGeometry").replace(
        "<gml:Point><gml:pos>0 0</gml:pos></gml:Point>", "<gml:posList>0 0</gml:posList>"
    )
    path = job(tmp_path, models={"model.xml": (model(source), 1)})
    np.testing.assert_allclose(curves(path).mean[0], expected({6: 0.4}), rtol=1e-3)


def test_case_and_quotes_do_not_matter_in_a_word(tmp_path):
    clean = read_input(job(tmp_path)).study
    job(tmp_path).write_text(
        JOB.replace("classical", '"Classical"').replace("tree.xml", "'tree.xml'")
    )
    assert read_input(tmp_path / "job.ini").study == clean


def test_an_empty_filter_applies_to_all(tmp_path):
    everywhere = branch_set("maxMagGRAbsolute", {"6.5": 1}, 'applyToBranches="" applyToSources=""')
    np.testing.assert_allclose(
        curves(job(tmp_path, everywhere)).mean[0], expected(gr(3, 1, 6.5)), rtol=1e-3
    )


def test_a_disaggregation_job(tmp_path):
    more = "poes_disagg = 0.1\nmag_bin_width = 0.5\ndistance_bin_width = 25\nnum_epsilon_bins = 3\n"
    job(tmp_path).write_text(JOB.replace("classical", "disaggregation") + more)
    done = damquake("run", tmp_path / "job.ini", "--out", tmp_path / "out", "--no-report")
    assert done.returncode == 0, done.stderr
    rows = np.genfromtxt(tmp_path / "out/deaggregation.csv", delimiter=",", names=True)
    median, sigma = sadigh_rock_pga(5.75, 10)
    rate = gr()[5.75] * stats.truncnorm(-3, 3).sf((np.log(rows["level"][0]) - median) / sigma)
    assert rows["fraction"][rows["mag_min"] == 5.5].sum() == pytest.approx(rate * 474.561, rel=2e-3)
    assert set(rows["eps_min"]) <= {-3, -1, 1}


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (
            "job.ini",
            "= 200",
            "= 200\nminimum_distance = 5",
            r"job\.ini:13: minimum_distance: is not supported",
        ),
        ("job.ini", "= 200", "= 200\nmaximum_distance = 100", "also set on line 12"),
        ("job.ini", "= 200", "= 200\nminimum_magnitude = {'Crusts': 5.5}", "Did you mean Crust"),
        ("job.ini", "SadighEtAl1997", "ToroEtAl2002", "not supported. `damquake gmm list`"),
        ("job.ini", "= 48", "= 0.048", r"job\.ini:5: .*If it is in km"),
        (
            "job.ini",
            JOB.splitlines()[2],
            "region = 0 0, 1 0, 1 1\nregion_grid_spacing = 0.15",
            "region_grid_spacing: gives .* the limit",
        ),
        ("job.ini", "classical", "event_based", "event_based is not supported"),
        ("job.ini", "SadighEtAl1997", "SadighEtAl1977", "Did you mean SadighEtAl1997"),
        (
            "job.ini",
            "SadighEtAl1997",
            "[BooreEtAl2014]\n  sigma_mu_epsilon = 1",
            "sigma_mu_epsilon = 1 is not",
        ),
        ("job.ini", "[0.0001", "[__import__('os')", "cannot be read"),
        ("job.ini", "= 760", "= 7600", r"job\.ini:4: sites\.vs30"),
        (
            "model.xml",
            'Region="Crust"',
            'Region="Crust" src_interdep="mutex"',
            "src_interdep=mutex",
        ),
        (
            "model.xml",
            "pointSource",
            "nonParametricSeismicSource",
            r"model\.xml:2: .*is not supported",
        ),
        ("model.xml", "PointMSR", "WC1994_QCSS", r"model\.xml:5: .*WC1994_QCSS is not supported"),
        ("model.xml", 'dip="90"', 'dip="190"', r"model\.xml:2: .*out of range"),
        ("model.xml", "<nrml>", '<!DOCTYPE a [<!ENTITY b "c">]><nrml>', "DOCTYPE"),
        (
            "tree.xml",
            "</logicTree>",
            branch_set("extendModel", {"x": 1}) + "</logicTree>",
            "extendModel is not",
        ),
        ("tree.xml", ">1<", ">0.9<", r"add up to 0\.9"),
        ("tree.xml", ">model.xml<", "><", "names no file"),
        (
            "tree.xml",
            "</logicTree>",
            "<logicTreeBranchset/></logicTree>",
            "mean logicTreeBranchSet",
        ),
        (
            "tree.xml",
            "</logicTree>",
            branch_set("abGRAbsolute", {"4,1 0,9": 1}) + "</logicTree>",
            "is 4,1 one number or two",
        ),
        (
            "model.xml",
            GR,
            '<incrementalMFD minMag="5.5" binWidth="0.2"><occurRates>0,1 0,02</occurRates></incrementalMFD>',
            "is 0,1 one number or two",
        ),
        (
            "model.xml",
            GR,
            '<incrementalMFD minMag="6" binWidth="-0.2"><occurRates>0.1 0.02</occurRates></incrementalMFD>',
            "needs a binWidth",
        ),
        ("model.xml", ">0 0<", ">0 0 1 1<", "must be 2 numbers"),
        ("job.ini", "= 0.5", "= 1e-9", r"job\.ini:6: width_of_mfd_bin"),
        ("job.ini", '"PGA"', '"SA(1)": [0.1], "SA(1.0)"', "names a measure twice"),
        (
            "job.ini",
            "= 200",
            "= 200\nexport_dir = out\n minimum_magnitude = 6",
            "14: minimum_magnitude: is indented",
        ),
    ],
)
def test_what_would_change_the_answer_is_refused_by_place_and_name(
    tmp_path, file, old, new, message
):
    path = job(tmp_path)
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        curves(path)


def test_every_mapped_class_is_a_model_with_those_options():
    for equivalent in CLASSES.values():
        for arguments in ({}, *(dict([pair]) for pair in equivalent.arguments)):
            choice = equivalent.choice(arguments)
            if "epistemic" not in choice["options"]:
                assert (
                    registry.find(choice["model"])(choice["options"]).declaration.name
                    == equivalent.model
                )
