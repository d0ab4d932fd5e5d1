"""Rx and Ry0 of a rupture on several top edges, or on a bent one, by OpenQuake's conventions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from damquake.arrays import Floats
from damquake.geometry.distances import ON_EDGE_KM

# An edge's weight is infinite for a site on it. Within 0.1 km, OpenQuake uses a fixed weight.
_ON_TRACE_KM, _WEIGHT_ON_TRACE_PER_KM = 0.1, 100.0


def _along_and_right_km(starts_km: Floats, steps_km: Floats, site_km: Floats) -> Floats:
    """[2, segment]: the site's place along each segment from its start, and to its right."""
    east, north = (steps_km / np.hypot(*steps_km.T)[:, None]).T
    x, y = (site_km - starts_km).T
    return np.array([x * east + y * north, x * north - y * east])


def rx_along_end_segments_km(edge_km: Floats, site_km: Floats) -> float:
    """Rx to an edge whose first and last segments are extended without limit.

    It is positive to the right of the edge.
    """
    steps_km = np.diff(edge_km, axis=0)
    along_km, right_km = _along_and_right_km(edge_km[:-1], steps_km, site_km)
    before_km, after_km = -along_km, along_km - np.hypot(*steps_km.T)
    before_km[0] = after_km[-1] = 0.0
    gaps_km = np.hypot(right_km, np.maximum(np.maximum(before_km, after_km), 0.0))
    nearest = gaps_km.argmin()
    return float(-gaps_km[nearest] if right_km[nearest] < -ON_EDGE_KM else gaps_km[nearest])


@dataclass(frozen=True)
class GeneralisedCoordinates:
    """The GC2 system of Spudich and Chiou (2015), for straight top edges on a plane, in km.

    A site lies u along and t to the right of an edge of length l, which starts at s along the mean
    strike. The edge's weight is the integral of 1 / r^2 over it,

        w = (atan((l - u) / t) + atan(u / t)) / t,

    and the site's coordinates are U = sum(w (u + s)) / sum(w) and T = sum(w t) / sum(w).
    """

    starts_km: Floats
    steps_km: Floats
    offsets_km: Floats

    @classmethod
    def of(cls, ends_km: Floats) -> "GeneralisedCoordinates":
        """From [edge, (start, end), (east, north)]. Edges against the mean strike are turned.

        As in OpenQuake, U counts from the westernmost end if the strike is eastward or due north,
        and otherwise from the easternmost.
        """
        steps_km = ends_km[:, 1] - ends_km[:, 0]
        against = steps_km @ steps_km.sum(axis=0) < 0
        starts_km = np.where(against[:, None], ends_km[:, 1], ends_km[:, 0])
        steps_km = np.where(against[:, None], -steps_km, steps_km)
        strike = steps_km.sum(axis=0) / np.hypot(*steps_km.sum(axis=0))
        azimuth = np.degrees(np.arctan2(*strike)) % 360
        corners_km = ends_km.reshape(-1, 2)
        # Of ends on one meridian, rounding must not choose: the first listed counts.
        east_km = np.round(corners_km[:, 0], 6)
        origin_km = corners_km[east_km.argmin() if azimuth <= 180 else east_km.argmax()]
        return cls(starts_km, steps_km, (starts_km - origin_km) @ strike)

    def u_and_t_km(self, site_km: Floats) -> tuple[float, float]:
        along_km, right_km = _along_and_right_km(self.starts_km, self.steps_km, site_km)
        if len(along_km) == 1:
            return float(along_km[0]), float(right_km[0])
        length_km = np.hypot(*self.steps_km.T)
        aside_km = np.maximum(np.abs(right_km), ON_EDGE_KM)
        subtended = np.arctan2(
            length_km * aside_km, aside_km**2 + along_km * (along_km - length_km)
        )
        on_trace = aside_km < _ON_TRACE_KM
        on_trace &= np.abs(along_km - length_km / 2) <= length_km / 2 + _ON_TRACE_KM
        weights = np.where(on_trace, _WEIGHT_ON_TRACE_PER_KM, subtended / aside_km)
        weights /= weights.sum()
        return float(weights @ (along_km + self.offsets_km)), float(
            weights @ (right_km * ~on_trace)
        )

    @cached_property
    def length_km(self) -> float:
        """The largest U of any end."""
        ends_km = np.concatenate([self.starts_km, self.starts_km + self.steps_km])
        return max(abs(self.u_and_t_km(end_km)[0]) for end_km in ends_km)

    def rx_and_ry0_km(self, site_km: Floats) -> tuple[float, float]:
        u_km, t_km = self.u_and_t_km(site_km)
        return (0.0 if abs(t_km) < ON_EDGE_KM else t_km), max(-u_km, u_km - self.length_km, 0.0)
