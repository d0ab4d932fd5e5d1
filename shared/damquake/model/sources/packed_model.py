"""A parsed source model as bytes: kept by their hash, and opened one source at a time.

The layout is a tag, the length of a JSON header, the header, and then each source's JSON and
arrays at the offsets that the header gives. Nothing in it is executed. The facts of its faults
follow as JSON, their length and a second tag. Release 0.1.0 wrote the same without that ending.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, TypeAdapter

from damquake.errors import InputError
from damquake.geometry.sphere import Cap, unit_vectors
from damquake.model.ground_motion import RegionGmms
from damquake.model.sources.fault_facts import FaultFacts
from damquake.model.sources.fault_system import SystemSource
from damquake.model.sources.names import BACKGROUND, background_name, model_of
from damquake.model.sources.schema import (
    AreaSource,
    ClusterSource,
    FaultSource,
    GridSource,
    InterfaceSource,
    Source,
)
from damquake.schema.base import Section

_TAG, _FAULTS_TAG = b"damquake model 1", b"damquake faults 1"
_DTYPES = ("<f8", "<i8")

PackableSource = (
    FaultSource | InterfaceSource | AreaSource | GridSource | ClusterSource | SystemSource
)


class ModelFacts(Section):
    """What a published model defines besides its sources."""

    title: str
    """Its name."""
    regions: tuple[RegionGmms, ...]
    """Its GMMs."""
    truncation: Literal["none", "upper", "two_sided", "zero_sigma"]
    """How its authors cut off the scatter of ground motion."""
    truncation_sigmas: float | None = None
    """The number of standard deviations at which they cut it off."""
    lacks_california_faults: bool = False
    """Whether it is a western model without California's fault system."""
    whole_from_lon: float = -180.0
    """West of this longitude, sources of a region that it lacks matter too."""
    whole_to_lon: float = 180.0
    """East of this longitude, sources of a region that it lacks matter too."""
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
    """A circle that encloses the source, with a margin for dip and for rupture length."""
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


def pack(
    facts: ModelFacts,
    sources: Sequence[PackableSource],
    faults: Mapping[str, FaultFacts] | None = None,
) -> bytes:
    """The model as bytes. The sources' geometry must be free of alternatives."""
    body = bytearray()

    def add(content: bytes) -> tuple[int, int]:
        body.extend(b" " * (-len(body) % 8))
        body.extend(content)
        return len(body) - len(content), len(body)

    def plain(value: Any) -> Any:
        if isinstance(value, BaseModel):
            given = value.model_fields_set
            return {key: field for key, field in value if key in given and field is not None}
        array = np.ascontiguousarray(value, "<f8" if value.dtype.kind == "f" else "<i8")
        return {"array": [add(array.tobytes())[0], array.dtype.str, array.shape]}

    entries = []
    for source in sources:
        cap = _cap(source)
        within = [part.fault for part in getattr(source, "sections", ()) if part.fault]
        names = list(dict.fromkeys([source.name, *within]))
        span = add(json.dumps(source, default=plain, separators=(",", ":")).encode())
        entries.append(
            [names, source.region, np.round(cap.centre, 9).tolist(), round(cap.radius_km, 3), *span]
        )
    header = json.dumps({"facts": facts, "sources": entries}, default=plain).encode()
    header += b" " * (-len(header) % 8)
    ending = json.dumps({key: vars(own) for key, own in (faults or {}).items()}).encode()
    ending += len(ending).to_bytes(8, "little") + _FAULTS_TAG
    return b"".join([_TAG, len(header).to_bytes(8, "little"), header, body, ending])


def _fault_facts_span(content: bytes) -> slice | None:
    if not content.endswith(_FAULTS_TAG):
        return None
    end = len(content) - len(_FAULTS_TAG) - 8
    return slice(end - int.from_bytes(content[end : end + 8], "little"), end)


def without_fault_facts(content: bytes) -> bytes:
    """The same model as release 0.1.0 packed it."""
    span = _fault_facts_span(content)
    return content[: span.start] if span else content


def _with_grids_told_apart(entries: Sequence[Entry]) -> tuple[Entry, ...]:
    """Gives each model's background grid its own name, if there are several.

    This is done on opening, so that a model which was packed earlier gets the same names.
    """
    if len({model_of(entry.region) for entry in entries if entry.names == (BACKGROUND,)}) < 2:
        return tuple(entries)
    return tuple(
        replace(entry, names=(background_name(model_of(entry.region)),))
        if entry.names == (BACKGROUND,)
        else entry
        for entry in entries
    )


@cache
def _sources() -> TypeAdapter[Source]:
    return TypeAdapter(Source)


class PackedModel:
    """A packed model, whose sources are parsed only when they are asked for."""

    def __init__(self, content: bytes) -> None:
        start = len(_TAG) + 8
        end = start + int.from_bytes(content[len(_TAG) : start], "little")
        try:
            if not content.startswith(_TAG):
                raise ValueError
            header = json.loads(content[start:end])
            self.facts = ModelFacts.model_validate(header["facts"])
            entries = TypeAdapter(tuple[Entry, ...]).validate_python(
                [dict(zip(Entry.__annotations__, row, strict=True)) for row in header["sources"]]
            )
            self.entries = _with_grids_told_apart(entries)
            self.centres = np.array([entry.centre for entry in self.entries]).reshape(
                len(self.entries), 3
            )
        except (ValueError, LookupError, TypeError, RecursionError):
            raise InputError(
                "this is not a packed source model. Pack it again from the model's folder."
            ) from None
        self._content, self._body = content, memoryview(content)[end:]

    @cached_property
    def fault_facts(self) -> dict[str, FaultFacts]:
        """By fault_key; empty if the model was packed without them."""
        if (span := _fault_facts_span(self._content)) is None:
            return {}
        try:
            return TypeAdapter(dict[str, FaultFacts]).validate_json(self._content[span])
        except ValueError:
            raise InputError(
                "the packed model's faults are damaged. Pack it again from the model's folder."
            ) from None

    def source(self, index: int) -> Source:
        try:
            entry = self.entries[index]
            text = bytes(self._body[entry.start : entry.end])
            given = json.loads(text, object_hook=self._array)
            return _sources().validate_python(given | {"name": entry.names[0]})
        except (ValueError, LookupError, TypeError, RecursionError) as error:
            raise InputError(f"source {index} of the packed model is damaged: {error}") from None

    def _array(self, given: dict[str, Any]) -> Any:
        if "array" not in given:
            return given
        offset, dtype, shape = given["array"]
        dtype = _DTYPES[_DTYPES.index(dtype)]
        return np.frombuffer(self._body, dtype, int(np.prod(shape)), offset).reshape(shape)
