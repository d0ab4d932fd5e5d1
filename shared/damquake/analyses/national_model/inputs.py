"""Reads the folder of a USGS model, and keeps the parsed model under its digest."""

from pathlib import Path
from typing import Any

from damquake.errors import InputError
from damquake.formats.model_cache import cached_model
from damquake.formats.usgs.folder import keep_model
from damquake.model.sources.packed_model import digest_of, without_fault_facts


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    digest = keep_model(path)
    if given.get("digest") not in (None, digest) and given["digest"] != _earlier_digest(digest):
        raise InputError(
            f"the folder holds another model than the digest names. Its digest is {digest}."
        )
    return given | {"digest": digest}


def _earlier_digest(digest: str) -> str:
    """The digest that release 0.1.0 gave to the same folder."""
    return digest_of(without_fault_facts(cached_model(digest) or b""))
