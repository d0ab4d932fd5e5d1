"""What a published model's files say of a fault, and its summed rates no longer show."""

import hashlib
import json
from dataclasses import dataclass

from damquake.model.sources.schema import FaultSource, InterfaceSource


@dataclass(frozen=True)
class FaultFacts:
    """The alternatives of one geometry's largest earthquake, without aleatory scatter."""

    mags: tuple[float, ...]
    weights: tuple[float, ...]
    """Their weights in the files, which add up to the weight of this geometry."""


def surface_of_fault(fault: FaultSource | InterfaceSource) -> tuple[object, object]:
    """Its line, which alternative geometries share, and the values in which they differ."""
    if isinstance(fault, InterfaceSource):
        return fault.top_edge, (fault.bottom_edge, fault.rake)
    return fault.trace, (fault.dip, fault.top_km, fault.bottom_km, fault.rake)


def fault_key(reported_as: str, fault: FaultSource | InterfaceSource) -> str:
    """The key of its facts. A cluster's member is reported under the cluster's name."""
    identity = reported_as, fault.name, surface_of_fault(fault), fault.ruptures.floats
    return hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:20]
