"""Ruptures that each break a list of fault sections."""

import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.compiled import compiled
from damquake.geometry.distances import COLUMN_COUNT, REPI, RHYP, RJB, RRUP, RX, RY0
from damquake.geometry.fault_surface import FaultSurface
from damquake.geometry.sphere import Cap, distances_to_caps_km
from damquake.sources.openquake_surfaces import SeveralPlanes
from damquake.sources.ruptures import RUPTURES_AT_ONCE, Reach, Ruptures, Shapes

# The width of the bins that ruptures are grouped in. GMMs still get each rupture's own magnitude.
_MAG_BIN = 0.1


class FaultSystem:
    """Ruptures that each break several sections, which may belong to different faults.

    Distances are computed once for each section. A rupture's Rrup, Rjb and Ry0 are the smallest
    among its sections. Its Rx, Rhyp and Repi are those of its nearest section, and its hazard is
    reported under that section's fault. With the convention "openquake", Rx, Ry0 and the hypocentre
    come from SeveralPlanes instead.
    """

    def __init__(
        self,
        sections: Sequence[FaultSurface],
        fault_of_section: Ints,
        members: Ints,
        member_counts: Ints,
        annual_rates: Floats,
        columns: dict[str, Floats],
        convention: str = "nearest_section",
    ) -> None:
        """`members` lists the sections of all ruptures in turn, `member_counts[i]` for rupture i.

        `columns` has each rupture's mag and rake. Where its dip, ztor_km or width_km is empty, the
        area-weighted mean of the rupture's sections is used.
        """
        self.sections, self.fault_of_section = sections, fault_of_section
        self._members, self._starts = members, np.append(0, np.cumsum(member_counts))
        self.annual_rates = annual_rates
        caps = [section.plane.cap_around(section.outline_km()) for section in sections]
        self._centres = np.array([cap.centre for cap in caps])
        self._radii_km = np.array([cap.radius_km for cap in caps])

        def mean_by_area(key: str, name: str) -> Floats:
            if len(columns[key]):
                return columns[key]
            area = np.array([section.area_km2 for section in sections])[members]
            values = np.array([getattr(section, name) for section in sections])[members]
            sums = [np.add.reduceat(terms, self._starts[:-1]) for terms in (area * values, area)]
            return np.asarray(sums[0] / sums[1])

        dip = np.minimum(mean_by_area("dip", "dip"), 90.0)
        ztor_km, width_km = mean_by_area("ztor_km", "top_km"), mean_by_area("width_km", "width_km")
        zhyp_km = ztor_km + width_km / 2 * np.sin(np.radians(dip))
        self._as_in_openquake = self._alike_ruptures() if convention == "openquake" else []
        for rows, planes in self._as_in_openquake:
            zhyp_km[rows] = planes.zhyp_km
        steps, bins = np.unique(np.floor(columns["mag"] / _MAG_BIN + 1e-6), return_inverse=True)
        self.shapes = Shapes(bins, columns["mag"], columns["rake"], dip, ztor_km, zhyp_km, width_km)
        self.bin_mags = np.bincount(bins, columns["mag"]) / np.bincount(bins)
        self.participation = np.zeros((fault_of_section.max() + 1, len(steps)))
        """[fault, magnitude bin]: the annual rate of the ruptures that break any of the fault."""
        _add_participation(
            members, self._starts, fault_of_section, bins, annual_rates, self.participation
        )
        self._latest = threading.local()

    def _alike_ruptures(self) -> list[tuple[Ints, SeveralPlanes]]:
        """Groups the ruptures that break the same sections, and gives each group's planes."""
        rows: dict[tuple[int, ...], list[int]] = {}
        for row, members in enumerate(np.split(self._members, self._starts[1:-1])):
            rows.setdefault(tuple(members.tolist()), []).append(row)
        return [
            (np.array(own), SeveralPlanes.of([self.sections[index] for index in members]))
            for members, own in rows.items()
        ]

    def cap_of(self, fault: int) -> Cap:
        own = self.fault_of_section == fault
        return Cap.around(self._centres[own], self._radii_km[own])

    def ruptures_on(self, fault: int) -> Ints:
        """The indexes of the ruptures that break any section of a fault."""
        on_fault = self.fault_of_section[self._members] == fault
        return np.flatnonzero(np.logical_or.reduceat(on_fault, self._starts[:-1]))

    def seen_from(self, lon: float, lat: float, max_distance_km: float) -> tuple[Ints, Floats]:
        """Each rupture's nearest fault (-1 if out of reach) and its distances.

        The faults of a system ask one after another, so each thread keeps its latest answer.
        """
        key = (lon, lat, max_distance_km)
        if getattr(self._latest, "key", None) != key:
            to_sections = np.full((len(self.sections), COLUMN_COUNT), np.inf)
            gaps_km = distances_to_caps_km(lon, lat, self._centres, self._radii_km)
            for index in np.flatnonzero(gaps_km <= max_distance_km + 1).tolist():
                to_sections[index] = self.sections[index].distances_to_whole(lon, lat)
            nearest, distances = _least_distances(self._members, self._starts, to_sections)
            for rows, planes in self._as_in_openquake:
                planes.set_distances(distances, rows, lon, lat)
            faults = np.where(nearest >= 0, self.fault_of_section[nearest], -1)
            self._latest.key, self._latest.answer = key, (faults.astype(np.int32), distances)
        answer: tuple[Ints, Floats] = self._latest.answer
        return answer


@dataclass(frozen=True)
class SystemFault:
    """One fault of a system. A site sees the ruptures whose nearest section is on this fault."""

    system: FaultSystem
    fault: int

    @property
    def shapes(self) -> Shapes:
        return self.system.shapes

    @property
    def cap(self) -> Cap:
        return self.system.cap_of(self.fault)

    def seen_from(self, lon: float, lat: float, reach: Reach) -> Iterator[Ruptures]:
        faults, distances = self.system.seen_from(lon, lat, reach.max_distance_km)
        own = np.flatnonzero(faults == self.fault)
        own = own[self.system.annual_rates[own] > 0]
        for first in range(0, len(own), RUPTURES_AT_ONCE):
            some = own[first : first + RUPTURES_AT_ONCE]
            bin_rates = self.system.participation[self.fault, self.shapes.bin[some]]
            yield Ruptures(some, self.system.annual_rates[some] / bin_rates, distances[some])


@compiled
def _add_participation(
    members: Ints, starts: Ints, fault_of_section: Ints, bins: Ints, rates: Floats, totals: Floats
) -> None:
    """Adds each rupture's rate to totals[fault, bin], once for each fault that it breaks."""
    counted_in = np.full(len(totals), -1)
    for rupture in range(len(rates)):
        for member in range(starts[rupture], starts[rupture + 1]):
            fault = fault_of_section[members[member]]
            if counted_in[fault] != rupture:
                counted_in[fault] = rupture
                totals[fault, bins[rupture]] += rates[rupture]


@compiled
def _least_distances(members: Ints, starts: Ints, sections: Floats) -> tuple[Ints, Floats]:
    """Each rupture's nearest section (-1 if all are out of reach), and its row of distances."""
    count = len(starts) - 1
    nearest, table = np.full(count, -1), np.empty((count, COLUMN_COUNT))
    for rupture in range(count):
        rrup = rjb = ry0 = math.inf
        for member in range(starts[rupture], starts[rupture + 1]):
            section = members[member]
            rjb, ry0 = min(rjb, sections[section, RJB]), min(ry0, sections[section, RY0])
            if sections[section, RRUP] < rrup:
                rrup, nearest[rupture] = sections[section, RRUP], section
        table[rupture, RRUP], table[rupture, RJB], table[rupture, RY0] = rrup, rjb, ry0
        for column in (RX, RHYP, REPI):
            table[rupture, column] = sections[nearest[rupture], column]
    return nearest, table
