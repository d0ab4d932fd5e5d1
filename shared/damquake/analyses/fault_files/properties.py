"""Recognises the names of a mapped fault's properties, even if cut short or misspelt."""

import re
from collections.abc import Mapping
from itertools import chain
from typing import Any

from damquake.errors import nearest_names

# Properties, in lower case and without punctuation, in order of preference.
NAMES = ("name", "faultname", "fzname", "fsname")
IDS = ("catalogid", "faultid", "ogcfid", "id")
RANGES = {
    "dip": ("averagedip", "dip", "dipdeg"),
    "top_km": ("upperseisdepth", "upperdepth", "updepth", "topkm"),
    "bottom_km": ("lowerseisdepth", "lowerdepth", "lowdepth", "bottomkm"),
}
RATES = {
    "net": ("netsliprate", "sliprate", "slipratemmyr"),
    "strike": ("strikesliprate",),
    "dip": ("dipsliprate",),
    "vertical": ("vertsliprate",),
    "horizontal": ("shorteningrate",),
}
TEXTS = {
    "slip_type": ("sliptype",),
    "dip_direction": ("dipdir", "dipdirection"),
    "downthrown_side": ("downthrownsideid", "downthrownsidedir", "downthrownside"),
}
RAKES = ("averagerake", "rake")
ACTIVITY = ("activityconfidence", "isactive")
_KNOWN = frozenset(
    chain(NAMES, IDS, RAKES, ACTIVITY, *RANGES.values(), *RATES.values(), *TEXTS.values())
) | {"rate", "ratetype", "ratemap"}
# Descriptive properties that GEM, the USGS and GIS programs add. They do not affect the results.
_DESCRIPTIVE = re.compile(
    "^(accuracy|lastmove|referenc|notes?$|comment|exposureq|epistemic|states?$|length|catalogn"
    "|shapelen|objectid|fid$|magnituden|descript|country)"
)
_SHAPEFILE_LETTERS = 10
_DEPTH = "(dep|dpt|seis|km|z$)"
# Patterns of names that may mean each key of a fault. The first pattern that matches is used.
_RESEMBLES = {
    "dip_direction": "^dip(dir|az|dr|side)|downthro|^dd$",
    "rake": "rake|slipty|sense|kinemat|mechanism|style|faulttype",
    "slip_rate_mm_yr": "slip|(?<!accu|gene|sepa|mode)rate|^sr(m|$)|mm(yr|a)|shorten|recurr",
    "dip": "dip|inclin",
    "top_km": f"^(up|top|min).*{_DEPTH}|dep.*(top|min|up)|^(usd|ztor|ztop|top)$",
    "bottom_km": f"^(low|bot|max|base).*{_DEPTH}|depth|^(lsd|zbot|bottom)$|width",
}
_SPELLINGS = RANGES | {
    "rake": (*RAKES, *TEXTS["slip_type"]),
    "dip_direction": (*TEXTS["dip_direction"], *TEXTS["downthrown_side"]),
    "slip_rate_mm_yr": tuple(chain(*RATES.values())),
}
_OWN_UNITS = re.compile(r"km|kilomet\w+|deg\w*|mm ?(/|per) ?(yr?|year|a)|m/k(yr?|a)", re.I)


def plain_name(name: str) -> str:
    return re.sub("[^a-z0-9]", "", name.lower())


def known_name(name: str) -> str | None:
    """The known property that a name stands for. A shapefile may have cut it to ten letters."""
    plain = plain_name(name)
    if plain in _KNOWN:
        return plain
    if len(name) != _SHAPEFILE_LETTERS or len(plain) < _SHAPEFILE_LETTERS - 2:
        return None
    # Only the spellings of the downthrown side share their first ten letters.
    return min((known for known in _KNOWN if known.startswith(plain)), default=None)


def is_descriptive(name: str) -> bool:
    return bool(_DESCRIPTIVE.match(plain_name(name)))


def _resembled_key(name: str) -> str | None:
    plain = plain_name(name)
    by_spelling = {spelling: key for key, names in _SPELLINGS.items() for spelling in names}
    by_words = (key for key, pattern in _RESEMBLES.items() if re.search(pattern, plain))
    return next(chain(by_words, map(by_spelling.get, nearest_names(plain, by_spelling, 0.8))), None)


def doubts(unread: Mapping[str, Any], fault: Mapping[str, Any]) -> dict[str, str]:
    """Unread properties that may hold a value which the fault lacks, or that give another unit."""
    has = {
        "dip_direction": fault["dip_direction"] or fault["downthrown_side"],
        "rake": fault["rake"] is not None or fault["slip_type"],
        "slip_rate_mm_yr": "net" in fault["rates_mm_yr"] or "model_rates" in fault,
    } | {key: fault[key] for key in RANGES}
    found = {}
    for name, value in unread.items():
        key = _resembled_key(name)
        if "unit" in name.lower() and (key or plain_name(name) in ("unit", "units")):
            if not _OWN_UNITS.fullmatch(str(value).strip()):
                found[key or "slip_rate_mm_yr"] = (
                    f"its property '{name}' is '{value}'. Give slip rates in mm/yr and depths in km"
                )
        elif key and not has[key]:
            found[key] = (
                f"its property '{name}' was not read, and may be its {key}. If it is, and is in "
                f"that unit, rename it {'slip_type or rake' if key == 'rake' else key}; if not, "
                "remove it"
            )
    return found
