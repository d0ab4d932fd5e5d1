"""Fault, interface and cluster sources."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from damquake.formats.usgs.mfds import MagnitudeUncertainty, with_defaults
from damquake.formats.usgs.source_set import SourceSet, blaming, fault_name, rupture_size
from damquake.formats.xml import Element
from damquake.model.sources.fault_facts import FaultFacts, fault_key
from damquake.model.sources.geometry import INTERFACE_SPACING_KM
from damquake.model.sources.schema import ClusterSource, FaultSource, InterfaceSource


def _surface(source: Element, source_set: SourceSet) -> dict[str, Any]:
    source.allow(("IncrementalMfd", "Geometry"))
    geometry = source.child("Geometry")
    geometry.allow(("Trace", "LowerTrace"), ("depth", "dip", "rake", "width"))
    properties = source_set.setting("SourceProperties") or source_set.root.child(
        "Settings", "SourceProperties"
    )
    ruptures = rupture_size(properties) | source_set.config.rupturing
    fields = {"region": source_set.region, "rake": geometry.number("rake"), "ruptures": ruptures}
    trace = geometry.child("Trace").points(3)
    if lower := geometry.optional("LowerTrace"):
        if ruptures["scaling"] != "Geomatrix95-interface":
            properties.fail(
                "an interface is supported only with the scaling NSHM_SUB_GEOMAT_LENGTH."
            )
        ruptures |= {
            "down_dip": "full_width",
            "spacing_km": max(ruptures["spacing_km"], INTERFACE_SPACING_KM / 2),
        }
        edges = {"top_edge": trace, "bottom_edge": lower.points(3)}
        return fields | edges | {"type": "interface", "name": source.attribute("name")}
    dip, top_km = geometry.number("dip"), geometry.number("depth")
    return fields | {
        "type": "fault",
        "name": fault_name(source, dip),
        "trace": [point[:2] for point in trace],
        "trace_at": "top",
        "dip": dip,
        "dip_direction": "right",
        "top_km": top_km,
        "bottom_km": top_km + geometry.number("width") * math.sin(math.radians(dip)),
    }


class LargestEarthquakes:
    """Collects each fault's largest magnitudes and their weights from all of a model's files."""

    def __init__(self) -> None:
        self._weights: dict[str, dict[float, float]] = defaultdict(lambda: defaultdict(float))

    def add(self, key: str, weighted_mags: Iterable[tuple[float, float]]) -> None:
        for mag, weight in weighted_mags:
            if weight > 0:
                self._weights[key][round(mag, 5)] += weight

    def facts(self) -> dict[str, FaultFacts]:
        return {
            key: FaultFacts(tuple(by_mag), tuple(by_mag.values()))
            for key, by_mag in self._weights.items()
        }


@dataclass
class _Fault:
    element: Element
    fields: dict[str, Any]
    uncertainty: MagnitudeUncertainty
    rates: list[dict[float, float]] = field(default_factory=list)
    largest: list[tuple[float, float]] = field(default_factory=list)


class Faults:
    """Sums the weighted entries that share a fault surface, so that it is computed only once."""

    def __init__(self) -> None:
        self._faults: dict[tuple[Any, ...], _Fault] = {}

    def add(self, source_set: SourceSet) -> None:
        source_set.root.allow(("Settings", "Source"))
        uncertainty = MagnitudeUncertainty.read(source_set.setting("MagUncertainty"))
        defaults, weight = source_set.default_mfds, source_set.weight
        for source in source_set.root.all("Source"):
            fields = _surface(source, source_set)
            identity = json.dumps(fields), uncertainty.shifts, uncertainty.weights
            given = source.all("IncrementalMfd") or source.fail("has no <IncrementalMfd>. Add one.")
            for mfd in (filled for element in given for filled in with_defaults(element, defaults)):
                floats, branches = uncertainty.branches(mfd)
                if (key := (*identity, floats)) not in self._faults:
                    own = (
                        fields
                        if floats
                        else fields | {"ruptures": fields["ruptures"] | {"floats": False}}
                    )
                    self._faults[key] = _Fault(
                        source, own, uncertainty, [defaultdict(float) for _ in branches]
                    )
                for totals, (mags, rates) in zip(self._faults[key].rates, branches, strict=True):
                    for mag, rate in zip(np.round(mags, 5).tolist(), rates.tolist(), strict=True):
                        totals[mag] += weight * rate
                if any(rates.any() for _, rates in branches):
                    weights = weight * mfd.number("weight") * np.array(uncertainty.weights)
                    self._faults[key].largest += zip(
                        uncertainty.largest_mags(mfd), weights.tolist(), strict=True
                    )

    def sources(self, largest: LargestEarthquakes) -> Iterator[FaultSource | InterfaceSource]:
        for fault in self._faults.values():
            mags = sorted({mag for rates in fault.rates for mag, rate in rates.items() if rate})
            if not mags:
                continue
            recurrences = [
                {
                    "type": "tabulated",
                    "mags": mags,
                    "annual_rates": [rates.get(mag, 0.0) for mag in mags],
                    "weight": weight,
                }
                for rates, weight in zip(fault.rates, fault.uncertainty.weights, strict=True)
            ]
            fields = fault.fields | {"recurrence": recurrences}
            if all(rates == fault.rates[0] for rates in fault.rates):
                fields["recurrence"] = recurrences[0] | {"weight": 1.0}
            else:
                shifts = ", ".join(f"{shift:+g}" for shift in fault.uncertainty.shifts)
                fields["recurrence_shared"] = f"{fields['name']}: magnitude {shifts}"
            with blaming(fault.element):
                source = (
                    FaultSource if fields["type"] == "fault" else InterfaceSource
                ).model_validate(fields)
            largest.add(fault_key(source.name, source), fault.largest)
            yield source


def clusters(source_set: SourceSet, largest: LargestEarthquakes) -> Iterator[ClusterSource]:
    source_set.root.allow(("Settings", "Cluster"))
    rate = source_set.root.child("Settings", "DefaultMfds", "IncrementalMfd").number("rate")
    for cluster in source_set.root.all("Cluster"):
        cluster.allow(("Source",))
        members = []
        for source in cluster.children:
            mfds = source.all("IncrementalMfd")
            for mfd in mfds:
                mfd.allow((), ("m", "weight", "type"))
            fields = _surface(source, source_set)
            fields["ruptures"] |= {"floats": False}
            mags, shares = ([mfd.number(key) for mfd in mfds] for key in ("m", "weight"))
            members.append(
                fields | {"recurrence": {"type": "tabulated", "mags": mags, "annual_rates": shares}}
            )
        with blaming(cluster):
            built = ClusterSource.model_validate(
                {
                    "type": "cluster",
                    "name": f"{source_set.name} cluster",
                    "region": source_set.region,
                    "annual_rate": rate * source_set.weight * cluster.number("weight"),
                    "members": members,
                }
            )
        for member in built.members:
            listed = member.recurrence[0]
            weights = source_set.weight * cluster.number("weight") * np.array(listed.annual_rates)
            largest.add(
                fault_key(built.name, member), zip(listed.mags or (), weights.tolist(), strict=True)
            )
        yield built
