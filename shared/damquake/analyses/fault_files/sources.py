"""The faults of a file as sources: which are taken, and what a reviewer should know of them."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from damquake.analyses.fault_files.mapped_fault import FaultTranslation
from damquake.analyses.fault_files.results import FaultAssumption, FaultFileResults, FaultLeftOut
from damquake.analyses.fault_files.schema import FaultFileSection, MappedFault
from damquake.arrays import Floats
from damquake.errors import InputError, Problem, suggest
from damquake.geometry.overlap import overlap_of
from damquake.geometry.sphere import EARTH_RADIUS_KM, LocalPlane, unit_vectors
from damquake.model.sources.schema import Source
from damquake.notices import caution, critical, messages

_NAMED = 8
_LARGEST_USUAL_MAG = 8.3
_SAME_PLACE_KM = 1.0
_NEAR_KM = 50.0
"""A fault that is left out within this distance of a site may well control its hazard."""


def fault_sources(section: FaultFileSection, lon: Floats, lat: Floats) -> FaultFileResults:
    """`lon` and `lat` are the sites'."""
    _check_names(section)
    sources, assumptions = list[Source](), list[FaultAssumption]()
    left_out, unusable, taken, large = [], [], [], []
    for fault in section.faults:
        if reason := _unwanted(fault, section, lon, lat):
            left_out.append(FaultLeftOut(fault.name, reason))
            continue
        translation = FaultTranslation(fault, section)
        try:
            sources.append(translation.source())
        except InputError as error:
            unusable.append((fault, error.problems[0].message.rstrip(".")))
            continue
        taken.append(fault)
        assumptions += translation.assumptions
        if translation.largest_mag > _LARGEST_USUAL_MAG:
            large.append(fault.name)
    notices = []
    if unusable:
        unusable.sort(key=lambda each: _distance_km(each[0], lon, lat))
        told = "; ".join(f"{_placed(fault, lon, lat)}: {why}" for fault, why in unusable[:_NAMED])
        told += "; and others." if len(unusable) > _NAMED else "."
        if section.unusable == "refuse":
            raise InputError(
                f"{len(unusable)} fault(s) cannot be used. {told} Give their values under "
                "corrections or assume, name them under exclude, or write unusable: leave_out."
            )
        left_out += [FaultLeftOut(fault.name, why) for fault, why in unusable]
        message = f"{len(unusable)} fault(s) cannot be used, and are NOT in the hazard. {told}"
        if len(lon) and _distance_km(unusable[0][0], lon, lat) <= _NEAR_KM:
            notices.append(critical("near-fault-left-out", message))
        else:
            notices.append(caution("fault-left-out", message))
    if not sources:
        raise InputError("no fault is left. Check only, exclude, within_km and the sites' places.")
    if assumptions:
        counts = Counter(key for _, key in dict.fromkeys((a.fault, a.key) for a in assumptions))
        notices.append(
            caution(
                "fault-values-assumed",
                "Values were assumed or derived for these numbers of faults: "
                f"{', '.join(f'{key} {count}' for key, count in counts.items())}. "
                "fault_assumptions.csv lists each.",
            )
        )
    if large:
        notices.append(
            caution(
                "fault-magnitude-large",
                f"{len(large)} fault(s) reach above M {_LARGEST_USUAL_MAG}, as each may break "
                f"from end to end: {', '.join(large[:_NAMED])}.",
            )
        )
    if pairs := list(_overlaps(taken)):
        notices.append(
            critical(
                "fault-file-overlap",
                f"{len(pairs)} pair(s) of faults lie along each other: "
                f"{'; '.join(pairs[:_NAMED])}. If they are alternative models of one fault, its "
                "hazard is COUNTED TWICE: exclude one.",
            )
        )
    return FaultFileResults(
        tuple(sources), tuple(assumptions), tuple(left_out), messages(notices), tuple(notices)
    )


def _check_names(section: FaultFileSection) -> None:
    names = [fault.name for fault in section.faults]

    def hint(name: str) -> str:
        alike = [each for each in names if each.lower().startswith(name.lower())]
        text = f"Did you mean {', '.join(alike[:_NAMED])}?" if alike else suggest(name, names)
        return text if len(text) < 400 else "Check its spelling."

    problems = [
        Problem(f"the file has no fault '{name}'. {hint(name)}", key)
        for key in ("only", "exclude", "corrections")
        for name in getattr(section, key)
        if name not in names
    ]
    if problems:
        raise InputError(problems)


def _unwanted(fault: MappedFault, section: FaultFileSection, lon: Floats, lat: Floats) -> str:
    if fault.name in section.exclude or (section.only and fault.name not in section.only):
        return "the study leaves it out"
    if section.within_km is not None and _distance_km(fault, lon, lat) > section.within_km:
        return f"over {section.within_km:g} km from every site"
    return ""


def _distance_km(fault: MappedFault, lon: Floats, lat: Floats) -> float:
    """From the trace to the nearest site; zero where either is not known."""
    if len(fault.trace) < 2 or not len(lon):
        return 0.0
    trace = np.array(fault.trace).T
    plane = LocalPlane.around(*trace)
    line = shapely.LineString(plane.project(*trace))
    return float(shapely.distance(line, shapely.multipoints(plane.project(lon, lat))))


def _placed(fault: MappedFault, lon: Floats, lat: Floats) -> str:
    distance_km = _distance_km(fault, lon, lat)
    return f"'{fault.name}'" + (f", {distance_km:.0f} km from a site" if distance_km else "")


def _overlaps(faults: Sequence[MappedFault]) -> Iterator[str]:
    """Pairs of which one runs along the other for more than half its length."""
    traces = [np.array(fault.trace).T for fault in faults]
    corners = [EARTH_RADIUS_KM * unit_vectors(*trace) for trace in traces]
    low = np.array([each.min(axis=0) for each in corners]) - 10 * _SAME_PLACE_KM
    high = np.array([each.max(axis=0) for each in corners])
    for index, trace in enumerate(traces):
        near = np.all((low[:index] <= high[index]) & (high[:index] >= low[index]), axis=1)
        for other in np.flatnonzero(near).tolist():
            overlap = overlap_of(trace.T, traces[other].T, _SAME_PLACE_KM)
            if overlap and overlap.share > 0.5:
                yield f"'{faults[other].name}' and '{faults[index].name}'"
