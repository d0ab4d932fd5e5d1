"""Chooses which faults of a file to take, and turns them into sources."""

import numpy as np
import shapely

from damquake.analyses.fault_files import checks
from damquake.analyses.fault_files.mapped_fault import FaultTranslation
from damquake.analyses.fault_files.results import FaultAssumption, FaultFileResults, FaultLeftOut
from damquake.analyses.fault_files.schema import FaultFileSection, MappedFault
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.geometry.sphere import LocalPlane
from damquake.model.sources.schema import Source
from damquake.notices import messages


def fault_sources(section: FaultFileSection, lon: Floats, lat: Floats) -> FaultFileResults:
    """`lon` and `lat` are the coordinates of the study's sites. They are empty if it has none."""
    checks.check_sites(section, lon, lat)
    checks.check_names(section)
    sources, assumptions = list[Source](), list[FaultAssumption]()
    left_out, unusable, taken, largest_mags = [], [], [], []
    for fault in section.faults:
        if reason := _reason_to_skip(fault, section, lon, lat):
            left_out.append(FaultLeftOut(fault.name, reason))
            continue
        translation = FaultTranslation(fault, section)
        try:
            sources.append(translation.source())
        except InputError as error:
            reason = error.problems[0].message.rstrip(".")
            unusable.append((fault.name, _distance_km(fault, lon, lat), reason))
            continue
        taken.append(fault)
        assumptions += translation.assumptions
        largest_mags.append(translation.largest_mag)
    notices = []
    if unusable:
        unusable.sort(key=lambda name_distance_reason: name_distance_reason[1])
        notices.append(checks.unusable_notice(section, unusable, has_sites=len(lon) > 0))
        left_out += [FaultLeftOut(name, reason) for name, _, reason in unusable]
    if not sources:
        raise InputError(
            "no fault is left. Check the keys only, exclude and within_km, and the sites' "
            "coordinates."
        )
    notices += checks.fault_notices(taken, largest_mags, assumptions)
    return FaultFileResults(
        tuple(sources), tuple(assumptions), tuple(left_out), messages(notices), tuple(notices)
    )


def _reason_to_skip(fault: MappedFault, section: FaultFileSection, lon: Floats, lat: Floats) -> str:
    """Empty for a fault that the study wants."""
    if fault.name in section.exclude or (section.only and fault.name not in section.only):
        return "the study leaves it out"
    if section.within_km is not None and _distance_km(fault, lon, lat) > section.within_km:
        return f"over {section.within_km:g} km from every site"
    return ""


def _distance_km(fault: MappedFault, lon: Floats, lat: Floats) -> float:
    """From the trace to the nearest site. It is zero if there is no trace or no site."""
    if len(fault.trace) < 2 or not len(lon):
        return 0.0
    trace = np.array(fault.trace).T
    plane = LocalPlane.around(*trace)
    line = shapely.LineString(plane.project(*trace))
    return float(shapely.distance(line, shapely.multipoints(plane.project(lon, lat))))
