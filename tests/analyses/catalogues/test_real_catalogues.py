import pytest

from damquake.analyses.catalogues.inputs import attach
from damquake.analyses.catalogues.source import analyse_catalogue
from tests.analyses.catalogues.openquake_toolkit import toolkit
from tests.analyses.catalogues.real import CASES, peer_job, real_section


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("2008_wmm.c_nd", 10931),
        ("2008_wmm.cc", 3280),
        ("2014_emm.c2", 21577),
        ("2014_emm.c3", 6273),
    ],
)
def test_every_row_of_a_usgs_hazard_catalogue_is_read(reference, name, rows):
    events = attach(reference / "catalogs" / "nshmp" / f"{name}.txt", {})
    assert len(events["mag"]) == rows
    assert set(events["mag_type"]) == {"mw"}
    assert ("counts_for" in events) == ("emm" in name)


@pytest.mark.verification
def test_declustering_and_weichert_agree_with_openquake(reference, openquake_python):
    sections = [real_section(reference, name) for name in CASES]
    theirs = toolkit(openquake_python, [peer_job(section) for section in sections])
    ours = [analyse_catalogue(section)[1] for section in sections]
    for name, analysis, peer in zip(CASES, ours, theirs, strict=True):
        fit, events = analysis.fit, analysis.earthquakes
        print(name, len(events.mag), events.mainshock.sum(), fit.a_value, fit.b, fit.b_sigma, peer)
    for analysis, peer in zip(ours, theirs, strict=True):
        assert analysis.earthquakes.mainshock.sum() == pytest.approx(peer["mainshocks"], rel=0.0012)
        assert analysis.fit.b == pytest.approx(peer["b"], abs=0.0009)
        assert analysis.fit.b_sigma == pytest.approx(peer["b_sigma"], rel=0.05)
