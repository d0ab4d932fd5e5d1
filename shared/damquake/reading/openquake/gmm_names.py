"""OpenQuake's GMM classes, as models with options."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from damquake.errors import InputError

_CONVENTION = {"convention": "openquake"}


@dataclass(frozen=True)
class Equivalent:
    """The model and options of damquake that correspond to one OpenQuake class."""

    model: str
    options: Mapping[str, str] = field(default_factory=dict)
    arguments: Mapping[tuple[str, Any], Mapping[str, str]] = field(default_factory=dict)
    """The options that stand for each supported value of the class's arguments."""
    note: str = ""
    """How OpenQuake's class departs from the paper, which damquake's model follows."""

    def choice(self, arguments: Mapping[str, Any]) -> dict[str, Any]:
        options = dict(self.options)
        for key, value in arguments.items():
            known = [
                own_options
                for (name, given), own_options in self.arguments.items()
                if (name, given) == (key, value)
            ]
            if not known:
                raise InputError(f"with {key} = {value} is not supported. Remove the argument.")
            options |= known[0]
        return {"model": self.model, "options": options}


def _family(stem: str, model: str, **variants: Mapping[str, str]) -> dict[str, Equivalent]:
    """The class named by the stem alone, and those with each suffix."""
    return {
        stem + suffix: Equivalent(model, _CONVENTION | dict(options))
        for suffix, options in {"": {}, **variants}.items()
    }


def _region(name: str) -> dict[str, str]:
    return {"region": name}


_BSSA14 = {
    "": {"basin": "none"},
    "HighQ": {"basin": "none", "region": "china"},
    "LowQ": {"basin": "none", "region": "italy"},
    "CaliforniaBasin": {},
    "HighQCaliforniaBasin": _region("china"),
    "LowQCaliforniaBasin": _region("italy"),
    "LowQJapanBasin": _region("japan"),
}

_NGA_SUB_REGIONS = {
    # For each of OpenQuake's region codes: the ending of its class names, the region of AG20, and
    # the regions of KBCG20 for the interface and for the slab.
    "GLO": ("", "global", "global", "global"),
    "USA-AK": ("Alaska", "alaska", "alaska_2020", "alaska_2020"),
    "CAS": ("Cascadia", "cascadia", "cascadia", "cascadia"),
    "CAM": (
        "CentralAmericaMexico",
        "central_america",
        "central_america_south",
        "central_america_north",
    ),
    "JPN": ("Japan", "japan", "japan_pacific", "japan_pacific"),
    "NZL": ("NewZealand", "new_zealand", "new_zealand_north", "new_zealand_north"),
    "SAM": ("SouthAmerica", "south_america", "south_america_south", "south_america_north"),
    "TWN": ("Taiwan", "taiwan", "taiwan", "taiwan"),
}
_PARKER_REGIONS = {
    "": "global",
    "Alaska": "alaska",
    "Aleutian": "aleutian",
    "Cascadia": "cascadia",
    "CAMN": "central_america_north",
    "CAMS": "central_america_south",
    "JapanPac": "japan_pacific",
    "JapanPhi": "japan_philippine",
    "SAN": "south_america_north",
    "SAS": "south_america_south",
    "TaiwanE": "taiwan",
    "TaiwanW": "taiwan",
}


def _epistemic(epsilon: float) -> dict[tuple[str, Any], Mapping[str, str]]:
    key = "sigma_mu_epsilon"
    return {
        (key, 0): {},
        (key, -epsilon): {"epistemic": "low"},
        (key, epsilon): {"epistemic": "high"},
    }


def _subduction(ending: str, kind: str) -> Iterator[tuple[str, Equivalent]]:
    yield (
        f"YoungsEtAl1997{ending}",
        Equivalent(
            f"Youngs97-{kind}",
            note="on soil (Vs30 below 760 m/s), OpenQuake's C2 differs from 0.2 to 3 s",
        ),
    )
    yield f"AtkinsonBoore2003{ending}", Equivalent(f"AB03-{kind}")
    yield f"ZhaoEtAl2006{ending}", Equivalent(f"Zhao06-{kind}")
    yield f"ZhaoEtAl2006{ending}Cascadia", Equivalent(f"Zhao06-{kind}", _region("cascadia"))
    for suffix in ("", "Low", "High"):
        options = {"delta_c1": suffix.lower()} if suffix else {}
        yield f"AbrahamsonEtAl2015{ending}{suffix}", Equivalent(f"BCHydro16-{kind}", options)

    for model, stem, column, epsilon in (
        ("AG20", "AbrahamsonGulerce2020", 1, 1.0),
        ("KBCG20", "KuehnEtAl2020", 2 if kind == "interface" else 3, 1.645),
    ):
        regions = {("region", code): _region(row[column]) for code, row in _NGA_SUB_REGIONS.items()}
        arguments = _epistemic(epsilon)
        if model == "AG20":
            # OpenQuake leaves out the authors' adjustment for these two unless it is asked for.
            for code in ("USA-AK", "CAS"):
                regions["region", code]["adjustment"] = "none"
        for code, row in _NGA_SUB_REGIONS.items():
            own = regions["region", code]
            choices = arguments | (regions if code == "GLO" else {})
            yield f"{stem}{ending}{row[0]}", Equivalent(f"{model}-{kind}", own, choices)
    for alias, region in _PARKER_REGIONS.items():
        note = "OpenQuake's class either reads Z2.5 as metres or ignores it"
        yield (
            f"ParkerEtAl2020{ending}{alias}",
            Equivalent(
                f"PSBAH20-{kind}",
                {"edition": "report", "region": region},
                _epistemic(1.645),
                note if alias.startswith(("Cascadia", "Japan")) else "",
            ),
        )


_NGA_EAST_SEEDS = """1CCSP 1CVSP 2CCSP 2CVSP B_a04 B_ab14 B_ab95 B_bca10d B_bs11 B_sgd02
    Frankel Graizer Graizer16 Graizer17 HA15 PEER_EX PEER_GP
    PZCT15_M1SS PZCT15_M2ES SP15 YA15""".split()  # noqa: SIM905
_NGA_EAST = {
    **{f"Sammons{number}": f"usgs-{number}" for number in range(1, 18)},
    **{f"Seed{name}": name for name in _NGA_EAST_SEEDS},
}

CLASSES = {
    **{
        f"NGAEastUSGS{ending}": Equivalent("NGA-East", {"medians": medians, "sigma": "mean"})
        for ending, medians in _NGA_EAST.items()
    },
    **dict(_subduction("SInter", "interface")),
    **dict(_subduction("SSlab", "slab")),
    "AtkinsonBoore2003SSlabCascadia": Equivalent("AB03-slab", _region("cascadia")),
    "AtkinsonBoore2003SSlabJapan": Equivalent("AB03-slab", _region("japan")),
    "AtkinsonMacias2009": Equivalent("AM09"),
    **_family(
        "AbrahamsonEtAl2014",
        "ASK14",
        RegCHN=_region("china"),
        RegJPN=_region("japan"),
        RegTWN=_region("taiwan"),
    ),
    **_family("BooreEtAl2014", "BSSA14", **_BSSA14),
    **{
        f"BooreEtAl2014{suffix}NoSOF": Equivalent(
            "BSSA14", _CONVENTION | options | {"mechanism": "unspecified"}
        )
        for suffix, options in _BSSA14.items()
    },
    **_family(
        "CampbellBozorgnia2014",
        "CB14",
        HighQ=_region("china"),
        LowQ=_region("italy"),
        LowQJapanSite=_region("japan"),
    ),
    **_family(
        "ChiouYoungs2014",
        "CY14",
        Wenchuan=_region("china"),
        Italy=_region("italy"),
        Japan=_region("japan"),
    ),
    **_family("Idriss2014", "I14"),
    **_family("AbrahamsonSilva2008", "AS08"),
    **_family("BooreAtkinson2008", "BA08"),
    **_family("CampbellBozorgnia2008", "CB08"),
    **_family("ChiouYoungs2008", "CY08"),
    "SadighEtAl1997": Equivalent("Sadigh97"),
}
