"""NRML source models."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from damquake.errors import suggest
from damquake.formats.xml import Element, read_xml
from damquake.reading.openquake.mfds import MFD_TAGS, Mfd, read_mfd, read_multi_mfd
from damquake.reading.openquake.surfaces import read_planes

SCALING = {
    "WC1994": "WC94",
    "PeerMSR": "PEER",
    "PointMSR": "point",
    "CEUS2011": "Somerville01",
    "Leonard2014_Interplate": "Leonard14",
    "Leonard2014_SCR": "Leonard14-stable",
    "StrasserInterface": "Strasser10-interface",
    "StrasserIntraslab": "Strasser10-slab",
    "ThingbaijamInterface": "Thingbaijam17-interface",
    "AllenHayesInterfaceLinear": "AH17-interface",
    "AllenHayesInterfaceBilinear": "AH17-interface-bilinear",
    "AllenHayesIntraslab": "AH17-slab",
}
_SIZE_TAGS = ("magScaleRel", "ruptAspectRatio")
_POINT_TAGS = (*_SIZE_TAGS, "nodalPlaneDist", "hypoDepthDist")
_CHILDREN = {
    "pointSource": ("pointGeometry", *_POINT_TAGS, *MFD_TAGS),
    "areaSource": ("areaGeometry", *_POINT_TAGS, *MFD_TAGS),
    "multiPointSource": ("multiPointGeometry", *_POINT_TAGS, "multiMFD"),
    "simpleFaultSource": ("simpleFaultGeometry", *_SIZE_TAGS, "rake", *MFD_TAGS),
    "complexFaultSource": ("complexFaultGeometry", *_SIZE_TAGS, "rake", *MFD_TAGS),
    "characteristicFaultSource": ("surface", "rake", *MFD_TAGS),
}
_INDEPENDENT = {"src_interdep": "indep", "rup_interdep": "indep", "cluster": "false"}


@dataclass(frozen=True)
class Steps:
    """The job's mesh spacings and magnitude bin width. Each is None if the job does not set it."""

    fault_km: float | None
    complex_fault_km: float | None
    area_km: float | None
    mag: float | None


@dataclass(frozen=True)
class NrmlSource:
    """One source. Its name and rates are kept apart, because the logic tree may change them."""

    element: Element
    id: str
    name: str
    fields: dict[str, Any]
    mfds: tuple[Mfd, ...]
    """One distribution, or one for each point of a multi-point source."""


def read_sources(path: Path, steps: Steps) -> list[NrmlSource]:
    model = read_xml(path).child("sourceModel")
    return [_source(element, region, steps) for element, region in _members(model)]


def _members(model: Element) -> Iterator[tuple[Element, str | None]]:
    model.allow(("sourceGroup", *_CHILDREN))
    for child in model.children:
        if child.tag != "sourceGroup":
            yield child, None
            continue
        child.allow(_CHILDREN, ("name", "id", "tectonicRegion", *_INDEPENDENT))
        for name, independent in _INDEPENDENT.items():
            if child.attributes.get(name, independent).lower() != independent:
                child.fail(
                    f"{name}={child.attributes[name]} is not supported: sources are Poissonian."
                )
        yield from ((source, child.attributes.get("tectonicRegion")) for source in child.children)


def _source(element: Element, region: str | None, steps: Steps) -> NrmlSource:
    element.allow(_CHILDREN[element.tag], ("id", "name", "tectonicRegion"))
    region = region or element.attribute("tectonicRegion")
    if element.attributes.get("tectonicRegion", region) != region:
        element.fail(f"its tectonicRegion differs from its group's, {region}. Make them the same.")
    if element.tag == "characteristicFaultSource":
        fields = _characteristic(element.child("surface"), steps)
    elif element.tag == "simpleFaultSource":
        fields = _simple_fault(element.child("simpleFaultGeometry"), steps)
    elif element.tag == "complexFaultSource":
        fields = _complex_fault(element.child("complexFaultGeometry"), steps)
    else:
        fields = _distributed(element, steps)
    if "rake" in _CHILDREN[element.tag]:
        fields["rake"] = element.child("rake").number()
    if "magScaleRel" in _CHILDREN[element.tag]:
        relation = element.child("magScaleRel")
        name = relation.text.strip()
        if name not in SCALING:
            relation.fail(f"{name} is not supported. {suggest(name, SCALING)}")
        size = {"scaling": SCALING[name], "aspect_ratio": element.child("ruptAspectRatio").number()}
        fields["ruptures"] = fields.get("ruptures", {}) | size
    if element.tag == "multiPointSource":
        mfds = read_multi_mfd(element.child("multiMFD"), len(fields["points"]["lon"]), steps.mag)
    else:
        mfds = [read_mfd(element, steps.mag)]
    identifier = element.attribute("id")
    name = element.attributes.get("name", "").strip() or identifier
    return NrmlSource(element, identifier, name, fields | {"region": region}, tuple(mfds))


def _depths(geometry: Element) -> dict[str, Any]:
    return {
        "top_km": geometry.child("upperSeismoDepth").number(),
        "bottom_km": geometry.child("lowerSeismoDepth").number(),
    }


def _mesh(geometry: Element, spacing_km: float | None) -> dict[str, Any]:
    if spacing_km is None:
        geometry.fail("needs rupture_mesh_spacing. Set it in the job.")
    return {"spacing_km": spacing_km, "positions": "openquake"}


def _simple_fault(geometry: Element, steps: Steps) -> dict[str, Any]:
    geometry.allow(("LineString", "dip", "upperSeismoDepth", "lowerSeismoDepth"))
    return _depths(geometry) | {
        "type": "fault",
        "trace": geometry.child("LineString", "posList").points(2),
        "dip": geometry.child("dip").number(),
        "dip_direction": "right",
        "trace_at": "surface",
        "ruptures": _mesh(geometry, steps.fault_km),
    }


def _complex_fault(geometry: Element, steps: Steps) -> dict[str, Any]:
    def edge(element: Element) -> list[list[float]]:
        return element.child("LineString", "posList").points(3)

    geometry.allow(("faultTopEdge", "intermediateEdge", "faultBottomEdge"))
    return {
        "type": "interface",
        "top_edge": edge(geometry.child("faultTopEdge")),
        "middle_edges": list(map(edge, geometry.all("intermediateEdge"))),
        "bottom_edge": edge(geometry.child("faultBottomEdge")),
        "ruptures": _mesh(geometry, steps.complex_fault_km or steps.fault_km),
    }


def _characteristic(surface: Element, steps: Steps) -> dict[str, Any]:
    surface.allow(("simpleFaultGeometry", "complexFaultGeometry", "planarSurface"))
    if not surface.children or (
        len(surface.children) > 1 and surface.all("planarSurface") != surface.children
    ):
        surface.fail("needs one fault geometry, or planar surfaces.")
    geometry = surface.children[0]
    if geometry.tag == "planarSurface":
        return read_planes(surface.children)
    read = _simple_fault if geometry.tag == "simpleFaultGeometry" else _complex_fault
    fields = read(geometry, steps)
    fields["ruptures"] |= {"floats": False, "scaling": "WC94"}
    return fields


def _distributed(element: Element, steps: Steps) -> dict[str, Any]:
    geometry = element.child(_CHILDREN[element.tag][0])
    planes, depths = element.child("nodalPlaneDist"), element.child("hypoDepthDist")
    for depth in depths.children:
        depth.allow((), ("depth", "probability"))
    fields = _depths(geometry) | {
        "far_epicentres": "openquake",
        "mechanisms": [
            {name: plane.number(name) for name in ("strike", "dip", "rake")}
            | {"share": plane.number("probability")}
            for plane in planes.children
        ],
        "depths": [
            {"depth_km": depth.number("depth"), "share": depth.number("probability")}
            for depth in depths.children
        ],
    }
    if element.tag == "pointSource":
        lon, lat = geometry.child("Point", "pos").point(2)
        return fields | {"type": "point", "lon": lon, "lat": lat}
    if element.tag == "multiPointSource":
        lons, lats = zip(*geometry.child("posList").points(2), strict=True)
        return fields | {"type": "grid", "points": {"lon": lons, "lat": lats}}
    polygon = geometry.child("Polygon")
    polygon.allow(("exterior",))
    own = "discretization" in geometry.attributes
    spacing_km = geometry.number("discretization") if own else steps.area_km
    if spacing_km is None:
        geometry.fail("needs area_source_discretization. Set it in the job.")
    border = polygon.child("exterior", "LinearRing", "posList").points(2)
    return fields | {
        "type": "area",
        "border": border,
        "spacing_km": spacing_km,
        "grid": "openquake",
    }


def _rates_by_mag(mfd: Mfd, least_mag: float) -> dict[float, float]:
    """The annual rate at each magnitude. The rates of a magnitude listed twice are added."""
    table, rates = mfd.table().from_mag(least_mag), defaultdict[float, float](float)
    for mag, rate in zip(table.mags, table.rates, strict=True):
        rates[mag] += rate
    return rates


def with_rates(
    fields: dict[str, Any], mfds: Sequence[Mfd], least_mag: float
) -> dict[str, Any] | None:
    """The source's fields with its rates added, or None if it has none from `least_mag` up."""
    if fields["type"] == "grid":
        tables = [_rates_by_mag(mfd, least_mag) for mfd in mfds]
        mags = sorted({mag for table in tables for mag in table})
        rates = [[table.get(mag, 0.0) for mag in mags] for table in tables]
        recurrence = {"type": "tabulated", "mags": mags}
        points = fields["points"] | {"annual_rates": rates}
        return fields | {"points": points, "recurrence": recurrence} if mags else None
    if fields["type"] != "system":
        own = mfds[0].recurrence(least_mag)
        return own and fields | {"recurrence": own}
    if (table := mfds[0].table().recurrence(least_mag)) is None:
        return None
    count = len(table["mags"])
    ruptures = {
        "mag": table["mags"],
        "annual_rate": table["annual_rates"],
        "rake": [fields["rake"]] * count,
        "dip": [fields["dip"]] * count,
        "sections": [list(range(len(fields["sections"])))] * count,
    }
    own = {key: value for key, value in fields.items() if key not in ("rake", "dip")}
    return own | {"ruptures": ruptures}
