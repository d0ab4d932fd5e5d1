"""Facts about a published fault that are lost when its branches' rates are summed."""

import hashlib
import json
from dataclasses import dataclass

from damquake.model.sources.schema import FaultSource, InterfaceSource


@dataclass(frozen=True)
class FaultFacts:
    """The alternative magnitudes of one geometry's largest earthquake, without scatter."""

    mags: tuple[float, ...]
    weights: tuple[float, ...]
    """Their weights in the files, which add up to the weight of this geometry."""


def surface_of_fault(fault: FaultSource | InterfaceSource) -> tuple[object, object]:
    """The trace, which a fault's alternative geometries share, and the values that may differ."""
    if isinstance(fault, InterfaceSource):
        return fault.top_edge, (fault.bottom_edge, fault.rake)
    return fault.trace, (fault.dip, fault.top_km, fault.bottom_km, fault.rake)


def fault_key(reported_as: str, fault: FaultSource | InterfaceSource) -> str:
    """The key of its facts. A cluster's member is reported under the cluster's name."""
    identity = reported_as, fault.name, surface_of_fault(fault), fault.ruptures.floats
    return hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:20]
