"""A USGS model folder, as a study of its own."""

from pathlib import Path
from typing import Any

from damquake.formats.text import note
from damquake.formats.usgs.folder import model_configs
from damquake.reading.document import Document


def read_usgs_folder(folder: Path) -> Document:
    """A study of the mean hazard, at the measures and levels in the model's own settings."""
    configs = model_configs(folder)
    hazards = [config.hazard for config in configs]
    imts = [imt for imt in hazards[0]["imts"] if all(imt in hazard["imts"] for hazard in hazards)]
    levels = {imt: values for imt, values in hazards[0]["levels"].items() if imt in imts}
    statistics = {"fractiles": [], "by_source": False, "by_gmm": False, "by_branch": False}
    sites: dict[str, Any] = configs[0].soil
    first = configs[0].settings["name"]
    if any(config.soil != sites for config in configs):
        note(
            "The models' default soils differ. Sites without a soil of their own take the default "
            f"of {first}."
        )
    if any(set(hazard["imts"]) != set(imts) for hazard in hazards):
        note(
            "By default, only the measures that all the models list are computed: "
            f"{', '.join(imts)}."
        )
    if (folder / "sites.csv").exists():
        sites["file"] = "sites.csv"
    content = {
        "title": " and ".join(config.settings["name"] for config in configs),
        "sites": sites,
        "national_model": {"folder": "."},
        "hazard": hazards[0] | statistics | {"imts": imts, "levels": levels},
    }
    return Document(content, folder / "config.json", lambda key: (configs[0].path, 0))
