"""Mistakes in the fault_files section, and notices about the faults that it takes."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from damquake.analyses.fault_files.results import FaultAssumption
from damquake.analyses.fault_files.schema import FaultFileSection, MappedFault
from damquake.arrays import Floats
from damquake.errors import InputError, Problem, suggest
from damquake.geometry.sphere import EARTH_RADIUS_KM, unit_vectors
from damquake.model.sources.schema import Source
from damquake.notices import Notice, caution, critical

_MOST_NAMED = 8
_LONGEST_HINT = 400
# The next three values are judgements. They decide which notices are given, and change no result.
# A crustal fault that reaches above this magnitude probably has too long a trace.
_LARGEST_USUAL_MAG = 8.3
# Two traces that run this close together are probably the same fault.
_SAME_PLACE_KM = 1.0
# A fault that is left out within this distance of a site may well control the site's hazard.
_NEAR_KM = 50.0


def check_sites(section: FaultFileSection, lon: Floats, lat: Floats) -> None:
    if lon.shape != lat.shape:
        raise InputError("give each site a site_lon and a site_lat.", key="site_lat")
    if section.within_km is not None and not len(lon):
        raise InputError("is measured from the sites. Add them.", key="within_km")


def check_names(section: FaultFileSection) -> None:
    """Every fault that the section names must be in the file."""
    names = [fault.name for fault in section.faults]

    def hint(given: str) -> str:
        alike = [name for name in names if name.lower().startswith(given.lower())]
        text = f"Did you mean {', '.join(alike[:_MOST_NAMED])}?" if alike else suggest(given, names)
        return text if len(text) < _LONGEST_HINT else "Check its spelling."

    problems = [
        Problem(f"the file has no fault '{name}'. {hint(name)}", key)
        for key in ("only", "exclude", "corrections")
        for name in getattr(section, key)
        if name not in names
    ]
    if problems:
        raise InputError(problems)


def name_problems(added: Sequence[Source], present: Sequence[Source], key: str) -> list[Problem]:
    """Reports the first added fault that has the name of a source which the study already has."""
    names = {source.name for source in present}
    repeated = [source.name for source in added if source.name in names]
    return [
        Problem(
            f"the study already has a source named '{name}'. If it is the same fault, name it "
            "under exclude. Otherwise, rename one of the two.",
            key,
        )
        for name in repeated[:1]
    ]


def unusable_notice(
    section: FaultFileSection, unusable: Sequence[tuple[str, float, str]], has_sites: bool
) -> Notice:
    """Reports the faults that cannot be used, or refuses them if the section asks for that.

    `unusable` holds each fault's name, distance from a site in km and reason, the nearest first.
    """
    reasons = "; ".join(
        f"'{name}'" + (f", {distance_km:.0f} km from a site" if distance_km else "") + f": {reason}"
        for name, distance_km, reason in unusable[:_MOST_NAMED]
    )
    reasons += "; and others." if len(unusable) > _MOST_NAMED else "."
    if section.unusable == "refuse":
        raise InputError(
            f"{len(unusable)} fault(s) cannot be used. {reasons} Give their values under "
            "corrections or assume, name them under exclude, or write unusable: leave_out."
        )
    message = f"{len(unusable)} fault(s) cannot be used, and are NOT in the hazard. {reasons}"
    _, nearest_km, _ = unusable[0]
    if has_sites and nearest_km <= _NEAR_KM:
        return critical("near-fault-left-out", message)
    return caution("fault-left-out", message)


def fault_notices(
    faults: Sequence[MappedFault],
    largest_mags: Sequence[float],
    assumptions: Sequence[FaultAssumption],
) -> Iterator[Notice]:
    """About the faults that became sources, each of which has one of the `largest_mags`."""
    if assumptions:
        assumed = dict.fromkeys((assumption.fault, assumption.key) for assumption in assumptions)
        counts = Counter(key for _, key in assumed)
        yield caution(
            "fault-values-assumed",
            "Values were assumed or derived for these numbers of faults: "
            f"{', '.join(f'{key} {count}' for key, count in counts.items())}. "
            "fault_assumptions.csv lists them all.",
        )
    by_fault = zip(faults, largest_mags, strict=True)
    if large := [fault.name for fault, mag in by_fault if mag > _LARGEST_USUAL_MAG]:
        yield caution(
            "fault-magnitude-large",
            f"{len(large)} fault(s) reach above M {_LARGEST_USUAL_MAG}, because a fault is "
            f"allowed to break from end to end: {', '.join(large[:_MOST_NAMED])}.",
        )
    if pairs := list(_overlaps(faults)):
        yield critical(
            "fault-file-overlap",
            f"{len(pairs)} pair(s) of faults lie along each other: "
            f"{'; '.join(pairs[:_MOST_NAMED])}. If they are alternative models of one fault, its "
            "hazard is COUNTED TWICE. Exclude one of them.",
        )


def _overlaps(faults: Sequence[MappedFault]) -> Iterator[str]:
    """Pairs of faults of which one runs along the other for more than half its length."""
    from damquake.geometry.overlap import overlap_of

    traces = [np.array(fault.trace).T for fault in faults]
    # Boxes around the traces, in Earth-centred coordinates, rule out most pairs quickly.
    points_km = [EARTH_RADIUS_KM * unit_vectors(*trace) for trace in traces]
    low = np.array([points.min(axis=0) for points in points_km]) - 10 * _SAME_PLACE_KM
    high = np.array([points.max(axis=0) for points in points_km])
    for index, trace in enumerate(traces):
        near = np.all((low[:index] <= high[index]) & (high[:index] >= low[index]), axis=1)
        for other in np.flatnonzero(near).tolist():
            overlap = overlap_of(trace.T, traces[other].T, _SAME_PLACE_KM)
            if overlap and overlap.share > 0.5:
                yield f"'{faults[other].name}' and '{faults[index].name}'"
