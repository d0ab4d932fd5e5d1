"""A USGS model folder: parsed once, then found again by the hash of its files."""

import hashlib
from pathlib import Path
from typing import Any

from damquake import __version__
from damquake.errors import InputError
from damquake.formats.document import Document
from damquake.formats.model_cache import cached_model, read_cached, write_cached
from damquake.formats.text import note, read_bytes
from damquake.formats.usgs.config import Config, read_config
from damquake.formats.usgs.files import source_files, type_folders, visible
from damquake.model.sources import fault_facts, packed_model
from damquake.model.sources.packed_model import digest_of, pack


def _configs(folder: Path) -> list[Config]:
    if not folder.is_dir():
        raise InputError("is no folder. Give the folder that holds the model.", file=str(folder))
    folders = [folder] if (folder / "config.json").exists() else visible(folder)
    configs = [
        read_config(each / "config.json") for each in folders if (each / "config.json").exists()
    ]
    if not configs:
        raise InputError(
            "holds no USGS model: there is no config.json in it or one level below. For a study "
            "or an OpenQuake job, name its file.",
            file=str(folder),
        )
    for config in configs[1:]:
        if (config.truncation, config.hazard["mixture"]) != (
            configs[0].truncation,
            configs[0].hazard["mixture"],
        ):
            config.fail(
                "exceedanceModel", f"differs from that in {configs[0].path}. Run each alone."
            )
    return configs


def keep_model(folder: Path) -> str:
    """The digest of the parsed model, which is in the cache afterwards."""
    configs = _configs(folder)
    files = [config.path for config in configs]
    files += [
        file
        for each in configs
        for kind in type_folders(each.path.parent)
        for file in source_files(kind)
    ]
    # The version and the reader's code are hashed too, so that a stale model is never met.
    modules: list[Path | str] = [
        *sorted(Path(__file__).parent.glob("*.py")),
        packed_model.__file__,
        fault_facts.__file__,
    ]
    code = [Path(module).read_bytes() for module in modules]
    key = hashlib.sha256(b"".join([__version__.encode(), *code]))
    for file in files:
        key.update(
            file.relative_to(folder).as_posix().encode() + hashlib.sha256(read_bytes(file)).digest()
        )
    index = f"{key.hexdigest()}.index"
    digest = (read_cached(index) or b"").decode("ascii", "replace")
    if cached_model(digest) is None:
        from damquake.formats.usgs.parse import parse_models

        content = pack(*parse_models(configs))
        digest = digest_of(content)
        write_cached(digest, content)
        write_cached(index, digest.encode())
    return digest


def read_usgs_folder(folder: Path) -> Document:
    """The mean hazard, at the measures and levels of the model's own settings."""
    configs = _configs(folder)
    hazards = [config.hazard for config in configs]
    imts = [imt for imt in hazards[0]["imts"] if all(imt in each["imts"] for each in hazards)]
    levels = {imt: each for imt, each in hazards[0]["levels"].items() if imt in imts}
    statistics = {"fractiles": [], "by_source": False, "by_gmm": False, "by_branch": False}
    sites: dict[str, Any] = configs[0].soil
    first = configs[0].settings["name"]
    if any(config.soil != sites for config in configs):
        note(f"The models' default soils differ. Sites that give none have that of {first}.")
    if any(set(each["imts"]) != set(imts) for each in hazards):
        note(f"The measures that all the models list are {', '.join(imts)}; only they are default.")
    if (folder / "sites.csv").exists():
        sites["file"] = "sites.csv"
    content = {
        "title": " and ".join(config.settings["name"] for config in configs),
        "sites": sites,
        "national_model": {"folder": "."},
        "hazard": hazards[0] | statistics | {"imts": imts, "levels": levels},
    }
    return Document(content, folder / "config.json", lambda key: (configs[0].path, 0))
