import os
import subprocess
import sys

import pytest
from pydantic import ValidationError

from damquake.errors import InputError
from damquake.gmm import registry
from damquake.gmm.declaration import Declaration
from damquake.gmm.plug_ins import declaration_mistakes
from damquake.model.ground_motion import GmmChoice, RegionGmms
from tests.gmm.calls import resolve

PLUG_IN = """
from dataclasses import replace
import numpy as np
from damquake.gmm.declaration import GmmBranch
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.models.sadigh_1997 import Sadigh97
from damquake.gmm.scenarios import GroundMotion

class Newer(GroundMotionModel):
    declaration = replace(Sadigh97.declaration, release=2, inputs=("mag",), valid_ranges=(),
                          options=())

    def predict(self, scenarios, imts):
        return GroundMotion(-scenarios.mag, np.full(1, 0.5))

class Misspelt(Newer):
    declaration = replace(Newer.declaration, component="Vertical", imts=("PGA", "SA(1)"))

class Unread(Newer):
    declaration = replace(Newer.declaration, valid_ranges=Sadigh97.declaration.valid_ranges)

class Underweight(Newer):
    branches = (GmmBranch("low", 0.3), GmmBranch("high", 0.3))

class Usurper(Newer):
    declaration = Sadigh97.declaration
"""


@pytest.fixture
def with_plug_in(tmp_path):
    (tmp_path / "consultant.py").write_text(PLUG_IN)
    (tmp_path / "one.csv").write_text("mag,rrup_km,rake,vs30\n6,10,0,760\n")
    package = tmp_path / "consultant-1.0.dist-info"
    package.mkdir()
    (package / "METADATA").write_text("Name: consultant\nVersion: 1.0\n")

    def evaluate(target, model, **settings):
        (package / "entry_points.txt").write_text(f"[damquake.gmms]\nours = {target}\n")
        path = os.pathsep.join([str(tmp_path), *filter(None, [os.environ.get("PYTHONPATH")])])
        arguments = ["gmm", "eval", model, "--scenarios", tmp_path / "one.csv", "--imts", "PGA"]
        return subprocess.run(
            [sys.executable, "-m", "damquake_services", *arguments],
            env=os.environ | {"PYTHONPATH": path} | settings,
            capture_output=True,
            text=True,
        )

    return evaluate


def test_an_installed_release_is_the_newest_unless_pinned_or_left_out(with_plug_in):
    assert "0,PGA,-6,0.5" in with_plug_in("consultant:Newer", "Sadigh97").stdout
    pinned = with_plug_in("consultant:Newer", "Sadigh97@1").stdout
    assert "0,PGA,-1.49" in pinned
    assert (
        with_plug_in("consultant:Newer", "Sadigh97", DAMQUAKE_GMM_RELEASES="*@1").stdout == pinned
    )


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("consultant:Usurper", "offers Sadigh97@1, and so does damquake"),
        ("consultant:Absent", "'ours = consultant:Absent' does not load"),
        ("consultant:replace", "must give subclasses"),
        ("consultant:Misspelt", "'Vertical'. Did you mean vertical? Write 'SA(1)' as SA(1.0)."),
        ("consultant:Unread", "valid_ranges cannot hold 'rrup_km'"),
        ("consultant:Underweight", "branches of Sadigh97 do not add up to one"),
    ],
)
def test_a_faulty_plug_in_is_named(with_plug_in, target, message):
    done = with_plug_in(target, "Sadigh97")
    assert done.returncode == 2
    assert message in done.stderr


def test_a_pinned_built_in_release_loads_no_plug_in(with_plug_in):
    assert with_plug_in("consultant:Absent", "Sadigh97@1").returncode == 0


def test_the_shorthand_for_a_release():
    region = RegionGmms(gmms={"ASK14@1": 0.5, "CY14": 0.5})
    assert [(gmm.model, gmm.release) for gmm in region.gmms] == [("ASK14", 1), ("CY14", None)]
    assert resolve("CY14").gmm.release == 1
    for faulty in ({"model": "ASK14@new"}, {"model": "ASK14@1", "release": 2}, {"model": "I14@0"}):
        with pytest.raises(ValidationError):
            GmmChoice(**faulty)


def test_a_missing_release_is_named():
    with pytest.raises(InputError, match=r"ASK14 release 99 \(ASK14@99\) is not on offer"):
        resolve("ASK14@99")
    with pytest.raises(InputError, match="Did you mean BSSA14"):
        resolve("bssa2014")


def test_a_setting_limits_the_offer(monkeypatch):
    monkeypatch.setenv("DAMQUAKE_GMM_RELEASES", "ASK14@1, CY14")
    assert {model.declaration.name for model in registry.available()} == {"ASK14", "CY14"}
    with pytest.raises(InputError, match=r"BSSA14@1.*DAMQUAKE_GMM_RELEASES leaves it out"):
        registry.find("BSSA14", 1)
    monkeypatch.setenv("DAMQUAKE_GMM_RELEASES", "ASK41")
    with pytest.raises(InputError, match="no installed GMM matches 'ASK41"):
        registry.available()


def test_built_in_models_pass_the_checks_on_plug_ins():
    assert not [m for model in registry.built_in() for m in declaration_mistakes(model.declaration)]


def test_rx_counts_on_the_footwall_unless_a_model_says_otherwise():
    assert Declaration("Ours", 1, "", "any", "RotD50", ("mag", "rx_km"), ("PGA",)).unrestricted_rx
    assert not any(model.declaration.unrestricted_rx for model in registry.built_in())


def test_no_two_built_in_models_share_a_name_and_release():
    addresses = list(map(registry.address, registry.built_in()))
    assert len(set(addresses)) == len(addresses)


@pytest.mark.parametrize("written", ["cy14", "Cy14@1"])
def test_a_name_in_any_letter_case_is_pinned_as_its_model_spells_it(written):
    pinned = resolve(written).gmm
    assert (pinned.model, pinned.name, pinned.release) == ("CY14", "CY14", 1)
