"""A parsed source model as bytes: kept by their hash, and opened one source at a time.

The layout is a tag, the length of a JSON header, the header, and then each source's JSON and
arrays at the offsets that the header gives. Nothing in it is executed.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, TypeAdapter

from damquake.errors import InputError
from damquake.geometry.sphere import Cap, unit_vectors
from damquake.study.base import Section
from damquake.study.fault_system import SystemSource
from damquake.study.ground_motion import RegionGmms
from damquake.study.sources import (
    AreaSource,
    ClusterSource,
    FaultSource,
    GridSource,
    InterfaceSource,
    Source,
)

BACKGROUND = "Gridded seismicity"
"""The name of the grid that covers all of a model's ground."""
_TAG = b"damquake model 1"
_DTYPES = ("<f8", "<i8")

PackableSource = (
    FaultSource | InterfaceSource | AreaSource | GridSource | ClusterSource | SystemSource
)


class ModelFacts(Section):
    """What a published model says besides its sources."""

    title: str
    """Its name."""
    regions: tuple[RegionGmms, ...]
    """Its GMMs."""
    truncation: Literal["none", "upper", "two_sided", "zero_sigma"]
    """How its authors cut off the scatter of ground motion."""
    truncation_sigmas: float | None = None
    """Where."""
    lacks_california_faults: bool = False
    """Whether it is a western model without California's fault system."""
    whole_from_lon: float = -180.0
    """West of this, sources of a region that it lacks matter too."""
    whole_to_lon: float = 180.0
    """East of this, the same."""
    notes: tuple[str, ...] = ()
    """What a reviewer should know about it."""


@dataclass(frozen=True)
class Entry:
    """Where one source is, on the globe and in the bytes."""

    names: tuple[str, ...]
    region: str
    centre: tuple[float, ...]
    radius_km: float
    start: int
    end: int


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _cap(source: PackableSource) -> Cap:
    """Holds the source, with a margin for the dip of faults and the length of ruptures."""
    if isinstance(source, GridSource):
        return Cap.around(unit_vectors(source.points.lon, source.points.lat), 150.0)
    lines: Sequence[Sequence[Sequence[float]]]
    if isinstance(source, AreaSource):
        lines, margin_km = [source.border], 150.0
    elif isinstance(source, InterfaceSource):
        lines, margin_km = source.edges, 1.0
    else:
        parts = getattr(source, "members", None) or getattr(source, "sections", None) or [source]
        lines = [part.trace for part in parts]
        margin_km = 1 + max(part.bottom_km / np.tan(np.radians(part.dip)) for part in parts)
    lon, lat = np.array([point[:2] for line in lines for point in line]).T
    return Cap.around(unit_vectors(lon, lat), margin_km)


def pack(facts: ModelFacts, sources: Sequence[PackableSource]) -> bytes:
    """The sources' geometry has no alternatives."""
    body = bytearray()

    def add(content: bytes) -> tuple[int, int]:
        body.extend(b" " * (-len(body) % 8))
        body.extend(content)
        return len(body) - len(content), len(body)

    def plain(value: Any) -> Any:
        if isinstance(value, BaseModel):
            given = value.model_fields_set
            return {key: each for key, each in value if key in given and each is not None}
        array = np.ascontiguousarray(value, "<f8" if value.dtype.kind == "f" else "<i8")
        return {"array": [add(array.tobytes())[0], array.dtype.str, array.shape]}

    entries = []
    for source in sources:
        cap = _cap(source)
        faults = [each.fault for each in getattr(source, "sections", ()) if each.fault]
        names = list(dict.fromkeys([source.name, *faults]))
        span = add(json.dumps(source, default=plain, separators=(",", ":")).encode())
        entries.append(
            [names, source.region, np.round(cap.centre, 9).tolist(), round(cap.radius_km, 3), *span]
        )
    header = json.dumps({"facts": facts, "sources": entries}, default=plain).encode()
    header += b" " * (-len(header) % 8)
    return b"".join([_TAG, len(header).to_bytes(8, "little"), header, body])


@cache
def _sources() -> TypeAdapter[Source]:
    return TypeAdapter(Source)


class PackedModel:
    def __init__(self, content: bytes) -> None:
        start = len(_TAG) + 8
        end = start + int.from_bytes(content[len(_TAG) : start], "little")
        try:
            if not content.startswith(_TAG):
                raise ValueError
            header = json.loads(content[start:end])
            self.facts = ModelFacts.model_validate(header["facts"])
            self.entries = TypeAdapter(tuple[Entry, ...]).validate_python(
                [dict(zip(Entry.__annotations__, each, strict=True)) for each in header["sources"]]
            )
            self.centres = np.array([each.centre for each in self.entries]).reshape(
                len(self.entries), 3
            )
        except (ValueError, LookupError, TypeError, RecursionError):
            raise InputError(
                "this is no packed source model. Make it anew from the model's folder."
            ) from None
        self._body = memoryview(content)[end:]

    def source(self, index: int) -> Source:
        try:
            entry = self.entries[index]
            text = bytes(self._body[entry.start : entry.end])
            return _sources().validate_python(json.loads(text, object_hook=self._array))
        except (ValueError, LookupError, TypeError, RecursionError) as error:
            raise InputError(f"source {index} of the packed model is damaged: {error}") from None

    def _array(self, given: dict[str, Any]) -> Any:
        if "array" not in given:
            return given
        offset, dtype, shape = given["array"]
        dtype = _DTYPES[_DTYPES.index(dtype)]
        return np.frombuffer(self._body, dtype, int(np.prod(shape)), offset).reshape(shape)
