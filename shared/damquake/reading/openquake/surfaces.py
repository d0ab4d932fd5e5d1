"""The planes of a characteristic fault, as the sections of a fault system."""

import math
from typing import Any

import numpy as np

from damquake.errors import InputError
from damquake.formats.text import note
from damquake.formats.xml import Element
from damquake.geometry.compass import azimuth
from damquake.geometry.sphere import LocalPlane
from damquake.geometry.strike_coordinates import GeneralisedCoordinates

# A plane is vertical if its bottom edge is offset sideways by no more than this, a judgement.
_VERTICAL_WITHIN_KM = 0.01
# A plane that is askew by more than this gets a note. The value is a judgement: corners that were
# typed by hand are always a little askew.
_NOTED_SKEW_KM = 1.0


def read_planes(planes: list[Element]) -> dict[str, Any]:
    """The fields of a source that consists of these planes.

    The dip of its ruptures is the mean dip of the planes' left sides, weighted by area.
    """
    sections, dips, areas_km2 = zip(*map(_plane, planes), strict=True)
    return {
        "type": "system",
        "convention": "openquake",
        "sections": list(sections),
        "dip": min(float(np.average(dips, weights=areas_km2)), 90.0),
    }


def note_doubtful_ry0(source: dict[str, Any]) -> None:
    """Adds a note if Ry0 may be measured from the wrong corner.

    OpenQuake measures it from the westernmost or easternmost corner, which need not be an end of
    the fault.
    """
    traces = np.array([section["trace"] for section in source["sections"]])
    lon, lat = traces[..., 0], traces[..., 1]
    if len(traces) == 1:
        return
    start = f"On the planes of {source['name']},"
    ends_km = LocalPlane.around(lon, lat).project(lon, lat)
    if np.ptp(lon) == 0:
        note(
            f"{start} Ry0 is measured from the first corner. Because the planes lie on one "
            "meridian, rounding may make OpenQuake measure from the far end, and miss the hanging "
            "wall in ASK14."
        )
    elif GeneralisedCoordinates.of(ends_km).offsets_km.min() < -_NOTED_SKEW_KM:
        note(
            f"{start} Ry0 is measured, as in OpenQuake, from a corner that is not the start of the "
            "fault. ASK14 then misses some of the hanging wall. To include all of it, remove the "
            "source's key `convention` from the study in manifest.json, and run that file."
        )


def _plane(plane: Element) -> tuple[dict[str, Any], float, float]:
    """One plane as a fault section, with the dip of its left side and its area in km2.

    The section is the rectangle that extends down dip from the plane's top edge.
    """
    left, right, below, below_right = (
        [plane.child(tag).number(name) for name in ("lon", "lat", "depth")]
        for tag in ("topLeft", "topRight", "bottomLeft", "bottomRight")
    )
    if left[2] != right[2] or below[2] != below_right[2] or below[2] <= left[2]:
        plane.fail("needs a level top edge above a level bottom edge. Correct the depths.")
    try:
        azimuth(left, right)
    except InputError as error:
        plane.fail(f"its top edge has no length: {error}")
    local = LocalPlane.around([left[0], right[0]], [left[1], right[1]])
    corners_km = local.project(*np.array([left, right, below, below_right])[:, :2].T)
    top_km, side_km, other_side_km = corners_km[[1, 2, 3]] - corners_km[[0, 0, 1]]
    length_km, height_km = math.hypot(*top_km), below[2] - left[2]
    along = top_km / length_km
    rightward = np.array([along[1], -along[0]])
    across_km = float(rightward @ (side_km + other_side_km)) / 2

    where = f"{plane.path.name}:{plane.line}: the plane"
    if (skew_km := max(abs(along @ side_km), abs(along @ other_side_km))) > _NOTED_SKEW_KM:
        note(
            f"{where} is {skew_km:.1f} km askew. It is taken as the rectangle below its top edge, "
            "as for OpenQuake's Rrup; OpenQuake's Rjb and epicentre follow the corners as given."
        )
    section: dict[str, Any] = {
        "trace": [left[:2], right[:2]],
        "dip": 90.0,
        "top_km": left[2],
        "bottom_km": below[2],
    }
    if abs(across_km) > _VERTICAL_WITHIN_KM:
        section["dip"] = math.degrees(math.atan2(height_km, abs(across_km)))
        section["dip_azimuth"] = math.degrees(math.atan2(*(rightward * across_km))) % 360
        if across_km < 0 and section["dip"] < 89:
            note(
                f"{where} dips to the left of its top edge. Its hanging wall is on that side here, "
                "whereas OpenQuake puts it on the right. Swap its left and right corners to make "
                "both programs agree."
            )
    side_dip = math.degrees(math.atan2(height_km, math.hypot(*side_km)))
    return section, side_dip, length_km * math.hypot(across_km, height_km)
