"""A USGS model folder."""

from pathlib import Path
from typing import Any

from damquake.errors import InputError
from damquake.formats.usgs.folder import keep_model


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    digest = keep_model(path)
    if given.get("digest") not in (None, digest):
        raise InputError(f"the folder holds another model than the digest names: {digest}.")
    return given | {"digest": digest}
