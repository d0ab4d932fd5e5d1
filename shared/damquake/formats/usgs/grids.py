"""Gridded, slab and area sources."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from damquake.arrays import Floats
from damquake.formats.usgs.mfds import MagnitudeUncertainty, with_defaults
from damquake.formats.usgs.nodes import MECHANISMS, Nodes, mechanism_shares, read_nodes
from damquake.formats.usgs.source_set import SourceSet, blaming, rupture_size
from damquake.formats.xml import Element
from damquake.model.sources.schema import AreaSource, GridSource


def _depth_classes(properties: Element) -> list[tuple[float, float, list[dict[str, float]]]]:
    """Each magnitude class of magDepthMap: its limits and the depths of its ruptures' tops.

    The lower limit is included, and the upper limit is not.
    """
    found = re.findall(r"([^\[\];:]+)::\s*\[([^\]]*)\]", properties.attribute("magDepthMap"))
    try:
        by_limit = {
            float(limit): [
                dict(zip(("depth_km", "share"), map(float, pair.split(":")), strict=True))
                for pair in depths.split(",")
            ]
            for limit, depths in found
        }
    except ValueError:
        by_limit = {}
    if not max(by_limit, default=0) > 9.7:
        properties.fail("magDepthMap must cover all magnitudes, as in [10.0::[5.0:1.0]].")
    limits = sorted(by_limit)
    return [(low, high, by_limit[high]) for low, high in zip([0.0, *limits], limits, strict=False)]


def _mechanisms(shares: tuple[float, ...], strike: float | None) -> list[dict[str, Any]]:
    """The study's mechanisms.

    With a fixed strike, a dipping rupture dips to either side with equal probability.
    """
    mechanisms: list[dict[str, Any]] = []
    for (rake, dip), share in zip(MECHANISMS.values(), shares, strict=True):
        strikes = [strike] if strike is None or dip == 90 else [strike, (strike + 180) % 360]
        if share:
            mechanisms += [
                {"rake": rake, "dip": dip, "strike": azimuth, "share": share / len(strikes)}
                for azimuth in strikes
            ]
    return mechanisms


def _strike(properties: Element) -> float | None:
    return None if properties.attribute("strike") == "NaN" else properties.number("strike")


def _fields(properties: Element, source_set: SourceSet, binned: bool) -> dict[str, Any]:
    properties.allow((), ("focalMechMap", "magDepthMap", "maxDepth", "ruptureScaling", "strike"))
    size, kind = rupture_size(properties), source_set.config.settings["pointSourceType"]
    distances = "exact"
    if _strike(properties) is None:
        if (kind, size["scaling"] == "PEER") not in (("FINITE", False), ("POINT", True)):
            source_set.config.fail(
                "pointSourceType",
                "FINITE is supported only with the NSHM scalings, and POINT only with the PEER "
                "scaling.",
            )
        if kind == "POINT":
            size = {"scaling": "point"}
        else:
            distances = "usgs_binned" if binned else "usgs"
    return {
        "region": source_set.region,
        "bottom_km": properties.number("maxDepth"),
        "ruptures": size,
        "depths_are": "rupture_tops",
        "distances": distances,
    }


class Grids:
    """Sums the weighted grids that share their depths, mechanism and scaling, node by node."""

    def __init__(self) -> None:
        self._parts: dict[str, list[tuple[Nodes, float, Any]]] = defaultdict(list)
        self._elements: dict[str, Element] = {}

    def add(self, source_set: SourceSet, title: str, rate_folder: Path) -> None:
        """A background grid is reported under the title, and a named zone under its own name."""
        root = source_set.root
        root.allow(("Settings", "Nodes"))
        properties = root.child("Settings", "SourceProperties")
        strike, classes = _strike(properties), _depth_classes(properties)
        keys: dict[tuple[bool, int, int], str] = {}
        usual = mechanism_shares(properties)
        for nodes in read_nodes(root.child("Nodes"), source_set.default_mfds, rate_folder):
            zone = nodes.kind == "SINGLE" or strike is not None
            for mechanism, share in enumerate(nodes.mechanisms or usual):
                for number, (lowest, below, depths) in enumerate(classes):
                    columns = (nodes.mags >= lowest) & (nodes.mags < below)
                    if not share or not columns.any():
                        continue
                    if (zone, mechanism, number) not in keys:
                        binned = not zone and source_set.config.settings["optimizeGrids"]
                        only = tuple(float(index == mechanism) for index in range(len(MECHANISMS)))
                        fields = _fields(properties, source_set, binned) | {
                            "name": source_set.name if zone else title,
                            "depths": depths,
                            "mechanisms": _mechanisms(only, strike),
                        }
                        keys[zone, mechanism, number] = json.dumps(fields)
                    key = keys[zone, mechanism, number]
                    self._elements.setdefault(key, root)
                    self._parts[key].append((nodes, source_set.weight * share, columns))

    def sources(self) -> Iterator[GridSource]:
        for key, parts in self._parts.items():
            lon, lat, mags, rates = _summed(parts)
            if len(lon):
                points = {"lon": lon, "lat": lat, "annual_rates": rates}
                recurrence = {"type": "tabulated", "mags": mags.tolist()}
                with blaming(self._elements[key]):
                    yield GridSource.model_validate(
                        json.loads(key)
                        | {"type": "grid", "points": points, "recurrence": recurrence}
                    )


def _summed(parts: list[tuple[Nodes, float, Any]]) -> tuple[Floats, Floats, Floats, Floats]:
    places = np.concatenate([nodes.lon + 1j * nodes.lat for nodes, _, _ in parts])
    places, rows = np.unique(places, return_inverse=True)
    mags = np.unique(np.concatenate([nodes.mags[columns] for nodes, _, columns in parts]))
    cells, first = [], 0
    for nodes, _, columns in parts:
        own = rows[first : first + len(nodes.lon), None]
        cells.append((own * len(mags) + np.searchsorted(mags, nodes.mags[columns])).ravel())
        first += len(nodes.lon)
    added = [(weight * nodes.rates[:, columns]).ravel() for nodes, weight, columns in parts]
    summed = np.bincount(np.concatenate(cells), np.concatenate(added), len(places) * len(mags))
    rates = np.asarray(summed, np.float64).reshape(len(places), len(mags))
    used, occurs = rates.any(axis=1), rates.any(axis=0)
    return places.real[used], places.imag[used], mags[occurs], rates[used][:, occurs]


def areas(source_set: SourceSet) -> Iterator[AreaSource]:
    source_set.root.allow(("Source",))
    for source in source_set.root.children:
        source.allow(("IncrementalMfd", "SourceProperties", "Border"))
        properties = source.child("SourceProperties")
        (mfd,) = with_defaults(source.child("IncrementalMfd"), [])
        if mfd.attribute("type") != "INCR":
            mfd.fail("an area is supported with the type INCR only.")
        ((mags, rates),) = MagnitudeUncertainty().branches(mfd)[1]
        for lowest, below, depths in _depth_classes(properties):
            if (own := (mags >= lowest) & (mags < below)).any():
                fields = _fields(properties, source_set, binned=False) | {
                    "type": "area",
                    "name": source.attribute("name"),
                    "border": [point[:2] for point in source.child("Border").points(3)],
                    "spacing_km": source_set.config.area_spacing_km,
                    "depths": depths,
                    "mechanisms": _mechanisms(mechanism_shares(properties), _strike(properties)),
                    "recurrence": {
                        "type": "tabulated",
                        "mags": mags[own].tolist(),
                        "annual_rates": (source_set.weight * rates[own]).tolist(),
                    },
                }
                with blaming(source):
                    yield AreaSource.model_validate(fields)
