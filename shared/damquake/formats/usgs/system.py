"""Fault systems."""

import re

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.formats.usgs.source_set import SourceSet, blaming
from damquake.formats.xml import Element
from damquake.model.sources.fault_system import FaultSection, SystemSource

_RUNS = re.compile(r"\d{1,7}(:\d{1,7})?(,\d{1,7}(:\d{1,7})?)*")
_MAX_MEMBERS = 200_000_000


def _section(element: Element, number: int) -> FaultSection:
    if element.number("index") != number:
        element.fail(f"should have the index {number}: sections are counted in order, from 0.")
    geometry = element.child("Geometry")
    geometry.allow(("Trace",), ("aseis", "depth", "dip", "dipDir", "lowerDepth"))
    with blaming(element):
        return FaultSection.model_validate(
            {
                "fault": re.sub(r",? Subsection \d+$", "", element.attribute("name")),
                "trace": [point[:2] for point in geometry.child("Trace").points(3)],
                "dip": geometry.number("dip"),
                "dip_azimuth": geometry.number("dipDir"),
                "top_km": geometry.number("depth"),
                "bottom_km": geometry.number("lowerDepth"),
                "aseismic_fraction": geometry.number("aseis"),
            }
        )


def _column(elements: list[Element], name: str, default: Element | None = None) -> Floats:
    usual = default.attributes.get(name, "") if default else ""
    try:
        return np.array([element.attributes.get(name, usual) for element in elements], np.float64)
    except ValueError:
        return np.array(
            [
                element.number(name)
                for element in elements
                if name in element.attributes or not usual
            ]
        )


def _members(geometries: list[Element]) -> tuple[Ints, Ints]:
    """The section indices of all ruptures in one array, and the number in each rupture.

    A range may be written in either order: '3:1,7' gives sections 1, 2, 3 and 7.
    """
    texts = [geometry.attribute("indices").strip("[]").replace(" ", "") for geometry in geometries]
    for text, element in zip(texts, geometries, strict=True):
        if not _RUNS.fullmatch(text):
            element.fail("indices must be section numbers and ranges, such as 0:4,9.")
    runs = [run.partition(":") for run in ",".join(texts).split(",")]
    ends = np.sort(np.array([(first, last or first) for first, _, last in runs], np.int64), axis=1)
    lengths = ends[:, 1] - ends[:, 0] + 1
    if lengths.sum() > _MAX_MEMBERS:
        geometries[0].fail(
            f"the ruptures list more than {_MAX_MEMBERS:,} sections, which is the limit."
        )
    starts = np.cumsum(lengths) - lengths
    members = np.arange(lengths.sum()) + np.repeat(ends[:, 0] - starts, lengths)
    run_counts = np.array([text.count(",") + 1 for text in texts])
    return members, np.add.reduceat(lengths, np.cumsum(run_counts) - run_counts)


def read_system(ruptures: SourceSet, sections: Element) -> SystemSource:
    ruptures.root.allow(("Settings", "Source"))
    sections.allow(("Section",))
    sources = ruptures.root.all("Source") or ruptures.root.fail("has no <Source>. Add one.")
    mfds = [source.child("IncrementalMfd") for source in sources]
    geometries = [source.child("Geometry") for source in sources]
    for mfd in mfds:
        if mfd.attribute("type") != "SINGLE":
            mfd.fail("a rupture of a fault system must be of the type SINGLE.")
    default = ruptures.root.child("Settings", "DefaultMfds", "IncrementalMfd")
    members, counts = _members(geometries)
    columns = {
        "mag": _column(mfds, "m", default),
        "annual_rate": ruptures.weight
        * _column(mfds, "rate", default)
        * _column(mfds, "weight", default),
        "sections": members,
        "section_counts": counts,
        "rake": _column(geometries, "rake"),
        "dip": _column(geometries, "dip"),
        "ztor_km": _column(geometries, "depth"),
        "width_km": _column(geometries, "width"),
    }
    built = [_section(element, number) for number, element in enumerate(sections.children)]
    with blaming(ruptures.root):
        return SystemSource.model_validate(
            {
                "type": "system",
                "name": ruptures.name,
                "region": ruptures.region,
                "sections": built,
                "ruptures": columns,
            }
        )
