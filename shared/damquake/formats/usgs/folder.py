"""A USGS model folder: parsed once, then found again by the hash of its files."""

import hashlib
from pathlib import Path

from damquake import __version__
from damquake.errors import InputError
from damquake.formats.model_cache import cached_model, read_cached, write_cached
from damquake.formats.text import read_bytes
from damquake.formats.usgs.config import Config, read_config
from damquake.formats.usgs.files import source_files, type_folders, visible
from damquake.model.sources import fault_facts, packed_model
from damquake.model.sources.packed_model import digest_of, pack


def model_configs(folder: Path) -> list[Config]:
    if not folder.is_dir():
        raise InputError("is not a folder. Give the folder that holds the model.", file=str(folder))
    folders = [folder] if (folder / "config.json").exists() else visible(folder)
    configs = [
        read_config(subfolder / "config.json")
        for subfolder in folders
        if (subfolder / "config.json").exists()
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
                "exceedanceModel",
                f"differs from the setting in {configs[0].path}. Run each model separately.",
            )
    return configs


def keep_model(folder: Path) -> str:
    """Parses the model into the cache unless it is already there, and returns its digest."""
    configs = model_configs(folder)
    files = [config.path for config in configs]
    files += [
        file
        for config in configs
        for kind in type_folders(config.path.parent)
        for file in source_files(kind)
    ]
    # The version and the reader's code are hashed too, so that a stale model is never used.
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
