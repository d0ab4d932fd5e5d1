"""A model's gmm.xml files."""

from pathlib import Path
from typing import Any

from damquake.errors import suggest
from damquake.formats.usgs.config import Config
from damquake.formats.xml import read_xml

_USGS = {"convention": "usgs"}
_WITH_BASIN_VARIANT = {
    "ASK_14": ("ASK14", _USGS | {"hanging_wall_taper": "rjb"}),
    "BSSA_14": ("BSSA14", _USGS),
    "CB_14": ("CB14", _USGS),
    "CY_14": ("CY14", _USGS),
    "AM_09_INTERFACE": ("AM09", _USGS),
    "BCHYDRO_12_INTERFACE": ("BCHydro16-interface", _USGS),
    "BCHYDRO_12_SLAB": ("BCHydro16-slab", _USGS),
    "ZHAO_06_INTERFACE": ("Zhao06-interface", _USGS),
    "ZHAO_06_SLAB": ("Zhao06-slab", _USGS),
}
MODELS: dict[str, tuple[str, dict[str, str]]] = {
    **_WITH_BASIN_VARIANT,
    **{
        f"{name}_BASIN": (model, options | {"basin": "usgs2018"})
        for name, (model, options) in _WITH_BASIN_VARIANT.items()
    },
    "IDRISS_14": ("I14", _USGS),
    "BA_08": ("BA08", _USGS),
    "CB_08": ("CB08", _USGS),
    "CY_08": ("CY08", _USGS),
    "NGA_EAST_USGS": ("NGA-East", {"medians": "usgs17"}),
    "NGA_EAST_USGS_SEEDS": ("NGA-East", {"medians": "seeds"}),
    "SADIGH_97": ("Sadigh97", {}),
}


def read_gmms(path: Path, config: Config) -> dict[str, Any]:
    """The keys of one region under a study's `ground_motion`, except for its name."""
    root = read_xml(path)
    root.allow(("ModelSet", "Uncertainty"))
    if len(root.all("ModelSet")) > 1:
        root.all("ModelSet")[1].fail("a second set of GMMs for far distances is not supported.")
    models = root.child("ModelSet")
    models.allow(("Model",), ("maxDistance",))
    adjustments: dict[str, Any] = {"sigma": config.fixed_sigma}
    if (spread := root.optional("Uncertainty")) and config.settings["gmmUncertainty"]:
        adjustments["added_epistemic"] = {
            "ln_shifts": spread.numbers("values"),
            "weights": spread.numbers("weights"),
        }
    gmms = []
    for element in models.children:
        if (name := element.attribute("id")) not in MODELS:
            element.fail(f"the GMM {name} is not supported. {suggest(name, MODELS)}")
        model, options = MODELS[name]
        label = f"{model} {options['medians']}" if "medians" in options else None
        choice = {
            "model": model,
            "options": options,
            "label": label,
            "weight": element.number("weight"),
        }
        gmms.append(choice | adjustments)
    return {
        "gmms": gmms,
        "max_distance_km": models.number("maxDistance"),
        "max_distance_metric": "rjb",
    }
