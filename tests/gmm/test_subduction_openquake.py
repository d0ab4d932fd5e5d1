"""The subduction models against OpenQuake's, wherever OpenQuake follows the paper."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest

from tests.gmm.openquake_peer import Job, evaluate
from tests.gmm.subduction_scenarios import model, sweep, worst_difference

pytestmark = pytest.mark.verification

SCENARIOS = sweep(1000)
ON_ROCK = replace(SCENARIOS, vs30=np.array([800.0]))
ON_SOIL = replace(SCENARIOS, vs30=np.array([400.0]))
YOUNGS_SOIL_ROWS_AS_PRINTED = ("PGA", "SA(0.075)", "SA(0.1)", "SA(0.3)", "SA(4.0)")
# Just above the figures of docs/verification.md, which are below 1e-5 for the other models.
LIMITS = {"AM09": 9.7e-4, "KBCG20": 1.6e-4}

ALIASES = {
    "": "global",
    "Alaska": "alaska",
    "Cascadia": "cascadia",
    "CentralAmericaMexico": "central_america",
    "Japan": "japan",
    "NewZealand": "new_zealand",
    "SouthAmerica": "south_america",
    "Taiwan": "taiwan",
}
KUEHN_REGIONS = {
    "global": ("GLO", 7.9, 7.6),
    "alaska_2020": ("USA-AK", None, None),
    "aleutian_2020": ("USA-AK", 8.0, 8.0),
    "cascadia": ("CAS", None, None),
    "central_america_north": ("CAM", 7.4, None),
    "central_america_south": ("CAM", None, 7.6),
    "japan_pacific": ("JPN", None, None),
    "japan_philippine": ("JPN", 7.7, None),
    "new_zealand_north": ("NZL", None, None),
    "new_zealand_south": ("NZL", 8.0, None),
    "south_america_north": ("SAM", 8.5, None),
    "south_america_south": ("SAM", None, 7.2),
    "taiwan": ("TWN", None, None),
}
PARKER_REGIONS = {
    "global": (None, None),
    "alaska": ("AK", None),
    "aleutian": ("AK", "Aleutian"),
    "cascadia": ("Cascadia", None),
    "central_america_north": ("CAM", "CAM_N"),
    "central_america_south": ("CAM", "CAM_S"),
    "japan_pacific": ("JP", "JP_Pac"),
    "japan_philippine": ("JP", "JP_Phi"),
    "south_america_north": ("SA", "SA_N"),
    "south_america_south": ("SA", "SA_S"),
    "taiwan": ("TW", "TW_E"),
}


class Case(NamedTuple):
    name: str
    options: dict
    job: Job


def case(name, options, gsim, arguments=None, *, scenarios=SCENARIOS, only=None, skip=(), **extra):
    imts = only or model(name, **options).declaration.imts
    if not name.startswith(("AG20", "KBCG20", "PSBAH20")):
        skip = ("SA(0.01)",)  # Here that row repeats PGA's; OpenQuake has none.
    imts = tuple(imt for imt in imts if imt not in skip)
    return Case(name, options, Job(gsim, scenarios, imts, arguments or {}, extra))


def older_cases(setting, kind):
    youngs, name = f"YoungsEtAl1997{kind}", f"Youngs97-{setting}"
    yield case(name, {}, youngs, scenarios=ON_ROCK)
    yield case(name, {}, youngs, only=YOUNGS_SOIL_ROWS_AS_PRINTED[:-1])
    yield case(
        name, {"site_class": "soil"}, youngs, scenarios=ON_SOIL, only=YOUNGS_SOIL_ROWS_AS_PRINTED
    )
    for ending in ("", "Cascadia", "Japan") if setting == "slab" else ("",):
        options = {"region": ALIASES[ending]}
        yield case(f"AB03-{setting}", options, f"AtkinsonBoore2003{kind}{ending}")
    yield case(f"Zhao06-{setting}", {}, f"ZhaoEtAl2006{kind}")
    yield case(f"Zhao06-{setting}", {"region": "cascadia"}, f"ZhaoEtAl2006{kind}Cascadia")
    for branch, ending in {"central": "", "low": "Low", "high": "High"}.items():
        for arc in ("forearc", "backarc"):
            options, gsim = {"delta_c1": branch, "arc": arc}, f"AbrahamsonEtAl2015{kind}{ending}"
            yield case(f"BCHydro16-{setting}", options, gsim, backarc=arc == "backarc")


def ag20_cases(setting, kind):
    name, gsim = f"AG20-{setting}", f"AbrahamsonGulerce2020{kind}"
    for ending, region in ALIASES.items():
        unadjusted = {"adjustment": "none"} if region in ("alaska", "cascadia") else {}
        yield case(name, {"region": region} | unadjusted, gsim + ending)
    for region, code in {"alaska": "USA-AK", "cascadia": "CAS"}.items():
        yield case(name, {"region": region}, gsim, {"region": code, "apply_usa_adjustment": True})
    for branch, epsilon in {"low": -1.0, "high": 1.0}.items():
        yield case(name, {"epistemic": branch}, gsim, {"sigma_mu_epsilon": epsilon})


def kbcg20_cases(setting, kind):
    name, gsim = f"KBCG20-{setting}", f"KuehnEtAl2020{kind}"
    for region, (code, *break_mags) in KUEHN_REGIONS.items():
        arguments = {"region": code, "m_b": break_mags[setting == "slab"]}
        # OpenQuake lowers the break for PGV as for long periods; the authors' code does not.
        skip = ("PGV",) if setting == "interface" and code in ("JPN", "SAM") else ()
        yield case(name, {"region": region}, gsim, arguments, skip=skip)
    # The authors have since revised the Seattle term at 2 and 3 s.
    seattle = {"region": "cascadia", "basin": "seattle"}
    yield case(name, seattle, gsim, {"region": "SEA"}, skip=("SA(2.0)", "SA(3.0)"))
    for region, branch, epsilon in (("global", "low", -1.645), ("cascadia", "high", 1.645)):
        arguments = {"region": KUEHN_REGIONS[region][0], "sigma_mu_epsilon": epsilon}
        yield case(name, {"region": region, "epistemic": branch}, gsim, arguments)


def psbah20_cases(setting, kind):
    name, gsim = f"PSBAH20-{setting}", f"ParkerEtAl2020{kind}B"
    # OpenQuake's Parker classes take Z2.5 in metres.
    z2pt5 = np.nan_to_num(1000 * SCENARIOS.z2p5_km, nan=-999.0)
    for region, (code, saturation) in PARKER_REGIONS.items():
        options = {"region": region, "edition": "report"}
        arguments = {"region": code, "saturation_region": saturation}
        yield case(name, options, gsim, arguments, z2pt5=z2pt5)
        if region != "taiwan":  # OpenQuake fails to find Taiwan's uncertainty.
            options, arguments = options | {"epistemic": "low"}, arguments.copy()
            arguments["sigma_mu_epsilon"] = -1.645
            yield case(name, options, gsim, arguments, z2pt5=z2pt5)


CASES = [
    case("AM09", {}, "AtkinsonMacias2009"),
    *(
        case
        for cases in (older_cases, ag20_cases, kbcg20_cases, psbah20_cases)
        for setting, kind in (("interface", "SInter"), ("slab", "SSlab"))
        for case in cases(setting, kind)
    ),
]


@pytest.fixture(scope="module")
def theirs():
    return evaluate([case.job for case in CASES])


@pytest.mark.parametrize("name", dict.fromkeys(case.name for case in CASES))
def test_agrees_with_openquake(theirs, name):
    worst = {
        f"{case.options} {index}": worst_difference(
            model(name, **case.options).evaluate(case.job.scenarios, case.job.imts), motion
        )
        for index, (case, motion) in enumerate(zip(CASES, theirs, strict=True))
        if case.name == name
    }
    print(f"\n{name}: {len(worst)} variants, worst {max(worst.values()):.4%}")
    limit = LIMITS.get(name.split("-")[0], 1e-5)
    assert {variant: x for variant, x in worst.items() if not x < limit} == {}
